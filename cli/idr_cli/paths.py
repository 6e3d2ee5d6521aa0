"""An identifier as someone gives it on the command line: a path, or a whole URL."""

import re


def path_and_query(given: str, base: str) -> tuple[str, str]:
    target = given.removeprefix(base) if given.startswith(base + "/") else given
    path, _, query = re.sub(r"(?i)^https?://[^/]*", "", target).partition("?")
    return "/" + path.removeprefix("/"), query
