"""Builds the report on a namespace's scans, or on one key's."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from itertools import islice
from typing import NamedTuple

from idr.domain import Caller, Document, Identifier, Record, Scheme, brands
from idr.domain.identifiers import parsing
from idr.errors import InvalidInput, counted
from idr.registry import Registry
from idr.scan_reports import date_ranges, inbox, scan_counts, scopes, unregistered_keys
from idr.scan_reports.daily_totals import TOP_KEYS
from idr.scan_reports.date_ranges import Sums
from idr.scan_reports.scan_counts import Counts
from idr.services.record_refs import RecordRef

MAX_DAYS = 366

_USUAL_DAYS = 30
_FACETS = {
    "outcomes": "outcome",
    "linkTypes": "linkType",
    "languages": "language",
    "countries": "country",
    "agents": "agent",
}


class ReportQuery(NamedTuple):
    """What to report on. `first` and `last` are dates, and `limit` bounds each list of keys."""

    namespace: str
    key_type: str = ""
    key: str = ""
    first: str = ""
    last: str = ""
    limit: int = 20
    sample: bool | None = None  # None: sample data, if there is some and there is nothing else
    waiting: bool = False  # whether to look in the inbox too


def report(registry: Registry, caller: Caller, query: ReportQuery) -> Document:
    """Return the report, within the caller's scope, as a `ScanReport`."""
    caller.require_namespace(query.namespace)
    if query.waiting:
        caller.require_root()
    scheme, store = registry.schemes.get(query.namespace), registry.store
    first, last = _period(query)
    key, selection = None, scopes.of_caller(caller, scheme, registry)
    if query.key or query.key_type:
        ref = RecordRef(query.namespace, query.key_type, query.key)
        key, selection = scopes.of_key(registry, caller, scheme, ref)

    def read_sums(is_sample: bool) -> Sums:
        days = date_ranges.days_of(store, scheme.namespace, first, last, is_sample=is_sample)
        return date_ranges.sums(store, days, selection)

    has_sample = date_ranges.has_sample(store, scheme.namespace)
    is_sample = bool(query.sample)
    sums = read_sums(is_sample)
    if query.sample is None and has_sample and not any(sums.days.values()):
        is_sample, sums = True, read_sums(True)
    totals: Counts = {}
    for counts in sums.days.values():
        scan_counts.add(totals, counts)
    may_cache = bool(registry.settings.resolve_cache_seconds or totals.get("cached"))
    is_cached, is_counting = may_cache and not is_sample, registry.settings.scan_reports
    # Only `idr serve` and a deployed stack deliver scans to the inbox.
    looks_in_inbox = query.waiting and (registry.scan_sink or registry.settings.imports_bucket)
    return {
        "namespace": scheme.namespace,
        "record": key and _key_document(registry, scheme, Record(key)),
        "from": first.isoformat(),
        "to": last.isoformat(),
        **_people_and_bots(totals),
        "days": [{"day": day, **_people_and_bots(counts)} for day, counts in sums.days.items()],
        **{member: scan_counts.by_facet(totals, facet) for member, facet in _FACETS.items()},
        "top": list(islice(_top(registry, scheme, sums.top, query.limit), query.limit)),
        "unknown": list(islice(_unknown(registry, scheme, sums.unknown, query.limit), query.limit)),
        "asOf": sums.as_of or None,
        **({"waiting": inbox.just_arrived(store, scheme.namespace)} if looks_in_inbox else {}),
        "counting": is_counting,
        "cached": is_cached,
        "sample": is_sample,
        "hasSample": has_sample,
        "notes": [
            *_notes(is_sample, is_counting, is_cached, sums.is_ranking_exact),
            *_unlisted(totals),
        ],
    }


def _notes(is_sample: bool, is_counting: bool, is_cached: bool, is_exact: bool) -> Iterator[str]:
    if is_sample:
        yield "This is sample data. Nobody made these scans."
    if not is_counting:
        yield "Scan reports are turned off, so new scans are not counted."
    if is_cached:
        yield "Answers may be cached, and a scan that a cache answers is not counted."
    if not is_exact:
        yield f"The lists count a code only on days when it was among the top {TOP_KEYS:,}."


def _unlisted(totals: Counts) -> Iterator[str]:
    if scans := totals.get(unregistered_keys.UNLISTED):
        left_out = f"{counted(scans, 'scan')} of codes with no record"
        yield f"The lists leave out {left_out}, on days that had too many such codes."


def _people_and_bots(counts: Counts) -> Document:
    return {"total": counts.get("people", 0), "bots": counts.get("bots", 0)}


def _top(registry: Registry, scheme: Scheme, counts: Counts, page: int) -> Iterator[Document]:
    for record, total in _ranked(registry, scheme, counts, page):
        description = record.description if record.exists else ""
        about = {"description": description, "registered": record.exists, "total": total}
        yield _key_document(registry, scheme, record) | about


def _unknown(registry: Registry, scheme: Scheme, counts: Counts, page: int) -> Iterator[Document]:
    """Yield the most scanned keys that still have no record, and could be registered now."""
    for record, total in _ranked(registry, scheme, counts, page):
        if not record.exists and _is_valid(scheme, record.identifier):
            yield _key_document(registry, scheme, record) | {"total": total}


def _ranked(
    registry: Registry, scheme: Scheme, counts: Counts, page: int
) -> Iterator[tuple[Record, int]]:
    """Yield the most scanned keys' records as they are now, each with its scans, read in pages."""
    ranked = iter(scan_counts.highest(counts, TOP_KEYS).items())
    while some := dict(islice(ranked, max(page, 20))):
        keys = [scan_counts.identifier_of(scheme.namespace, name) for name in some]
        records = registry.records.read_all(keys)
        for key, record, total in zip(keys, records, some.values(), strict=True):
            # A damaged record still counts as registered.
            yield record if isinstance(record, Record) else Record(key, version=1), total


def _is_valid(scheme: Scheme, key: Identifier) -> bool:
    with suppress(InvalidInput):
        return bool(parsing.parse_new(scheme, key.ai, key.key))
    return False


def _key_document(registry: Registry, scheme: Scheme, record: Record) -> Document:
    uri = brands.permanent_url(registry.base, scheme, record.identifier)
    return record.identifier.to_members(record.key) | {"qualifierPath": "/", "resolverUri": uri}


def _period(query: ReportQuery) -> tuple[date, date]:
    """Return the first and last days of the report. By default they span the last 30 days."""
    last = _date("to", query.last) or date_ranges.today()
    first = _date("from", query.first) or last - timedelta(_USUAL_DAYS - 1)
    if first > last:
        raise InvalidInput.at("from", f"must not be after {last}")
    if (last - first).days >= MAX_DAYS:
        raise InvalidInput.at("from", f"must be within {MAX_DAYS} days of {last}")
    return first, last


def _date(field: str, text: str) -> date | None:
    if not text:
        return None
    with suppress(ValueError):
        if re.fullmatch(r"[1-9][0-9]{3}-[0-9]{2}-[0-9]{2}", text):
            return date.fromisoformat(text)
    raise InvalidInput.at(field, "must be a date such as 2026-01-31")
