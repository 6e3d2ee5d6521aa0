"""What the codes of a new run hold, and whether its scheme takes them."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime

from idr.domain import Record, Scheme
from idr.domain.editions.candidates import parse_all_editions
from idr.domain.identifiers import patterns
from idr.domain.identifiers.identifier import Pair
from idr.domain.identifiers.trade_items import LOT, SERIAL
from idr.domain.runs.run import Run
from idr.errors import Conflict, Fault, InvalidInput, raise_if_any
from idr.gs1 import attributes as gs1_attributes
from idr.runs.models import NewRun
from idr.services.resolving import code_urls

_EXPIRY = "17"
_EXPIRY_NAMES = (_EXPIRY, "exp", "expiry")
_YEARS_AHEAD = 50  # GS1 reads a later YY as the last century's
_SERIALS_TRIED = 1000


def check_product(product: Record) -> None:
    """Refuse a product that is no longer made under this number."""
    name = product.identifier.name
    if product.moved_to:
        raise Conflict(f"{name} has moved to {product.moved_to.name}. Make the run of that.")
    if product.withdrawn:
        raise Conflict(f"{name} is withdrawn. Reinstate it first.")


def qualifiers(scheme: Scheme, product: Record, lot: str) -> tuple[tuple[Pair, ...], str]:
    """Return the lot as a qualifier, if the key type has lots, and the serial's `ai`."""
    lot_part, serial_part = (kind.part_of(scheme, product.identifier.ai) for kind in (LOT, SERIAL))
    if serial_part is None:
        names = " or ".join(SERIAL.shortcodes)
        raise InvalidInput.at("identificationKeyType", f"has no qualifier named {names}")
    if lot_part and not lot:
        raise InvalidInput.at("lot", "is required, so that a recall can reach the codes")
    if lot and not lot_part:
        raise InvalidInput.at("lot", "cannot be given, as this key type has no lots")
    return ((lot_part.ai, lot),) if lot_part else (), serial_part.ai


def key_type(scheme: Scheme, product: Record, pairs: tuple[Pair, ...]) -> str:
    """Return an `ai` of the product's key type that a scan reads with these qualifiers.

    One edition must have them all, and the record may be older than a renaming.
    """
    for ai in (product.identifier.ai, *scheme.codes(product.identifier.ai)):
        with suppress(InvalidInput):
            parse_all_editions(scheme, ai, product.key, pairs)
            return ai
    return product.identifier.ai  # `check` says what is wrong


def attributes(scheme: Scheme, new: NewRun) -> dict[str, str]:
    """Return the data attributes of a run's codes, with the expiry date as GS1 writes one."""
    if not new.expiry:
        return new.attributes
    parts = (scheme.names.get(name) for name in _EXPIRY_NAMES)
    ai = _EXPIRY if scheme.is_gs1 else next((p.ai for p in parts if p and p.type == "D"), "")
    if not ai:
        raise InvalidInput.at("expiry", "cannot be given, as this scheme has no such attribute")
    if ai in new.attributes:
        raise InvalidInput.at("expiry", "is given twice")
    return {ai: _yymmdd(new.expiry), **new.attributes}


def check(scheme: Scheme, run: Run) -> None:
    """Refuse a run whose codes could not be scanned."""
    raise_if_any([*_code_faults(scheme, run), *_attribute_faults(scheme, run)])


def _yymmdd(text: str) -> str:
    if "-" not in text:
        if problem := gs1_attributes.value_problem(_EXPIRY, text):
            raise InvalidInput.at("expiry", problem)
        return text
    try:
        day = date.fromisoformat(text)
    except ValueError:
        raise InvalidInput.at("expiry", "is not a date that exists") from None
    if abs(day.year - datetime.now(UTC).year) >= _YEARS_AHEAD:
        raise InvalidInput.at("expiry", f"must be within {_YEARS_AHEAD} years of today")
    return day.strftime("%y%m%d")


def _code_faults(scheme: Scheme, run: Run) -> Iterator[Fault]:
    code = run.code(1)
    try:
        faults = parse_all_editions(
            scheme, code.ai, code.key, code.qualifiers
        ).parsed.pattern_faults
    except InvalidInput as error:
        raise InvalidInput.at("lot", error.faults[0].message) from None
    yield from (faults[ai]._replace(field="lot") for ai, _ in run.lot if ai in faults)
    part = scheme.part(run.serial_ai)
    tried = {run.size, *range(1, min(run.size, _SERIALS_TRIED) + 1)}
    if part and not all(_matches(part.regex, run.serial(number)) for number in tried):
        yield Fault("serials", f"are such as {run.serial(1)}, but must match {part.regex}")


def _matches(pattern: str, value: str) -> bool:
    try:
        return patterns.matches(pattern, value)
    except patterns.PatternError:
        return False


def _attribute_faults(scheme: Scheme, run: Run) -> Iterator[Fault]:
    for name in run.attributes:
        part = scheme.names.get(name)
        if not ((scheme.is_gs1 and name.isdigit()) or (part and part.type == "D")):
            yield Fault(f"attributes.{name}", "is not a data attribute of this scheme")
    for fault in code_urls.attribute_faults(scheme, run.code(1), list(run.attributes.items())):
        yield fault._replace(field=f"attributes.{fault.field}")
