"""Links in `Link` header syntax (RFC 8288). The output is always one line of ASCII."""

import re
from collections.abc import Iterable
from urllib.parse import quote

Parameter = tuple[str, str]

_LANGUAGE = re.compile("[A-Za-z0-9-]+")


def link_value(uri: str, parameters: Iterable[Parameter], language: str = "") -> str:
    """Format one link. `uri` must be a URI already. A parameter with no value is left out.

    `language` is that of its text.
    """
    tag = language if _LANGUAGE.fullmatch(language) else ""
    return "; ".join([f"<{uri}>", *[_parameter(name, v, tag) for name, v in parameters if v]])


def _parameter(name: str, value: str, language: str) -> str:
    if not (value.isascii() and value.isprintable()):
        # RFC 8187 3.2
        return f"{name}*=UTF-8'{language}'{quote(value, safe='!#$&+^`|', errors='replace')}"
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    return f'{name}="{escaped}"'
