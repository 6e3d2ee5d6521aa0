"""Deciding which record each row belongs to."""

from collections.abc import Sequence

from idr import limits
from idr.domain import Caller, Document, Identifier, Scheme
from idr.domain.identifiers import parsing
from idr.domain.identifiers.identifier import Pair, parse_qualifier_path, url_segment
from idr.errors import Forbidden, InvalidInput, UnknownNamespace, quoted
from idr.imports.chunking import former_locations
from idr.imports.readers import wildcards
from idr.imports.rows import FieldMessage, ImportContext, Row, inner_document
from idr.imports.values import cells, key_cells
from idr.services import record_refs, scopes
from idr.services.record_refs import WriteLocations


def assign(context: ImportContext, caller: Caller, row: Row) -> tuple[str, Row]:
    """Return the object key of the row's record, and the row with any new warnings.

    A row that cannot be assigned comes back refused. Its object key is "", as for other rows with
    an outcome.
    """
    if row.kind == "refused" and row.data:
        return _assign_refused(context, caller, row)
    if row.kind not in ("registration", "record", "other"):
        return "", row
    try:
        return _assign_or_raise(context, caller, row)
    except InvalidInput as error:
        return "", row.refused_for(error)
    except UnknownNamespace as error:
        return "", row.with_outcome("refused", ("namespace", str(error)))
    except Forbidden as error:
        return "", row.with_outcome("refused", ("identificationKey", str(error)))


def scheme_for(context: ImportContext, caller: Caller, data: Document) -> Scheme:
    """Return the scheme that a row names, or else the default, if the caller may use it."""
    namespace = cells.text(data.get("namespace"))
    if not namespace:
        scheme = context.require_default_scheme()
        caller.require_namespace(scheme.namespace)
        return scheme
    check_namespace(context, caller, namespace)
    if named := context.find_scheme(namespace):
        return named
    raise UnknownNamespace(namespace)


def check_namespace(context: ImportContext, caller: Caller, namespace: str) -> None:
    """Raise unless both the import's options and the caller's scope allow the namespace."""
    if (wanted := context.options.namespace) not in ("", namespace):
        message = f"{quoted(namespace)} is not {wanted}, which this import is for"
        raise InvalidInput.at("namespace", message)
    caller.require_namespace(namespace)


def _assign_or_raise(context: ImportContext, caller: Caller, row: Row) -> tuple[str, Row]:
    """Do as `assign`, but raise where it would refuse the row."""
    if row.kind == "other":
        document = inner_document(row)
        if "storedMembership" not in row.data:
            scheme_for(context, caller, document)
        elif context.options.namespace:
            return "", row.with_outcome("skipped", ("", "a membership comes only with all schemes"))
        return "", row
    scheme = scheme_for(context, caller, row.data)
    # Only the root key may name any object key. Another's record is found as a registration's.
    if row.kind == "record" and caller.is_root:
        return _exported_identifier(scheme, row.data).object_key, row
    locations, warnings = _locations(context, scheme, row.data)
    if warnings:
        row = row._replace(messages=[*row.messages, *warnings])
    if locations.new is None or not locations.is_certain:
        return former_locations.defer(context.registry, caller, scheme, locations, row)
    if not caller.is_root:
        scopes.require(
            context.registry, caller, scheme, locations.new, row.data["identificationKey"]
        )
    return locations.new.object_key, row


def _assign_refused(context: ImportContext, caller: Caller, row: Row) -> tuple[str, Row]:
    """Assign a refused row to the record that it names, so that nothing there is retired."""
    object_key, assigned = assign(context, caller, row._replace(kind="registration"))
    return object_key, row._replace(data={}, locations=assigned.locations)


def _locations(
    context: ImportContext, scheme: Scheme, data: Document
) -> tuple[WriteLocations, list[FieldMessage]]:
    """Parse a row's identifier. Return where its record may be, and warnings about any repairs.

    The repaired key is also put back into `data`.
    """
    warnings = wildcards.as_templates(data) if "{" in str(data.get("qualifierPath")) else []
    key, hint = _key(data), data.get(key_cells.HINT)
    name = cells.text(data.get("identificationKeyType")) or context.options.key_type
    path = cells.text(data.get("qualifierPath"))
    qualifiers = parse_qualifier_path(path) if len(path) > 1 else []
    ai = _key_type(scheme, name) if name or len(scheme.key_types) == 1 else ""
    # A fast path: `read_key` has nothing to repair in such a GTIN. It saves 4% of an import.
    is_plain = ai == "01" and 12 <= len(key) <= 14 and key.isdigit() and key.isascii()
    if not is_plain and not _is_exact(data) and (scheme.is_gs1 or hint != key_cells.EXACT):
        base = context.registry.settings.resolver_domain
        cell = key_cells.read_key(scheme, ai, key, base, str(hint or ""))
        ai, key = _key_type(scheme, cell.key_type), cell.value
        warnings += [("identificationKey", cell.warning)] if cell.warning else []
        qualifiers = _combine(scheme, ai, cell.qualifiers, qualifiers)
    if scheme.is_gs1:
        qualifiers = _serial_alone(scheme, qualifiers, warnings)
    locations = record_refs.write_locations(scheme, ai or _key_type(scheme, ""), key, qualifiers)
    data["identificationKey"] = key
    return locations, warnings


