"""The second half of an import: write each record of a chunk, once."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

from idr import limits
from idr.domain import Caller, Identifier, Record, Scheme
from idr.domain.access import ROOT
from idr.domain.records import editing
from idr.domain.records.history_entry import Author
from idr.errors import (
    Conflict,
    DamagedObject,
    Forbidden,
    InvalidInput,
    UnknownNamespace,
    raise_if_any,
)
from idr.imports.chunking import former_locations, spool
from idr.imports.chunking.split import Chunk
from idr.imports.models import ImportOptions
from idr.imports.rows import FieldMessage, Row, Source
from idr.imports.write import link_limit, other_lines, outcomes, restore, validation
from idr.imports.write.link_matching import with_empty_cells
from idr.imports.write.merge import merge_rows
from idr.imports.write.validation import ValidRow
from idr.jobs import undo_journal
from idr.registry import Registry
from idr.repositories.records import RecordStore
from idr.services import look_alikes, redirect_loops
from idr.services.effects.watch import Watch
from idr.stores.deferred import DeferredStore

_Group = tuple[Identifier | None, list[Row]]

_BATCH = 500
_OVERWRITTEN: FieldMessage = ("", "was not written: a newer upload of this file took its place")


class _NewerUpload(Exception):
    """A newer upload of the same file has taken this import's place."""


