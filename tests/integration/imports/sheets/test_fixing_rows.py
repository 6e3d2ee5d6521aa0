"""Files that leave the resolver for a spreadsheet, and come back."""

import base64
import csv
import io

import httpx
import openpyxl
import pytest

from tests.support import servers
from tests.support.resolver import Resolver, bearer, checked, counts
from tests.support.samples import link, registration, url
from tests.support.sheets import A, B, C, Cell, Sheet, links, said, text, uses, xlsx

KEYS = ["1997.10", "0042", "12/3", "42", "'42", "12-Mar", "3E5", "TRUE", "NULL", "=A1", "1" * 18]
KEYS += ["#N/A", "1,5", "50%", "_x000D_", "https://other.example/1", "A1"]


def read(content, kind):
    if kind == "csv":
        return list(csv.reader(io.StringIO(content.decode("utf-8-sig"))))
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    assert {cell.data_type for row in sheet for cell in row if cell.value} == {"s"}
    return [[cell or "" for cell in row] for row in sheet.values]


@pytest.fixture
def stocked(city):
    for key in KEYS:
        target = link(link_type="describedby", title=key, targetUrl=url("a|https://b.example/ c."))
        body = registration("/city/accession/x", target | {"hreflang": ["eng"]}, description=key)
        checked(city.root.post("/resolver", json=body | {"identificationKey": key}))
    return city


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_imports_with_no_change(stocked, tmp_path, kind):
    stocked.idr("export", "-o", tmp_path / f"all.{kind}")
    report = stocked.import_file(tmp_path / f"all.{kind}", "--mode", "replace")
    assert counts(report) == {"unchanged": len(KEYS)}
    said(report)


def test_csv_marks_only_formulas_and_keys_that_look_damaged(stocked):
    exported = {
        k: read(stocked.idr("export", "--format", k).stdout_bytes, k) for k in ("csv", "xlsx")
    }
    keys = {kind: {row[2] for row in rows[1:]} for kind, rows in exported.items()}
    assert keys["csv"] ^ set(KEYS) == {"12-Mar", "'12-Mar", "=A1", "'=A1"}
    assert keys["xlsx"] >= {"1997.10", "0042", "12/3", "12-Mar", "=A1", "1" * 18}


def test_the_refused_rows_of_a_csv_export_keep_their_keys(stocked, tmp_path):
    exported = stocked.idr("export", "--format", "csv").stdout.replace("https://ex", "htp://ex")
    report = stocked.import_file(exported, "--refused", saved := tmp_path / "refused.csv")
    assert counts(report) == {"refused": len(KEYS)}
    corrected = saved.read_text().replace("htp://ex", "https://ex")
    assert counts(stocked.import_file(corrected)) == {"unchanged": len(KEYS)}


def test_a_key_that_a_spreadsheet_spoilt_in_a_csv_export_is_refused(stocked):
    exported = stocked.idr("export", "--format", "csv").stdout
    spoilt = exported.replace(",12/3,/", ",3-Dec,/").replace(f",{'1' * 18},/", ",1.11E+17,/")
    assert counts(stocked.import_file(spoilt)) == {"unchanged": len(KEYS) - 2, "refused": 2}


FAULTY = Sheet(
    [
        ["SKU", "GTIN", "Lot", "URL (en)", "URL (fr)"],
        ["K-1", A, None, url("en"), url("fr")],
        ["K-2", B, Cell(42, "0000"), Cell("Open", link=url("b")), "soon"],
        ["=K-3", C, "NULL", url("c"), None],
    ]
)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_refused_rows_are_saved_corrected_and_imported_again(shop, tmp_path, kind):
    saved = tmp_path / f"refused.{kind}"
    report = shop.import_file(xlsx(FAULTY), "--refused", saved, name="range.xlsx")
    assert "Saved 2 refused rows" in report["output"]
    assert all("cells" not in problem for problem in report["problems"])
    header, second, third = read(saved.read_bytes(), kind)
    assert header == [*FAULTY.rows[0], "Why it was refused", "Where it was"]
    assert second[5].startswith("URL (fr): 'soon' is not")
    assert third[6].endswith("range.xlsx, row 4")
    assert third[0] == ("'=K-3" if kind == "csv" else "=K-3")

    assert counts(shop.import_file(saved)) == {"unchanged": 1, "refused": 2}
    second[4], third[2] = url("b-fr"), ""
    said(shop.import_file(xlsx(Sheet([header, second, third]))))
    assert links(shop) == {A: ["en en", "fr fr"], f"{B}/10/0042": ["b en", "b-fr fr"], C: ["c en"]}


