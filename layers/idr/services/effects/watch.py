"""Watching the writes that a request or a job makes, to say what they did to scans."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from idr import clock
from idr.domain import Document, Identifier, Record, Scheme
from idr.domain.resolution.outcomes import always_answers
from idr.registry import Registry
from idr.services.effects import codes
from idr.services.effects.comparison import Comparison, Write, compare
from idr.services.effects.scanner import Scanner
from idr.services.effects.warnings import warnings_of
from idr.stores.overlay import OverlayStore
from idr.stores.read_once import ReadOnceStore


class Effects(NamedTuple):
    """What the writes to one record did to plain scans."""

    changes: list[Document]  # the API's `effects`
    warnings: list[str]
    stopped: int  # codes that answered until now
    has_a_stop: bool  # now, or from a later date


class Watch:
    """Notes each record that is written through its `registry`.

    With `is_dry_run`, those writes are seen only through that registry, and are then lost.
    """

    def __init__(self, registry: Registry, *, is_dry_run: bool = False) -> None:
        self.is_dry_run = is_dry_run
        self.registry = registry.with_store(
            OverlayStore(registry.store) if is_dry_run else registry.store
        )
        self.registry.schemes = registry.schemes  # with their cache
        self._noted = noted = list[tuple[Scheme, Record, Record]]()
        # Not through `self`: that cycle would keep an import's records in memory long after use.
        self.registry.records.on_write = lambda *write: noted.append(write)

    def effects(self, *, with_new_records: bool = True) -> dict[Identifier, Effects]:
        """Compare scans before all the writes and after them, for each record that was written.

        A job leaves out the new records that simply answer, since it may write millions.
        """
        identifiers = {
            after.identifier: None
            for _, before, after in self._noted
            if with_new_records or before.exists or not always_answers(after)
        }
        if not identifiers:
            return {}
        writes = self._writes()
        wanted = [writes[identifier] for identifier in identifiers]
        registry = self._reading_once(wanted)
        before, after = self._scanners(registry)
        work = partial(compare, before=before, after=after)
        compared = registry.store.map(work, wanted) if wanted[1:] else [work(wanted[0])]
        return {one.write.after.identifier: self._described(one) for one in compared}

    def comparison(self, identifier: Identifier, more: Sequence[Identifier]) -> Comparison:
        """Compare the scans of one record that was written, and of `more` codes of its scheme."""
        write = self._writes()[identifier]
        return compare(write, *self._scanners(self._reading_once([write], more)), more)

    def _reading_once(self, writes: list[Write], more: Sequence[Identifier] = ()) -> Registry:
        """Return a registry that reads nothing twice, and has read at once the many lots to try."""
        registry = self.registry.with_store(ReadOnceStore(self.registry.store))
        wanted = []
        for write in writes:
            places = list(filter(None, (write.after.identifier, write.after.moved_to)))
            for code in (*codes.of_recalls(*write), *more):
                wanted += [place._replace(qualifiers=code.qualifiers) for place in places]
        if wanted:
            registry.records.read_all(wanted)
        return registry

    def _scanners(self, registry: Registry) -> tuple[Scanner, Scanner]:
        writes = self._writes()
        before = Scanner(registry, {i: write.before for i, write in writes.items()})
        after = Scanner(registry, {i: write.after for i, write in writes.items()})
        before.now = after.now
        return before, after

    def _writes(self) -> dict[Identifier, Write]:
        """Return each record before its first write, and after its last."""
        writes: dict[Identifier, Write] = {}
        for scheme, before, after in self._noted:
            first = writes.get(after.identifier)
            writes[after.identifier] = Write(scheme, first.before if first else before, after)
        return writes

    def _described(self, comparison: Comparison) -> Effects:
        warnings = warnings_of(comparison, clock.timestamp())
        has_a_stop = any(trial.is_stopped for trial in comparison.trials)
        return Effects(
            comparison.effects(self.registry.base), warnings, comparison.stopped, has_a_stop
        )
