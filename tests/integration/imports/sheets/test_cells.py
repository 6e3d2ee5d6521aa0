"""Reading the cells of workbooks and CSV files: hyperlinks, merges, formats and broken quotes."""

import pytest

from idr import limits
from tests.support.resolver import counts
from tests.support.samples import url
from tests.support.sheets import (
    WRITERS,
    A,
    B,
    C,
    Cell,
    Sheet,
    links,
    said,
    text,
    xlsx,
    xlsx_parts,
    zipped,
)

HEADER = ["GTIN", "URL"]
each_kind = pytest.mark.parametrize("write", WRITERS.values(), ids=WRITERS)


@each_kind
def test_a_hyperlink_gives_the_url_behind_its_text(shop, write):
    rows = [
        HEADER,
        [A, Cell("Link", link=url("a?x=1&y=2#top"))],
        [B, Cell("https://example.org/a-long…", link=url("a-long-one"))],
        [C, Cell(url("typed-over"), link=url("stale"))],
    ]
    said(shop.import_file(write(Sheet(rows))), (4, "a click on it leads to"))
    assert links(shop) == {A: ["a?x=1&y=2#top"], B: ["a-long-one"], C: ["typed-over"]}


@each_kind
def test_a_products_name_may_be_its_hyperlink(shop, write):
    shop.import_file(write(Sheet([["GTIN", "Name"], [A, Cell("Kettle", link=url("a"))]])))
    assert (links(shop), shop.stored(f"gs1/01/{A}.json")["description"]) == ({A: ["a"]}, "Kettle")


@each_kind
@pytest.mark.parametrize("result", ["Open", None])
def test_the_hyperlink_function(shop, write, result):
    rows = [
        ["Site", url("")],
        [*HEADER, "Slug"],
        [A, Cell(result, formula=f'HYPERLINK("{url("a")}","Open")')],
        [B, Cell(result, formula='HYPERLINK($B$1&"p/"&C4,"Open")'), "rug"],
        [C, Cell(result, formula='HYPERLINK(CONCATENATE($B$1,A5),"Open")')],
    ]
    said(shop.import_file(write(Sheet(rows))))
    assert links(shop) == {A: ["a"], B: ["p/rug"], C: [C]}


@each_kind
def test_a_hyperlink_that_cannot_be_followed_is_refused(shop, write):
    rows = [HEADER, [A, Cell("Open", formula='HYPERLINK(LOWER(A2),"Open")')]]
    said(shop.import_file(write(Sheet(rows))), (2, "formula"))
    assert links(shop) == {}


def test_a_hyperlink_function_that_was_filled_down(shop):
    first = Cell("Open", formula=f'HYPERLINK("{url("")}"&A2,"Open")')
    parts = xlsx_parts(Sheet([HEADER, [A, first], [B, Cell("Open", formula="SAME")]]))
    sheet = parts["xl/worksheets/0.xml"].replace("<f>SAME</f>", '<f t="shared" si="0"/>')
    parts["xl/worksheets/0.xml"] = sheet.replace("<f>", '<f t="shared" ref="B2:B3" si="0">')
    shop.import_file(zipped(parts))
    assert links(shop) == {A: [A], B: [B]}


@each_kind
def test_a_merged_cell_counts_for_all_its_rows(shop, write):
    rows = [
        ["GTIN", "Lot", "URL", "Language"],
        [A, "LOT7", url("en"), "en"],
        [None, None, url("fr"), "fr"],
        [None, None, url("all"), "en"],
    ]
    said(shop.import_file(write(Sheet(rows, merged=("A2:A4", "B2:B3")))))
    assert links(shop) == {f"{A}/10/LOT7": ["en en", "fr fr"], A: ["all en"]}


@each_kind
def test_a_key_merged_across_an_empty_lot_is_no_lot(shop, write):
    sheet = Sheet([["GTIN", "Lot", "URL"], [A, None, url("a")]], merged=("A2:B2",))
    said(shop.import_file(write(sheet)), (2, "repeats the key"))
    assert links(shop) == {}


def test_a_url_without_its_scheme_that_leads_elsewhere_is_warned_of(shop):
    rows = [[A, Cell("example.org", link=url("a"))], [B, Cell("example.org/b", link=url("c"))]]
    said(shop.import_file(xlsx(Sheet([HEADER, *rows]))), (3, "was read as where it leads"))
    assert links(shop) == {A: ["a"], B: ["c"]}


@each_kind
def test_an_error_value_refuses_its_row_unless_its_column_is_ignored(shop, write):
    rows = [["GTIN", "Lot", "URL", "Stock"], [A, "#N/A", url("a")], [B, None, url("b"), "#REF!"]]
    said(shop.import_file(write(Sheet(rows))), (2, "the error #N/A"))
    assert links(shop) == {B: ["b"]}


@each_kind
def test_a_formula_with_no_result_names_its_sheet_and_the_way_out(shop, write):
    rows = [["GTIN", "Lot", "URL"], [A, Cell(formula='"L"&A2'), url("a")]]
    report = shop.import_file(write(Sheet(rows, "Recalls")))
    said(report, (2, "on the sheet 'Recalls' that was saved without its result. Open the"))
    assert links(shop) == {}


