"""Writes a scan report as CSV: one table, whose first column says what each row counts."""

import csv
import io
from collections.abc import Iterator

from idr.domain import Document
from idr.imports.values.cells import guarded

_HEADER = ("kind", "name", "description", "people", "bots", "data")
_FACETS = {
    "outcomes": "outcome",
    "linkTypes": "link type",
    "languages": "language",
    "countries": "country",
}


def as_csv(report: Document) -> str:
    """Return the CSV for a report that `service.report` made."""
    out = io.StringIO()
    out.write("\ufeff")  # without it, Excel reads UTF-8 as the machine's own code page
    writer, data = csv.writer(out), "sample" if report["sample"] else "real"
    writer.writerow(_HEADER)
    for row in _rows(report):
        writer.writerow([*(guarded(str(cell)) for cell in row), data])
    return out.getvalue()


def _rows(report: Document) -> Iterator[tuple[object, ...]]:
    subject = report["record"]["resolverUri"] if report["record"] else report["namespace"]
    yield "total", subject, f"{report['from']} to {report['to']}", report["total"], report["bots"]
    yield from (("note", "", text, "", "") for text in report["notes"])
    yield from (("day", day["day"], "", day["total"], day["bots"]) for day in report["days"])
    for member, kind in _FACETS.items():
        yield from ((kind, name, "", count, "") for name, count in report[member].items())
    for kind in ("top", "unknown"):
        for code in report[kind]:
            # By its URL: a spreadsheet would take a bare GTIN for a number, and lose digits.
            yield kind, code["resolverUri"], code.get("description", ""), code["total"], ""
