"""The second half of an import: write each record of a chunk, once."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from idr import limits
from idr.domain.access import ROOT, Caller
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.records import editing
from idr.domain.records.history_entry import Author
from idr.domain.records.record import Record
from idr.errors import Conflict, DamagedObject, InvalidInput, UnknownNamespace, refuse
from idr.imports.chunking import former_locations, spool
from idr.imports.chunking.split import Chunk
from idr.imports.models import ImportOptions
from idr.imports.rows import Note, Row, Source
from idr.imports.write import link_limit, outcomes, restore, validation
from idr.imports.write.link_matching import with_blanks
from idr.imports.write.merge import merge_rows
from idr.imports.write.validation import ValidRow
from idr.jobs import undo_journal
from idr.registry import Registry
from idr.repositories.records import RecordStore
from idr.services import look_alikes, loops
from idr.stores.deferred import DeferredStore

_Group = tuple[Identifier | None, list[Row]]

_BATCH = 500
_OVERWRITTEN: Note = ("", "was not written: a newer upload of this file took its place")


class _Superseded(Exception):
    pass


class _Task(NamedTuple):
    """One record's rows, and what checking made of each."""

    identifier: Identifier | None  # None if the rows have their outcomes already
    rows: list[Row]
    results: list[ValidRow | Row]


