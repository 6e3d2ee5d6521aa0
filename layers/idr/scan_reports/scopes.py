"""Selects which of a namespace's keys a report may count."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from string import digits

from idr.domain import Caller, Identifier, Scheme
from idr.domain.editions import candidates, record_locations
from idr.domain.identifiers import folding
from idr.errors import NotFound
from idr.registry import Registry
from idr.scan_reports import scan_counts
from idr.scan_reports.date_ranges import Selection
from idr.services import record_refs
from idr.services.record_refs import RecordRef
from idr.services.scopes import covers


def of_caller(caller: Caller, scheme: Scheme, registry: Registry | None = None) -> Selection | None:
    """Select the keys that the caller covers, or return None if that is the whole namespace.

    `registry` is needed to tell rightly where folding has changed.
    """
    if not caller.key_prefixes:
        return None

    def may_be_within(first: str, last: str) -> bool:
        low, high = (scan_counts.identifier_of(scheme.namespace, name) for name in (first, last))
        if low.ai != high.ai or scheme.has_changed_standard or folding.has_changed(scheme, low.ai):
            return True
        starts = (s for prefix in caller.key_prefixes for s in _starts(scheme, low.ai, prefix))
        return any(low.key[: len(start)] <= start <= high.key[: len(start)] for start in starts)

    @cache
    def includes(name: str) -> bool:
        identifier = scan_counts.identifier_of(scheme.namespace, name)
        if registry is None:
            return caller.covers_identifier(scheme, identifier)
        return covers(registry, caller, scheme, identifier)

    return Selection(may_be_within, includes)


def of_key(
    registry: Registry, caller: Caller, scheme: Scheme, ref: RecordRef
) -> tuple[Identifier, Selection]:
    """Return a key's identifier, and select each name that its scans may be counted under.

    The key need have no record.
    """
    parses = candidates.parse_all_editions(scheme, ref.key_type, ref.key)
    key = parses.parsed.identifier
    with suppress(NotFound):
        _, record = record_refs.stored_record(registry, caller, ref._replace(qualifier_path="/"))
        key = record.identifier
    others = (location for _, location in record_locations.candidate_locations(scheme, parses))
    names = {scan_counts.name_of(k) for k in {key, *others} if covers(registry, caller, scheme, k)}

    def may_be_within(first: str, last: str) -> bool:
        return any(first <= name <= last for name in names)

    return key, Selection(may_be_within, names.__contains__)


def _starts(scheme: Scheme, ai: str, prefix: str) -> Iterator[str]:
    """Yield each way in which a stored key that the prefix covers may start."""
    yield prefix
    yield from (folding.folded(part, prefix) for part in scheme.versions_of_part(ai) if part.fold)
    if scheme.is_gs1:
        yield from (digit + prefix for digit in digits)  # after an indicator or extension digit
        # A GTIN-12 or a GTIN-8 that another program stored unpadded.
        yield from (prefix[n:] for n in (1, 5) if not prefix[:n].strip("0"))