@pytest.mark.parametrize(
    ("number", "code", "shown", "warning"),
    [
        (43, '"INV-"0000', "INV-0043", ""),
        (19971, r"0000\.0", "1997.1", ""),
        (1999.1, "0.00_ ", "1999.10", ""),
        (1997012, "0000-000", "1997-012", ""),
        (7, '[Blue]"A"00;"B"00', "A07", ""),
        (12, '[<10]"S"0;"L"000', "L012", ""),
        (1997.126, "0.00", "1997.13", "the number behind that is 1997.126"),
        (2001, "#,##0", "2,001", "the number behind that is 2001"),
    ],
)
@each_kind
def test_a_number_is_read_as_it_is_shown(city, write, number, code, shown, warning):
    rows = [["Accession Number", "URL"], [Cell(number, code, shown), url("a")]]
    said(city.import_file(write(Sheet(rows))), *[(2, warning)] * bool(warning))
    assert links(city) == {shown: ["a"]}


@each_kind
def test_a_fraction_is_refused_and_an_exponent_is_warned_of(city, write):
    cells = [Cell(0.5, "# ?/?", "1/2"), Cell(300000, "0.00E+00", "3.00E+05")]
    rows = [["Accession Number", "URL"], *([cell, url("a")] for cell in cells)]
    said(city.import_file(write(Sheet(rows))), (2, "a fraction"), (3, "is shown as 3.00E+05"))
    assert links(city) == {"300000": ["a"]}


@each_kind
def test_a_gtin_survives_any_format(shop, write):
    cells = [Cell(int(A), "0.00E+00", "9.53E+12"), Cell(int(B), "#,##0.00", f"{int(B):,}.00")]
    shop.import_file(write(Sheet([HEADER, *([cell, url("a")] for cell in cells)])))
    assert links(shop) == {A: ["a"], B: ["a"]}


def test_a_cell_formatted_as_text_may_look_like_a_date(city):
    rows = [["Accession Number", "URL"], [Cell("12-Mar", "@"), url("a")]]
    report = city.import_file(xlsx(Sheet([*rows, [Cell(46093, "d-mmm"), url("b")]])))
    said(report, (3, "into a date, 2026-03-12"))
    assert links(city) == {"12-Mar": ["a"]}


def test_excels_escapes_are_decoded(shop):
    rows = [[*HEADER, "Title"], [A, url("a_x000D_\n"), "One_x000D_\ntwo _x005F_x000D_"]]
    said(shop.import_file(xlsx(Sheet(rows))))
    (stored,) = shop.stored(f"gs1/01/{A}.json")["responses"]
    assert (stored["targetUrl"], stored["title"]) == (url("a"), "One\ntwo _x000D_")


@each_kind
def test_what_is_hidden_or_struck_out_is_warned_of(shop, write):
    rows = [[*HEADER, "Lot"], [A, url("a")], [B, url("b")], [C, Cell(url("c"), is_struck=True)]]
    old = Sheet([HEADER, [A, url("old")]], "2019", is_hidden=True)
    report = shop.import_file(write(Sheet(rows, hidden_rows=(3,), hidden_columns=(2,)), old))
    said(report, (3, "hidden"), ("Lot", "hidden"), (4, "struck out"), ("2019", "hidden, so"))
    assert links(shop) == {A: ["a"], B: ["b"], C: ["c"]}


@each_kind
@pytest.mark.parametrize("totals", [["Total", None, 7], ["Gesamtergebnis", 2], ["Kitchen total"]])
def test_a_row_of_totals_is_skipped(shop, write, totals):
    report = shop.import_file(write(Sheet([[*HEADER, "Stock"], [A, url("a"), 7], totals])))
    assert (counts(report), report["exit"]) == ({"created": 1, "skipped": 1}, 0)
    said(report, (3, "totals"))


def test_a_product_named_total_is_no_total(shop):
    said(shop.import_file(text("Name,GTIN,URL", f"Total,{A},")), (2, "required"))


@each_kind
def test_notes_whose_headings_happen_to_fit_do_not_stop_the_other_sheets(shop, write):
    notes = Sheet([["Code", "Link", "Website"], ["x", "y", "z"]], "Notes")
    report = shop.import_file(write(Sheet([HEADER, [A, url("a")]]), notes))
    said(report, ("Notes", "'Link' and 'Website' could each be the url column. Map one"))
    assert links(shop) == {A: ["a"]}


@each_kind
def test_a_sheet_of_links_that_is_ambiguous_stops_the_file_and_can_be_left_out(shop, write):
    other = Sheet([["GTIN", "Link", "Website"], [B, url("b"), url("c")]], "Trade")
    book = write(Sheet([HEADER, [A, url("a")]]), other)
    message = shop.import_file(book)["message"]
    assert ("On the sheet 'Trade'" in message, "--sheet" in message) == (True, True)
    assert "The sheets are: 'Links', 'Trade'" in shop.import_file(book, "--sheet=x")["message"]
    assert links(shop) == {}
    said(shop.import_file(book, "--sheet", "links"))
    assert links(shop) == {A: ["a"]}


