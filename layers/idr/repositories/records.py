"""Records: reading them, and changing them so that no concurrent write is lost."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from idr import clock, deadline, limits
from idr.domain import Identifier, Record, Scheme, documents
from idr.domain.identifiers.identifier import key_segment
from idr.domain.records import copied_link_ids, default_link, editing, history
from idr.domain.records.history_entry import Author, Change, HistoryEntry
from idr.domain.records.record import Moving
from idr.domain.resolution import linksets
from idr.errors import DamagedObject
from idr.repositories import ark_authorities, history_archive, link_index, spelling_index
from idr.repositories.json_objects import check_format, decode, too_many_writers
from idr.stores import LostRace, Store

Edit = Callable[[Record], Record]
RecordOrDamage = Record | DamagedObject


class Written(NamedTuple):
    """A record after an update, and what the update changed."""

    record: Record
    changes: list[Change]  # empty if there was nothing to write


class RecordStore:
    """The records in a store. `on_conflict` is called whenever a write loses to another.

    Every write is reported to `on_write`, with the record before and after it.
    """

    def __init__(self, store: Store, base: str, on_conflict: Callable[[], None]) -> None:
        self._store = store
        self._base = base
        self._on_conflict = on_conflict
        self.on_write: Callable[[Scheme, Record, Record], None] = lambda *_: None

    def read(self, identifier: Identifier) -> Record:
        """Return the identifier's record, or an empty one whose `exists` is false."""
        return self._load(identifier)[0]

    def read_all(self, identifiers: Sequence[Identifier]) -> list[Record | DamagedObject]:
        """Read several records at once. A damaged one comes back as its error."""
        return self._store.map(self._read_or_damage, identifiers)

    def identifiers(self, prefix: str, after: str = "") -> Iterator[tuple[str, Identifier]]:
        """Yield the object keys of the records under a prefix, each with its identifier."""
        for key in self._store.keys(prefix, after):
            identifier = Identifier.from_object_key(key)
            # An unescaped key is superseded once its record has been written under the right one.
            if identifier and (
                key == identifier.object_key or not self._store.get(identifier.object_key)
            ):
                yield key, identifier

    def in_namespace(self, namespace: str) -> Iterator[Identifier]:
        """Yield the identifier of every record in a namespace, including deleted ones."""
        return (identifier for _, identifier in self.identifiers(key_segment(namespace) + "/"))

    def history(self, record: Record) -> Iterator[HistoryEntry]:
        """Yield the record's whole history, newest first."""
        return history_archive.entries(self._store, record)

    def update(
        self,
        scheme: Scheme,
        identifier: Identifier,
        edit: Edit,
        author: Author,
        *,
        is_exact: bool = False,
    ) -> Written:
        """Read, edit, and put unless someone else wrote first; then try again.

        The history entry carries a `writeId`, by which a retry recognises a put whose reply was
        lost. A caller that may itself be run twice puts its own `writeId` in `author`.

        The default link stays where it was, unless the edit `is_exact` about where it belongs.
        """
        author = author if "writeId" in author else {"writeId": os.urandom(8).hex(), **author}
        tried: dict[int, Record] = {}
        for _ in deadline.attempts():
            current, etag = self._load(identifier)
            if current.version and (entry := self._own_entry(current, author["writeId"], tried)):
                if tried or author.keys() - {"by", "writeId"}:  # a job reports on its earlier run
                    self._report_again(scheme, current, entry)
                return Written(tried.get(entry["version"], current), entry["changes"])
            now = clock.timestamp()
            wanted = edit(current)
            if current.moved_to and not (wanted.moved_to or wanted.deleted):
                wanted = self._after_return(current, wanted)
            if not is_exact:
                wanted = default_link.preserve_default(current, wanted, now)
            editing.check_not_moved(wanted)
            editing.check_growth(current, wanted)
            edited = history.next_version(current, wanted, now, author)
            if edited is None:
                return Written(current, [])
            if current.moving and edited.moving:
                raise editing.being_moved(current)
            edited = self._prepare(current, edited)
            tried[edited.version] = edited
            try:
                self._put(scheme, edited, etag)
            except LostRace:
                self._on_conflict()
                continue
            self.on_write(scheme, current, edited)
            return Written(edited, edited.history[0]["changes"])
        raise too_many_writers()

    def set_moving(self, scheme: Scheme, record: Record, moving: Moving | None) -> Record:
        """Close a record for a move, or with None open it again. This makes no new version.

        Return the record as it is stored, which is untouched if it is no longer as `record` has it.
        """
        for _ in deadline.attempts():
            current, etag = self._load(record.identifier)
            if (current.version, current.moving) != (record.version, record.moving):
                return current
            edited = current._replace(moving=moving, predecessors=history.predecessors(current))
            edited = self._prepare(current, edited)
            try:
                self._put(scheme, edited, etag)
            except LostRace:
                self._on_conflict()
                continue
            return edited
        raise too_many_writers()

    def claim(self, identifier: Identifier, link_id: str) -> bool:
        """Point a link id here if it leads nowhere yet. Return True if it leads to this record."""
        return link_index.claim(self._store, link_id, identifier.object_key)

    def restore(self, scheme: Scheme, record: Record) -> bool:
        """Store an exported record as it is. Return False if the identifier has one already."""
        if self.read(record.identifier).version:
            return False
        key = record.identifier.object_key
        link_index.put(self._store, link_index.record_pointer(key), key)
        if folded := spelling_index.needed_by(scheme, record.identifier):
            # A mistyped spelling, since deleted or moved, must not take the place of the right one.
            is_in_use = record.exists and not record.moved_to
            write = spelling_index.put if is_in_use else spelling_index.put_if_absent
            write(self._store, folded, record.identifier.key)
        taken = [link.id for link in record.links if not self.claim(record.identifier, link.id)]
        record = copied_link_ids.with_own_ids(record, taken)
        record = record._replace(predecessors=history.predecessors(record), archived_version=0)
        if history_archive.is_due(record.history):
            record = history_archive.archive_old_entries(self._store, record, keep=0)
        try:
            self._put(scheme, record, None)
        except LostRace:
            return False
        self.on_write(scheme, Record(record.identifier), record)
        return True

    def destinations(self, record: Record) -> list[Record]:
        """Return the record that this one has moved to, and any that that has moved to in turn."""
        found: list[Record] = []
        while record.moved_to and len(found) < limits.MOVES_FOLLOWED:
            found.append(record := self.read(record.moved_to))
        return found

    def _report_again(self, scheme: Scheme, record: Record, entry: HistoryEntry) -> None:
        from idr.domain.records import past_versions  # a scan loads this module, and never writes

        self.on_write(scheme, *past_versions.around(record, self.history(record), entry))

    def _after_return(self, moved: Record, wanted: Record) -> Record:
        from idr.domain.records import lifecycle

        return lifecycle.after_return(moved, wanted, self.destinations(moved))

    def _prepare(self, current: Record, edited: Record) -> Record:
        """Write the pointer and any archive before the record. A crash then leaves them unused."""
        key = current.identifier.object_key
        check_format(key, current.format_version)
        if not current.format_version:
            link_index.put(self._store, link_index.record_pointer(key), key)
        if current.history and history_archive.is_due(current.history):
            return history_archive.archive_old_entries(self._store, edited, keep=1)
        return edited

    def _put(self, scheme: Scheme, record: Record, etag: str | None) -> None:
        document = record.to_document() | linksets.stored_members(scheme, record, self._base)
        if record.restored:
            document["restored"] = record.restored
        if record.moving:
            document["movingTo"] = record.moving.to_document()
        if etag is None:
            ark_authorities.put(self._store, scheme, record.identifier)
        if etag is None and record.is_minted:
            ark_authorities.add_shoulder(self._store, scheme, record.identifier)
        self._store.put_if(document["id"], documents.dump(document), etag)

    def _own_entry(
        self, record: Record, write_id: str, tried: dict[int, Record]
    ) -> HistoryEntry | None:
        """Return the history entry with this `writeId`, if an earlier try was stored after all."""
        oldest = min(tried, default=record.archived_version + 1)
        entries = self.history(record) if oldest <= record.archived_version else record.history
        recent = takewhile(lambda entry: entry["version"] >= oldest or not tried, entries)
        return next((entry for entry in recent if entry.get("writeId") == write_id), None)

    def _read_or_damage(self, identifier: Identifier) -> Record | DamagedObject:
        try:
            return self.read(identifier)
        except DamagedObject as damage:
            return damage

    def _load(self, identifier: Identifier) -> tuple[Record, str | None]:
        key = identifier.object_key
        if stored := self._store.get(key):
            record = decode(key, stored, lambda d: Record.from_document(identifier, d))
            return record, stored.etag
        return (self._unescaped(identifier) if "%" in key else Record(identifier)), None

    def _unescaped(self, identifier: Identifier) -> Record:
        """Read a record from an object key in which another program left `%` or a backslash."""
        values = identifier.segments
        key = "/".join(values) + ".json"
        is_safe = not any("/" in value or value in (".", "..") for value in values)
        stored = self._store.get(key) if is_safe else None
        if stored is None:
            return Record(identifier)
        record = decode(key, stored, lambda d: Record.from_document(identifier, d))
        # If we wrote that object, it is another identifier's: `a%2Fb` is the key of `a/b`.
        return Record(identifier) if record.format_version else record


def only_live(records: Iterable[RecordOrDamage | None]) -> list[RecordOrDamage]:
    """Keep the records that a scan uses.

    An inactive one counts only if it is withdrawn, has moved or has a recall.
    """
    return [
        r
        for r in records
        if isinstance(r, DamagedObject)
        or (r and r.exists and (r.active or r.withdrawn or r.moved_to or r.recalls))
    ]
