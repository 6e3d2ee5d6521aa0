"""Writes changes as CSV, for a spreadsheet."""

import csv
import io
from collections.abc import Iterable

from idr.domain import Document
from idr.imports.values.cells import preserved

_HEADER = ("at", "by", "byId", "action", "identifier", "name", "job", "records")


def as_csv(changes: Iterable[Document], *, is_first_page: bool) -> str:
    """Return a row for each change. Only the first page has a header, so pages can be joined."""
    out = io.StringIO()
    rows = csv.writer(out)
    if is_first_page:
        out.write("\ufeff")  # without it, Excel reads UTF-8 as the machine's own code page
        rows.writerow(_HEADER)
    for change in changes:
        members = change | {"by": change["by"]["name"], "byId": change["by"]["id"]}
        texts = (preserved(members.get(name) or "") for name in _HEADER[1:-1])
        rows.writerow([change["at"], *texts, change.get("records", "")])
    return out.getvalue()
