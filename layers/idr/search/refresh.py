"""Brings a search index up to date: lists the records, and reads those whose ETag has changed.

It goes a shard at a time and saves each, so its memory is flat and it can stop at any point. The
next refresh starts with the shard that has waited longest.
"""

import hashlib
import math
import time
from collections.abc import Sequence
from contextlib import suppress

from idr import clock
from idr.domain import Record, documents
from idr.errors import DamagedObject
from idr.registry import Registry
from idr.repositories.records import RecordOrDamage
from idr.search import entries, manifest, shard_cache, shards
from idr.search.entries import IndexRow
from idr.search.manifest import Manifest, Shard
from idr.search.record_etags import KeyAndEtag, Listing
from idr.stores import LostRace

SHARD_RECORDS = 5000  # a shard is cut to this once it has twice as many
_READ_AT_ONCE = 200


def refresh(
    registry: Registry, namespace: str, seconds: float = math.inf, since: str = manifest.END
) -> Manifest:
    """Refresh a namespace's index, and return its manifest.

    Stop after `seconds`, or once every shard has been listed later than `since`. So `since=""`
    stops as soon as no range is unread.
    """
    give_up = time.monotonic() + seconds
    missing: set[str] = set()
    while True:
        index = manifest.read(registry.store, namespace)
        try:
            return _Refresh(registry, index, give_up).run(since, missing)
        except shard_cache.Missing as error:
            missing.add(error.file)
        except LostRace:  # another refresh saved first, and its work need not be done again
            if time.monotonic() >= give_up:
                return manifest.read(registry.store, namespace)


def forget(registry: Registry, namespace: str, file: str = "") -> None:
    """Make the next refresh read again the records of one file or, with none given, of all."""
    while True:
        index = manifest.read(registry.store, namespace)
        left = index.without(file) if file else Manifest(namespace, etag=index.etag)
        if left == index:
            return
        with suppress(LostRace):
            manifest.write(registry.store, left)
            shard_cache.discard(registry.store, namespace, index.files.keys() - left.files.keys())
            return


class _Refresh:
    """One attempt at a refresh. It raises `LostRace` if another refresh saves first."""

    def __init__(self, registry: Registry, saved: Manifest, give_up: float) -> None:
        self._registry, self._store, self._namespace = registry, registry.store, saved.namespace
        self._saved = self._index = saved
        self._give_up = give_up

    def run(self, since: str, missing: set[str]) -> Manifest:
        """Refresh from the stalest shard to the end, and then from the start round to it."""
        for file in missing:
            self._index = self._index.without(file)
        start = min(self._index.shards, key=lambda shard: shard.as_of).after
        self._refresh_range(start, manifest.END, since)
        if start and not self._is_late():
            self._refresh_range("", start, since)
        # A lone shard is listed by each request that needs it, so its date is not worth a write.
        if len(self._index.shards) > 1 and self._index != self._saved:
            with suppress(LostRace):
                self._save()
        return self._index

    def _refresh_range(self, after: str, until: str, since: str) -> None:
        started, listing = clock.timestamp(), Listing(self._store, self._namespace, after)
        while after < until and self._index.as_of <= since:
            after = self._refresh_group(listing, self._next_group(after), started)
            if self._is_late():
                return

    def _next_group(self, after: str) -> list[Shard]:
        """Return the shard that starts here, and the next ones that are small enough to join it."""
        first, *rest = (shard for shard in self._index.shards if shard.after >= after)
        group = [first]
        for shard in rest:
            if sum(member.objects for member in group) + max(shard.objects, 1) > SHARD_RECORDS:
                break
            group.append(shard)
        return group

    def _refresh_group(self, listing: Listing, group: list[Shard], now: str) -> str:
        """Make one fresh shard of these, or of their start, and return the key where it ends."""
        first, until = group[0], group[-1].until
        listed = listing.peek(until, 2 * SHARD_RECORDS + 1)
        if len(group) == 1 and first.digest == _digest(listed) and not _is_due(first.due, now):
            listing.skip(len(listed))
            self._replace_range(first._replace(as_of=now))
            return until
        is_too_long = len(listed) > 2 * SHARD_RECORDS
        rows = self._rows(listed[:SHARD_RECORDS] if is_too_long else listed, group, now)
        if len(rows) < len(listed):
            until = rows[-1].entry.object_key
        listing.skip(len(rows))
        database = shards.serialize(rows) if rows else b""
        file = shard_cache.put(self._store, self._namespace, database) if rows else ""
        due = min((row.due for row in rows if row.due), default="")
        digest = _digest(listed[: len(rows)])
        shard = Shard(first.after, until, file, len(database), len(rows), digest, now, due)
        self._replace_range(shard)
        self._save()
        return until

    def _rows(self, listed: Sequence[KeyAndEtag], group: list[Shard], now: str) -> list[IndexRow]:
        """Return a row for each record, or for as many of the first as there is time to read."""
        known = {
            (row.entry.object_key, row.etag): row
            for shard in group
            for row in shards.read_rows(self._store, self._namespace, shard)
            if not _is_due(row.due, now)
        }
        changed = [item for item in listed if item not in known]
        for start in range(0, len(changed), _READ_AT_ONCE):
            if start and self._is_late():
                return [known[item] for item in listed if item < changed[start]]
            batch = changed[start : start + _READ_AT_ONCE]
            # A record that changes after it was listed keeps the older ETag, and is read again.
            records = self._registry.records.read_all([entries.identifier_at(k) for k, _ in batch])
            records = list(map(self._with_whole_history, records))
            known |= {i: entries.build_row(*i, r, now) for i, r in zip(batch, records, strict=True)}
        return [known[item] for item in listed]

    def _with_whole_history(self, record: RecordOrDamage) -> RecordOrDamage:
        """Add a record's archived history, which few have. If that is damaged, do without."""
        if isinstance(record, Record) and record.archived_version:
            with suppress(DamagedObject):
                return record._replace(history=tuple(self._registry.records.history(record)))
        return record

    def _replace_range(self, new: Shard) -> None:
        """Put a shard in the manifest, in place of whatever covered its range."""
        before = [shard for shard in self._index.shards if shard.until <= new.after]
        later = [shard for shard in self._index.shards if shard.until > new.until]
        if later and later[0].after < new.until:
            left = max(0, later[0].objects - new.objects)
            later[0] = later[0]._replace(after=new.until, objects=left, digest="")
        self._index = self._index._replace(shards=(*before, new, *later))

    def _save(self) -> None:
        """Store the manifest, and delete the files that the stored one does not list.

        Those are the replaced files or, if another refresh saved first, our own new ones.
        """
        with suppress(LostRace):  # what won may be this very put, if its reply was lost
            manifest.write(self._store, self._index)
        stored = manifest.read(self._store, self._namespace)
        unused = (self._saved.files | self._index.files).keys() - stored.files.keys()
        shard_cache.discard(self._store, self._namespace, unused)
        if stored.shards != self._index.shards:
            raise LostRace(self._namespace)
        self._saved = self._index = stored

    def _is_late(self) -> bool:
        return time.monotonic() >= self._give_up


def _is_due(due: str, now: str) -> bool:
    return bool(due) and due <= now


def _digest(listed: Sequence[KeyAndEtag]) -> str:
    return hashlib.sha256(documents.dump(listed)).hexdigest()[:32]
