"""Which of a scheme's qualifiers is a lot, and which is a serial number."""

from typing import NamedTuple

from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme


class Kind(NamedTuple):
    """A kind of qualifier, which is known by its shortcode or by GS1's code for it."""

    ai: str
    shortcodes: tuple[str, ...]

    def includes(self, part: ApplicationIdentifier) -> bool:
        """Return True if the part is of this kind."""
        return part.type == "Q" and (part.ai == self.ai or part.shortcode in self.shortcodes)

    def part_of(self, scheme: Scheme, ai: str) -> ApplicationIdentifier | None:
        """Return the qualifier of this kind that may follow a key type, or once could."""
        for edition in (scheme, *reversed(scheme.former)):
            for key_type in filter(None, map(edition.key_type, scheme.codes(ai))):
                parts = (edition.qualifier(key_type, name) for name in key_type.qualifiers)
                if part := next((part for part in parts if part and self.includes(part)), None):
                    return part
        return None

    def value_in(self, scheme: Scheme, identifier: Identifier) -> str:
        """Return the identifier's value of this kind, or "" if it has none."""
        for ai, value in identifier.qualifiers:
            parts = (e.names.get(code) for e in scheme.editions for code in scheme.codes(ai))
            if any(part and self.includes(part) for part in parts):
                return value
        return ""


LOT = Kind("10", ("lot", "batch"))
SERIAL = Kind("21", ("ser", "serial"))
