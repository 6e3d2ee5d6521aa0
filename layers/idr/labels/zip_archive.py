"""A ZIP with a file for each code, and an index that says which is which."""

import csv
import io
import re
import zipfile
from collections.abc import Sequence
from typing import IO

from idr.imports.values import cells
from idr.labels import images, symbols
from idr.labels.label import Label
from idr.labels.style import Style

_COLUMNS = (
    "file",
    "identificationKeyType",
    "identificationKey",
    "qualifierPath",
    "itemDescription",
    "readableKey",
    "url",
    "modules",
    "sizeMm",
)
# Windows lets no file have such a name.
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)


def write(out: IO[bytes], labels: Sequence[Label], style: Style, kind: str) -> None:
    """Write a ZIP with an image of this `kind` for each label, and `index.csv`."""
    index = io.StringIO()
    index.write("\ufeff")  # without the mark, Excel does not read UTF-8
    rows, taken = csv.writer(index), dict[str, int]()
    rows.writerow(_COLUMNS)
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for label in labels:
            name, symbol = f"{_file_stem(label, taken)}.{kind}", symbols.encode(label.url, style)
            archive.writestr(name, images.draw(symbol, kind, style))
            texts = (
                label.qualifier_path,
                label.caption or label.product,
                " ".join(label.readable),
                label.url,
            )
            named = (name, cells.guarded(label.key_type), cells.guarded_key(label.key))
            size = f"{symbol.side * style.millimetres:g}"
            rows.writerow([*named, *map(cells.preserved, texts), symbol.side, size])
        archive.writestr("index.csv", index.getvalue().encode(errors="replace"))


def _file_stem(label: Label, taken: dict[str, int]) -> str:
    """Return a name for the label's file that any file system takes.

    It differs from the others in more than case: `taken` counts the names so far, and is updated.
    """
    plain = re.sub(r"[^A-Za-z0-9.-]+", "_", label.key + label.qualifier_path)[:100].strip("._-")
    stem = plain if plain and not _WINDOWS_DEVICE.match(plain) else f"code_{plain}".rstrip("_")
    count = taken[stem.lower()] = taken.get(stem.lower(), 0) + 1
    return stem if count == 1 else f"{stem}~{count}"
