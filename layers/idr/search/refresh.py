"""Bringing a catalogue up to date: list the records, and read those whose ETag has changed.

It goes a volume at a time and saves each, so its memory is flat and it can stop at any point.
The next refresh starts with the volume that has waited longest.
"""

import hashlib
import math
import time
from collections.abc import Sequence
from contextlib import suppress

from idr import clock
from idr.domain import documents
from idr.registry import Registry
from idr.search import entries, manifest, shard_cache, shards
from idr.search.entries import Row
from idr.search.manifest import Contents, Volume
from idr.search.record_etags import Listed, Listing
from idr.stores import LostRace

VOLUME_RECORDS = 5000  # a volume is cut to this once it has twice as many
_READ_AT_ONCE = 200


def refresh(
    registry: Registry, namespace: str, seconds: float = math.inf, since: str = manifest.END
) -> Contents:
    """Stop once the time is up, or once all has been listed later than `since`."""
    give_up = time.monotonic() + seconds
    missing: set[str] = set()
    while True:
        listed = manifest.read(registry.store, namespace)
        try:
            return _Refresh(registry, listed, missing, give_up).run(since)
        except shard_cache.Missing as error:
            missing.add(error.file)
        except LostRace:  # another refresh saved first, and its work need not be done again
            if time.monotonic() >= give_up:
                return manifest.read(registry.store, namespace)


def forget(registry: Registry, namespace: str, file: str = "") -> None:
    """Have the next refresh read the records of one file anew, or those of all."""
    while True:
        listed = manifest.read(registry.store, namespace)
        left = listed.without(file) if file else Contents(namespace, etag=listed.etag)
        if left == listed:
            return
        with suppress(LostRace):
            manifest.write(registry.store, left)
            shard_cache.discard(registry.store, namespace, listed.files.keys() - left.files.keys())
            return


class _Refresh:
    def __init__(
        self, registry: Registry, saved: Contents, missing: set[str], give_up: float
    ) -> None:
        self._registry, self._store, self._namespace = registry, registry.store, saved.namespace
        self._saved = self._now = saved
        for file in missing:
            self._now = self._now.without(file)
        self._give_up = give_up

    def run(self, since: str) -> Contents:
        start = min(self._now.volumes, key=lambda volume: volume.as_of).after
        self._pass(start, manifest.END, since)
        if start and not self._is_late():
            self._pass("", start, since)
        # One volume is listed by each request that needs it, so its date is not worth a write.
        if len(self._now.volumes) > 1 and self._now != self._saved:
            with suppress(LostRace):
                self._save()
        return self._now

    def _pass(self, after: str, until: str, since: str) -> None:
        started, listing = clock.timestamp(), Listing(self._store, self._namespace, after)
        while after < until and self._now.as_of <= since:
            after = self._step(listing, self._next(after), started)
            if self._is_late():
                return

    def _next(self, after: str) -> list[Volume]:
        """The volume that starts here, and those after it that are small enough to join it."""
        first, *rest = (volume for volume in self._now.volumes if volume.after >= after)
        group = [first]
        for volume in rest:
            if sum(held.objects for held in group) + max(volume.objects, 1) > VOLUME_RECORDS:
                break
            group.append(volume)
        return group

    def _step(self, listing: Listing, group: list[Volume], now: str) -> str:
        """Renew these volumes, or the start of them. Returns the key that it got to."""
        first, until = group[0], group[-1].until
        listed = listing.peek(until, 2 * VOLUME_RECORDS + 1)
        if len(group) == 1 and first.digest == _digest(listed) and not _is_due(first.due, now):
            listing.skip(len(listed))
            self._put_in(first._replace(as_of=now))
            return until
        is_too_long = len(listed) > 2 * VOLUME_RECORDS
        rows = self._rows(listed[:VOLUME_RECORDS] if is_too_long else listed, group, now)
        if len(rows) < len(listed):
            until = rows[-1].entry.object_key
        listing.skip(len(rows))
        database = shards.database(rows) if rows else b""
        file = shard_cache.put(self._store, self._namespace, database) if rows else ""
        due = min((row.due for row in rows if row.due), default="")
        digest = _digest(listed[: len(rows)])
        self._put_in(Volume(first.after, until, file, len(database), len(rows), digest, now, due))
        self._save()
        return until

    def _rows(self, listed: Sequence[Listed], group: list[Volume], now: str) -> list[Row]:
        """A row for each, or for as many of the first as there is time for."""
        known = {
            (row.entry.object_key, row.etag): row
            for volume in group
            for row in shards.rows(self._store, self._namespace, volume)
            if not _is_due(row.due, now)
        }
        changed = [item for item in listed if item not in known]
        for start in range(0, len(changed), _READ_AT_ONCE):
            if start and self._is_late():
                return [known[item] for item in listed if item < changed[start]]
            batch = changed[start : start + _READ_AT_ONCE]
            # A record that changes after it was listed keeps the older ETag, and is read again.
            records = self._registry.records.read_all([entries.identifier_at(k) for k, _ in batch])
            known |= {i: entries.row(*i, r, now) for i, r in zip(batch, records, strict=True)}
        return [known[item] for item in listed]

    def _put_in(self, new: Volume) -> None:
        before = [volume for volume in self._now.volumes if volume.until <= new.after]
        later = [volume for volume in self._now.volumes if volume.until > new.until]
        if later and later[0].after < new.until:
            left = max(0, later[0].objects - new.objects)
            later[0] = later[0]._replace(after=new.until, objects=left, digest="")
        self._now = self._now._replace(volumes=(*before, new, *later))

    def _save(self) -> None:
        """Then delete the files that are no longer listed: the old ones, or a loser's own."""
        with suppress(LostRace):  # what won may be this very put, if its reply was lost
            manifest.write(self._store, self._now)
        stored = manifest.read(self._store, self._namespace)
        unused = (self._saved.files | self._now.files).keys() - stored.files.keys()
        shard_cache.discard(self._store, self._namespace, unused)
        if stored.volumes != self._now.volumes:
            raise LostRace(self._namespace)
        self._saved = self._now = stored

    def _is_late(self) -> bool:
        return time.monotonic() >= self._give_up


def _is_due(due: str, now: str) -> bool:
    return bool(due) and due <= now


def _digest(listed: Sequence[Listed]) -> str:
    return hashlib.sha256(documents.dump(listed)).hexdigest()[:32]
