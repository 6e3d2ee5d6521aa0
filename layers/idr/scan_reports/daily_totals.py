"""Stores the totals of one namespace on one day: a summary, and the files that it names.

The summary has the day's sums and its most scanned keys. Its *parts* have the counts of each key,
in ranges of keys, and its *seen* files have the ids of the scans that are counted.

Those files are never changed: a writer puts new ones, and then replaces the summary under its ETag.
So counts and ids change together or not at all, whoever else is writing and wherever a writer dies.
"""

import os
import sys
import zlib
from array import array
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import orjson

from idr import clock, deadline
from idr.domain import Document, documents
from idr.domain.documents import FORMAT_VERSION
from idr.domain.identifiers.identifier import key_segment
from idr.errors import DamagedObject, StorageError
from idr.repositories import json_objects
from idr.scan_reports import scan_counts, unregistered_keys
from idr.scan_reports.scan_counts import Counts, Tags
from idr.stores import LostRace, Store, Stored

TOP_KEYS = 1000
_PART_KEYS = 4000
_AT_ONCE = 16  # parts in memory
_MEMBERS = ("generation", "updatedAt", "tally", "top", "unknown", "parts", "seen")

Rows = dict[str, Counts]  # by a key's name: see `scan_counts.name_of`
ScansBySlot = Mapping[int, Mapping[int, tuple[str, Tags]]]  # by slot, then by id
_Parts = list[list[str]]  # each a first name, a last name and a file


class Superseded(StorageError):
    """A file has gone, because a newer summary has replaced the one that named it."""


class Summary(NamedTuple):
    """A day's sums, its most scanned known and unknown keys, and the names of its files.

    Its fields are stored in order, under the names in `_MEMBERS`.
    """

    generation: int = 0
    updated_at: str = ""
    counts: Counts = {}
    top: dict[str, int] = {}
    unknown: dict[str, int] = {}
    parts: _Parts = []
    seen: dict[str, str] = {}  # a file for each slot


