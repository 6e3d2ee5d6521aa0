"""Files that a real spreadsheet has opened and saved."""

import shutil
import subprocess

import pytest

from tests.support.resolver import checked, counts
from tests.support.samples import link, registration, url
from tests.support.sheets import A, B, C, Cell, Sheet, links, said, xlsx

VALUES = ["1997.10", "1997.1", "0042", "42", "12/3", "12-Mar", "March 5", "3E5", "1,000", "50%"]
VALUES += ["12:30", "(5)", "$5", "-1", "TRUE", "wahr", "=1+1", "'42", "#N/A", "1" * 18, "Tūī"]
# Comma, quote, UTF-8, from line 1; a language; and quoted cells, dates and the like all detected.
OPENINGS = {"en-US": 1033, "de-DE": 1031, "fr-FR": 1036}


@pytest.fixture(scope="module")
def save(tmp_path_factory):
    program, profile = shutil.which("soffice"), tmp_path_factory.mktemp("profile")
    assert program, "install LibreOffice"

    def saved(path, kind, language=1033):
        opening = [f"--infilter=CSV:44,34,76,1,,{language},false,true"] * (path.suffix == ".csv")
        target = "csv:Text - txt - csv (StarCalc):44,34,76" if kind == "csv" else kind
        flags = [f"-env:UserInstallation={profile.as_uri()}", "--headless", *opening]
        folder = path.parent / "saved"
        command = [program, *flags, "--convert-to", target, "--outdir", folder, path]
        subprocess.run(command, check=True, capture_output=True, timeout=180)
        return folder / f"{path.stem}.{kind}"

    return saved


@pytest.fixture
def stocked(shop):
    shop.install("museum", "city")
    for value in VALUES:
        body = registration("/city/accession/x", link(title=value), description=value)
        checked(shop.root.post("/resolver", json=body | {"identificationKey": value}))
    for path in (f"/01/{A}/10/0042", "/01/00000001234565", "/00/095298760000000019"):
        shop.register(path, link(hreflang=["en", "fr"], context=["1", "2"], active=False))
    return shop


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_a_workbook_that_is_exported_opened_and_saved_changes_nothing(
    stocked, save, tmp_path, kind
):
    stocked.idr("export", "-o", path := tmp_path / "all.xlsx")
    report = stocked.import_file(save(path, kind), "--mode", "replace")
    assert counts(report) == {"unchanged": len(VALUES) + 3}, report["output"]
    said(report)


@pytest.mark.parametrize("language", OPENINGS)
def test_a_csv_of_refused_rows_that_is_opened_and_saved_keeps_its_keys(
    stocked, save, tmp_path, language
):
    exported = stocked.idr("export", "--format", "csv", "--namespace", "city").stdout
    stocked.import_file(exported.replace("https:", "htp:"), "--refused", path := tmp_path / "a.csv")
    corrected = save(path, "csv", OPENINGS[language]).read_text().replace("htp:", "https:")
    assert counts(stocked.import_file(corrected)) == {"unchanged": len(VALUES)}


@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls"])
def test_each_kind_of_workbook_as_libreoffice_writes_it(shop, save, tmp_path, kind):
    def built(row):
        return Cell(formula=f'HYPERLINK("{url("")}"&D{row},"Open")')

    rows = [
        ["GTIN", "Lot", "URL", "Slug"],
        [A, Cell(43, '"L-"0000'), Cell("Link", link=url("a#top"))],
        [None, None, built(3), "b"],
        [Cell(int(B), "0.00E+00"), None, built(4), "c"],
        [C, Cell(formula="NA()"), url("d")],
        [C, Cell(46093, "d-mmm"), url("e")],
        [C, Cell("3-Jan", "@"), Cell(formula=f'"{url("")}"&D7', is_struck=True), "f"],
    ]
    old = Sheet([["GTIN", "URL"], [A, url("old")]], "Old", is_hidden=True)
    path = tmp_path / "range.xlsx"
    path.write_bytes(xlsx(Sheet(rows, merged=("A2:A3", "B2:B3"), hidden_rows=(4,)), old))
    report = shop.import_file(save(path, kind))
    assert links(shop) == {f"{A}/10/L-0043": ["a#top", "b"], B: ["c"], f"{C}/10/3-Jan": ["f"]}
    problems = [(3, "tied"), (4, "hidden"), (5, "#N/A"), (6, "a date"), (7, "struck out")]
    said(report, *problems, ("Old", "hidden"))
