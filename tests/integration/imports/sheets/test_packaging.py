"""Workbooks as other programs pack them, and as nobody should."""

import pytest

from idr.errors import FileRefused
from idr.fileformats.workbooks import read_sheets
from tests.support.resolver import counts
from tests.support.samples import url
from tests.support.sheets import A, Cell, Sheet, links, ods, text, unzipped, xls, xlsx_parts, zipped

SHEET = Sheet([["GTIN", "URL"], [A, Cell("Open", link=url("a"))]])
PARTS, ODS = xlsx_parts(SHEET), unzipped(ods(SHEET))
RELS, CELLS = "xl/_rels/workbook.xml.rels", "xl/worksheets/0.xml"
MANIFEST = "META-INF/manifest.xml"


def renamed(change, parts=PARTS):
    return {change(name): part for name, part in parts.items()}


def edited(name, old, new, parts=PARTS):
    assert old in parts[name]
    return parts | {name: parts[name].replace(old, new)}


PACKAGES = {
    "backslashes": renamed(lambda name: name.replace("/", "\\")),
    "a first slash": renamed(lambda name: "/" + name),
    "a first dot": renamed(lambda name: "./" + name),
    "capitals": renamed(str.upper),
    "in a folder": renamed(lambda name: "Book/" + name) | {"__MACOSX/Book/._xl": "x"},
    "an .ods in a folder": renamed(lambda name: "Book/" + name, ODS | {MANIFEST: "<a/>"}),
    "no list of parts": {name: part for name, part in PARTS.items() if name != "_rels/.rels"},
    "unlisted strings": edited(RELS, '/sharedStrings"', '/other"'),
    "absolute targets": edited(RELS, 'Target="', 'Target="/xl/'),
    "targets from the top": edited(RELS, 'Target="', 'Target="xl/'),
    "targets with backslashes": edited(RELS, "worksheets/", "worksheets\\"),
    "escaped targets": renamed(
        lambda n: n.replace("0.xml", "a b.xml"), edited(RELS, "0.xml", "a%20b.xml")
    ),
    "UTF-16": {name: part.encode("utf-16") for name, part in PARTS.items()},
    "text with no type": edited(CELLS, 't="s"><v>0</v>', "><v>GTIN</v>"),
}


@pytest.mark.parametrize("parts", PACKAGES.values(), ids=PACKAGES)
def test_a_workbook_is_read_however_it_is_packed(shop, parts):
    assert shop.import_file(zipped(parts), name="a.xlsx")["problems"] == []
    assert links(shop) == {A: ["a"]}


def test_an_archive_from_windows_is_read_without_its_folders(shop):
    members = {"range\\": "", "range\\~$a.csv": "\0", "range\\a.csv": text("GTIN,URL", f"{A},@a")}
    report = shop.import_file(zipped(members), name="a.zip")
    assert (counts(report), report["problems"]) == ({"created": 1}, [])


def xls_with_a_password():
    """Its second record, of no data, becomes FILEPASS, as it is in a file with a password."""
    content = xls(SHEET)
    assert content[532:534] == b"\xe1\x00"
    return content[:532] + b"\x2f\x00" + content[534:]


WIDE = (
    '<table-row number-rows-repeated="9000">'
    '<table-cell number-columns-repeated="16000"><p>x</p></table-cell></table-row>'
)
REFUSED = {
    ".ods": (zipped({"content.xml": b"\x8f\x01", MANIFEST: "<m:encryption-data/>"}), "a password"),
    "a newer .ods": (zipped({"mimetype": "a", "encrypted-package": b"\x8f"}), "a password"),
    ".xls": (xls_with_a_password(), "a password"),
    ".xlsx": (
        xls(SHEET).replace(
            "Workbook".encode("utf-16-le") + bytes(16), "EncryptedPackage".encode("utf-16-le")
        ),
        "a password",
    ),
    ".docx": (zipped(edited("_rels/.rels", "xl/workbook", "word/document")), "a document"),
    "a lost sheet": (zipped({n: p for n, p in PARTS.items() if n != CELLS}), "it is damaged"),
    "a lost string": (zipped(edited(CELLS, "<v>0</v>", "<v>99</v>")), "it is damaged"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_gives_the_true_cause(shop, content, cause):
    assert cause in shop.import_file(content, name="a.xlsx")["message"]


def test_a_few_bytes_cannot_stand_for_endless_cells(tmp_path):
    (path := tmp_path / "a.ods").write_bytes(zipped({"content.xml": f"<table>{WIDE}</table>"}))
    with pytest.raises(FileRefused, match="far more cells"):
        sum(1 for sheet in read_sheets(path) for _ in sheet.rows)
