"""Turns an uploaded file into rows, with one module for each format.

Start at `read_rows`, which chooses a reader mainly by the file's content. `delimited` and
`workbook` hand their tables to `tables`. `json_rows` hands each JSON value to `linksets`,
`resolver_ce`, `linked_art` or `tables`. `archives` unpacks a zip of any of these.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from idr.errors import FileRefused
from idr.fileformats import encodings, files
from idr.imports.readers import archives, delimited, json_rows
from idr.imports.rows import ImportContext, Row, Source

_MARKUP = re.compile(r"<(\?xml|!doctype|html|table|meta)\b", re.IGNORECASE)
_ENCODING_WARNINGS = {
    encodings.WESTERN: "The file is not UTF-8, so it was read as Windows-1252. "
    "If it is in another code page, set the encoding.",
    encodings.UNKNOWN: "The file is not UTF-8 and does not look like Windows-1252, so only plain "
    "ASCII was read. Save it as UTF-8, or set the encoding, such as windows-1251 or shift_jis.",
}


def read_rows(context: ImportContext, path: Path, name: str) -> Iterator[Row]:
    """Yield the rows of a file, or of each file in a zip archive.

    `name` is what the report calls the file. Raises `FileRefused` if it cannot be read at all.
    """
    if files.is_zip(path) and archives.holds_files(path):
        yield from archives.read_archive(context, path, name, _read_one)
    else:
        yield from _read_one(context, path, name)


def _read_one(context: ImportContext, path: Path, name: str) -> Iterator[Row]:
    if files.is_zip(path) or files.is_xls(path):
        from idr.imports.readers import workbook  # a text file need not wait for its parsers

        yield from workbook.read_workbook(context, path, name)
        return
    file = files.inspect(path, context.options.encoding)
    try:
        start = file.head().lstrip("\ufeff \t\r\n")
        if not start:
            raise FileRefused("The file is empty.")
        if _MARKUP.match(start):
            raise FileRefused(
                "This is a web page or XML, whatever its name says. Open it in a spreadsheet, "
                "and save it as .xlsx or CSV."
            )
        if not context.options.encoding and (warning := _ENCODING_WARNINGS.get(file.encoding)):
            context.warnings.append((context.add_source(Source(name)), warning))
        reader = json_rows.read_json if json_rows.is_json(start, name) else delimited.read_delimited
        yield from reader(context, file, name)
    except UnicodeError:
        raise FileRefused(f"The file is not valid {file.encoding}: it may be cut short.") from None
