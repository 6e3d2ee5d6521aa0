"""Turning what a person typed, pasted or scanned into a box into a path on this resolver."""

from contextlib import suppress
from itertools import chain
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from idr.domain import Identifier, Scheme
from idr.domain.editions import candidates
from idr.domain.identifiers import parsing, scanner_input
from idr.domain.identifiers.identifier import join_path, split_path
from idr.domain.identifiers.scanner_input import ScannerInput
from idr.errors import InvalidInput, NotFound
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import repaired_paths, service


class PathAndQuery(NamedTuple):
    """A path on this resolver as decoded segments, and its query string."""

    segments: list[str]
    query: str = ""


def to_path(registry: Registry, schemes: SchemeSource, text: str) -> PathAndQuery:
    """Return the path that the text names. Unrecognised text is a path without its first slash."""
    typed = scanner_input.parse(text, registry.base)
    if not typed.path:
        path, _, query = typed.text.partition("?")
        return PathAndQuery(split_path(path), query)
    segments = split_path(typed.path)
    if typed.form in ("elements", "digits") or _has_a_foreign_stem(schemes, typed, segments):
        stem = _gs1_stem(registry, schemes, typed.pairs[0][0])
        segments = [*stem, *chain.from_iterable(typed.pairs)]
    return PathAndQuery(segments, typed.query)


def linkset_url(registry: Registry, kind: str, text: str) -> str:
    """Return the URL of the linkset that the front page's form leads to.

    `kind`, such as `gs1/01`, says which namespace and key type a bare key is of.
    """
    namespace, _, key_type = kind.rpartition("/")
    if namespace:
        scheme = registry.schemes.get(namespace)
        ai = parsing.find_key_type(scheme, key_type).ai
        segments, query = _as_key_type(registry, scheme, ai, text)
    elif scanner_input.parse(text, registry.base).path:
        segments, query = to_path(registry, registry.schemes.find, text)
    else:
        raise InvalidInput.at("type", "must be a namespace and a key type, such as gs1/01")
    if not any(segments):
        raise InvalidInput.at("key", "names no identifier")
    with suppress(NotFound):  # the page that it leads to says so
        service.look_up(registry, registry.schemes.find, segments)
    kept = [pair for pair in parse_qsl(query) if pair[0] != "linkType"]
    try:
        return f"{registry.base}{join_path(segments)}?{urlencode([*kept, ('linkType', 'linkset')])}"
    except UnicodeError:
        raise InvalidInput.at("key", "is not valid text") from None


def identifier_in(registry: Registry, scheme: Scheme, text: str) -> Identifier | None:
    """Return the whole, valid identifier of this scheme that scanner input names, or None."""
    with suppress(InvalidInput, NotFound):
        typed = scanner_input.parse(text, registry.base)
        if typed.form in ("url", "path"):
            segments = to_path(registry, registry.schemes.find, text).segments
            with suppress(InvalidInput, NotFound):
                lookup = service.look_up(registry, registry.schemes.find, segments)
                if lookup.scheme.namespace == scheme.namespace:
                    return lookup.identifier
        if typed.pairs:
            (ai, key), *qualifiers = typed.pairs
            parsed = candidates.parse_all_editions(scheme, ai, key, qualifiers).parsed
            return None if parsed.pattern_faults else parsed.identifier
    return None


def _as_key_type(registry: Registry, scheme: Scheme, ai: str, text: str) -> PathAndQuery:
    """Read the text as a key of the chosen type, unless it is plainly something else."""
    # Another scheme's key may well look like a URL or an element string. Its record decides.
    if not scheme.is_gs1 and _is_stored(registry, scheme, ai, text):
        return PathAndQuery([scheme.namespace, ai, text])
    typed = scanner_input.parse(text, registry.base)
    if key := _bare_key(registry, scheme, ai, typed):
        return PathAndQuery([scheme.namespace, ai, key])
    if typed.form in ("elements", "digits") and scheme.key_type(typed.pairs[0][0]):
        return PathAndQuery([scheme.namespace, *split_path(typed.path)], typed.query)
    return to_path(registry, registry.schemes.find, text)


def _bare_key(registry: Registry, scheme: Scheme, ai: str, typed: ScannerInput) -> str:
    """Return the input as a key of the type `ai`, or "" if it is a barcode or a path instead."""
    if typed.form != "digits":
        is_unmarked = typed.form == "elements" and typed.text.isalnum()
        is_key = not typed.path or (typed.form == "path" and typed.path.count("/") < 2)
        return typed.text if is_key or (is_unmarked and _fits(scheme, ai, typed.text)) else ""
    is_barcode = bool(typed.pairs) and not gs1.value_problem(*typed.pairs[0])
    if scheme.is_gs1:
        # A GTIN that is not the digits padded was a UPC-E, or had an add-on.
        is_same_key = ai != "01" or typed.pairs[:1] == ((ai, typed.digits.zfill(14)),)
        is_plain = _fits(scheme, ai, typed.digits) and is_same_key
        return typed.digits if is_plain or not is_barcode else ""
    if _is_stored(registry, scheme, ai, typed.digits):
        return typed.digits
    is_as_typed = typed.text == typed.digits and _fits(scheme, ai, typed.text)
    return typed.text if is_as_typed or not is_barcode else ""


def _fits(scheme: Scheme, ai: str, key: str) -> bool:
    with suppress(InvalidInput):
        return not candidates.parse_all_editions(scheme, ai, key).parsed.pattern_faults
    return False


def _is_stored(registry: Registry, scheme: Scheme, ai: str, key: str) -> bool:
    return any(repaired_paths.stored_at(registry, scheme, [Identifier(scheme.namespace, ai, key)]))


def _has_a_foreign_stem(schemes: SchemeSource, typed: ScannerInput, segments: list[str]) -> bool:
    """Return True for a brand's own Digital Link, with some path before its key (DL-01)."""
    if typed.form != "url" or not typed.pairs or gs1.value_problem(*typed.pairs[0]):
        return False
    return len(segments) > 2 * len(typed.pairs) and not schemes(segments[0])


def _gs1_stem(registry: Registry, schemes: SchemeSource, ai: str) -> list[str]:
    """Return the segments before a GS1 key: none in the default namespace, else a GS1 namespace."""
    default = schemes(registry.settings.default_namespace)
    if default and default.had_key_type(ai):
        return []
    return [scheme.namespace for scheme in registry.schemes.all() if scheme.is_gs1][:1]
