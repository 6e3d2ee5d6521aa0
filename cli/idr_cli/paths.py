"""An identifier as someone gives it on the command line, read without a store."""

from idr.domain.identifiers import scanner_input


def path_and_query(given: str, base: str) -> tuple[str, str]:
    parsed = scanner_input.parse(given, base)
    if parsed.path:
        return parsed.path, parsed.query
    path, _, query = parsed.text.partition("?")
    return "/" + path, query