class _Task(NamedTuple):
    """One record's rows, and the result of checking each."""

    identifier: Identifier | None  # None if the rows are of no record, or have their outcomes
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
        """Write a chunk, and yield each row with its outcome.

        Once `is_current` returns False, the remaining rows are skipped.
        """
        self._schemes |= {d["namespace"]: Scheme.from_document(d) for d in chunk.new_schemes}
        self._chunk_keys = {group[0] for group in chunk.groups}
        for start in range(0, len(chunk.groups), _BATCH):
            # Each step goes over the whole batch, which keeps the CPU's caches warm.
            groups = [_decoded(group) for group in chunk.groups[start : start + _BATCH]]
            tasks = [self._check_group(group, chunk.sources) for group in self._by_record(groups)]
            watch = self._journalled([task.identifier for task in tasks if task.identifier])
            work = partial(self._write_task, watch.registry.records, is_current=is_current())
            written = self._registry.store.map(work, tasks)
            by_record = watch.effects(with_new_records=False)
            for (identifier, _, _), rows in zip(tasks, written, strict=True):
                effects = by_record.get(identifier) if by_record and identifier else None
                if identifier and effects and identifier.namespace not in chunk.new_namespaces:
                    rows = outcomes.with_effects(rows, effects)
                yield from rows

    def _journalled(self, identifiers: list[Identifier]) -> Watch:
        """Return a watch whose store lists these in the undo journal before its first write."""
        store = undo_journal.journalled(self._registry.store, self._import_id, identifiers)
        return Watch(self._registry.with_store(store))

    def _by_record(self, groups: list[_Group]) -> list[_Group]:
        """Regroup the rows whose record only the store can find: see `former_locations`."""
        uncertain = [group for group in groups if any(row.locations for row in group[1])]
        if not uncertain:
            return groups
        certain = [group for group in groups if not any(row.locations for row in group[1])]
        return [*certain, *chain.from_iterable(self._registry.store.map(self._regroup, uncertain))]

    def _regroup(self, group: _Group) -> list[_Group]:
        identifier, rows = group
        assert identifier
        try:
            scheme = self._scheme(identifier)
        except (DamagedObject, UnknownNamespace):
            return [group]  # `_check_group` refuses it
        return former_locations.regroup(self._registry, self._caller, scheme, identifier, rows)

    def _check_group(self, group: _Group, sources: list[Source]) -> _Task:
        identifier, rows = group
        if identifier is None:
            return _Task(None, rows, [])
        try:
            scheme = self._scheme(identifier)
            if scheme.document.get("deleted") and any(row.kind != "record" for row in rows):
                raise UnknownNamespace(scheme.namespace)
        except (DamagedObject, UnknownNamespace) as error:
            return _Task(None, _all_refused(rows, error), [])
        results = [self._check_row(scheme, identifier, row, sources[row.source]) for row in rows]
        return _Task(identifier, rows, results)

    def _check_row(
        self, scheme: Scheme, identifier: Identifier, row: Row, source: Source
    ) -> ValidRow | Row:
        if row.kind != "registration":
            return row  # it is refused already, or what becomes of it depends on what is stored
        try:
            link_type = self._options.link_type or scheme.usual_link_type
            checked = validation.check(scheme, identifier, row, link_type)
            links = [link for link, _ in checked.links]
            raise_if_any(redirect_loops.responses_faults(self._registry, scheme, identifier, links))
        except InvalidInput as error:
            return row.refused_for(error)
        return checked if self._options.mode == "add" else with_empty_cells(checked, source)

    def _write_task(self, records: RecordStore, task: _Task, is_current: bool) -> list[Row]:
        """Write one record. If that fails, its rows are refused or skipped, and others go on."""
        if task.identifier is None:
            put_back = partial(other_lines.restore, self._registry, self._caller, self._scheme)
            return [put_back(row) if row.kind == "other" else row for row in task.rows]
        try:
            return self._write_record(records, task, is_current)
        except _NewerUpload:
            return [_skipped(row) for row in task.rows]
        except (DamagedObject, Conflict, Forbidden) as error:
            return _all_refused(task.rows, error)
        except InvalidInput as error:  # the record would be too large
            return _all_refused(task.rows, error.faults[0].message)

    def _write_record(self, records: RecordStore, task: _Task, is_current: bool) -> list[Row]:
        """Merge the valid rows into their record in one write, and return every row's outcome."""
        identifier, _, results = task
        assert identifier
        scheme, mode = self._scheme(identifier), self._options.mode
        valid: list[ValidRow] = []
        finished: list[Row] = []
        for result in results:
            if isinstance(result, Row) and result.kind == "record":
                if not is_current:
                    raise _NewerUpload
                check = self._restore_check(scheme)
                result = restore.restore(
                    records, scheme, identifier, result, self._import_id, check
                )
            if isinstance(result, ValidRow):
                valid.append(result)
            else:
                finished.append(result)
        if not valid:
            return finished
        # Rows past the limit were refused, and are not among these.
        hit_row_limit = len(results) >= limits.IMPORT_ROWS_PER_RECORD
        is_partial = hit_row_limit or any(row.kind == "refused" for row in finished)
        ambiguous: list[tuple[ValidRow, Row]] = []

        def edit(record: Record) -> Record:
            if not is_current or self._has_a_newer_upload(record):
                raise _NewerUpload
            key = str(valid[0].row.data.get("identificationKey"))
            record = editing.with_key_spelling(scheme, record, key)
            fitting = link_limit.rows_that_fit(record, valid, mode != "add")
            lacks_rows = is_partial or len(fitting) < len(valid)
            merged, ambiguous[:] = merge_rows(record, fitting, mode, scheme, is_partial=lacks_rows)
            self._caller.require_for_change(record, merged)
            return merged

        written = records.update(scheme, identifier, edit, self._author)
        done = list(outcomes.row_outcomes(valid, ambiguous, written, mode))
        text = "".join(identifier.segments[2:]) if identifier.qualifiers else identifier.key
        if not text.encode().isalnum():  # ASCII letters and digits have no look-alikes
            warnings = self._look_alikes(written.record)
            done[-1] = done[-1]._replace(messages=[*done[-1].messages, *warnings])
        return [*finished, *done]

    def _restore_check(self, scheme: Scheme) -> Callable[[Record, Record], Record] | None:
        """Return what checks a record that a scoped key restores. The root key needs none."""
        if self._caller.is_root:
            return None
        from idr.imports.write import scoped_restore  # its models are slow to load

        return partial(scoped_restore.checked, self._registry, self._caller, scheme)

    def _look_alikes(self, record: Record) -> list[FieldMessage]:
        scheme = self._scheme(record.identifier)
        warnings = look_alikes.warnings(
            self._registry, self._caller, scheme, record, self._chunk_keys, is_thorough=False
        )
        return [("identificationKey", warning) for warning in warnings]

    def _has_a_newer_upload(self, record: Record) -> bool:
        """Return True if a later import of the same object in the bucket has changed the record."""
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
    message = ("identificationKey", str(cause))
    return [row if row.kind == "refused" else row.with_outcome("refused", message) for row in rows]


def _skipped(row: Row) -> Row:
    return row if row.kind == "refused" else row.with_outcome("skipped", _OVERWRITTEN)
