"""Two people's whole jobs, from an empty store to labels and a backup, with no terminal."""

import os
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.test_console import enter, follow, is_headed, pick, press, sees, unfold
from tests.browser.test_files import backed_up, codes_on, made, open_section, set_up
from tests.support.samples import GTIN, G, gtin, url

COFFEE = "Highland coffee, 500 g"
NEW_SITE = "https://shop.example/"
OBJECTS = {"1998.42.1": "Théière with cranes", "77.9a, b": "Pair of vases", "L.7": "Lent mask"}


def upload(page, path, rows=None):
    if rows:
        path.write_text("\n".join(rows), "utf-8")
    open_section(page, "Import")
    page.get_by_label("Drop a file here").set_input_files(path)
    is_headed(page, "Match the columns")
    press(page, "Import")
    expect(page.get_by_role("link", name="See the records")).to_be_visible(timeout=90_000)


def find(page, text, name):
    enter(page, "Search", text)
    expect(page.get_by_role("main").get_by_text("1 record", exact=True)).to_be_visible()
    follow(page, name)
    is_headed(page, name)


def test_a_packaging_managers_job(page, site, look, tmp_path):
    page.expected_statuses = {404}  # a new record is first looked for
    set_up(page, "GS1: products, places and shipments")
    press(page, "New record")
    expect(page.get_by_role("dialog").locator("input:visible, select:visible")).to_have_count(4)
    enter(page, "Barcode number (GTIN)", GTIN[1:])
    enter(page, "Description", COFFEE)
    enter(page, "Web address", url("en/coffee"))
    pick(page, "Language", "English")
    press(page, "Add another language")
    enter(page, "Web address", url("fr/cafe"))
    pick(page, "Language", "French")
    look("new-record")
    press(page, "Create record")
    is_headed(page, COFFEE)
    assert (site.target(G), site.target(G, accept_language="fr")) == ("en/coffee", "fr/cafe")

    rows = [f"{gtin(n)},Green tea no. {n},{url(f'en/{n}')},{url(f'fr/{n}')}" for n in range(300)]
    upload(page, tmp_path / "range.csv", ["GTIN,Description,English page,French page", *rows])
    follow(page, "See the records")
    sees(page, "301 records")
    look("products")
    find(page, "HIGHLAND", COFFEE)
    open_section(page, "Records")
    find(page, GTIN[1:], COFFEE)
    press(page, "Copy the code's address")
    assert page.evaluate("navigator.clipboard.readText()") == site.base + G

    press(page, "Recall a lot")
    enter(page, "Lot numbers", "L2407")
    enter(page, "Web address of the notice", url("recall"))
    look("recall")
    press(page, "Open the recall")
    sees(page, "RecalledLot L2407")
    assert (site.target(f"{G}/10/L2407"), site.target(f"{G}/10/L2408")) == ("recall", "en/coffee")
    look("product")

    open_section(page, "Move links")
    enter(page, "Addresses that start with", url("en/"))
    enter(page, "Should start with", NEW_SITE)
    press(page, "Preview")
    is_headed(page, "301 links would change")
    sees(page, f"{url('en/0')}→ {NEW_SITE}0")
    look("move-preview")
    assert site.target(G) == "en/coffee"
    press(page, "Move 301 links")
    sees(page, "301 links moved")
    look("moved")
    assert site.location(G) == f"{NEW_SITE}coffee"
    assert site.target(G, accept_language="fr") == "fr/cafe"
    press(page, "Undo")
    press(page, "Undo it")
    sees(page, "301 records put back")
    assert site.target(G) == "en/coffee"
    open_section(page, "Move links")
    sees(page, "Undone")
    look("moves")

    open_section(page, "Records")
    enter(page, "Search", "green tea")
    sees(page, "300 records")
    follow(page, "Print labels")
    sees(page, "only this machine can reach")
    enter(page, "Module size in millimetres", "0.6")
    page.keyboard.press("Tab")
    sees(page, "About 22 mm wide")  # 29 modules and a quiet zone of 4 on each side
    sheets = made(page, "Make labels")
    look("labels")
    assert codes_on(sheets) == [f"{site.base}/01/{gtin(n)}" for n in range(300)]

    assert len(backed_up(page)) == 301
    look("backup")


