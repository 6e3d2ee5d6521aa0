"""An exported record goes into an empty place whole. Over another, it is merged."""

from idr.core import editing
from idr.core.documents import Document
from idr.core.identifiers import Identifier
from idr.core.links import Link
from idr.core.records import Record
from idr.core.schemes import Scheme
from idr.errors import InvalidInput
from idr.imports.checking import Checked, Given
from idr.imports.rows import Row
from idr.storage.records import RecordStore


def restore(
    records: RecordStore, scheme: Scheme, identifier: Identifier, row: Row
) -> Checked | Row:
    """The row with its outcome, or its links if they are still to be merged."""
    try:
        record = _record(identifier, row.data)
    except InvalidInput as error:
        return row.refused_for(error)
    if records.restore(scheme, record._replace(version=max(record.version, 1))):
        return row.settled("created")
    stored = records.read(identifier)
    if stored.links == record.links and stored.version >= record.version:
        return row.settled("unchanged")
    if record.deleted:
        return row.settled("skipped", ("deleted", "an import does not delete a record"))
    links = [Given(link, _members(link)) for link in record.links]
    return Checked(row, links, record.description, record.active, record.linked_art)


def _record(identifier: Identifier, document: Document) -> Record:
    try:
        record = Record.from_document(identifier, document)
    except ValueError as error:
        raise InvalidInput.at("", f"is not a whole record: {error}") from None
    editing.check_size(len(record.links))
    return record


def _members(link: Link) -> Document:
    return {
        k: v for k, v in link.to_document().items() if k not in ("linkId", "createdAt", "updatedAt")
    }
