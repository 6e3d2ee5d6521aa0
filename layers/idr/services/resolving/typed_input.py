"""An identifier that a person typed, pasted or scanned into a box, as a path on this resolver."""

from contextlib import suppress
from itertools import chain
from typing import NamedTuple
from urllib.parse import parse_qsl, urlencode

from idr.domain.editions import candidates
from idr.domain.identifiers import parsing, scanner_input
from idr.domain.identifiers.identifier import Identifier, split_path, url_segment
from idr.domain.identifiers.scanner_input import ScannerInput
from idr.domain.identifiers.scheme import Scheme
from idr.errors import InvalidInput, NotFound
from idr.gs1 import syntax as gs1
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import repaired_paths, service


class PathAndQuery(NamedTuple):
    segments: list[str]
    query: str = ""


def to_path(registry: Registry, schemes: SchemeSource, text: str) -> PathAndQuery:
    """Text that is nothing else is a path without its first slash."""
    reading = scanner_input.parse(text, registry.base)
    if not reading.path:
        path, _, query = reading.text.partition("?")
        return PathAndQuery(split_path(path), query)
    segments = split_path(reading.path)
    if reading.form in ("elements", "digits") or _has_a_foreign_stem(schemes, reading, segments):
        stem = _gs1_stem(registry, schemes, reading.pairs[0][0])
        segments = [*stem, *chain.from_iterable(reading.pairs)]
    return PathAndQuery(segments, reading.query)


def linkset_url(registry: Registry, kind: str, text: str) -> str:
    """Where the front page's box leads. `kind`, such as `gs1/01`, is for a bare key."""
    namespace, _, key_type = kind.rpartition("/")
    if namespace:
        scheme = registry.schemes.get(namespace)
        ai = parsing.find_key_type(scheme, key_type).ai
        segments, query = _of_kind(registry, scheme, ai, text)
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
        path = "/".join(map(url_segment, segments))
        return f"{registry.base}/{path}?{urlencode([*kept, ('linkType', 'linkset')])}"
    except UnicodeError:
        raise InvalidInput.at("key", "is not valid text") from None


def identifier_in(registry: Registry, scheme: Scheme, text: str) -> Identifier | None:
    """The whole, valid identifier of this scheme that scanner input names, if it names one."""
    with suppress(InvalidInput, NotFound):
        reading = scanner_input.parse(text, registry.base)
        if reading.form in ("url", "path"):
            segments = to_path(registry, registry.schemes.find, text).segments
            with suppress(InvalidInput, NotFound):
                found = service.look_up(registry, registry.schemes.find, segments)
                if found.scheme.namespace == scheme.namespace:
                    return found.identifier
        if reading.pairs:
            (ai, key), *qualifiers = reading.pairs
            parsed = candidates.parse_all_editions(scheme, ai, key, qualifiers).parsed
            return None if parsed.pattern_faults else parsed.identifier
    return None


def _of_kind(registry: Registry, scheme: Scheme, ai: str, text: str) -> PathAndQuery:
    """The text as a key of the chosen type, unless it plainly says that it is something else."""
    # Another scheme's key may well look like a URL or an element string. Its record decides.
    if not scheme.is_gs1 and _is_stored(registry, scheme, ai, text):
        return PathAndQuery([scheme.namespace, ai, text])
    reading = scanner_input.parse(text, registry.base)
    if key := _bare_key(registry, scheme, ai, reading):
        return PathAndQuery([scheme.namespace, ai, key])
    if reading.form in ("elements", "digits") and scheme.key_type(reading.pairs[0][0]):
        return PathAndQuery([scheme.namespace, *split_path(reading.path)], reading.query)
    return to_path(registry, registry.schemes.find, text)


def _bare_key(registry: Registry, scheme: Scheme, ai: str, reading: ScannerInput) -> str:
    if reading.form != "digits":
        is_unmarked = reading.form == "elements" and reading.text.isalnum()
        is_key = not reading.path or (reading.form == "path" and reading.path.count("/") < 2)
        return reading.text if is_key or (is_unmarked and _fits(scheme, ai, reading.text)) else ""
    is_barcode = bool(reading.pairs) and not gs1.value_problem(*reading.pairs[0])
    if scheme.is_gs1:
        # A GTIN that is not the digits padded was a UPC-E, or had an add-on.
        is_plain = _fits(scheme, ai, reading.digits) and (
            ai != "01" or reading.pairs[:1] == ((ai, reading.digits.zfill(14)),)
        )
        return reading.digits if is_plain or not is_barcode else ""
    if _is_stored(registry, scheme, ai, reading.digits):
        return reading.digits
    is_as_typed = reading.text == reading.digits and _fits(scheme, ai, reading.text)
    return reading.text if is_as_typed or not is_barcode else ""


def _fits(scheme: Scheme, ai: str, key: str) -> bool:
    with suppress(InvalidInput):
        return not candidates.parse_all_editions(scheme, ai, key).parsed.pattern_faults
    return False


def _is_stored(registry: Registry, scheme: Scheme, ai: str, key: str) -> bool:
    return any(repaired_paths.stored_at(registry, scheme, [Identifier(scheme.namespace, ai, key)]))


def _has_a_foreign_stem(schemes: SchemeSource, reading: ScannerInput, segments: list[str]) -> bool:
    """A brand's own Digital Link may have any path before its key (DL-01)."""
    if reading.form != "url" or not reading.pairs or gs1.value_problem(*reading.pairs[0]):
        return False
    return len(segments) > 2 * len(reading.pairs) and not schemes(segments[0])


def _gs1_stem(registry: Registry, schemes: SchemeSource, ai: str) -> list[str]:
    """Nothing if the default namespace has GS1's key; else the namespace that does."""
    default = schemes(registry.settings.default_namespace)
    if default and default.had_key_type(ai):
        return []
    return [scheme.namespace for scheme in registry.schemes.all() if scheme.is_gs1][:1]