class Day(NamedTuple):
    """Reads and adds to the totals of one namespace on one day. Sample data is kept apart."""

    store: Store
    namespace: str
    date: str
    is_sample: bool = False

    def summary(self) -> Summary:
        """Read the day's summary, which is empty if it has no scans."""
        return self._decode(self.store.get(self._summary_key))

    def rows(self, file: str) -> Rows:
        """Read the counts of each key in one part. Raise `Superseded` if its file has gone."""
        key = self._folder("parts") + file
        stored = self.store.get(key)
        if stored is None:
            raise Superseded(f"The totals of {self.date} are being rewritten, or have lost a part.")
        try:
            rows: Rows = orjson.loads(zlib.decompress(stored.body, wbits=31))
        except (zlib.error, ValueError):
            raise DamagedObject(key, "it is not compressed JSON") from None
        return rows

    def count(self, scans_by_slot: ScansBySlot) -> int:
        """Add the scans that are not counted yet, and return how many those were."""
        for _ in deadline.attempts(most=8):
            stored = self.store.get(self._summary_key)
            try:
                summary, added = self._with_scans(self._decode(stored), scans_by_slot)
                if added:
                    document = dict(zip(_MEMBERS, summary, strict=True))
                    body = documents.dump({"formatVersion": FORMAT_VERSION, **document})
                    self.store.put_if(self._summary_key, body, stored.etag if stored else None)
            except (LostRace, Superseded):
                continue  # if the put was ours after all, the next pass finds nothing new
            self._delete_unused(summary)
            return added
        raise StorageError(f"The totals of {self.date} are contended, or have lost a part.")

    def _with_scans(self, old: Summary, scans_by_slot: ScansBySlot) -> tuple[Summary, int]:
        """Write the files for the uncounted scans. Return the new summary, and their number."""
        generation, seen = old.generation + 1, dict(old.seen)
        uncounted: Counter[tuple[str, Tags]] = Counter()
        for slot, scans in scans_by_slot.items():
            ids = self._ids(seen.get(str(slot)))
            if new := scans.keys() - ids:
                uncounted.update(map(scans.__getitem__, new))
                ids.extend(new)
                seen[str(slot)] = self._put("seen", generation, _little_endian(ids).tobytes())
        if not uncounted:
            return old, 0
        rows, counts = _count_by_key(uncounted, dict(old.counts))
        top, unknown, parts = dict(old.top), dict(old.unknown), []
        for part, changed in self._merge_parts(old, rows, counts):
            parts += part
            # Counts only grow, so a key can join the top keys only when it changes.
            top |= {name: scan_counts.answered(row) for name, row in changed.items()}
            unknown |= {name: row.get(scan_counts.UNKNOWN, 0) for name, row in changed.items()}
        top, unknown = scan_counts.highest(top, TOP_KEYS), scan_counts.highest(unknown, TOP_KEYS)
        summary = Summary(generation, clock.timestamp(), counts, top, unknown, sorted(parts), seen)
        return summary, uncounted.total()

    def _merge_parts(
        self, old: Summary, rows: Rows, counts: Counts
    ) -> Iterator[tuple[_Parts, Rows]]:
        """Add rows to the parts. Yield the parts that result, with the rows that changed.

        The most scanned keys go first, in case the day has no room for all the unregistered ones.
        """
        generation = old.generation + 1
        starts = [first for first, _, _ in old.parts[1:]]
        shares: dict[int, Rows] = {}
        for name, row in sorted(rows.items(), key=lambda item: -item[1].get("people", 0)):
            shares.setdefault(bisect_right(starts, name), {})[name] = row
        yield [part for number, part in enumerate(old.parts) if number not in shares], {}
        numbers = list(shares)
        for start in range(0, len(numbers), _AT_ONCE):
            some = numbers[start : start + _AT_ONCE]
            files = [old.parts[number][2] for number in some if old.parts]
            for number, stored in zip(some, self.store.map(self.rows, files) or [{}], strict=True):
                for name, row in shares[number].items():
                    if name in stored or unregistered_keys.admit(name, row, counts):
                        scan_counts.add(stored.setdefault(name, {}), row)
                changed = {name: stored[name] for name in shares[number] if name in stored}
                yield self._put_parts(stored, generation) if stored else [], changed

    def _put_parts(self, rows: Rows, generation: int) -> _Parts:
        """Store rows as one part, or as several if they are too many."""
        names, parts = sorted(rows), []
        pieces = 1 if len(names) <= _PART_KEYS else len(names) * 2 // _PART_KEYS
        for piece in range(pieces):
            some = names[len(names) * piece // pieces : len(names) * (piece + 1) // pieces]
            body = zlib.compress(orjson.dumps({name: rows[name] for name in some}), 1, wbits=31)
            parts.append([some[0], some[-1], self._put("parts", generation, body)])
        return parts

    def _ids(self, file: str | None) -> "array[int]":
        """Read the ids of the scans that are counted in one slot.

        A file that has gone reads as empty. Either it has expired, or the summary has changed and
        our write of it will fail.
        """
        stored = self.store.get(self._folder("seen") + file) if file else None
        if stored and len(stored.body) % 8:
            raise DamagedObject(f"{self._folder('seen')}{file}", "it is not a list of ids")
        return _little_endian(array("Q", stored.body if stored else b""))

    def _put(self, kind: str, generation: int, body: bytes) -> str:
        file = f"{generation:08}-{os.urandom(6).hex()}"
        self.store.put(self._folder(kind) + file, body)
        return file

    def _delete_unused(self, summary: Summary) -> None:
        """Delete the files that no summary will name.

        Those of a later generation are kept, since another writer may be about to name them.
        """
        named = {file for _, _, file in summary.parts} | set(summary.seen.values())
        latest = f"{summary.generation:08}"
        keys = (key for kind in ("parts", "seen") for key in self.store.keys(self._folder(kind)))
        files = {key: key.rpartition("/")[2] for key in keys}
        unused = [key for key, file in files.items() if file not in named and file[:8] <= latest]
        self.store.map(self.store.delete, unused)

    def _decode(self, stored: Stored | None) -> Summary:
        return json_objects.decode(self._summary_key, stored, _as_summary) if stored else Summary()

    @property
    def _summary_key(self) -> str:
        return f"{summaries_prefix(self.namespace, self.is_sample)}{self.date}.json"

    def _folder(self, kind: str) -> str:
        return f"{_prefix(kind, self.namespace, self.is_sample)}{self.date}/"


def summaries_prefix(namespace: str, is_sample: bool) -> str:
    """Return the prefix of the object keys of a namespace's daily summaries."""
    return _prefix("days", namespace, is_sample)


def _prefix(kind: str, namespace: str, is_sample: bool) -> str:
    return f"_scans/{'sample/' * is_sample}{kind}/{key_segment(namespace)}/"


def _as_summary(document: Document) -> Summary:
    if document.get("formatVersion") != FORMAT_VERSION or not document.keys() >= set(_MEMBERS):
        raise ValueError("it is not a day's totals, in a format that this release knows")
    return Summary(*(document[name] for name in _MEMBERS))


def _count_by_key(scans: Mapping[tuple[str, Tags], int], totals: Counts) -> tuple[Rows, Counts]:
    """Return the counts of each key, and `totals` with all the scans added to it."""
    rows: Rows = {}
    by_tags: Counter[Tags] = Counter()
    for (name, tags), count in scans.items():
        by_tags[tags] += count
        row = rows.setdefault(name, {})
        for tag in tags:
            row[tag] = row.get(tag, 0) + count
    for tags, count in by_tags.items():
        scan_counts.add(totals, dict.fromkeys(tags, count))
    rows.pop("", None)
    return rows, totals


def _little_endian(ids: "array[int]") -> "array[int]":
    """Convert in place between this machine's byte order and that of the files."""
    if sys.byteorder == "big":
        ids.byteswap()
    return ids