def test_the_refused_rows_never_overwrite_the_input(shop, tmp_path):
    (path := tmp_path / "a.csv").write_text("GTIN,URL")
    assert shop.idr("import", path, "--refused", path).exit_code == 2
    assert path.read_text() == "GTIN,URL"


def download(resolver, path, **params):
    answer = checked(resolver.root.get(path, params=params)).json()
    return answer, base64.b64decode(answer["content"])


def test_the_api_takes_the_options_and_gives_the_columns_and_the_refused_rows(tmp_path):
    with Resolver.served(tmp_path) as site:
        site.install("gs1")
        options = {"link": {"Notice": "gs1:instructions,fr"}, "urlTemplate": url("{Handle}")}
        job = checked(site.root.post("/admin/imports", json=options | {"filename": "a.csv"})).json()
        table = text("GTIN,Handle,Notice,Status", f"{A},a,@n,live", f"{B},b,soon,live")
        checked(httpx.put(job["uploadUrl"], content=table, trust_env=False))
        path = f"/admin/imports/{job['id']}"
        servers.wait_for(lambda: site.root.get(path).json()["status"] == "done", what="the import")
        report = site.root.get(path).json()
        assert list(uses(report).values())[1:] == [
            "url template",
            "url (gs1:instructions, fr)",
            None,
        ]
        assert all("cells" not in problem for problem in report["problems"])
        assert links(site) == {A: ["a", "n gs1:instructions fr"], B: ["b"]}

        answer, content = download(site, f"{path}/refused")
        assert (answer["filename"], answer["nextCursor"]) == ("a-refused.xlsx", None)
        assert read(content, "xlsx")[1][:4] == [B, "b", "soon", "live"]
        site.add_scheme()
        stranger = bearer(site.issue_key("herd")["key"])
        assert site.public.get(f"{path}/refused", headers=stranger).status_code == 403


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
@pytest.mark.parametrize(
    ("namespace", "key_type", "cells", "path"),
    [
        ("gs1", "", [A, "L1", ""], f"/01/{A}/10/L1"),
        ("gs1", "gln", [A[1:], "X", ""], f"/414/{A[1:]}/254/X"),
        ("city", "local", ["0042"], "/city/local/0042"),
        ("herd", "", ["NZ00412233", "2026", ""], "/herd/tag/NZ00412233/season/2026"),
    ],
)
def test_a_template_imports_once_it_is_filled_in(city, kind, namespace, key_type, cells, path):
    city.install("gs1")
    city.add_scheme()
    asked = {"namespace": namespace, "keyType": key_type, "format": kind}
    (header,) = read(download(city, "/admin/import-template", **asked)[1], kind)
    rows = [header, [*cells, "Title", url("a"), "English", ""]]
    report = city.import_file(xlsx(Sheet(rows)), "--namespace", namespace)
    said(report)
    assert (all(uses(report).values()), city.target(path)) == (True, "a")


def test_a_refused_cell_is_cut_to_what_excel_can_hold(shop):
    refused = shop.folder / "refused.xlsx"
    shop.import_file(f"gtin,url\n{A},{url('x' * 40_000)}\n", "--refused", refused)
    assert len(openpyxl.load_workbook(refused).active["B2"].value) == 32_767
