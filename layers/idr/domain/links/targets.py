"""Target URLs: checking them, filling their templates, and forwarding a query."""

import re
from collections.abc import Mapping
from urllib.parse import quote, urlsplit

from idr import limits
from idr.domain.identifiers import path_keys
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.parsing import CONTROL_CHARACTER, display_name
from idr.domain.identifiers.placeholders import ais_by_name, part_for
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.domain.links import uri_schemes
from idr.errors import quoted

PLACEHOLDER = re.compile(r"\{([A-Za-z0-9_.~-]+)\}")

_DOUBLED = re.compile(rf"\{{{PLACEHOLDER.pattern}\}}")
_AS_TEXT = "For braces that are only text, write %7B and %7D"
_ABSOLUTE = re.compile(r"((?:https?|ftp)://)([^/?#]*)(.*)", re.IGNORECASE | re.DOTALL)
_AUTHORITY = re.compile(r"([^\s@\\]*@)?([\w.-]+|\[[0-9A-Fa-f:.]+\])(:[0-9]{0,5})?")
_PLAIN_URL = re.compile(r"https?://[A-Za-z0-9.-]+(/[!#$&-;=?-Z_a-z~]*)?")
_STRAY_PERCENT = re.compile(r"%(?![0-9A-Fa-f]{2})")
# RFC 3986 2.2, and % so that nothing is encoded twice.
_URI_PUNCTUATION = ":/?#[]@!$&'()*+,;=%"


def url_problem(url: str) -> str:
    """Say why this is not an absolute http or https URL, or return nothing if it is one."""
    if len(url) <= limits.TARGET_BYTES and _PLAIN_URL.fullmatch(url):
        return ""
    # It must fit a `Location` header, where a letter outside ASCII takes up to twelve bytes.
    if len(url) > limits.TARGET_BYTES or len(_escape(url)) > limits.TARGET_BYTES:
        return f"is over the limit of {limits.TARGET_BYTES:,} bytes for a target, once encoded"
    if CONTROL_CHARACTER.search(url):
        return "holds a line break or another control character"
    match = _ABSOLUTE.fullmatch(url)
    if not match or match[1].lower() == "ftp://":
        return f"{quoted(url)} is not an absolute http or https URL"
    if "{" in match[2]:
        return "has a placeholder in its host, so a scanned code could choose the site"
    return "" if _is_valid_authority(match[2]) else f"{quoted(url)} has no valid host and port"


def target_problem(url: str) -> str:
    """Say why this cannot be a target, or return nothing.

    It is like `url_problem`, but passes a URI that some scheme's `targetSchemes` could allow.
    """
    name = "" if url.startswith("https://") else uri_schemes.name_in(url)
    if not name:
        return url_problem(url)
    rest = url[len(name) + 1 :]
    return url_problem("https:" + rest if rest.startswith("//") else "https://x/" + rest)


def uri_scheme_problem(scheme: Scheme, url: str) -> str:
    """Say that the scheme does not allow a target such as `mailto:`, or return nothing."""
    name = "" if url.startswith("https://") else uri_schemes.name_in(url)
    if not name or name in (scheme.document.get("targetSchemes") or ()):
        return ""
    return f"{quoted(url)} is not an absolute http or https URL, and targetSchemes lacks {name}"


def template_problem(
    url: str, scheme: Scheme, key_types: list[ApplicationIdentifier], also: tuple[str, ...] = ()
) -> str:
    """Say why no scan of these key types could fill the URL's placeholders, or return nothing.

    `also` has further names that are allowed.
    """
    names = PLACEHOLDER.findall(url)
    if len(names) > limits.PLACEHOLDERS:
        return f"is over the limit of {limits.PLACEHOLDERS} placeholders"
    if doubled := _DOUBLED.search(url):
        return f"has {doubled[0]}, where a placeholder takes one pair of braces. {_AS_TEXT}"
    for name in names:
        parts = {k.ai: part for k in key_types if (part := part_for(scheme, k.ai, name))}
        if name not in also and not parts:
            kinds = " or ".join(map(display_name, key_types[:5]))
            return f"the placeholder {{{name}}} is not {kinds} or one of its qualifiers. {_AS_TEXT}"
        for ai, part in parts.items() if scheme.former else ():
            is_taken = ais_by_name(scheme, ai)[name] not in scheme.codes(part.ai)
            if is_taken and name != part.ai:
                return f"{{{name}}} still stands for the part that had the name: use {{{part.ai}}}"
    return ""


def placeholder_values(scheme: Scheme, identifier: Identifier) -> dict[str, str | None]:
    """Return every name that the scheme has or had, with its value in this identifier or None."""
    if not scheme.former:
        given = dict(identifier.pairs)
        return {name: given.get(part.ai) for name, part in scheme.names.items()}
    given = {code: value for ai, value in identifier.pairs for code in scheme.codes(ai)}
    return {name: given.get(ai) for name, ai in ais_by_name(scheme, identifier.ai).items()}


