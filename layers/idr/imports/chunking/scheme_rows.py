"""Rows that change a scheme: the schemes of an export, and Resolver CE's prefix anchors."""

from functools import partial

from idr.domain import scheme_validation
from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.domain.editions import edition
from idr.domain.identifiers.scheme import Scheme
from idr.errors import DamagedObject, Forbidden, InvalidInput, UnknownNamespace, refuse
from idr.imports.chunking import assign_record
from idr.imports.rows import ImportContext, Row
from idr.jobs import undo_journal
from idr.models.base import validate
from idr.models.schemes import NewScheme
from idr.services import loops, schemes

_OURS = ("id", "formatVersion", "surveyed")


def check(reading: ImportContext, caller: Caller, row: Row) -> Row:
    """Give the row its outcome. What it would write is kept in `reading.new_schemes`."""
    try:
        caller.require_root()
        check_row = _scheme if row.kind == "scheme" else _rules
        return check_row(reading, caller, row)
    except InvalidInput as error:
        return row.refused_for(error)
    except Forbidden:
        return row.settled("refused", ("", "would change a scheme, which only the root key can"))
    except (UnknownNamespace, DamagedObject, ValueError) as error:
        return row.settled("refused", ("", str(error)))


def save(reading: ImportContext, import_id: str = "") -> None:
    registry = reading.registry
    for namespace, new in reading.new_schemes.items():
        stored = registry.schemes.find(namespace)
        if stored is None and new.document.get("deleted"):
            registry.schemes.keep_deleted(new)
            continue
        held = stored.document.get("rules") or [] if stored else []
        added = [(None, rule) for rule in new.document.get("rules") or [] if rule not in held]
        undo_journal.add_rules(registry.store, import_id, namespace, list(added))
        registry.schemes.change(namespace, partial(_laid_over, new))


def _laid_over(new: Scheme, stored: Scheme | None) -> Document:
    if stored is None:
        return new.document
    adopted = Scheme.from_document(edition.with_editions_of(stored, new))
    return _with_rules(adopted, new.document.get("rules") or [])


def _scheme(reading: ImportContext, caller: Caller, row: Row) -> Row:
    is_export = "formatVersion" in row.data
    document = row.data if is_export else validate(NewScheme, row.data).to_document()
    scheme = Scheme.from_document(_bare(document))
    assign_record.check_namespace(reading, caller, scheme.namespace)
    if stored := reading.find_scheme(scheme.namespace):
        return _over(reading, stored, scheme if is_export else stored, row, document)
    # An exported scheme was stored once, perhaps under laxer rules, and must come back.
    refuse(schemes.naming_faults(reading.registry, scheme.namespace, scheme if is_export else None))
    if not is_export:
        refuse(scheme_validation.scheme_faults(scheme, schemes.parts_of(document)))
        refuse(loops.rule_faults(reading.registry, scheme))
    reading.new_schemes[scheme.namespace] = scheme
    if not document.get("deleted"):
        return row.settled("created")
    kept = reading.registry.schemes.deleted(scheme.namespace)
    note = ("namespace", "was deleted, so its records resolve only once it has a scheme again")
    return row.settled("unchanged" if kept else "created", note)


def _over(
    reading: ImportContext, stored: Scheme, writer: Scheme, row: Row, document: Document
) -> Row:
    """The stored scheme stands. It learns to read what the file's records were written under."""
    stored = reading.new_schemes.get(stored.namespace, stored)
    if (adopted := edition.with_editions_of(stored, writer)) != stored.document:
        reading.new_schemes[stored.namespace] = Scheme.from_document(adopted)
    if _bare(stored.document) | {"former": None} == _bare(document) | {"former": None}:
        return row.settled("unchanged")
    return row.settled("skipped", ("namespace", "has another scheme already, which is kept"))


def _rules(reading: ImportContext, caller: Caller, row: Row) -> Row:
    found = assign_record.scheme_for(reading, caller, row.data)
    scheme = reading.new_schemes.get(found.namespace, found)
    rules = [{name: value for name, value in rule.items() if value} for rule in row.data["rules"]]
    document = _with_rules(scheme, rules)
    if document == scheme.document:
        return row.settled("unchanged")
    validate(NewScheme, document)
    changed = Scheme.from_document(document)
    refuse(scheme_validation.rule_faults(changed))
    refuse(loops.rule_faults(reading.registry, changed))
    reading.new_schemes[scheme.namespace] = changed
    return row.settled("created", ("anchor", "is a key prefix, so it became a rule of the scheme"))


def _with_rules(scheme: Scheme, rules: list[Document]) -> Document:
    held = scheme.document.get("rules") or []
    added = [rule for rule in rules if rule not in held]
    return scheme.document | {"rules": [*held, *added]} if added else scheme.document


def _bare(document: Document) -> Document:
    return {name: value for name, value in document.items() if name not in _OURS}
