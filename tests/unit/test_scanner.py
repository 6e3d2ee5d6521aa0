"""Identifiers as scanners and people give them."""

import json
from contextlib import suppress
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from idr.domain.identifiers import scanner_input
from idr.domain.identifiers.identifier import pair_up, split_path
from idr.errors import InvalidInput

GTIN = "09521234000013"
G = f"/01/{GTIN}"
BASE = "https://id.example.com/r"
SET_82 = "!\"%&'()*+,-./:;=?_0123456789ABCXYZabcxyz"


@pytest.mark.parametrize(
    "text",
    [
        f"(01){GTIN}(10)AB12(17)271231",
        f"(17)271231(10)AB12(01){GTIN[1:]}",
        "(01) 0 9521234 00001 3\n(10) AB12\n(17) 271231",
        f"[01]{GTIN}[10]AB12[17]271231",
        f"（01）{GTIN}（１０）AB12（17）271231",
        f"(01){GTIN}(10)AB12\x1d(17)271231(10)AB12",
        *(f"{prefix}01{GTIN}10AB12\x1d17271231" for prefix in ("]d2", "]C1", "]Q3", "]e0", "")),
        *(
            f"01{GTIN}10AB12{mark}17271231"
            for mark in ("<GS>", "{GS}", "␝", "^", "~", "|", r"\x1d")
        ),
        f"\x1d01{GTIN}\x1d1727123110AB12\x1d\r\n",
        f"01{GTIN}1727123110AB12",
        f"1727123101{GTIN}10AB12",
        f"]e001{GTIN}|]e01727123110AB12",
    ],
)
def test_an_element_string_gives_a_path_and_data_attributes(text):
    parsed = scanner_input.parse(text)
    assert (parsed.form, parsed.path, parsed.query) == ("elements", f"{G}/10/AB12", "17=271231")
    assert parsed.pairs == (("01", GTIN), ("10", "AB12"))


@pytest.mark.parametrize(
    ("text", "path", "query"),
    [
        (f"(21)S/1(10)L(22)V(01){GTIN}", f"{G}/22/V/10/L/21/S%2F1", ""),
        (f"(01){GTIN}(10)L(235)T", f"{G}/235/T", "10=L"),
        (f"(01){GTIN}(10)A(1)B\\(17)", f"{G}/10/A%281%29B%2817%29", ""),
        (f"(01){GTIN}(99)A&B+C(3103)000195", G, "99=A%26B%2BC&3103=000195"),
        (f"]C10095201234567891234502{GTIN}3725", "/00/952012345678912345", f"02={GTIN}&37=25"),
        ("(414)9521234000013(254)7", "/414/9521234000013/254/7", ""),
    ],
)
def test_qualifiers_take_their_order_and_the_rest_goes_in_the_query(text, path, query):
    parsed = scanner_input.parse(text)
    assert (parsed.path, parsed.query) == (path, query)


@pytest.mark.parametrize(
    ("text", "path"),
    [
        ("9 521234 000013", G),
        ("9\u202f521234\u00a0000013 >", G),
        ("９５２１２３４００００１３", G),
        ("]E09521234000013\r", G),
        ("]I109521234000013", G),
        ("]E3952123400001351995", G),
        ("9 521234 000013 51995", G),
        ("ISBN 978-0-306-40615-7", "/01/09780306406157"),
        ("0 36000 29145 2", "/01/00036000291452"),
        ("9520 0002", "/01/00000095200002"),
        ("0 425261 4", "/01/00042100005264"),
        ("04252614", "/01/00042100005264"),
        ("9 5201234 567891234 5", "/00/952012345678912345"),
        ("1985 20", ""),
    ],
)
def test_digits_are_read_as_printed(text, path):
    parsed = scanner_input.parse(text)
    assert (parsed.form, parsed.path) == ("digits", path)


@pytest.mark.parametrize(
    ("text", "path", "query"),
    [
        (f"{BASE}{G}?17=271231#top", G, "17=271231"),
        (f"]Q1{BASE.upper()}{G}\n", G, ""),
        (f"<http://id.example.com/r{G}>", G, ""),
        (f"id.example.com/r{G}", G, ""),
        (f"{BASE}/api/v4/gs1{G}", f"/gs1{G}", ""),
        (f"https://brand.example/shop/en{G}", f"/shop/en{G}", ""),
        (f"/gtin/{GTIN[1:]}?x=1", f"/gtin/{GTIN[1:]}", "x=1"),
    ],
)
def test_a_url_gives_its_path_and_the_digital_link_at_its_end(text, path, query):
    parsed = scanner_input.parse(text, BASE)
    assert (parsed.path, parsed.query, parsed.pairs) == (path, query, (("01", GTIN),))


@pytest.mark.parametrize(
    "text", ["27.474A", "NZ00412233", "(1985)20", "A|B", "4011 Bananas, loose"]
)
def test_anything_else_is_a_bare_key(text):
    assert scanner_input.parse(f" ]C0{text}\n") == scanner_input.ScannerInput("text", text)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("(10)AB12", "holds no key"),
        (f"(01){GTIN}(10)A(10)B", r"\(10\) is given twice"),
        (f"(01){GTIN}(17)2712", "should have 6 characters, not 4"),
        (f"(01){GTIN}(10)", "has no value"),
        (f"]d201{GTIN}89X", "'89X' does not start with an Application Identifier"),
        ("1" * 9000, "over the limit"),
    ],
    ids=range(6),
)
def test_a_broken_element_string_is_refused_with_the_cause(text, problem):
    with pytest.raises(InvalidInput, match=problem):
        scanner_input.parse(text)


def test_the_syntax_engines_element_strings_give_its_uris(fixtures):
    cases = json.loads((fixtures / "standards/digital-link-cases.json").read_text())
    valid = [case for case in cases if case["valid"]]
    assert len(valid) > 50
    for case in valid:
        assert (
            scanner_input.parse(case["element_string"]).pairs
            == scanner_input.parse(case["uri"]).pairs
        ), case


@given(*[st.text(SET_82, min_size=1, max_size=20)] * 3)
def test_values_come_through_unchanged(lot, serial, note):
    raw = scanner_input.parse(f"]d201{GTIN}21{serial}\x1d99{note}\x1d10{lot}")
    assert pair_up(split_path(raw.path)) == [("01", GTIN), ("10", lot), ("21", serial)]
    assert parse_qsl(raw.query) == [("99", note)]
    lot, serial, note = (value.replace("(", "\\(") for value in (lot, serial, note))
    assert scanner_input.parse(f"(01){GTIN}(21){serial}(99){note}(10){lot}")[2:] == raw[2:]


PIECES = ["]d2", "]E3", "(01)", "01", GTIN, "(10)", "8004", "\x1d", "/", "%", "https://", " ", "0"]


@given(st.lists(st.sampled_from([*PIECES, "\ud800"]) | st.text(max_size=3)).map("".join))
def test_any_text_is_read_or_refused(text):
    with suppress(InvalidInput):
        parsed = scanner_input.parse(text, BASE)
        assert parsed.path[:1] in ("", "/")
        assert parsed.form != "elements" or pair_up(split_path(parsed.path)) == list(parsed.pairs)
