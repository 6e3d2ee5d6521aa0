"""A packaging manager's import, with no terminal."""

import openpyxl
from playwright.sync_api import expect

from tests.browser.test_console import SCRIPT, enter, press, sign_in
from tests.support.samples import gtin, url
from tests.support.sheets import A, B, Sheet, links, text, xlsx


def start(page, site):
    site.install("gs1")
    sign_in(page)
    page.get_by_role("navigation").get_by_role("link", name="Import").click()


def choose(page, path):
    page.get_by_label("Drop a file here").set_input_files(path)


def download(page, name, folder):
    with page.expect_download() as started:
        press(page, name)
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path, openpyxl.load_workbook(path)


def test_a_template_is_filled_in_and_its_refused_row_corrected(page, site, look, tmp_path):
    start(page, site)
    path, book = download(page, "Download an empty template", tmp_path)
    book.active.append([A, None, None, "Kettle", url("a"), "French"])
    book.active.append([B, None, None, "Rug", "soon"])
    book.save(path)
    choose(page, path)
    expect(page.get_by_role("cell", name="Kettle")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_text("GTIN → Identifier; Lot → Lot")).to_be_visible()
    expect(page.get_by_role("link", name="gs1-template.xlsx")).to_be_visible()
    look("refused-rows")

    path, book = download(page, "Download the refused rows", tmp_path)
    assert "'soon' is not" in book.active["H2"].value
    choose(page, path)
    expect(page.get_by_role("cell", name="soon", exact=True)).to_be_visible()
    book.active["E2"] = url("b")
    book.save(path)
    press(page, "Import")
    expect(page.get_by_text("The file has changed since it was chosen")).to_be_visible()
    choose(page, [])
    choose(page, path)
    press(page, "Import")
    expect(page.get_by_role("link", name="gs1-template-refused.xlsx")).to_be_visible()
    assert links(site) == {A: ["a fr"], B: ["b"]}


def test_the_matcher_says_what_it_read_and_names_its_own_controls(page, site, look, tmp_path):
    start(page, site)
    path = tmp_path / "shop.csv"
    path.write_text(text(f"Barcode,Handle,Notice (x),Status,{SCRIPT}", f"{A},kettle,@n,draft,x"))
    choose(page, path)
    expect(page.get_by_text("Map one under “Web address column”")).to_contain_text("“URL template”")

    enter(page, "URL template", url("{Handle}"))
    page.keyboard.press("Tab")
    expect(page.get_by_text("say which under “Columns of links”")).to_be_visible()
    expect(page.get_by_text("map it under “Active column”")).to_be_visible()
    expect(page.get_by_role("cell", name="Ignored", exact=True)).to_have_count(3)
    assert "--" not in page.inner_text("main")
    look("matcher")

    enter(page, "Language of “Notice (x)”", "French")
    enter(page, "Link type of “Notice (x)”", "manual")
    page.get_by_label("Active column").select_option("Status")
    expect(page.get_by_role("cell", name="Web address (gs1:instructions, fr)")).to_be_visible()
    press(page, "Import")
    expect(page.get_by_role("link", name="See the records")).to_be_visible()
    assert links(site) == {A: ["kettle off", "n gs1:instructions fr off"]}


def test_a_sheet_in_doubt_is_left_out(page, site, tmp_path):
    start(page, site)
    trade = Sheet([["GTIN", "Link", "Website"], [B, url("b"), url("c")]], "Trade")
    wide = Sheet([["GTIN", "URL en", "URL fr"], [A, url("en"), url("fr")]])
    (path := tmp_path / "range.xlsx").write_bytes(xlsx(wide, trade))
    choose(page, path)
    expect(page.get_by_text("name the one to read under “Sheet”")).to_be_visible()
    page.get_by_label("Sheet", exact=True).select_option("Links")
    page.get_by_label("Make links of “URL fr”").uncheck()
    press(page, "Import")
    expect(page.get_by_role("link", name="See the records")).to_be_visible()
    assert links(site) == {A: ["en en"]}


def test_rows_are_told_from_links_and_like_problems_are_grouped(page, site, look, tmp_path):
    start(page, site)
    rows = [f"{gtin(n)},@en{n},www.example.org/{n},@de{n}" for n in range(300)]
    (path := tmp_path / "wide.csv").write_text(text("GTIN,URL en,URL fr,URL de", *rows, "1,@a,,"))
    choose(page, path)
    press(page, "Import")
    expect(page.get_by_text("These count links: the file has 301 rows")).to_be_visible()
    expect(page.locator("dl.counts")).to_contain_text("Created900")
    expect(page.get_by_role("row").filter(has_text="had no https://")).to_have_count(1)
    expect(page.get_by_role("row").filter(has_text="Row\u00a0302")).to_contain_text("Refused")
    assert page.evaluate("document.documentElement.scrollHeight") < 5000
    look("grouped-problems")
    page.get_by_text("299 more like this").click()
    press(page, "Show more of these")
    expect(page.get_by_text("example.org/100'")).to_be_visible()
