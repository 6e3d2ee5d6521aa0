"""Keys and targets as people and scanners give them."""

import json

import pytest

from idr.domain import aat
from tests.support.resolver import BASE
from tests.support.samples import url
from tests.support.sheets import A, B, Sheet, links, said, text, xlsx

PRINTED = f"{A[1]} {A[2:8]} {A[8:]}"


def one(resolver, key, *flags, column="GTIN"):
    return resolver.import_file(text(f"{column};URL", f"{key};@a"), *flags)


@pytest.mark.parametrize(
    ("cell", "record"),
    [
        *[
            (cell, A)
            for cell in (PRINTED, PRINTED.replace(" ", "-"), f"EAN {A[1:]}", f"]E0{A[1:]}")
        ],
        *[(f"{int(A):,}".replace(",", mark), A) for mark in ",.'\u202f"],
        *[(cell, A) for cell in (f"(01){A}", f"01{A}", f"{BASE}/01/{A}", f"{BASE}/gs1/gtin/{A}")],
        (f"(01){A}(10)AB12(17)271231", f"{A}/10/AB12"),
        (f"]d201{A}10AB12\x1d17271231", f"{A}/10/AB12"),
        (f"{BASE}/01/{A}/10/AB12?17=271231", f"{A}/10/AB12"),
    ],
)
@pytest.mark.parametrize("column", ["GTIN", "Scanned"])
def test_a_key_as_it_is_printed_or_scanned(shop, column, cell, record):
    said(one(shop, cell, column=column), (2, "was read as"))
    assert links(shop) == {record: ["a"]}


def test_another_resolvers_digital_link_gives_its_key(shop):
    said(one(shop, f"https://id.example.net/01/{A}/21/S%2F1"), (2, "was read as"))
    assert links(shop) == {f"{A}/21/S%2F1": ["a"]}


def test_a_scanners_separator_survives_a_workbook(shop):
    rows = [["Code", "URL"], [f"]d201{A}10AB12_x001D_17271231", url("a")]]
    said(shop.import_file(xlsx(Sheet(rows))), (2, "without '17=271231'"))
    assert links(shop) == {f"{A}/10/AB12": ["a"]}


def test_a_lot_in_the_key_must_agree_with_its_column(shop):
    rows = [f"(01){A}(10)L1,L1,V,@a", f"(01){B}(10)L1,L2,,@b"]
    report = shop.import_file(text("GTIN,Lot,CPV,URL", *rows))
    said(report, (2, "was read as"), (3, "given twice"))
    assert links(shop) == {f"{A}/22/V/10/L1": ["a"]}


@pytest.mark.parametrize("cell", [PRINTED[:-1] + "0", f"(01){A[:-1]}0", "(01)12", f"{A} {B}"])
def test_what_the_check_digit_does_not_confirm_is_refused(shop, cell):
    assert (one(shop, cell)["exit"], links(shop)) == (1, {})


def test_an_exponent_that_keeps_every_digit(shop):
    one(shop, f"{A[1]}.{A[2:]}e12")
    assert links(shop) == {A: ["a"]}


@pytest.mark.parametrize(
    ("column", "cell", "key", "warning"),
    [
        ("UPC", "01234565", "00012345000065", "As a GTIN-8 it would be 00000001234565"),
        ("UPC Code", "1234565", "00012345000065", "read as a UPC-E"),
        ("UPC-E", "123456", "00012345000065", "read as a UPC-E"),
        ("GTIN", "04252614", "00042100005264", "read as a UPC-E"),
        ("GTIN", "0 123456 5", "00012345000065", "was read as"),
        ("GTIN", "01234565", "00000001234565", "As a UPC-E it would be 00012345000065"),
        ("EAN-8", "01234565", "00000001234565", ""),
        ("UPC", "95200002", "00000095200002", ""),
    ],
)
def test_eight_digits_are_a_upc_e_where_the_column_or_the_check_says(
    shop, column, cell, key, warning
):
    said(one(shop, cell, column=column), *[(2, warning)] * bool(warning))
    assert shop.target(f"/01/{key}") == "a"


def test_the_zero_that_a_lookup_gives_for_an_empty_lot_is_warned_of(shop):
    said(shop.import_file(text("GTIN,Lot,URL", f"{A},0,@a")), (2, "may stand for none"))


def test_a_url_of_ours_gives_its_key_and_another_is_warned_of(city):
    said(one(city, f"{BASE}/city/accession/TX%2F1", column="id"), (2, "read as /accession/TX/1"))
    said(one(city, f"{BASE}/town/accession/TX1", column="id"), (2, "names no identifier of city"))
    other = one(city, "https://other.example/o/2", "--key-type", "local", column="id")
    said(other, (2, "is not a URL of this resolver"))
    assert list(links(city)) == ["TX%2F1", "https:%2F%2Fother.example%2Fo%2F2"]


