"""How a code is drawn. `/qr/`, `idr qr` and labels all take these options."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

from idr.errors import Fault, raise_if_any

PARAMETERS = ("symbology", "moduleSize", "quietZone", "errorCorrection")
LEVELS = ("L", "M", "Q", "H")
QUIET_ZONES = {"qr": 4, "datamatrix": 1}  # the least that each one's standard allows, in modules
DEFAULT_MODULE_SIZE = 0.495  # GS1's target for a code that is scanned at a till, in millimetres
SCALES = range(1, 41)  # pixels for each module
DEFAULT_SCALE = 8

_SMALLEST_MODULE, _LARGEST_MODULE = 0.1, 5
_WIDEST_QUIET_ZONE = 20


class Style(NamedTuple):
    """The options for drawing a code. None stands for an option's default.

    A module is one square of a code, and the quiet zone is the blank margin around the code.
    """

    symbology: str = "qr"
    module_size: float | None = None
    quiet_zone: int | None = None
    error_correction: str | None = None

    @classmethod
    def from_options(cls, options: Mapping[str, object]) -> Self:
        """Return the style that a query or a body asks for. Raise `InvalidInput` for a bad value.

        The options have the names in `PARAMETERS`.
        """
        given = ("" if options.get(name) is None else str(options[name]) for name in PARAMETERS)
        symbology, size, zone, level = given
        symbology, level = symbology.lower() or "qr", level.upper()
        raise_if_any(_faults(symbology, size, zone, level))
        module_size, quiet_zone = float(size) if size else None, int(zone) if zone else None
        return cls(symbology, module_size, quiet_zone, level or None)

    @property
    def millimetres(self) -> float:
        """The width of a module."""
        return self.module_size or DEFAULT_MODULE_SIZE

    @property
    def margin(self) -> int:
        """The width of the quiet zone, in modules."""
        return QUIET_ZONES[self.symbology] if self.quiet_zone is None else self.quiet_zone

    def warnings(self) -> list[str]:
        """Return a warning if the quiet zone is narrower than the standard allows."""
        least = QUIET_ZONES[self.symbology]
        narrow = f"The quiet zone is under {least}. Leave the rest blank, or scans may fail."
        return [narrow] if self.margin < least else []


def _faults(symbology: str, size: str, zone: str, level: str) -> Iterator[Fault]:
    if symbology not in QUIET_ZONES:
        yield Fault("symbology", "must be qr or datamatrix")
    is_number = re.fullmatch(r"[0-9]{0,3}\.?[0-9]{1,20}", size)
    if size and not (is_number and _SMALLEST_MODULE <= float(size) <= _LARGEST_MODULE):
        yield Fault("moduleSize", f"must be from {_SMALLEST_MODULE} to {_LARGEST_MODULE} mm")
    if zone and not (re.fullmatch("[0-9]{1,2}", zone) and int(zone) <= _WIDEST_QUIET_ZONE):
        yield Fault("quietZone", f"must be a whole number of modules, 0 to {_WIDEST_QUIET_ZONE}")
    if level and level not in LEVELS:
        yield Fault("errorCorrection", "must be L, M, Q or H")
    elif level and symbology == "datamatrix":
        yield Fault("errorCorrection", "is for QR codes: a Data Matrix has its own fixed level")