def test_a_registrars_job(page, site, look, tmp_path):
    page.expected_statuses = {404}
    set_up(page, "Museum: accession and call numbers")
    rows = [f'"{key}",{title},{url(n)}' for n, (key, title) in enumerate(OBJECTS.items())]
    upload(page, tmp_path / "objects.csv", ["Accession number,Title,URL", *rows])
    follow(page, "See the records")
    pick(page, "Sort by", "Description")
    expect(page.get_by_role("cell").get_by_role("link")).to_have_text(sorted(OBJECTS.values()))
    press(page, "New record")
    expect(page.get_by_label("Accession number")).to_have_attribute("placeholder", "1998.42.1")
    press(page, "Cancel")

    find(page, "theiere", "Théière with cranes")
    unfold(page, "More")
    look("object")
    press(page, "Renumber")
    enter(page, "New accession number", "L.7")
    press(page, "Renumber")
    sees(page, "Lent mask has that identifier")
    enter(page, "New accession number", "2026.1")
    expect(page.get_by_text("has that identifier")).to_have_count(0)
    look("renumber")
    press(page, "Renumber")
    sees(page, "Formerly")
    assert site.location("/museum/accession/1998.42.1") == f"{site.base}/museum/accession/2026.1"
    assert site.target("/museum/accession/2026.1") == "0"
    follow(page, "1998.42.1")
    sees(page, "Its codes now lead to")
    look("renumbered")
    follow(page, "Try a scan")
    is_headed(page, "The visitor is sent to its new identifier (307)")

    open_section(page, "Records")
    find(page, "mask", "Lent mask")
    for is_final in (False, True):
        unfold(page, "More")
        press(page, "Withdraw")
        enter(page, "Reason", "Returned to its lender")
        enter(page, "Successor", "77.9a, b")
        look("withdraw")
        press(page, "Withdraw")
        sees(page, "Succeeded by")
        assert site.get("/museum/accession/L.7").status_code == 410
        if not is_final:
            look("withdrawn")
            press(page, "Reinstate")
            press(page, "Reinstate")
            expect(page.get_by_text("Succeeded by")).to_have_count(0)
            assert site.target("/museum/accession/L.7") == "2"
    open_section(page, "Try a scan")
    enter(page, "Identifier", "L.7")
    press(page, "Scan")
    is_headed(page, "The visitor is told that it is withdrawn (410)")
    look("scan-withdrawn")
    assert "GS1" not in page.inner_text("main").replace("(GS1's term)", "")

    open_section(page, "Records")
    sees(page, "4 records")
    look("objects")
    pick(page, "Show", "Withdrawn")
    expect(page.get_by_role("cell").get_by_role("link")).to_have_text(["Lent mask"])

    open_section(page, "Print labels")
    pick(page, "Paper", "US Letter")
    in_use = [f"{site.base}/museum/accession/{key}" for key in ("2026.1", "77.9a%2C%20b")]
    assert codes_on(made(page, "Make labels")) == in_use

    open_section(page, "Records")
    find(page, "77.9a, b", "Pair of vases")
    follow(page, "Print a label")
    pick(page, "Output", "A file for each code (SVG, in a ZIP)")
    pick(page, "Kind of code", "Data Matrix")
    sees(page, "About 17 mm wide")
    with zipfile.ZipFile(made(page, "Make labels")) as files:
        assert sorted(Path(name).suffix for name in files.namelist()) == [".csv", ".svg"]
    look("one-label")

    keys = {record["identificationKey"] for record in backed_up(page)}
    assert keys == {*OBJECTS, "2026.1"}


@pytest.mark.skipif("IDR_FIXTURES" not in os.environ, reason="IDR_FIXTURES is not set")
@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_an_object_is_found_by_its_title_among_the_mets_highlights(page, look):
    set_up(page, "Museum: accession and call numbers")
    upload(page, Path(os.environ["IDR_FIXTURES"], "catalogues", "met-highlights.csv"))
    look("met-report")
    follow(page, "See the records")
    sees(page, "1,498 records")
    look("met")
    find(page, "bryant vase", "The Bryant Vase")
