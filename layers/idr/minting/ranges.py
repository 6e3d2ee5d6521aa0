"""Ranges of keys that are numbered: GS1's, which end in a check digit, and any other scheme's."""

import re
from typing import NamedTuple, Self

from idr.domain import Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import InvalidInput
from idr.gs1 import syntax as gs1
from idr.gs1.primary_keys import KEYS

_SHORTEST_COMPANY_PREFIX = 4
_NUMBER = re.compile("[0-9]{1,15}")


class Range(NamedTuple):
    """The keys that are a prefix and then a number."""

    part: ApplicationIdentifier
    prefix: str  # as a key is spelled, so a GTIN's has its leading zero
    gs1_length: int = 0  # of a whole key with its check digit, if it has one

    @classmethod
    def from_prefix(cls, scheme: Scheme, part: ApplicationIdentifier, prefix: str) -> Self:
        """Return the range that a request's prefix names, or raise `InvalidInput`."""
        # A scheme from Pyx has GTINs, though it does not ask for GS1's rules.
        is_gs1 = scheme.is_gs1 or (part.ai, part.shortcode) == ("01", "gtin")
        element = KEYS.get(part.ai) if is_gs1 else None
        if not (element and element.check_digit_at):
            return cls(part, prefix)
        most = element.check_digit_at - 1 - element.company_prefix_start
        if not re.fullmatch(f"[0-9]{{{_SHORTEST_COMPANY_PREFIX},{most}}}", prefix):
            digits = f"{_SHORTEST_COMPANY_PREFIX} to {most} digits"
            raise InvalidInput.at("prefix", f"must be {digits}, from your GS1 company prefix on")
        return cls(part, "0" * element.company_prefix_start + prefix, element.check_digit_at)

    @property
    def stem(self) -> str:
        """The prefix as a stored key has it."""
        return self.stored(self.prefix)

    @property
    def first(self) -> int:
        return 0 if self.gs1_length else 1

    def key(self, number: int, digits: int) -> str:
        """Return the key that has this number, or "" if it lies past the end of a GS1 range."""
        if not self.gs1_length:
            return self.prefix + str(number).zfill(digits)
        width = self.gs1_length - 1 - len(self.prefix)
        body = self.prefix + str(number).zfill(width) * bool(width)
        return body + gs1.check_digit(body) if number < 10**width else ""

    def number_in(self, stored_key: str) -> str:
        """Return the digits of a stored key's number, or "" if it is not of this range."""
        if self.gs1_length:
            stored_key = gs1.pad(self.part.ai, stored_key)[: self.gs1_length - 1]
        key, stem = folding.canonical(self.part, stored_key), self.stem
        if self.gs1_length and key == stem:
            return "0"  # the range has one key
        rest = key[len(stem) :] if key.startswith(stem) else ""
        return rest if _NUMBER.fullmatch(rest) else ""

    def stored(self, start: str) -> str:
        """Return the start of a key, as it is stored."""
        return folding.canonical(self.part, start + "0")[:-1]

    def spellings(self, start: str) -> set[str]:
        """Return each way that a record's key may begin, if its full spelling begins so."""
        is_gtin = self.gs1_length and self.part.ai == "01"
        unpadded = [start[n:] for n in (1, 2) if is_gtin and start.startswith("0" * n)]
        return {start, self.stored(start), *unpadded}
