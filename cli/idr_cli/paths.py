"""An identifier as someone gives it on the command line, read without a store."""

from idr.domain.identifiers import scanner_input


def path_and_query(given: str, base: str) -> tuple[str, str]:
    reading = scanner_input.parse(given, base)
    if reading.path:
        return reading.path, reading.query
    path, _, query = reading.text.partition("?")
    return "/" + path, query