def test_each_file_of_an_archive_is_read_and_the_others_are_named(shop):
    members = {
        "range/a.csv": text("GTIN,URL", f"{A},@a"),
        "../b.xlsx": xlsx(Sheet([HEADER, [B, url("b")], ["1", url("c")]])),
        "__MACOSX/range/._a.csv": b"\0\5\26\7",
        "README.txt": "Links for the spring range.",
        "logo.png": b"\x89PNG",
    }
    report = shop.import_file(zipped(members), name="all.zip")
    assert links(shop) == {A: ["a"], B: ["b"]}
    places = [(p["file"].partition("all.zip/")[2], p["row"]) for p in report["problems"]]
    assert places == [("../b.xlsx", 3), ("README.txt", None), ("logo.png", None)]


GOOD = Sheet([HEADER, [A, url("a")]])
PARTS = xlsx_parts(GOOD)
REPEATED = (
    '<table name="A"><table-row number-rows-repeated="9000000">'
    "<table-cell><p>x</p></table-cell></table-row></table>"
)
SHEET = "xl/worksheets/0.xml"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": text("GTIN,URL", f"{A},@a"), "b.csv": "x,y"}), "b.csv: No column"),
        (zipped({"a.pdf": "%PDF"}), "holds no table"),
        (zipped({"a.csv": zipped({"b.csv": "x"})}), "not an .xlsx workbook"),
        (xlsx(GOOD)[:-40], "damaged or cut short"),
        (WRITERS["xls"](GOOD)[:1500], "cannot be read"),
        (zipped(PARTS | {SHEET: PARTS[SHEET][:-30]}), "not an .xlsx workbook"),
        (zipped(PARTS | {SHEET: '<!DOCTYPE a [<!ENTITY b "c">]>' + PARTS[SHEET]}), "XML entity"),
        (zipped(PARTS | {SHEET: PARTS[SHEET].replace('"B2"', '"ZZZZZ2"')}), "16,384 columns"),
        (zipped({"content.xml": REPEATED}), "repeated over 10,000 times"),
        (xlsx(Sheet([])), "is empty"),
        ("<html><table><tr><td>GTIN</td></tr></table>", "a web page or XML"),
    ],
    ids=range(11),
)
def test_a_file_that_cannot_be_read_says_why_and_writes_nothing(shop, content, cause):
    report = shop.import_file(content)
    assert (report["exit"], cause in report["message"], links(shop)) == (2, True, {}), report


def test_stray_quotes_do_not_give_a_product_its_neighbours_url(shop):
    report = shop.import_file(text("GTIN,Title,URL", f"{A},Kettle,@a", f'{B},",@b', f'{C},",@c'))
    said(report, (3, "unclosed quote"), (4, "unclosed quote"))
    assert links(shop) == {A: ["a"]}


def test_lines_that_may_be_rows_joined_by_quotes_are_warned_of(city):
    table = text("Object Number,Title,Slug", 'A1,",a', 'A2,",b')
    said(city.import_file(table, "--url-template", url("{Slug}")), (2, "joined by quotes"))


@pytest.mark.parametrize("line", ["One line of a long text", "Red, green, and blue", url("x")])
def test_a_huge_cell_of_many_lines_is_one_refused_row(shop, line):
    cell = "\n".join([line] * 7000)
    report = shop.import_file(text("GTIN,Title,URL", f'{A},"{cell}",@a', f"{B},Rug,@b"))
    said(report, (2, "over 128 kB"))
    assert links(shop) == {B: ["b"]}


def test_a_stray_quote_far_from_the_next_loses_only_its_row(shop):
    rows = [f"{B},{'Rug ' * 30},@b"] * 1200
    table = text("GTIN,Title,URL", f'{A},"Open,@a', *rows, f'{C},12",@c')
    assert counts(shop.import_file(table)) == {"created": 2, "unchanged": 1199, "refused": 1}


@pytest.mark.parametrize("row", ['"{}","a ""b""","@a"', '{},"two\nlines",@a', '{},12" rule,@a'])
def test_a_quoted_file_over_the_limit_is_refused_before_a_row_is_read(shop, monkeypatch, row):
    monkeypatch.setattr(limits, "IMPORT_ROWS", 50)
    monkeypatch.delattr("idr.imports.readers.delimited.read_delimited")
    report = shop.import_file(text("GTIN,Title,URL", *[row.format(A)] * 400))
    assert "over the limit of 50 rows" in report["message"]


def test_lines_inside_cells_do_not_count_as_rows(shop, monkeypatch):
    monkeypatch.setattr(limits, "IMPORT_ROWS", 50)
    title = "\n".join("x" * 300)
    assert shop.import_file(text("GTIN,Title,URL", f'{A},"{title}",@a'))["exit"] == 0