@pytest.mark.parametrize("lot", ["NULL", "N/A", "nan", "-", "#NV", "all", "ditto", "k.A."])
def test_a_stand_in_for_a_lot_is_refused_unless_it_is_marked(shop, lot):
    assert shop.import_file(text("GTIN,Lot,URL", f"{A},{lot},@a"))["exit"] == 1
    assert links(shop) == {}
    if lot != "#NV":  # which GS1 does not allow
        said(shop.import_file(text("GTIN,Lot,URL", f"{A},'{lot},@a")))
        assert list(links(shop)) == [f"{A}/10/{lot.replace('/', '%2F')}"]


@pytest.mark.parametrize(
    ("key", "warning"),
    [
        *[(key, "a date") for key in ("12. Mrz", "12-mars", "12.03.2026", "3/12/26", "2026-03-12")],
        *[(key, "a date") for key in ("Okt 97", "12-dic", "mrt-26", "12:03:00")],
        *[("1234,0", "whole number"), ("L1-L9", "a list"), ("sho.example/a", "not a URL of")],
        *[("1234.0", "whole number"), ("L1,L2", "a list"), ("1997.1, 1997.2", "a list")],
        *[(key, "") for key in ("1997.10", "29.10.12", "77.9a, b", "12/3", "2E10", "'3/12/26")],
    ],
)
def test_a_key_that_a_spreadsheet_may_have_spoilt_is_warned_of(city, key, warning):
    said(one(city, key, column="Accession Number"), *[(2, warning)] * bool(warning))
    assert list(links(city)) == [key.lstrip("'").replace("/", "%2F")]


@pytest.mark.parametrize(
    ("cell", "targets", "warnings"),
    [
        *[
            (f"@a{gap}@b", ["a", "b"], ["2 addresses", "tied"])
            for gap in ("|", ", ", ";", "\n", " ")
        ],
        ("https://https://example.org/a", ["a"], ["twice"]),
        ("example.org/a", ["a"], ["no https://"]),
        ("www.example.org", ["https://www.example.org"], ["no https://"]),
        *[(cell, ["a"], []) for cell in ("<@a>", "[Kettle](@a)", '=HYPERLINK(""@a"",""Open"")')],
        ("@go?to=@a", [f"go?to={url('a')}"], []),
        ("@a@b", [f"a{url('b')}"], ["second address"]),
        ("@a (old)", ["a (old)"], ["a space"]),
        ("@a.", ["a."], ["punctuation"]),
        *[(cell, [], ["not an absolute"]) for cell in ("manual.pdf", "kettle", "/products/a")],
        ("see @a", [], ["words beside"]),
        ("@a-very-lo...", [], ["cut short"]),
    ],
)
def test_targets(shop, cell, targets, warnings):
    report = shop.import_file(text("GTIN,URL", f'{A},"{cell}"'))
    said(report, *((2, warning) for warning in warnings))
    assert links(shop).get(A, []) == targets


def linked_art(*identified_by):
    thing = {"id": url("o"), "type": "HumanMadeObject", "identified_by": list(identified_by)}
    return json.dumps(thing)


@pytest.mark.parametrize(
    ("members", "repair"),
    [
        ({"type": "identifier"}, "read the type identifier as Identifier"),
        ({"type": ["crm:E42_Identifier"]}, "as Identifier"),
        ({}, "gave it a type"),
        ({"type": "Identifier", "content": 42}, "made content a string"),
    ],
)
def test_a_linked_art_identifier_with_a_slip_is_mended(city, members, repair):
    kind = {"id": aat.ACCESSION_NUMBER, "type": "Type"}
    record = linked_art({"content": "42", "classified_as": [kind], **members})
    said(city.import_file(record, name="a.json"), (1, repair))
    assert city.get("/linked-art/city/accession/42").json()["type"] == "Identifier"


def test_nothing_but_a_name_is_passed_over_in_silence(city):
    record = linked_art({"type": "name", "content": "Pot"}, {"type": "Note"}, "A1", {"content": 1})
    report = city.import_file(record, name="a.json")
    said(report, (1, "its type is 'Note'"), (1, "not an object"), (1, "no key type has its class"))


@pytest.mark.parametrize(
    ("template", "cell", "target", "warning"),
    [
        (url("{To}"), "www.cafe.html", url("www.cafe.html"), ""),
        (url("{To}"), "/new/a", url("new/a"), ""),
        (url("{To}"), "https://other.example/b?c=%20", "https://other.example/b?c=%20", ""),
        ("https://example.org{To}", "HTTP://other.example/b", "HTTP://other.example/b", ""),
        (url("{To}"), "//other.example/b", "https://other.example/b", "no https://"),
        (url("{To}"), "www.other.example/b", "https://www.other.example/b", "no https://"),
        (url("p/{To}?a=1"), "https://other.example/b", "https://other.example/b", "not used"),
        (url("view?u={To}"), "https://b.example/c", url("view?u=https%3A%2F%2Fb.example%2Fc"), ""),
        ("{To}/manual", "https://other.example/b", "https://other.example/b/manual", ""),
    ],
)
def test_a_template_never_bends_a_whole_url(shop, template, cell, target, warning):
    report = shop.import_file(f"GTIN,To\n{A},{cell}", "--url-template", template)
    said(report, *[(2, warning)] * bool(warning))
    assert shop.stored(f"gs1/01/{A}.json")["responses"][0]["targetUrl"] == target
