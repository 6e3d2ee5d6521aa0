"""Reads an identifier as it is typed on the command line, without a store."""

from idr.domain.identifiers import scanner_input


def path_and_query(given: str, base: str) -> tuple[str, str]:
    """Return the path and the query that a typed path, URL or element string stands for."""
    parsed = scanner_input.parse(given, base)
    if parsed.path:
        return parsed.path, parsed.query
    path, _, query = parsed.text.partition("?")
    return "/" + path, query
