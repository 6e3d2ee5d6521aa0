"""Warning that a new identifier could be taken for one that is stored."""

from collections.abc import Container, Iterator
from contextlib import suppress

from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.identifiers import url_repair
from idr.errors import DamagedObject, InvalidInput, StorageError
from idr.registry import Registry
from idr.services import scopes


def warnings(
    registry: Registry,
    caller: Caller,
    scheme: Scheme,
    record: Record,
    coming: Container[str] = (),
    *,
    is_thorough: bool = True,
) -> list[str]:
    """Return a warning for each stored identifier that a newly created record looks like.

    Call it after the write: of two records made at once, at least one then sees the other. `coming`
    has the object keys of records that are about to be written.
    """
    if record.version != 1:
        return []
    # Only spellings that the scheme admits are read, so a GTIN costs no request.
    valid = [k for k in _spellings(scheme, record.identifier, is_thorough) if _is_valid(scheme, k)]
    try:
        others = _stored(registry, valid, coming)
    except StorageError:
        return []  # the write has succeeded, and must be reported so
    return [
        _warning(record.identifier, k) for k in others if scopes.covers(registry, caller, scheme, k)
    ]


def _stored(
    registry: Registry, others: list[Identifier], pending: Container[str]
) -> list[Identifier]:
    """Keep the identifiers that have a record, or whose object key is pending."""
    unknown = [k for k in others if k.object_key not in pending][: url_repair.MAX_VARIANTS]
    records = registry.records.read_all(unknown) if unknown else []
    existing = [r.identifier for r in records if not isinstance(r, DamagedObject) and r.exists]
    return [k for k in others if k.object_key in pending or k in existing]


def _warning(identifier: Identifier, other: Identifier) -> str:
    ours, theirs = identifier.pairs[len(other.qualifiers)][1], other.pairs[-1][1]
    # Written with escapes, since the two may look the same on a screen.
    return (
        f"{ours!a} looks like {theirs!a}, which is registered too, at {other.name}. "
        "Each answers to its exact spelling, so a retyped URL may reach the wrong one"
    )


def _spellings(scheme: Scheme, identifier: Identifier, is_thorough: bool) -> Iterator[Identifier]:
    """Yield each level of the identifier, with its last value in each look-alike spelling."""
    for level in identifier.prefixes():
        *before, value = (value for _, value in level.pairs)
        others = url_repair.ascii_variants(value, is_last=True)
        if not scheme.is_gs1:
            others += url_repair.typographic_variants(value, is_thorough=is_thorough)
            others += [value + "."] if is_thorough and not before and value[-1].isalnum() else []
        for other in dict.fromkeys(others):
            yield url_repair.with_values(level, [*before, other])


def _is_valid(scheme: Scheme, identifier: Identifier) -> bool:
    """Return True if some edition of the scheme admits the identifier in just this spelling."""
    with suppress(InvalidInput):
        named = parse_all_editions(scheme, identifier.ai, identifier.key, identifier.qualifiers)
        return not named.parsed.pattern_faults and named.parsed.identifier == identifier
    return False
