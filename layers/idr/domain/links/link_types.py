"""Link types: which are allowed, how they are written, and their names in a linkset."""

import re
from collections.abc import Sequence
from functools import lru_cache

from idr.domain.identifiers.identifier import url_segment
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import vocabulary
from idr.domain.links.link import Link
from idr.domain.links.targets import to_uri
from idr.errors import quoted

DEFAULT_LINK = vocabulary.GS1_URI + "defaultLink"
DEFAULT_LINK_MULTI = vocabulary.GS1_URI + "defaultLinkMulti"

_GS1_URI = re.compile(r"https?://(?:www\.|ref\.)?gs1\.org/voc/", re.IGNORECASE)
_UNTP_URI = re.compile(r"https://(?:vocabulary|test)\.uncefact\.org/untp/linkType#", re.IGNORECASE)


def problem(scheme: Scheme, link_type: str) -> str:
    """Say why links of this type cannot be registered, or return nothing if they can."""
    prefix, colon, key = link_type.partition(":")
    if not colon:
        known = link_type in vocabulary.IANA
    elif prefix == scheme.namespace:
        known = key in vocabulary.GS1 or key in vocabulary.UNTP or key in scheme.link_types
    else:
        known = key in vocabulary.PREFIXES.get(prefix, ())
    if known:
        return ""
    return (
        f"{quoted(link_type)} is not a link type: use gs1: or untp: with a key from /voc, an IANA "
        f"relation such as describedby, or {scheme.namespace}: with a key from the scheme's "
        "linkTypes"
    )


def compact(link_type: str) -> str:
    """Write a GS1 or UNTP vocabulary URI with its prefix."""
    if "/" not in link_type:
        return link_type
    return _UNTP_URI.sub("untp:", _GS1_URI.sub("gs1:", link_type, count=1), count=1)


def relation(scheme: Scheme, link_type: str, base: str) -> str:
    """Return the name that links of this type go under in a linkset."""
    prefix, colon, key = link_type.partition(":")
    name = url_segment(key if colon else link_type) or "related"
    if colon and prefix == scheme.namespace:
        return namespace_uri(scheme, base) + name
    return vocabulary.GS1_URI + name if colon and prefix == "gs1" else name


def namespace_uri(scheme: Scheme, base: str) -> str:
    """Return the URI that the names of the scheme's own link types start with."""
    return _as_stem(scheme.namespace_uri) if scheme.namespace_uri else f"{base}/voc/"


@lru_cache(maxsize=64)
def _as_stem(url: str) -> str:
    uri = to_uri(url)
    return uri if uri.endswith(("/", "#")) else uri + "/"


def of_type(links: Sequence[Link], wanted: str, scheme: Scheme, base: str) -> list[Link]:
    """Return the links of a requested type, whether it is prefixed, bare or a URI."""
    if exact := [link for link in links if link.link_type == wanted]:
        return exact
    name = normalised(wanted, scheme, base)
    alike = [link for link in links if normalised(link.link_type, scheme, base) == name]
    # GS1 and UNTP both have a `dpp`. A linkset's name for either must find that one.
    return [link for link in alike if relation(scheme, link.link_type, base) == wanted] or alike


def is_credential(scheme: Scheme, link_type: str) -> bool:
    """Return True if the type is one of UNTP's, under its own prefix or the scheme's."""
    prefix, _, key = link_type.partition(":")
    is_gs1s = prefix == "gs1" and key in vocabulary.GS1
    return key in vocabulary.UNTP and prefix in ("untp", scheme.namespace) and not is_gs1s


def normalised(link_type: str, scheme: Scheme, base: str) -> str:
    """Return the type without a prefix that we know, in lower case (RFC 8288 2.1.2)."""
    name = compact(link_type).lower()
    own = (scheme.namespace + ":", namespace_uri(scheme, base), f"{base}/voc/")
    for stem in ("gs1:", "untp:", *map(str.lower, own)):
        if name.startswith(stem):
            return name[len(stem) :]
    return name


def title(scheme: Scheme, link_type: str) -> str:
    """Return a heading for links of this type, for people to read."""
    prefix, _, key = link_type.rpartition(":")
    own = scheme.link_types.get(key) if prefix == scheme.namespace else None
    if isinstance(own, dict) and isinstance(own.get("title"), str):
        return str(own["title"])
    if entry := vocabulary.GS1.get(key) or vocabulary.UNTP.get(key):
        return entry[0]
    return "About this item" if key == "describedby" else key.replace("-", " ").capitalize()
