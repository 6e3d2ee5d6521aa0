"""Deciding which record each row belongs to."""

from collections.abc import Sequence

from idr import limits
from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.domain.identifiers import parsing
from idr.domain.identifiers.identifier import Identifier, Pair, parse_qualifier_path, url_segment
from idr.domain.identifiers.scheme import Scheme
from idr.errors import Forbidden, InvalidInput, UnknownNamespace, quoted
from idr.imports.chunking import former_locations
from idr.imports.readers import wildcards
from idr.imports.rows import ImportContext, Note, Row
from idr.imports.values import cells, key_cells
from idr.services import record_refs
from idr.services.record_refs import WriteLocations


def place(reading: ImportContext, caller: Caller, row: Row) -> tuple[str, Row]:
    """The row and its record's object key. A row that has its outcome has no key."""
    if row.kind == "refused" and row.data:
        return _protecting(reading, caller, row)
    if row.kind not in ("registration", "record"):
        return "", row
    try:
        scheme = scheme_for(reading, caller, row.data)
        # Only the operator may restore ids and history. From a member, it is a registration.
        if row.kind == "record" and caller.is_root:
            return _exported(scheme, row.data).object_key, row
        claim, notes = _identifier(reading, scheme, row.data)
        if notes or row.kind != "registration":
            row = row._replace(kind="registration", notes=[*row.notes, *notes])
        if claim.new is None or not claim.is_certain:
            return former_locations.deferred(reading.registry, caller, scheme, claim, row)
        if not caller.is_root:
            caller.require_identifier(scheme, claim.new)
        return claim.new.object_key, row
    except InvalidInput as error:
        return "", row.refused_for(error)
    except UnknownNamespace as error:
        return "", row.settled("refused", ("namespace", str(error)))
    except Forbidden as error:
        return "", row.settled("refused", ("identificationKey", str(error)))


def scheme_for(reading: ImportContext, caller: Caller, data: Document) -> Scheme:
    namespace = cells.text(data.get("namespace"))
    if not namespace:
        scheme = reading.require_default_scheme()
        caller.require_namespace(scheme.namespace)
        return scheme
    check_namespace(reading, caller, namespace)
    if found := reading.find_scheme(namespace):
        return found
    raise UnknownNamespace(namespace)


def check_namespace(reading: ImportContext, caller: Caller, namespace: str) -> None:
    if (wanted := reading.options.namespace) not in ("", namespace):
        message = f"{quoted(namespace)} is not {wanted}, which this import is for"
        raise InvalidInput.at("namespace", message)
    caller.require_namespace(namespace)


def _protecting(reading: ImportContext, caller: Caller, row: Row) -> tuple[str, Row]:
    """A refused row goes with the record that it names, if it names one."""
    key, placed = place(reading, caller, row._replace(kind="registration"))
    return key, row._replace(data={}, locations=placed.locations)


def _identifier(
    reading: ImportContext, scheme: Scheme, data: Document
) -> tuple[WriteLocations, list[Note]]:
    notes = wildcards.as_templates(data) if "{" in str(data.get("qualifierPath")) else []
    key, hint = _key(data), data.get(key_cells.HINT)
    name = cells.text(data.get("identificationKeyType")) or reading.options.key_type
    path = cells.text(data.get("qualifierPath"))
    qualifiers = parse_qualifier_path(path) if len(path) > 1 else []
    ai = _key_type(scheme, name) if name or len(scheme.key_types) == 1 else ""
    is_plain = ai == "01" and 12 <= len(key) <= 14 and key.isdigit()  # by far the commonest case
    if not is_plain and not _is_exact(data) and (scheme.is_gs1 or hint != key_cells.EXACT):
        base = reading.registry.settings.resolver_domain
        found = key_cells.read(scheme, ai, key, base, str(hint or ""))
        ai, key = _key_type(scheme, found.key_type), found.value
        notes += [("identificationKey", found.note)] if found.note else []
        qualifiers = _united(scheme, ai, found.qualifiers, qualifiers)
    if scheme.is_gs1:
        qualifiers = _serial_alone(scheme, qualifiers, notes)
    claim = record_refs.write_locations(scheme, ai or _key_type(scheme, ""), key, qualifiers)
    data["identificationKey"] = key
    return claim, notes


def _key_type(scheme: Scheme, name: str) -> str:
    if not name:
        if len(scheme.key_types) != 1:
            raise InvalidInput.at("identificationKeyType", "is required")
        return scheme.key_types[0].ai
    meanings = {k.ai for e in scheme.editions if (k := e.key_type(name))} if scheme.former else ()
    if len(meanings) > 1 or (meanings and not scheme.key_type(name)):
        return name  # what it stands for depends on what is stored
    # A spreadsheet drops the zero of `01`, and people write `GTIN`.
    found = scheme.key_type(name) or scheme.key_type(name.lower()) or scheme.key_type(name.zfill(2))
    return (found or parsing.find_key_type(scheme, name)).ai


def _key(data: Document) -> str:
    value = data.get("identificationKey")
    if type(value) is int:
        value = str(value)  # JSON keeps every digit of a whole number
    if isinstance(value, float):
        message = f"is the number {value}, which may have lost digits: write it as text"
        raise InvalidInput.at("identificationKey", message)
    if not isinstance(value, str) or not value.strip():
        raise InvalidInput.at("identificationKey", "is required, as text")
    return value if _is_exact(data) else value.strip()


def _is_exact(data: Document) -> bool:
    """An Identifier's content, or an exported key, is the key whatever it looks like."""
    return "linkedArt" in data or "formatVersion" in data


def _united(scheme: Scheme, ai: str, in_key: Sequence[Pair], beside: list[Pair]) -> list[Pair]:
    """The qualifiers in a key's own cell, and those in other columns. Both may give the same."""
    if not in_key or not beside:
        return [*in_key, *beside]
    order = [scheme.names.get(name) for name in parsing.find_key_type(scheme, ai).qualifiers]
    parts = {(scheme.names.get(name), value): (name, value) for name, value in (*in_key, *beside)}
    in_order = sorted(parts, key=lambda p: order.index(p[0]) if p[0] in order else 0)
    return [parts[p] for p in in_order]


def _serial_alone(scheme: Scheme, qualifiers: list[Pair], notes: list[Note]) -> list[Pair]:
    """GS1 forbids links on a serial number together with a lot or a variant."""
    if len(qualifiers) < 2:
        return qualifiers
    codes = {scheme.names[name].ai: v for name, v in qualifiers if name in scheme.names}
    if len(codes) != len(qualifiers) or "21" not in codes or not codes.keys() <= {"22", "10", "21"}:
        return qualifiers
    moved = f"/21/{url_segment(codes['21'])}"
    notes.append(("qualifierPath", f"moved to {moved}: a serial number is unique by itself"))
    return [("21", codes["21"])]


def _exported(scheme: Scheme, data: Document) -> Identifier:
    """An exported record was stored once, so it is not held to today's patterns."""
    object_key = data.get("id")
    identifier = Identifier.from_object_key(object_key) if isinstance(object_key, str) else None
    if identifier is None or identifier.namespace != scheme.namespace:
        raise InvalidInput.at("id", f"is not the key of a record in {scheme.namespace}")
    if not all(identifier.segments) or parsing.CONTROL_CHARACTER.search(identifier.object_key):
        raise InvalidInput.at("id", "has an empty part or a control character")
    if len(identifier.object_key.encode()) > limits.OBJECT_KEY_BYTES:
        raise InvalidInput.at("id", f"is over the limit of {limits.OBJECT_KEY_BYTES:,} bytes")
    return identifier
