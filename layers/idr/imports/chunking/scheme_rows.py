"""Rows that change a scheme: the schemes of an export, and Resolver CE's prefix anchors."""

from functools import partial

from idr.domain import Caller, Document, Scheme, brands, scheme_validation
from idr.domain.access import ROOT
from idr.domain.editions import edition
from idr.errors import DamagedObject, Forbidden, InvalidInput, UnknownNamespace, raise_if_any
from idr.imports.chunking import assign_record
from idr.imports.rows import ImportContext, Row
from idr.imports.values import cells
from idr.jobs import undo_journal
from idr.models.base import validate
from idr.models.schemes import NewScheme
from idr.repositories import change_log
from idr.repositories.schemes import unwrapped
from idr.services import redirect_loops, schemes

# These are added when a scheme is stored.
_STORE_MEMBERS = ("id", "formatVersion", "surveyed", brands.SUMMARY)
_ONLY_ROOT = "would change a scheme, which only the root key can"
_NOW_A_RULE = "is a key prefix, so it became a rule of the scheme"


def check(context: ImportContext, caller: Caller, row: Row) -> Row:
    """Check a row that holds a scheme or rules, and return it with its outcome.

    Nothing is written yet: the changed scheme waits in `context.new_schemes` for `save`.
    """
    try:
        if not caller.is_root and _is_backup_of_a_stored_scheme(context, caller, row):
            return row.with_outcome("unchanged")
        caller.require_root()
        check_row = _check_scheme if row.kind == "scheme" else _check_rules
        return check_row(context, caller, row)
    except InvalidInput as error:
        return row.refused_for(error)
    except Forbidden:
        return row.with_outcome("refused", ("", _ONLY_ROOT))
    except (UnknownNamespace, DamagedObject, ValueError) as error:
        return row.with_outcome("refused", ("", str(error)))


def save(context: ImportContext, import_id: str = "", caller: Caller = ROOT) -> None:
    """Store the schemes that the file changed, and first list new rules in the undo journal."""
    registry = context.registry
    for namespace, new in context.new_schemes.items():
        stored = registry.schemes.find(namespace)
        if stored is None and new.document.get("deleted"):
            registry.schemes.keep_deleted(new)
            continue
        existing = stored.document.get("rules") or [] if stored else []
        added = [(None, rule) for rule in new.document.get("rules") or [] if rule not in existing]
        undo_journal.add_rules(registry.store, import_id, namespace, list(added))
        is_replaced = namespace in context.replaced_schemes
        registry.schemes.change(namespace, partial(_merged, new, is_replaced))
        change_log.add(registry.store, caller, "scheme_saved", namespace)


def _merged(new: Scheme, is_replaced: bool, stored: Scheme | None) -> Document:
    """Return the document to store: a stored scheme gains only the new one's editions and rules."""
    if stored is None or is_replaced:
        return new.document
    adopted = Scheme.from_document(edition.with_editions_of(stored, new))
    return _with_rules(adopted, new.document.get("rules") or [])


def _check_scheme(context: ImportContext, caller: Caller, row: Row) -> Row:
    is_export = "formatVersion" in row.data
    document = unwrapped(row.data) if is_export else validate(NewScheme, row.data).to_document()
    scheme = Scheme.from_document(_portable(document))
    assign_record.check_namespace(context, caller, scheme.namespace)
    stored = context.find_scheme(scheme.namespace)
    if stored and is_export and _gives_way(context, stored, scheme):
        context.new_schemes[scheme.namespace] = scheme
        context.replaced_schemes.add(scheme.namespace)
        return row.with_outcome("updated")
    if stored:
        return _keep_stored(context, stored, scheme if is_export else stored, row, document)
    # An exported scheme was stored once, perhaps under laxer rules, and must come back.
    raise_if_any(
        schemes.naming_faults(context.registry, scheme.namespace, scheme if is_export else None)
    )
    if not is_export:
        raise_if_any(scheme_validation.scheme_faults(scheme, schemes.parts_of(document)))
        raise_if_any(redirect_loops.rule_faults(context.registry, scheme))
    context.new_schemes[scheme.namespace] = scheme
    if not document.get("deleted"):
        return row.with_outcome("created")
    kept = context.registry.schemes.deleted(scheme.namespace)
    warning = ("namespace", "was deleted, so its records resolve only once it has a scheme again")
    return row.with_outcome("unchanged" if kept else "created", warning)


def _is_backup_of_a_stored_scheme(context: ImportContext, caller: Caller, row: Row) -> bool:
    """Return True for a backup's scheme, which a scoped key's import passes over."""
    if row.kind != "scheme" or "formatVersion" not in row.data:
        return False
    namespace = cells.text(row.data.get("namespace"))
    return caller.covers_namespace(namespace) and context.find_scheme(namespace) is not None


def _gives_way(context: ImportContext, stored: Scheme, exported: Scheme) -> bool:
    """Return True if a backup's scheme replaces the stored one: a built-in one, just as it came."""
    ours, theirs = _portable(stored.document), _portable(exported.document)
    built_in = (
        schemes.built_in(name) | {"namespace": stored.namespace} for name in schemes.BUILT_IN
    )
    return (
        ours != theirs
        and not theirs.get("deleted")
        and any(ours == validate(NewScheme, document).to_document() for document in built_in)
        and not context.registry.schemes.has_records(stored.namespace)
    )


def _keep_stored(
    context: ImportContext, stored: Scheme, imported: Scheme, row: Row, document: Document
) -> Row:
    """Keep the stored scheme, but add the editions that the file's records were written under."""
    stored = context.new_schemes.get(stored.namespace, stored)
    if (adopted := edition.with_editions_of(stored, imported)) != stored.document:
        context.new_schemes[stored.namespace] = Scheme.from_document(adopted)
    if _portable(stored.document) | {"former": None} == _portable(document) | {"former": None}:
        return row.with_outcome("unchanged")
    return row.with_outcome("skipped", ("namespace", "has another scheme already, which is kept"))


def _check_rules(context: ImportContext, caller: Caller, row: Row) -> Row:
    named = assign_record.scheme_for(context, caller, row.data)
    scheme = context.new_schemes.get(named.namespace, named)
    rules = [{name: value for name, value in rule.items() if value} for rule in row.data["rules"]]
    document = _with_rules(scheme, rules)
    if document == scheme.document:
        return row.with_outcome("unchanged")
    validate(NewScheme, document)
    changed = Scheme.from_document(document)
    raise_if_any(scheme_validation.rule_faults(changed))
    raise_if_any(redirect_loops.rule_faults(context.registry, changed))
    context.new_schemes[scheme.namespace] = changed
    return row.with_outcome("created", ("anchor", _NOW_A_RULE))


def _with_rules(scheme: Scheme, rules: list[Document]) -> Document:
    existing = scheme.document.get("rules") or []
    added = [rule for rule in rules if rule not in existing]
    return scheme.document | {"rules": [*existing, *added]} if added else scheme.document


def _portable(document: Document) -> Document:
    return {name: value for name, value in document.items() if name not in _STORE_MEMBERS}
