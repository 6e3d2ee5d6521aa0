"""A source of new keys that are counted: it takes blocks of numbers from a range's counter."""

import itertools
from collections.abc import Iterator

from idr import deadline
from idr.domain import Scheme
from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import key_segment
from idr.errors import Conflict, InvalidInput, StorageError, counted
from idr.minting.models import NewIdentifiers
from idr.minting.ranges import Range
from idr.registry import Registry
from idr.repositories import counters
from idr.repositories.counters import Counter
from idr.services import record_refs

_BLOCKS_KEPT = 64
_ALWAYS_LISTED = 10_000  # a range that has got no further is listed on every request
_RESTORED = (
    "This range was restored from a backup, which knows of no number that was minted after it. "
    "If any was, mint from a later number."
)
_TOO_MANY = "This range has too many records to list. Say which number to start at."


class CountedKeys:
    """Offers the keys of a range that have no record, in order.

    A GS1 range is small and paid for, so its gaps are used. Any other goes on from its highest
    number, since a gap may be an object that has not been registered.
    """

    def __init__(
        self, registry: Registry, scheme: Scheme, keys: Range, new: NewIdentifiers
    ) -> None:
        if keys.gs1_length and new.digits:
            raise InvalidInput.at("digits", "is not for a GS1 key, whose length is fixed")
        self._registry, self._scheme, self._range, self._new = registry, scheme, keys, new
        self._start_at = new.start_at
        self._listings: dict[str, dict[int, str]] = {}
        self.prefix = keys.prefix
        self.warnings: list[str] = []

    def take(self, count: int, taker: str) -> list[str]:
        """Take this many keys. The same `taker` gets the same ones, so a retry wastes none."""

        def advance(counter: Counter) -> Counter:
            if any(by == taker for by, *_ in counter.blocks):
                return counter
            if counter.is_restored and self._start_at is None:
                self.warnings = [_RESTORED]
            return self._advanced(counter, count, taker)

        unused = Counter(self._scheme.namespace, self._range.part.ai, self._range.stem)
        counter = counters.change(self._registry.store, unused, advance)
        self._start_at = None
        block = next(range(start, stop) for by, start, stop in counter.blocks if by == taker)
        used = self._used_near(block, counter.digits)
        return [self._range.key(n, counter.digits) for n in block if n not in used][:count]

    def _advanced(self, counter: Counter, count: int, taker: str) -> Counter:
        """Return the counter after a block with `count` free numbers, or raise if it has none."""
        is_counting_on = self._start_at is None and not self._range.gs1_length
        start = max(counter.next, self._range.first) if self._start_at is None else self._start_at
        digits = self._new.digits or counter.digits
        block = range(start, start + count)
        used = self._used_near(block, digits or 1)
        if (is_counting_on and counter.next < _ALWAYS_LISTED) or not used.keys().isdisjoint(block):
            # If folding has changed, a key of this range may be stored under any spelling.
            is_refolded = folding.has_changed(self._scheme, self._range.part.ai)
            used = self._used("" if is_refolded else self._range.prefix)
            start = max(start, max(used, default=0) + 1) if is_counting_on else start
        digits = digits or self._usual_digits(used, start)
        free = (number for number in itertools.count(start) if number not in used)
        valid = itertools.takewhile(lambda number: self._is_valid(number, digits), free)
        numbers = list(itertools.islice(valid, count))
        if len(numbers) < count:
            self._refuse(start, digits, len(numbers), is_unused=not (counter.next or used))
        blocks = (*counter.blocks, (taker, numbers[0], numbers[-1] + 1))[-_BLOCKS_KEPT:]
        return counter._replace(
            next=numbers[-1] + 1, digits=digits, is_restored=False, blocks=blocks
        )

    def _usual_digits(self, used: dict[int, str], start: int) -> int:
        """Return the padding of the highest key, or else the least that the scheme takes."""
        highest = used[max(used)] if used else ""
        padded = [len(highest)] * highest.startswith("0")
        lengths = [*padded, *range(1, counters.MOST_DIGITS + 1)]
        return next((digits for digits in lengths if self._is_valid(start, digits)), 1)

    def _is_valid(self, number: int, digits: int) -> bool:
        key = self._range.key(number, digits) if number < counters.LARGEST else ""
        return bool(key) and not self._problem(key)

    def _problem(self, key: str) -> str:
        try:
            faults = record_refs.write_locations(self._scheme, self._range.part.ai, key, ()).faults
        except InvalidInput as error:
            faults = error.faults
        return faults[0].message if faults else ""

    def _refuse(self, start: int, digits: int, left: int, *, is_unused: bool) -> None:
        if is_unused and not left and (key := self._range.key(start, digits)):
            raise InvalidInput.at("prefix", f"gives no valid key: {self._problem(key)}")
        raise Conflict(f"This range has {counted(left, 'number')} left.")

    def _used_near(self, block: range, digits: int) -> dict[int, str]:
        """Return the used numbers that start as all of the block's do. It is a short listing."""
        first, last = (self._range.key(number, digits) for number in (block[0], block[-1]))
        starts = (first[:end] for end in range(len(first) - 1, 0, -1) if len(first) == len(last))
        shared = next(filter(last.startswith, starts), "")
        return self._used(max(shared, self._range.prefix, key=len))

    def _used(self, start: str) -> dict[int, str]:
        """Return the numbers whose keys start so, and have a record or a lot with one.

        Each is given with its digits as they are stored.
        """
        known = next((used for s, used in self._listings.items() if start.startswith(s)), None)
        if known is None:
            numbers = filter(None, map(self._range.number_in, self._stored_keys(start)))
            known = self._listings[start] = {int(digits): digits for digits in numbers}
        return known

    def _stored_keys(self, start: str) -> Iterator[str]:
        for ai in self._scheme.codes(self._range.part.ai):
            for spelling in self._range.spellings(start):
                names = (self._scheme.namespace, ai, spelling + "0")
                folder = "/".join(map(key_segment, names))[:-1]
                for _, identifier in self._registry.records.identifiers(folder):
                    if deadline.has_passed():
                        raise StorageError(_TOO_MANY)
                    yield identifier.key
