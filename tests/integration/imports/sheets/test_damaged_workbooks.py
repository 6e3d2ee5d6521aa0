"""A workbook with random damage is read or clearly refused. `IDR_FUZZ_FILES=20000` runs it long."""

import os
import random
import re
import signal
import struct
from contextlib import contextmanager

import pytest

from idr.errors import FileRefused
from idr.imports.models import ImportOptions
from idr.imports.readers import read_rows
from idr.imports.rows import ImportContext
from tests.support.samples import url
from tests.support.sheets import WRITERS, A, B, Cell, Sheet, unzipped, zipped

FILES = int(os.environ.get("IDR_FUZZ_FILES", "150"))
ROWS = [
    ["GTIN", "Lot", "URL", "Title", "Valid from"],
    [
        A,
        Cell(43, '"L-"0000', "L-0043"),
        Cell("Link", link=url("a#top")),
        "Tūī",
        Cell(46093, "d-mmm"),
    ],
    [None, None, Cell("Open", formula=f'HYPERLINK("{url("")}"&D3,"Open")'), "b", "2030-01-01"],
    [Cell(int(B), "0.00E+00"), Cell(1.5, "# ?/?"), url("c"), Cell("#N/A"), Cell(2, is_struck=True)],
]
SHEETS = (
    Sheet(ROWS, merged=("A2:A3", "B2:B3"), hidden_rows=(4,), hidden_columns=(3,)),
    Sheet(ROWS[:2], "Old", is_hidden=True),
)
ODD_VALUES = ["", "0", "-1", "1.5", "1e999", "nan", "9" * 9, "9" * 30, "9" * 5000, "x", "é", "²"]
ODD_VALUES += ["A0", "XFD1048576", "A1:XFD1048576", "Z9:A1", "../..", "true", "d", "date", "[<.]0"]
VALUES = re.compile(r'(?<==")[^"]*|(?<=>)[^<]+')
PIECES = re.compile(r'<[^<>]+/>|<([\w:]+)[^<>]*>[^<]*</\1>| [\w:-]+="[^"]*"')
# Every refusal of a whole workbook, by its first words.
CLEAR = re.compile(
    r"(.*: )?(The file (cannot be read: it is damaged|names|unpacks|is empty)"
    r"|The workbook (cannot be read: (it|a row|row \d)|has|is|or)|The archive holds no"
    r"|No column holds|.* could each be|This is|It (cannot be unpacked|is password))",
    re.DOTALL,
)


def with_damaged_bytes(chance, content):
    data = bytearray(content)
    for _ in range(chance.choice([1, 1, 2, 8])):
        place, size = chance.randrange(4, len(data)), chance.choice([1, 2, 4])
        fills = [chance.randbytes(size), b"\xff" * size, bytes(size), bytes([chance.randrange(12)])]
        data[place : place + size] = chance.choice(fills).ljust(size, b"\0")
    return bytes(data[: chance.randrange(4, len(data))] if chance.random() < 0.05 else data)


def with_damaged_parts(chance, content):
    parts = unzipped(content)
    for _ in range(chance.choice([1, 1, 3])):
        name = chance.choices(list(parts), [len(part) + 1 for part in parts.values()])[0]
        is_value = chance.random() < 0.6
        if found := list((VALUES if is_value else PIECES).finditer(parts[name])):
            old = chance.choice(found)
            new = chance.choice(
                ODD_VALUES if is_value else ["", old[0] * 2, chance.choice(found)[0]]
            )
            parts[name] = parts[name][: old.start()] + new + parts[name][old.end() :]
    return zipped(parts)


@contextmanager
def without_hanging():
    """Fail a reader that loops."""
    earlier = signal.signal(signal.SIGVTALRM, lambda *_: pytest.fail("it hangs"))
    signal.setitimer(signal.ITIMER_VIRTUAL, 10)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, earlier)


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_each_is_read_or_clearly_refused(shop, tmp_path, kind):
    sound, path, outcomes = WRITERS[kind](*SHEETS), tmp_path / f"a.{kind}", set()
    for seed in range(FILES):
        chance = random.Random(seed)
        damage = with_damaged_bytes if kind == "xls" or seed % 4 == 0 else with_damaged_parts
        path.write_bytes(damage(chance, sound))
        print("seed", seed)
        context = ImportContext(shop.registry, ImportOptions())
        try:
            with without_hanging():
                outcomes.add(bool(list(read_rows(context, path, path.name))))
        except FileRefused as refusal:
            outcomes.add("refused")
            assert CLEAR.match(str(refusal)), seed  # noqa: PT017
    assert outcomes >= {True, "refused"}


def test_a_small_xls_whose_sectors_form_a_loop_is_refused(shop):
    data = bytearray(WRITERS["xls"](*SHEETS))
    # Every stream counts as short, and their table is a new sector in which 0 follows 0.
    new, (allocations,) = len(data) // 512 - 1, struct.unpack_from("<i", data, 76)
    struct.pack_into("<iii", data, 56, 1 << 20, new, 1)
    struct.pack_into("<i", data, 512 * (allocations + 1) + 4 * new, -2)
    struct.pack_into("<i", data, data.index("Root Entry".encode("utf-16-le")) + 120, 64)
    with without_hanging():
        report = shop.import_file(bytes(data) + bytes(512), name="a.xls")
    assert "it is damaged" in report["message"]
