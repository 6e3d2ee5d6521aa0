"""A source of new ARKs, whose names are random."""

import re
import secrets

from idr.domain.identifiers import folding, minted_arks
from idr.domain.identifiers.scheme import ApplicationIdentifier
from idr.errors import Fault, InvalidInput, raise_if_any
from idr.minting.models import NewIdentifiers

_SHOULDER = re.compile("[0-9a-z]+/[0-9a-z]*")


class RandomArks:
    """Offers ARKs under one shoulder. It needs no counter, so no restore can set it back."""

    def __init__(self, part: ApplicationIdentifier, new: NewIdentifiers) -> None:
        counting = {"startAt": new.start_at, "digits": new.digits}
        raise_if_any(
            Fault(name, "is not for ARKs, whose names are random")
            for name, value in counting.items()
            if value is not None
        )
        naan, _, rest = folding.canonical(part, new.prefix.strip()).partition("/")
        self.prefix = f"{naan}/{rest}"
        self.warnings: list[str] = []
        if not _SHOULDER.fullmatch(self.prefix):
            form = "a NAAN and a shoulder in digits and small letters, such as 99999/fk4"
            raise InvalidInput.at("prefix", f"must be {form}")
        if len(self.prefix) > (most := minted_arks.LONGEST_SHOULDER):
            raise InvalidInput.at("prefix", f"is over the limit of {most} characters")

    def take(self, count: int, taker: str) -> list[str]:
        """Return this many random keys. `taker` plays no part, since nothing is used up."""
        return [self._key() for _ in range(count)]

    def _key(self) -> str:
        letters = (
            secrets.choice(minted_arks.ALPHABET) for _ in range(minted_arks.RANDOM_CHARACTERS)
        )
        name = self.prefix + "".join(letters)
        return name + minted_arks.check_character(name)
