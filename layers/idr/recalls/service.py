"""Opening a recall on a product's record, and ending it."""

import hashlib
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from idr import clock
from idr.domain import Caller, Identifier, Record, Scheme, brands, documents
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.identifiers.identifier import parse_qualifier_path
from idr.domain.identifiers.trade_items import LOT, SERIAL, Kind
from idr.domain.records.recall import Recall, check_size
from idr.errors import Conflict, Fault, InvalidInput, NotFound, quoted, raise_if_any
from idr.models.recalls import NewRecall
from idr.registry import Registry
from idr.services import record_refs, redirect_loops
from idr.services.record_refs import RecordRef
from idr.stores.overlay import OverlayStore


class Recalled(NamedTuple):
    """A product's record with its new recall, and warnings for whoever opened it."""

    record: Record
    recall_id: str
    warnings: list[str]


def start(
    registry: Registry, caller: Caller, ref: RecordRef, new: NewRecall, if_match: str | None
) -> Recalled:
    """Open a recall. `ref` names the product, or else the one lot or serial number to recall.

    Its id comes from its content, so sending it again opens no second one.
    """
    caller.require_write()
    scheme, product = record_refs.live_record(registry, caller, ref._replace(qualifier_path="/"))
    lots, serials = _values(scheme, product, ref, new)
    content = (new.target_url, new.targets, lots, serials)
    recall = Recall(
        hashlib.sha256(documents.dump(content)).hexdigest()[:12], *content, clock.timestamp()
    )

    def edit(record: Record) -> Record:
        record_refs.require_current(record, if_match)
        if record.moved_to and _is_reached_from(registry, scheme, record, recall):
            raise Conflict(
                f"It has moved to {record.moved_to.name}. Recall that: both codes lead there."
            )
        return _with_recall(record, recall)

    after = registry.with_store(OverlayStore(registry.store))
    after.records.update(scheme, product.identifier, edit, caller.author)
    urls = (brands.on_main_host(registry.base, scheme, url) for url in recall.urls)
    if any(redirect_loops.trace_loop(after, url) for url in urls):
        raise InvalidInput.at(
            "targetUrl", "leads back to the notice, so a scan would go round for ever"
        )
    record = registry.records.update(scheme, product.identifier, edit, caller.author).record
    warnings = [
        f"{quoted(value)} is taken as one value, comma and all."
        for value in lots + serials
        if "," in value
    ]
    return Recalled(record, (_same_as(recall, record) or recall).id, warnings[:5])


def end(
    registry: Registry, caller: Caller, ref: RecordRef, recall_id: str, if_match: str | None
) -> Record:
    """End a recall. The record's history keeps it."""
    caller.require_write()
    scheme, holder = _holder(registry, caller, ref)

    def edit(record: Record) -> Record:
        record_refs.require_current(record, if_match)
        others = tuple(recall for recall in record.recalls if recall.id != recall_id)
        if others == record.recalls:
            moved = f" It has moved to {record.moved_to.name}." if record.moved_to else ""
            raise NotFound(
                f"{record.identifier.name} has no open recall {quoted(recall_id)}.{moved}"
            )
        return record._replace(recalls=others)

    return registry.records.update(scheme, holder.identifier, edit, caller.author).record


def _is_reached_from(registry: Registry, scheme: Scheme, moved: Record, recall: Recall) -> bool:
    """Return True if the same recall of a moved product's destination would reach its old codes.

    It would not if the move drops their lots or serial numbers, as one to another key type does.
    """
    kinds = [kind for kind, values in ((LOT, recall.lots), (SERIAL, recall.serials)) if values]

    def codes(scheme: Scheme, identifier: Identifier) -> list[str]:
        parts = () if identifier.qualifiers else (k.part_of(scheme, identifier.ai) for k in kinds)
        return [part.ai for part in parts if part]

    onward = (record.identifier for record in registry.records.destinations(moved))
    ours = codes(scheme, moved.identifier)
    return all(codes(registry.schemes.for_records(k.namespace), k) == ours for k in onward)


def _same_as(recall: Recall, record: Record) -> Recall | None:
    alike = (k for k in record.recalls if k._replace(id=recall.id, at=recall.at) == recall)
    return next(alike, None)


def _holder(registry: Registry, caller: Caller, ref: RecordRef) -> tuple[Scheme, Record]:
    """Return the product's record, unless a move has brought recalls to the one that is named."""
    with suppress(NotFound):
        scheme, record = record_refs.live_record(registry, caller, ref)
        if record.recalls:
            return scheme, record
    return record_refs.live_record(registry, caller, ref._replace(qualifier_path="/"))


def _values(
    scheme: Scheme, product: Record, ref: RecordRef, new: NewRecall
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Return the lots and the serial numbers to recall, or refuse those that no code could name."""
    lots, serials = new.lots, new.serials
    if qualifiers := parse_qualifier_path(ref.qualifier_path):
        code = parse_all_editions(scheme, ref.key_type, ref.key, qualifiers).parsed.identifier
        lot, serial = LOT.value_in(scheme, code), SERIAL.value_in(scheme, code)
        if lots or serials or not (lot or serial):
            raise InvalidInput.at(
                "qualifierPath", "must be left out, or name the one lot or serial number"
            )
        lots, serials = ([], [serial]) if serial else ([lot], [])
    raise_if_any(
        [
            *_faults(scheme, product, LOT, "lots", lots),
            *_faults(scheme, product, SERIAL, "serials", serials),
        ]
    )
    return tuple(dict.fromkeys(lots)), tuple(dict.fromkeys(serials))


def _faults(
    scheme: Scheme, product: Record, kind: Kind, field: str, values: list[str]
) -> Iterator[Fault]:
    ai = product.identifier.ai
    if not (part := kind.part_of(scheme, ai)):
        names = " or ".join(kind.shortcodes)
        if values:
            yield Fault(field, f"cannot be given, as this key type has no qualifier named {names}")
        return
    for value in values:
        spellings = (value, value.upper(), value.lower()) if kind is LOT else (value,)
        if not any(_is_valid(scheme, product, part.ai, spelling) for spelling in spellings):
            yield Fault(field, f"{quoted(value)} is no {part.title.lower()} that a code could have")


def _is_valid(scheme: Scheme, product: Record, ai: str, value: str) -> bool:
    for key_type in (product.identifier.ai, *scheme.codes(product.identifier.ai)):
        with suppress(InvalidInput):  # no edition has both, if the key type was renamed
            parsed = parse_all_editions(scheme, key_type, product.key, [(ai, value)]).parsed
            return ai not in parsed.pattern_faults
    return False


def _with_recall(record: Record, recall: Recall) -> Record:
    if _same_as(recall, record):
        return record
    recalls = (*(other for other in record.recalls if other.id != recall.id), recall)
    check_size(recalls)
    return record._replace(recalls=recalls)
