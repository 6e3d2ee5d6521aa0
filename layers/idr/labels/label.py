"""The content of one label."""

from collections.abc import Iterable
from typing import NamedTuple, Self

from idr.domain import Identifier, Record, Scheme
from idr.domain.identifiers.identifier import Pair


class Label(NamedTuple):
    """The URL that goes in a label's code, and the text that is printed with it."""

    url: str
    caption: str
    key_type: str
    key: str
    qualifier_path: str
    readable: list[str]  # a line for the key, and one for each qualifier
    product: str = ""  # of a lot or a serial number: its product's description

    @classmethod
    def for_record(cls, scheme: Scheme, record: Record, url: str) -> Self:
        """Return the label of a record, whose code is to hold `url`."""
        return cls.for_code(scheme, as_registered(record), url)._replace(caption=record.description)

    @classmethod
    def for_code(
        cls, scheme: Scheme, code: Identifier, url: str, attributes: Iterable[Pair] = ()
    ) -> Self:
        """Return a label with no caption. It shows the data attributes below the qualifiers."""
        lines = _readable_lines(scheme, code._replace(qualifiers=(*code.qualifiers, *attributes)))
        return cls(url, "", code.ai, code.key, code.qualifier_path, lines)

    @property
    def name(self) -> str:
        """What is printed above the key: the product's name, and then the record's own."""
        if self.product in self.caption:
            return self.caption
        return f"{self.product}, {self.caption}" if self.caption else self.product


def as_registered(record: Record) -> Identifier:
    """Return the record's identifier, with its key as it was registered and not as it is folded."""
    return record.identifier._replace(key=record.key)


def _readable_lines(scheme: Scheme, identifier: Identifier) -> list[str]:
    """Return the identifier as people read it, such as `["(01) 09521234000013", "(10) L7"]`."""
    if scheme.is_gs1:
        return [f"({ai}) {value}" for ai, value in identifier.pairs]
    parts = ((scheme.part(ai), ai, value) for ai, value in identifier.qualifiers)
    named = (f"{(part and part.shortcode) or ai} {value}" for part, ai, value in parts)
    is_ark = (key_type := scheme.part(identifier.ai)) and key_type.is_ark
    return [f"ark:{identifier.key}" if is_ark else identifier.key, *named]
