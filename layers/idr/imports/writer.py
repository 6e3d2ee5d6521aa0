"""The second half of an import: write each record of a chunk, once."""

from collections.abc import Callable, Iterator

from idr.core import editing
from idr.core.documents import Document
from idr.core.identifiers import Identifier
from idr.core.links import Link
from idr.core.records import Record
from idr.core.schemes import Scheme
from idr.errors import DamagedObject, InvalidInput, UnknownNamespace
from idr.imports import checking, merging, outcomes, room, spool
from idr.imports.checking import Checked, Given
from idr.imports.options import ImportOptions
from idr.imports.rows import Note, Row
from idr.imports.splitting import Chunk
from idr.registry import Registry
from idr.stores.deferred import DeferredStore

_BATCH = 500
_OVERWRITTEN: Note = ("", "was not written: a newer upload of this file took its place")


class _Superseded(Exception):
    pass


class Writer:
    """`stamp` goes into history. Its `writeId` is the import's, so a rerun writes nothing twice."""

    def __init__(self, registry: Registry, options: ImportOptions, stamp: Document) -> None:
        if options.dry_run:
            registry = Registry(registry.settings, DeferredStore(registry.store))
        self._registry = registry
        self._options = options
        self._stamp = stamp
        self._schemes: dict[str, Scheme] = {}

    def write(self, chunk: Chunk, is_current: Callable[[], bool] = lambda: True) -> Iterator[Row]:
        """Each row with its outcome. Once `is_current` says no, the rest are skipped."""
        self._schemes |= {d["namespace"]: Scheme.from_document(d) for d in chunk.new_schemes}
        for start in range(0, len(chunk.groups), _BATCH):
            work = self._write_group if is_current() else self._skip_group
            for rows in self._registry.store.map(work, chunk.groups[start : start + _BATCH]):
                yield from rows

    def _skip_group(self, group: spool.Group) -> list[Row]:
        return self._write_group(group, is_current=False)

    def _write_group(self, group: spool.Group, is_current: bool = True) -> list[Row]:
        rows = [spool.decode(row) for row in group[1]]
        identifier = Identifier.from_object_key(group[0])
        if identifier is None:
            return rows
        try:
            return self._write_record(self._scheme(identifier), identifier, rows, is_current)
        except _Superseded:
            return [row.settled("skipped", _OVERWRITTEN) for row in rows]
        except (DamagedObject, UnknownNamespace) as error:
            return [row.settled("refused", ("identificationKey", str(error))) for row in rows]

    def _write_record(
        self, scheme: Scheme, identifier: Identifier, rows: list[Row], is_current: bool
    ) -> list[Row]:
        checked: list[Checked] = []
        settled: list[Row] = []
        for row in rows:
            result = self._check(scheme, identifier, row, is_current)
            if isinstance(result, Checked):
                checked.append(result)
            else:
                settled.append(result)
        if not checked:
            return settled
        is_partial = any(row.kind == "refused" for row in settled)
        replace = self._options.mode == "replace"

        def edit(record: Record) -> Record:
            if not is_current or self._has_a_newer_upload(record):
                raise _Superseded
            fitting = room.fitting(record, checked, replace)
            if not fitting:
                return record
            is_short = is_partial or len(fitting) < len(checked)
            return merging.apply(record, fitting, replace=replace, is_partial=is_short)

        written = self._registry.records.update(scheme, identifier, edit, self._stamp)
        kept, dropped = room.by_presence(written.record, checked)
        return [*settled, *dropped, *outcomes.settle(kept, written)]

    def _check(
        self, scheme: Scheme, identifier: Identifier, row: Row, is_current: bool
    ) -> Checked | Row:
        try:
            if row.kind == "record":
                if not is_current:
                    raise _Superseded
                return self._restore(scheme, identifier, row)
            link_type = self._options.link_type or scheme.usual_link_type
            return checking.check(scheme, identifier, row, link_type)
        except InvalidInput as error:
            return row.settled("refused", *((f.field, f.message) for f in error.faults))

    def _restore(self, scheme: Scheme, identifier: Identifier, row: Row) -> Checked | Row:
        """An exported record goes into an empty place whole. Over another, it is merged."""
        try:
            record = Record.from_document(identifier, row.data)
        except ValueError as error:
            raise InvalidInput.at("", f"is not a whole record: {error}") from None
        editing.check_size(len(record.links))
        if self._registry.records.restore(scheme, record._replace(version=max(record.version, 1))):
            return row.settled("created")
        stored = self._registry.records.read(identifier)
        if stored.links == record.links and stored.version >= record.version:
            return row.settled("unchanged")
        if record.deleted:
            return row.settled("skipped", ("deleted", "an import does not delete a record"))
        links = [Given(link, _members(link)) for link in record.links]
        return Checked(row, links, record.description, record.active, record.linked_art)

    def _has_a_newer_upload(self, record: Record) -> bool:
        ours = self._stamp["import"]
        stamps = (entry.get("import") for entry in record.history)
        return "key" in ours and any(
            isinstance(theirs, dict)
            and theirs.get("key") == ours["key"]
            and theirs.get("startedAt", "") > ours["startedAt"]
            for theirs in stamps
        )

    def _scheme(self, identifier: Identifier) -> Scheme:
        if identifier.namespace not in self._schemes:
            self._schemes[identifier.namespace] = self._registry.schemes.get(identifier.namespace)
        return self._schemes[identifier.namespace]


def _members(link: Link) -> Document:
    return {
        k: v for k, v in link.to_document().items() if k not in ("linkId", "createdAt", "updatedAt")
    }