def _key_type(scheme: Scheme, name: str) -> str:
    """Return the `ai` of the key type with this name, or with "" of the scheme's only one."""
    if not name:
        if len(scheme.key_types) != 1:
            raise InvalidInput.at("identificationKeyType", "is required")
        return scheme.key_types[0].ai
    ais = {k.ai for e in scheme.editions if (k := e.key_type(name))} if scheme.former else ()
    if len(ais) > 1 or (ais and not scheme.key_type(name)):
        return name  # which part the name means depends on what is stored
    # A spreadsheet drops the zero of `01`, and people write `GTIN`.
    part = scheme.key_type(name) or scheme.key_type(name.lower()) or scheme.key_type(name.zfill(2))
    return (part or parsing.find_key_type(scheme, name)).ai


def _key(data: Document) -> str:
    value = data.get("identificationKey")
    if type(value) is int:
        value = str(value)  # JSON keeps every digit of a whole number
    if isinstance(value, float):
        message = f"is the number {value}, which may have lost digits: write it as text"
        raise InvalidInput.at("identificationKey", message)
    if not isinstance(value, str | None):
        raise InvalidInput.at("identificationKey", "must be text")
    if not (value and value.strip()):
        raise InvalidInput.at("identificationKey", "is empty, and an identifier is required")
    return value if _is_exact(data) else value.strip()


def _is_exact(data: Document) -> bool:
    """Return True if the key must be taken as it is: it is Linked Art's, or an exported one."""
    return "linkedArt" in data or "formatVersion" in data


def _combine(scheme: Scheme, ai: str, in_key: Sequence[Pair], beside: list[Pair]) -> list[Pair]:
    """Merge the qualifiers in a key's cell with those in other columns, which may repeat them."""
    if not in_key or not beside:
        return [*in_key, *beside]
    order = [scheme.names.get(name) for name in parsing.find_key_type(scheme, ai).qualifiers]
    parts = {(scheme.names.get(name), value): (name, value) for name, value in (*in_key, *beside)}
    in_order = sorted(parts, key=lambda p: order.index(p[0]) if p[0] in order else 0)
    return [parts[p] for p in in_order]


def _serial_alone(
    scheme: Scheme, qualifiers: list[Pair], warnings: list[FieldMessage]
) -> list[Pair]:
    """Drop a lot or a variant beside a serial number, and warn: GS1 forbids links on the pair."""
    if len(qualifiers) < 2:
        return qualifiers
    codes = {scheme.names[name].ai: v for name, v in qualifiers if name in scheme.names}
    if len(codes) != len(qualifiers) or "21" not in codes or not codes.keys() <= {"22", "10", "21"}:
        return qualifiers
    moved = f"/21/{url_segment(codes['21'])}"
    warnings.append(("qualifierPath", f"moved to {moved}: a serial number is unique by itself"))
    return [("21", codes["21"])]


def _exported_identifier(scheme: Scheme, data: Document) -> Identifier:
    """Return the identifier in an exported record's `id`.

    The record was stored once, so it need not match today's patterns.
    """
    object_key = data.get("id")
    identifier = Identifier.from_object_key(object_key) if isinstance(object_key, str) else None
    if identifier is None or identifier.namespace != scheme.namespace:
        raise InvalidInput.at("id", f"is not the key of a record in {scheme.namespace}")
    if not all(identifier.segments) or parsing.CONTROL_CHARACTER.search(identifier.object_key):
        raise InvalidInput.at("id", "has an empty part or a control character")
    if len(identifier.object_key.encode()) > limits.OBJECT_KEY_BYTES:
        raise InvalidInput.at("id", f"is over the limit of {limits.OBJECT_KEY_BYTES:,} bytes")
    return identifier
