"""Trying plain scans against records that need not be the stored ones."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache

from idr import clock
from idr.domain import Identifier, Link, Record, Scheme, brands
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.resolution import outcomes
from idr.domain.resolution.lookup import Lookup, ParsedPath
from idr.domain.resolution.outcomes import Outcome
from idr.errors import DamagedObject, InvalidInput, NotFound
from idr.registry import Registry
from idr.repositories.records import RecordOrDamage, RecordStore
from idr.services import redirect_loops
from idr.services.resolving import parse, read

LOOP = "goes round in a loop"


class Scanner:
    """Says what plain scans get, as if `records` were stored."""

    def __init__(self, registry: Registry, records: Mapping[Identifier, Record]) -> None:
        self._registry = copy.copy(registry)
        self._registry.records = _GivenRecords(registry, records)
        self._records = records
        self._schemes = cache(registry.schemes.find)
        self.now = clock.timestamp()

    def outcomes(
        self, scheme: Scheme, code: Identifier, languages: Sequence[str], moment: str = ""
    ) -> list[Outcome]:
        """Return what a scan of the code gets in each language, at a moment or else now."""
        lookup = self.look_up(scheme, code, moment)
        if lookup is None:
            return [Outcome(404)] * len(languages)
        return [self._followed(lookup, language) for language in languages]

    def deciding_links(self, scheme: Scheme, code: Identifier) -> Iterator[Link]:
        """Yield the links whose languages and dates can decide a scan of the code."""
        if not (lookup := self.look_up(scheme, code)):
            return
        yield from outcomes.deciding_links(lookup)
        for level in lookup.readable_levels[:1]:
            if level.record.moved_to:
                yield from (link for link in self.destination(level.record).links if link.active)

    def destination(self, record: Record) -> Record:
        """Return the record that this one's moves lead to, which is itself if it has not moved."""
        with suppress(DamagedObject):
            return (self._registry.records.destinations(record) or [record])[-1]
        return record

    def is_given(self, identifier: Identifier) -> bool:
        """Return True if the identifier's record is one of those that were given."""
        return identifier in self._records

    def look_up(self, scheme: Scheme, code: Identifier, moment: str = "") -> Lookup | None:
        """Read a code's levels as a scan does. Return None if nothing is stored for it."""
        with suppress(InvalidInput, NotFound):
            return read.read_levels(self._registry, _path(scheme, code), now=moment or self.now)
        return None

    def _followed(self, lookup: Lookup, language: str) -> Outcome:
        """Return a scan's outcome, with how it ends if it leads to another code of ours."""
        outcome = outcomes.outcome(lookup, language, self._schemes)
        if isinstance(outcome.result, int):
            return outcome
        url = brands.on_main_host(self._registry.base, lookup.scheme, outcome.result)
        trace = redirect_loops.follow(self._registry, url, language, lookup.now)
        if trace.is_answered:
            return outcome._replace(last_link=trace.last_link)
        return outcome._replace(dead_end=LOOP if trace.is_a_loop else "leads nowhere")


class _GivenRecords(RecordStore):
    """The registry's records, with some of them replaced."""

    def __init__(self, registry: Registry, records: Mapping[Identifier, Record]) -> None:
        super().__init__(registry.store, registry.base, lambda: None)
        self._given = records

    def read(self, identifier: Identifier) -> Record:
        return self._given.get(identifier) or super().read(identifier)

    def read_all(self, identifiers: Sequence[Identifier]) -> list[RecordOrDamage]:
        return list(map(self._read_or_damage, identifiers))  # few need a request


def _path(scheme: Scheme, code: Identifier) -> ParsedPath:
    """Parse a code. One that today's scheme refuses is taken as it is."""
    with suppress(InvalidInput):
        path = parse.parse_in_scheme(scheme, code.segments[1:])
        if not path.parsed.pattern_faults:
            return path
    return ParsedPath(scheme, ParsedIdentifier(code, {}, code), f"/{code.namespace}")
