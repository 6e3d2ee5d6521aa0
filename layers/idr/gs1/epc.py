"""Decoding EPC binary strings (`/eh...`, `/ex...`), as RFID tags hold them, to Digital Link."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from idr.errors import InvalidInput
from idr.gs1.bits import BASE_64, Bits
from idr.gs1.primary_keys import Pair
from idr.gs1.syntax import check_digit

_COMPANY_PREFIX_BITS = (40, 37, 34, 30, 27, 24, 20)  # by partition
_DATE_AIS = ("11", "13", "15", "16", "17", "7006", "7007")
_LONGEST = 400

Field = Callable[[Bits], str]


class Decoded(NamedTuple):
    """What a compressed segment held: a key with its qualifiers, and a query."""

    pairs: list[Pair]
    query: str = ""


def decode(segment: str) -> Decoded:
    """Decode a segment that starts with `eh` (hex) or `ex` (base 64), or raise `InvalidInput`."""
    try:
        if len(segment) > _LONGEST:
            raise ValueError("it is too long")
        bits = Bits(segment[2:], "0123456789abcdef" if segment.startswith("eh") else BASE_64)
        header = bits.integer(8)
        if header in _CLASSIC:
            bits.integer(3)  # the filter value, which is for RFID readers
            return Decoded(_CLASSIC[header](bits))
        if header in _PLUS:
            bits.integer(4)  # a flag and the filter value
            query = _date(bits) if header in _DATED else ""
            return Decoded(_PLUS[header](bits), query)
        raise ValueError(f"its header {header:02X} has no Digital Link form")
    except ValueError as error:
        raise InvalidInput.at("path", f"is not an EPC binary string: {error}", "syntax") from None


def _company_prefix(bits: Bits) -> tuple[str, int]:
    """Read a partition and a company prefix. Return the prefix, and how many bits it took."""
    partition = bits.integer(3)
    if partition == 7:
        raise ValueError("its partition is 7")
    width = _COMPANY_PREFIX_BITS[partition]
    return bits.number(width, 12 - partition), width


def _key(bits: Bits, width: int, digits: int, *, indicator: bool = False) -> str:
    """Read a company prefix and a reference, and return them as a key with its check digit."""
    prefix, used = _company_prefix(bits)
    reference = bits.number(width - used, digits - len(prefix))
    body = reference[0] + prefix + reference[1:] if indicator else prefix + reference
    return body + check_digit(body)


def _integer(width: int) -> Field:
    return lambda bits: str(bits.integer(width))


def _string(width: int) -> Field:
    return lambda bits: bits.string(width)


def _sgtin(serial: Field, bits: Bits) -> list[Pair]:
    return [("01", _key(bits, 44, 13, indicator=True)), ("21", serial(bits))]


def _itip(serial: Field, bits: Bits) -> list[Pair]:
    key = _key(bits, 44, 13, indicator=True) + bits.number(7, 2) + bits.number(7, 2)
    return [("8006", key), ("21", serial(bits))]


def _eighteen_digits(ai: str, bits: Bits) -> list[Pair]:
    key = _key(bits, 58, 17, indicator=ai == "00")
    if bits.integer(24):
        raise ValueError("its reserved bits are not zero")
    return [(ai, key)]


def _sgln(extension: Field, bits: Bits) -> list[Pair]:
    key, value = _key(bits, 41, 12), extension(bits)
    return [("414", key)] if value == "0" else [("414", key), ("254", value)]


def _grai(serial: Field, bits: Bits) -> list[Pair]:
    return [("8003", "0" + _key(bits, 44, 12) + serial(bits))]


def _gdti(serial: Field, bits: Bits) -> list[Pair]:
    return [("253", _key(bits, 41, 12) + serial(bits))]


def _sgcn(bits: Bits) -> list[Pair]:
    key, serial = _key(bits, 41, 12), str(bits.integer(41))
    if serial[0] != "1":
        raise ValueError("its serial lacks the leading 1")
    return [("255", key + serial[1:])]


def _giai(width: int, reference: Callable[[int], Field], bits: Bits) -> list[Pair]:
    prefix, used = _company_prefix(bits)
    return [("8004", prefix + reference(width - used)(bits))]


def _cpi_96(bits: Bits) -> list[Pair]:
    prefix, used = _company_prefix(bits)
    return [("8010", prefix + str(bits.integer(51 - used))), ("8011", str(bits.integer(31)))]


def _cpi_var(bits: Bits) -> list[Pair]:
    prefix, _ = _company_prefix(bits)
    return [("8010", prefix + bits.six_bit_string()), ("8011", str(bits.integer(40)))]


def _date(bits: Bits) -> str:
    kind, year, month, day = (bits.integer(width) for width in (4, 7, 4, 5))
    if kind >= len(_DATE_AIS) or year > 99 or not 1 <= month <= 12:
        raise ValueError("its date is not valid")
    return f"{_DATE_AIS[kind]}={year:02}{month:02}{day:02}"


_CLASSIC: dict[int, Callable[[Bits], list[Pair]]] = {
    0x2C: partial(_gdti, _integer(41)),
    0x2D: partial(_eighteen_digits, "8018"),
    0x2E: partial(_eighteen_digits, "8017"),
    0x30: partial(_sgtin, _integer(38)),
    0x31: partial(_eighteen_digits, "00"),
    0x32: partial(_sgln, _integer(41)),
    0x33: partial(_grai, _integer(38)),
    0x34: partial(_giai, 82, _integer),
    0x36: partial(_sgtin, _string(140)),
    0x37: partial(_grai, _string(112)),
    0x38: partial(_giai, 188, _string),
    0x39: partial(_sgln, _string(140)),
    0x3C: _cpi_96,
    0x3D: _cpi_var,
    0x3E: partial(_gdti, _string(119)),
    0x3F: _sgcn,
    0x40: partial(_itip, _integer(38)),
    0x41: partial(_itip, _string(140)),
}

# Each "+" scheme has a "++" form that goes on with a host name, which a resolver does not need.
_PLUS_BY_HEADERS: dict[tuple[int, ...], Callable[[Bits], list[Pair]]] = {
    (0xF7, 0xFD, 0xFB, 0xFC): lambda b: [("01", b.digits(14)), ("21", b.alphanumeric())],
    (0xF9, 0xEF): lambda b: [("00", b.digits(18))],
    (0xF2, 0xE9): lambda b: [("414", b.digits(13)), ("254", b.alphanumeric())],
    (0xF1, 0xEB): lambda b: [("8003", b.digits(14) + b.alphanumeric())],
    (0xFA, 0xEE): lambda b: [("8004", b.delimited())],
    (0xF4, 0xE7): lambda b: [("8018", b.digits(18))],
    (0xF5, 0xE8): lambda b: [("8017", b.digits(18))],
    (0xF6, 0xEA): lambda b: [("253", b.digits(13) + b.alphanumeric())],
    (0xF0, 0xE6): lambda b: [("8010", b.delimited()), ("8011", b.counted_digits())],
    (0xF8, 0xEC): lambda b: [("255", b.digits(13) + b.counted_digits())],
    (0xF3, 0xED): lambda b: [("8006", b.digits(18)), ("21", b.alphanumeric())],
}
_PLUS = {header: read for headers, read in _PLUS_BY_HEADERS.items() for header in headers}
_DATED = (0xFB, 0xFC)