def fill_for(template: str, scheme: Scheme, identifier: Identifier) -> str | None:
    """Return the target with an identifier's values in place, as `fill` does."""
    values = placeholder_values(scheme, identifier)
    return fill(template, values, in_path=path_key_values(scheme, identifier))


def path_key_values(scheme: Scheme, identifier: Identifier) -> dict[str, str]:
    """Return a key that is a path as a target's path has it, under each name of its type."""
    part = scheme.part(identifier.ai)
    if not (part and part.is_path) or not (key := path_keys.in_a_path(part, identifier.key)):
        return {}
    codes = scheme.codes(identifier.ai)
    return {name: key for name, ai in ais_by_name(scheme, identifier.ai).items() if ai in codes}


def fill(
    template: str,
    values: Mapping[str, str | None],
    path: str = "",
    in_path: Mapping[str, str] | None = None,
) -> str | None:
    """Return the target with its values in place, or None if one is missing or is `.` or `..`.

    Everything but unreserved characters is encoded, which is right in a path, a query and a
    fragment alike. Braces around a name that is not in `values` are plain text. The value named
    `path` keeps its slashes. `in_path` has some values as they are written before the query.
    """
    if any(values.get(name, "") is None for name in PLACEHOLDER.findall(template)):
        return None

    def value(slot: re.Match[str]) -> str:
        if in_path and slot[1] in in_path and not re.search("[?#]", template[: slot.start()]):
            return in_path[slot[1]]
        return quote(values.get(slot[1], slot[0]) or "", safe="/" * (slot[1] == path))

    url = PLACEHOLDER.sub(value, template)
    # A browser would read a value of `..` as a step up the path, however it was encoded.
    return url if _dot_segments(url) == _dot_segments(template) else None


def depth(template: str, scheme: Scheme, identifier: Identifier) -> int:
    """Return the place in the path of the last qualifier that the template uses, or 0."""
    ais = ais_by_name(scheme, identifier.ai)
    names = PLACEHOLDER.findall(template)
    used = {code for name in names for code in scheme.codes(ais.get(name, ""))}
    return max((n for n, (ai, _) in enumerate(identifier.pairs) if ai in used), default=0)


def to_uri(url: str) -> str:
    """Return the URL in ASCII (RFC 3987 3.1), fit for a header."""
    if _PLAIN_URL.fullmatch(url):
        return url
    if (name := uri_schemes.name_in(url)) and name != "ftp":
        return name + _escape(url[len(name) :])
    # Other writers stored targets with no scheme, which would make a relative redirect.
    match = _ABSOLUTE.fullmatch(url) or _ABSOLUTE.fullmatch("https://" + url.lstrip("/"))
    assert match
    return match[1].lower() + _escape(_ascii_authority(match[2]) + match[3])


def with_query(uri: str, query: str) -> str:
    """Add a scan's query to a target, before any fragment.

    Only a web URL takes it: in `mailto:`, it could add recipients.
    """
    if not (query and uri.startswith(("http", "ftp:"))):
        return uri
    start, hash_mark, fragment = uri.partition("#")
    joint = "?" if "?" not in start else "" if start.endswith(("?", "&")) else "&"
    return f"{start}{joint}{_escape(query).replace('#', '%23')}{hash_mark}{fragment}"


def _escape(text: str) -> str:
    return quote(_STRAY_PERCENT.sub("%25", text), safe=_URI_PUNCTUATION, errors="replace")


def _dot_segments(url: str) -> int:
    path = re.split("[?#]", url, maxsplit=1)[0]
    return sum(segment in (".", "..") for segment in path.split("/"))


def _is_valid_authority(authority: str) -> bool:
    try:
        _ = urlsplit(f"//{authority}").port
    except ValueError:
        return False
    encoded = _ascii_authority(authority)
    return bool(_AUTHORITY.fullmatch(encoded)) and encoded.rpartition("@")[2].isascii()


def _ascii_authority(authority: str) -> str:
    if authority.isascii():
        return authority
    user, at, rest = authority.rpartition("@")
    host, colon, port = rest.partition(":")
    try:
        return f"{user}{at}{'.'.join(map(_ascii_label, host.split('.')))}{colon}{port}"
    except UnicodeError:
        return authority


def _ascii_label(name: str) -> str:
    # Python's codec follows IDNA 2003, which turns straße.example into another site's name.
    # Browsers keep these letters (UTS 46, non-transitional).
    if "ß" in name or "ς" in name:
        return "xn--" + name.lower().encode("punycode").decode()
    return name.encode("idna").decode()
