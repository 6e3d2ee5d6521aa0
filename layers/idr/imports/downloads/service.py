"""The files that go with an import: an empty one to start from, and the rows to correct."""

import base64
import io
from pathlib import PurePosixPath

from idr import limits
from idr.domain import Caller, Document, documents
from idr.fileformats.sheets import XLSX_MEDIA_TYPE
from idr.imports.downloads import refused_rows, template_sheet
from idr.imports.downloads.refused_rows import Format
from idr.imports.stored_job import ImportJob
from idr.jobs.document import Problem
from idr.registry import Registry

_MEDIA_TYPES = {"csv": "text/csv", "xlsx": XLSX_MEDIA_TYPE}


def template(
    registry: Registry, caller: Caller, namespace: str, key_type: str, kind: Format
) -> Document:
    """Return an empty sheet for a namespace, as a file in base64."""
    caller.require_namespace(namespace)
    out = io.BytesIO()
    template_sheet.write(out, registry.schemes.get(namespace), key_type, kind)
    return _file(f"{namespace}-template", kind, out)


def refused(registry: Registry, caller: Caller, job_id: str, kind: Format, start: int) -> Document:
    """Return an import's refused rows, as a file in base64.

    Very many rows come as several files, each with the cursor of the next.
    """
    job = ImportJob.find_visible(registry.store, caller, job_id)
    errors: list[Problem] = []
    cursor: int | None = start
    size = 0
    while cursor is not None and size < limits.PAGE_BYTES:
        page, cursor = job.problems(cursor)
        new = [problem for problem in page if problem["severity"] == "error"]
        errors, size = errors + new, size + len(documents.dump(new))
    rows, out = refused_rows.rows(errors), io.BytesIO()
    refused_rows.write(out, rows, kind)
    name = PurePosixPath(job.file).stem.removesuffix("-refused") + "-refused"
    return _file(name, kind, out) | {"rows": len(rows), "nextCursor": cursor}


def _file(stem: str, kind: Format, content: io.BytesIO) -> Document:
    encoded = base64.b64encode(content.getvalue()).decode()
    return {"filename": f"{stem}.{kind}", "mediaType": _MEDIA_TYPES[kind], "content": encoded}
