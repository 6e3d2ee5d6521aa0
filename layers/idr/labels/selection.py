"""Which records get labels: one that is named, the matches of a search, or a whole namespace."""

import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice

from idr.domain import Caller, Document, Identifier, Record, Scheme
from idr.domain.records.default_link import is_recall
from idr.errors import Conflict, InvalidInput
from idr.registry import Registry
from idr.search import service as search
from idr.services import record_refs, scopes
from idr.services.effects.scanner import Scanner
from idr.stores import T
from idr.stores.read_once import ReadOnceStore

# One worker draws them all, in well under its time.
MAX_ON_SHEETS = 10_000
MAX_IN_A_ZIP = 50_000

_REFRESH_SECONDS = 100


def check(registry: Registry, caller: Caller, options: Document) -> None:
    """Refuse an unknown namespace or record, or a bad search, before a job is made for it."""
    registry.schemes.get(options["namespace"])
    if options["identificationKey"]:
        _named_identifier(registry, caller, options)
    elif _is_a_search(options):
        with suppress(Conflict):  # too large for a request to search, but not for a worker
            search.page(registry, caller, _query(options), limit=1)


def identifiers(registry: Registry, caller: Caller, options: Document) -> list[Identifier]:
    """Return the identifiers that the options select. Refuse more than one file may hold."""
    return span(_candidates(registry, caller, options), options)


def span(items: Iterable[T], options: Document) -> list[T]:
    """Return the items that `offset` and `limit` select. Refuse more than one file may hold."""
    is_pdf = options["format"] == "pdf"
    maximum = MAX_ON_SHEETS // options["copies"] if is_pdf else MAX_IN_A_ZIP
    start, count = options["offset"], min(options["limit"] or maximum + 1, maximum + 1)
    matches = list(islice(items, start, start + count))
    if len(matches) > maximum:
        advice = "Choose fewer, or print them in parts, with a limit and an offset"
        raise InvalidInput.at("limit", f"one file takes at most {maximum:,} records. {advice}")
    return matches


def end_state(record: Record) -> str:
    """Return "deleted", "moved", "withdrawn" or "inactive" if the record is so, and otherwise "".

    A plain scan of such a record's code would not reach its links.
    """
    if not record.exists:
        return "deleted"
    if record.moved_to or record.withdrawn:
        return "moved" if record.moved_to else "withdrawn"
    return "" if record.active else "inactive"


def said(name: str, state: str) -> str:
    """Return a sentence that gives an identifier's end state."""
    return f"{name} {'is' if state == 'inactive' else 'has been'} {state}."


def product_name(registry: Registry, scheme: Scheme, code: Identifier) -> str:
    """Return the description of the product that a lot or a serial number is of, or ""."""
    bare = code._replace(qualifiers=())
    product = record_refs.find_record(registry, scheme, bare) if code.qualifiers else None
    return product.description if product else ""


def end_states(registry: Registry, scheme: Scheme, records: list[Record]) -> list[str]:
    """Return each record's `end_state`, or "recalled" if a plain scan gets a recall's notice."""
    once = registry.with_store(ReadOnceStore(registry.store))
    scanner = Scanner(once, {record.identifier: record for record in records})

    def state(record: Record) -> str:
        if ended := end_state(record):
            return ended
        may_be_recalled = (
            record.identifier.qualifiers or record.recalls or any(map(is_recall, record.links))
        )
        outcomes = scanner.outcomes(scheme, record.identifier, [""]) if may_be_recalled else []
        return "recalled" if any(outcome.is_a_recall for outcome in outcomes) else ""

    return registry.store.map(state, records)


def is_wanted(record: Record, options: Document, state: str = "") -> bool:
    """Return True if the record gets a label.

    One with an end state does only if the options name it, or that state.
    """
    state = state or end_state(record)
    return bool(options["identificationKey"]) or state in ("", *_query(options).states)


def _candidates(registry: Registry, caller: Caller, options: Document) -> Iterator[Identifier]:
    if options["identificationKey"]:
        return iter([_named_identifier(registry, caller, options)])
    if _is_a_search(options):
        # A queue tries again, and the refresh goes on from where it stopped.
        seconds = _REFRESH_SECONDS if registry.settings.import_queue_url else math.inf
        matches = search.matches(registry, caller, _query(options), seconds)
        return (identifier for identifier, _ in matches)
    scheme = registry.schemes.get(options["namespace"])
    listed = registry.records.in_namespace(scheme.namespace)
    return (
        identifier for identifier in listed if scopes.covers(registry, caller, scheme, identifier)
    )


def _named_identifier(registry: Registry, caller: Caller, options: Document) -> Identifier:
    names = ("namespace", "identificationKeyType", "identificationKey", "qualifierPath")
    ref = record_refs.RecordRef(*(options[name] for name in names))
    return record_refs.stored_record(registry, caller, ref)[1].identifier


def _is_a_search(options: Document) -> bool:
    return bool(options["q"].strip() or options["state"] or options["identificationKeyType"])


def _query(options: Document) -> search.SearchQuery:
    states = tuple(filter(None, map(str.strip, options["state"].split(","))))
    key_type = options["identificationKeyType"]
    return search.SearchQuery(options["namespace"], options["q"], states, key_type)
