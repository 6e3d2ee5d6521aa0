"""The refused rows of an import as a file, to be corrected and imported again."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import IO, Literal

from idr.fileformats.sheets import Cell
from idr.imports.report import in_file_order
from idr.imports.synonyms.table import CAUSE, ORIGIN
from idr.imports.values import cells
from idr.jobs.document import Problem

Format = Literal["csv", "xlsx"]


def rows(problems: Iterable[Problem]) -> list[dict[str, str]]:
    """Return each refused row's cells by column, with its causes and where it came from.

    A row of the file appears once, however many of its links were refused.
    """
    errors = in_file_order([problem for problem in problems if problem["severity"] == "error"])
    refused = []
    for origin, own in groupby(errors, _origin):
        listed = list(own)
        causes = (": ".join(filter(None, (p["column"], p["message"]))) for p in listed)
        given: dict[str, str] = next((p["cells"] for p in listed if "cells" in p), {})
        refused.append({**given, CAUSE: "; ".join(dict.fromkeys(causes)), ORIGIN: origin})
    return refused


def write(out: IO[bytes], refused: Sequence[dict[str, str]], kind: Format) -> None:
    """Write refused rows as CSV or XLSX.

    In XLSX, rows with other columns get a sheet of their own. CSV has the columns of all.
    """
    if kind == "csv":
        names = (name for row in refused for name in row if name not in (CAUSE, ORIGIN))
        header = [*dict.fromkeys(names), CAUSE, ORIGIN]
        write_csv(out, header, ([_in_csv(row.get(name, "")) for name in header] for row in refused))
        return
    from idr.fileformats import xlsx_writer  # openpyxl is slow to import

    tables: dict[tuple[str, ...], list[list[Cell]]] = {} if refused else {(CAUSE, ORIGIN): []}
    for row in refused:
        tables.setdefault(tuple(row), []).append([_in_xlsx(text) for text in row.values()])
    xlsx_writer.write(out, tables.items())


def write_csv(out: IO[bytes], header: Sequence[str], body: Iterable[Sequence[str]]) -> None:
    """Write a CSV file that Excel reads as UTF-8, and leave `out` open."""
    text = io.TextIOWrapper(out, "utf-8-sig", "replace", newline="")
    writer = csv.writer(text)
    writer.writerow(map(cells.guarded, header))
    writer.writerows(body)
    text.detach()


def _origin(problem: Problem) -> str:
    return ", ".join(filter(None, (problem["file"], problem.get("sheet"), f"row {problem['row']}")))


def _in_csv(text: str) -> str:
    """Guard a value against a spreadsheet, unless a spreadsheet has damaged it already.

    Marked as text, a damaged value would be accepted by the next import.
    """
    if text.startswith("'") or _is_damaged(text):
        return text
    return cells.preserved(cells.key(text))


def _in_xlsx(text: str) -> Cell:
    return Cell(text, is_text=not _is_damaged(text))


def _is_damaged(text: str) -> bool:
    try:
        cells.key(text)
    except cells.Unrecoverable:
        return True
    return False
