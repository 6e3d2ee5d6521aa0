"""Links in `Link` header syntax (RFC 8288). The output is always one line of ASCII."""

from collections.abc import Iterable
from urllib.parse import quote

Parameter = tuple[str, str]


def link_value(uri: str, parameters: Iterable[Parameter]) -> str:
    """Format one link. `uri` must be a URI already. A parameter with no value is left out."""
    return "; ".join([f"<{uri}>", *[_parameter(name, v) for name, v in parameters if v]])


def _parameter(name: str, value: str) -> str:
    if not (value.isascii() and value.isprintable()):
        # RFC 8187 3.2
        return f"{name}*=UTF-8''{quote(value, safe='!#$&+^`|', errors='replace')}"
    escaped = value.replace("\\", "\\\\").replace('"', '\\"')
    return f'{name}="{escaped}"'