class Writer:
    """Writes chunks. The `writeId` of `author` is the import's, so no rerun writes twice."""

    def __init__(
        self, registry: Registry, options: ImportOptions, author: Author, caller: Caller = ROOT
    ) -> None:
        if options.dry_run:
            registry = registry.with_store(DeferredStore(registry.store))
        self._registry = registry
        self._options = options
        self._author = author
        self._import_id = author.get("writeId", "")
        self._caller = caller  # warnings name only the records that it reaches
        self._schemes: dict[str, Scheme] = {}
        self._chunk_keys: set[str] = set()  # a dry run stores nothing for a later row to find

    def write(self, chunk: Chunk, is_current: Callable[[], bool] = lambda: True) -> Iterator[Row]:
        """Each row with its outcome. Once `is_current` says no, the rest are skipped."""
        self._schemes |= {d["namespace"]: Scheme.from_document(d) for d in chunk.new_schemes}
        self._chunk_keys = {group[0] for group in chunk.groups}
        for start in range(0, len(chunk.groups), _BATCH):
            # Each step goes over the whole batch, which keeps the CPU's caches warm.
            groups = [_decoded(group) for group in chunk.groups[start : start + _BATCH]]
            tasks = [self._checked(group, chunk.sources) for group in self._homed(groups)]
            records = self._records([task.identifier for task in tasks if task.identifier])
            work = partial(self._write_task, records, is_current=is_current())
            for rows in self._registry.store.map(work, tasks):
                yield from rows

    def _records(self, identifiers: list[Identifier]) -> RecordStore:
        """Records whose first write notes, for undo, which of them this import may change."""
        store = undo_journal.journalled(self._registry.store, self._import_id, identifiers)
        return self._registry.with_store(store).records

    def _homed(self, groups: list[_Group]) -> list[_Group]:
        deferred = [group for group in groups if any(row.locations for row in group[1])]
        if not deferred:
            return groups
        settled = [group for group in groups if not any(row.locations for row in group[1])]
        return [*settled, *chain.from_iterable(self._registry.store.map(self._regrouped, deferred))]

    def _regrouped(self, group: _Group) -> list[_Group]:
        identifier, rows = group
        assert identifier
        try:
            scheme = self._scheme(identifier)
        except (DamagedObject, UnknownNamespace):
            return [group]  # checking it says so
        return former_locations.regroup(self._registry, self._caller, scheme, identifier, rows)

    def _checked(self, group: _Group, sources: list[Source]) -> _Task:
        identifier, rows = group
        if identifier is None:
            return _Task(None, rows, [])
        try:
            scheme = self._scheme(identifier)
            if scheme.document.get("deleted") and any(row.kind != "record" for row in rows):
                raise UnknownNamespace(scheme.namespace)
        except (DamagedObject, UnknownNamespace) as error:
            return _Task(None, _all_refused(rows, error), [])
        results = [self._check(scheme, identifier, row, sources[row.source]) for row in rows]
        return _Task(identifier, rows, results)

    def _check(
        self, scheme: Scheme, identifier: Identifier, row: Row, source: Source
    ) -> ValidRow | Row:
        if row.kind != "registration":
            return row  # it is refused already, or what becomes of it depends on what is stored
        try:
            link_type = self._options.link_type or scheme.usual_link_type
            checked = validation.check(scheme, identifier, row, link_type)
            links = [link for link, _ in checked.links]
            refuse(loops.responses_faults(self._registry, scheme, identifier, links))
        except InvalidInput as error:
            return row.refused_for(error)
        return checked if self._options.mode == "add" else with_blanks(checked, source)

    def _write_task(self, records: RecordStore, task: _Task, is_current: bool) -> list[Row]:
        if task.identifier is None:
            return task.rows
        try:
            return self._write_record(records, task, is_current)
        except _Superseded:
            return [_skipped(row) for row in task.rows]
        except (DamagedObject, Conflict) as error:
            return _all_refused(task.rows, error)
        except InvalidInput as error:  # the record would be too large
            return _all_refused(task.rows, error.faults[0].message)

    def _write_record(self, records: RecordStore, task: _Task, is_current: bool) -> list[Row]:
        identifier, _, results = task
        assert identifier
        scheme, mode = self._scheme(identifier), self._options.mode
        checked: list[ValidRow] = []
        settled: list[Row] = []
        for result in results:
            if isinstance(result, Row) and result.kind == "record":
                if not is_current:
                    raise _Superseded
                result = restore.restore(records, scheme, identifier, result, self._import_id)
            if isinstance(result, ValidRow):
                checked.append(result)
            else:
                settled.append(result)
        if not checked:
            return settled
        # Rows past the limit were refused, and are not among these.
        is_cut = len(results) >= limits.IMPORT_ROWS_PER_RECORD
        is_partial = is_cut or any(row.kind == "refused" for row in settled)
        unclear: list[tuple[ValidRow, Row]] = []

        def edit(record: Record) -> Record:
            if not is_current or self._has_a_newer_upload(record):
                raise _Superseded
            key = str(checked[0].row.data.get("identificationKey"))
            record = editing.with_key_spelling(scheme, record, key)
            fitting = link_limit.fitting(record, checked, mode != "add")
            is_short = is_partial or len(fitting) < len(checked)
            record, unclear[:] = merge_rows(record, fitting, mode, scheme, is_partial=is_short)
            return record

        written = records.update(scheme, identifier, edit, self._author)
        done = list(outcomes.of_write(checked, unclear, written, mode))
        text = "".join(identifier.segments[2:]) if identifier.qualifiers else identifier.key
        if not text.encode().isalnum():
            warnings = self._look_alikes(written.record)
            done[-1] = done[-1]._replace(notes=[*done[-1].notes, *warnings])
        return [*settled, *done]

    def _look_alikes(self, record: Record) -> list[Note]:
        scheme = self._scheme(record.identifier)
        found = look_alikes.warnings(
            self._registry, self._caller, scheme, record, self._chunk_keys, is_thorough=False
        )
        return [("identificationKey", warning) for warning in found]

    def _has_a_newer_upload(self, record: Record) -> bool:
        ours = self._author["import"]
        uploads = (entry.get("import") for entry in record.history)
        return "key" in ours and any(
            isinstance(theirs, dict)
            and theirs.get("key") == ours["key"]
            and theirs.get("startedAt", "") > ours["startedAt"]
            for theirs in uploads
        )

    def _scheme(self, identifier: Identifier) -> Scheme:
        namespace = identifier.namespace
        if namespace not in self._schemes:
            self._schemes[namespace] = self._registry.schemes.for_records(namespace)
        return self._schemes[namespace]


def _decoded(group: spool.Group) -> _Group:
    return Identifier.from_object_key(group[0]), [spool.decode(row) for row in group[1]]


def _all_refused(rows: list[Row], cause: object) -> list[Row]:
    note = ("identificationKey", str(cause))
    return [row if row.kind == "refused" else row.settled("refused", note) for row in rows]


def _skipped(row: Row) -> Row:
    return row if row.kind == "refused" else row.settled("skipped", _OVERWRITTEN)
