"""A file gives the same result however it was saved."""

import csv
import gzip
import io
import json
from datetime import datetime

import openpyxl
import pytest

from tests.support.resolver import counts
from tests.support.samples import GTIN, G, link, registration, url

UPC = "00012345678905"
HEADER = ["GTIN", "Target URL", "Title", "Active"]
ROWS = [
    [GTIN, url("a"), "Café “crème”; 500 g, ground", "true"],
    [UPC, url("b"), 'Two\nlines, "quoted"', "true"],
    [GTIN, url("c"), "Old", "false"],
]
EXPECTED = {
    f"gs1/01/{UPC}.json": [(url("b"), 'Two\nlines, "quoted"', True)],
    f"gs1/01/{GTIN}.json": [(url("a"), ROWS[0][2], True), (url("c"), "Old", False)],
}


def delimited(rows, separator=",", end="\n"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator="\r\n").writerows(rows)
    return text.getvalue().replace("\r\n", "\n").replace("\n", end)


def workbook(rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell, number_format in (formats or {}).items():
        book.active[cell].number_format = number_format
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def registrations(rows):
    return [
        registration(
            G, {"targetUrl": target, "title": title, "active": active}, identificationKey=key
        )
        for key, target, title, active in rows
    ]


def dumps(value, **options):
    return json.dumps(value, ensure_ascii=False, **options)


def version_3(rows):
    links = ({"linktype": "gs1:pip", "href": t, "title": n, "active": a} for _, t, n, a in rows)
    return [{"anchor": f"/01/{row[0]}", "links": [k]} for row, k in zip(rows, links, strict=True)]


def linkset(rows):
    contexts = [
        {
            "anchor": f"https://id.example/01/{key}",
            "https://gs1.org/voc/pip": [{"href": t, "title": n}],
        }
        for key, t, n, _ in rows
    ]
    return {"linkset": contexts}


TEXTS = {
    "csv": lambda rows: delimited([HEADER, *rows]),
    "tsv": lambda rows: delimited([HEADER, *rows], "\t"),
    "json": lambda rows: dumps(registrations(rows), indent=1),
    "jsonl": lambda rows: "\n".join(map(dumps, registrations(rows))),
    "flat.json": lambda rows: dumps([dict(zip(HEADER, row, strict=True)) for row in rows]),
    "ce.json": lambda rows: dumps(version_3(rows), indent=1),
    "linkset.json": lambda rows: dumps(linkset(rows), indent=1),
}
SAVES = {
    "clean": lambda text: text.encode(),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE, no mark": lambda text: text.encode("utf-16-be"),
    "Windows-1252": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "blank lines around": lambda text: f"\n \n{text}\n\n".encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzipped UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
}
TABLES = {"csv": delimited, "tsv": lambda rows: delimited(rows, "\t"), "xlsx": workbook}
LAYOUTS = {
    "clean": [HEADER, *ROWS],
    "a title above": [["Links, December"], [], HEADER, *ROWS],
    "empty rows": [HEADER, [], ROWS[0], ["", "", "", ""], [" "], *ROWS[1:], []],
    "header in another case": [["gtin", "TARGET_URL", "title", "ACTIVE"], *ROWS],
    "spaces in the header": [[f" {name} " for name in HEADER], *ROWS],
    "empty columns": [["", *row, "", ""] for row in [HEADER, *ROWS]],
    "columns reordered": [row[::-1] for row in [HEADER, *ROWS]],
}
VALUES = {
    "stray spaces": [[f" {cell}\u00a0" for cell in row] for row in ROWS],
    "lost zeros": [[row[0].lstrip("0"), *row[1:]] for row in ROWS],
    "a number": [[int(row[0]), *row[1:]] for row in ROWS],
    "a number with .0": [[f"{int(row[0])}.0", *row[1:]] for row in ROWS],
    **{
        f"{yes}/{no}": [[*row[:3], yes if row[3] == "true" else no] for row in ROWS]
        for yes, no in [("Y", "N"), ("yes", "no"), ("TRUE", "FALSE"), (1, 0), (True, False)]
    },
}


def check(shop, content, name):
    report = shop.import_file(content, name=name)
    assert (counts(report), report["exit"]) == ({"created": 3}, 0), report
    found = {
        key: [(k["targetUrl"], k["title"], k["active"]) for k in shop.stored(key)["responses"]]
        for key in shop.store.keys("gs1/")
    }
    if "linkset" in name:  # a linkset cannot say that a link is inactive
        assert found == {key: [(*k[:2], True) for k in links] for key, links in EXPECTED.items()}
    else:
        assert found == EXPECTED


@pytest.mark.parametrize("save", SAVES)
@pytest.mark.parametrize("kind", TEXTS)
def test_encodings_and_line_ends(shop, kind, save):
    check(shop, SAVES[save](TEXTS[kind](ROWS)), f"links.{kind}")


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("kind", TABLES)
def test_layouts(shop, kind, layout):
    check(shop, TABLES[kind](LAYOUTS[layout]), f"links.{kind}")


@pytest.mark.parametrize("values", VALUES)
@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx", "json", "jsonl", "flat.json"])
def test_values(shop, kind, values):
    rows = VALUES[values]
    check(shop, workbook([HEADER, *rows]) if kind == "xlsx" else TEXTS[kind](rows), f"links.{kind}")


@pytest.mark.parametrize(
    "text",
    [
        delimited([HEADER, *ROWS], ";"),
        delimited([HEADER, *ROWS], "\t"),
        delimited([HEADER, *ROWS], "|"),
        "sep=;\n" + delimited([HEADER, *ROWS], ";"),
        delimited([HEADER, *ROWS]).replace(',"', ', "').replace('",t', '" ,t'),
        delimited([HEADER, *([f'="{row[0]}"', *row[1:]] for row in ROWS)]),
        delimited([HEADER, *([f"'{row[0]}", *row[1:]] for row in ROWS)]),
        delimited([HEADER, *ROWS]).replace(GTIN, "9.529876543219E+12"),
    ],
    ids=[
        "semicolons",
        "tabs",
        "bars",
        "sep hint",
        "spaced quotes",
        "formula",
        "apostrophe",
        "exact E",
    ],
)
def test_other_forms_of_a_csv(shop, text):
    check(shop, text, "links.csv")


@pytest.mark.parametrize(
    ("kind", "key", "cause"),
    [
        *((kind, "9.50600E+12", "scientific notation") for kind in TABLES),
        *((kind, date, "date") for kind in TABLES for date in ("3-Jan", "Mar-97", "1/3/1997")),
        ("xlsx", datetime(1997, 1, 3), "turned this into a date"),
        ("xlsx", 952987654321900017, "lost its last digits"),
    ],
)
def test_what_cannot_be_recovered_is_refused_with_its_cause(herd, kind, key, cause):
    rows = [["Title of the sheet"], ["name", "url"], ["A1", url("a")], [], [key, url("b")]]
    report = herd.import_file(TABLES[kind](rows), name=f"links.{kind}")
    (problem,) = report["problems"]
    assert (counts(report), report["exit"]) == ({"created": 1, "refused": 1}, 1)
    assert (problem["row"], problem["column"], cause in problem["message"]) == (5, "name", True)


@pytest.mark.parametrize("kind", ["json", "jsonl"])
def test_a_json_key_that_is_a_fraction_is_refused(shop, kind):
    report = shop.import_file(TEXTS[kind]([[9.506e12, *ROWS[0][1:]], ROWS[1]]), name=f"a.{kind}")
    assert counts(report) == {"created": 1, "refused": 1}
    assert "may have lost digits" in report["problems"][0]["message"]


def test_a_number_keeps_the_zeros_that_its_format_shows(herd):
    rows = [["name", "url"], [1982.5, url("a")], [42, url("b")], [7.5, url("c")]]
    report = herd.import_file(workbook(rows, {"A2": "0.00", "A3": "0000"}), name="a.xlsx")
    assert [herd.target(f"/herd/name/{key}") for key in ("1982.50", "0042", "7.5")] == list("abc")
    assert [(p["row"], p["severity"]) for p in report["problems"]] == [(4, "warning")]


@pytest.mark.parametrize(
    ("bad_line", "cause"),
    [
        (f'B,{url("b")},"Unclosed', "unclosed quote"),
        (f"B,{url('b')},One, two", "more cells"),
        (f"B,{url('b')},Caf\udce9", "not valid text"),
        (f"B,{url('b')},{'x' * 140_000}", "128 kB"),
        ("B", "required"),
    ],
    ids=range(5),
)
def test_one_bad_row_never_stops_the_rest(herd, bad_line, cause):
    lines = [
        "name,url,title",
        f"A,{url('a')},Tūī",
        bad_line,
        f"C,{url('c')},é",
        f'D,{url("d")},"x, y"',
    ]
    report = herd.import_file("\n".join(lines).encode(errors="surrogateescape"))
    assert counts(report) == {"created": 3, "refused": 1}
    assert [(p["row"], cause in p["message"]) for p in report["problems"]] == [(3, True)]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_quotes_in_a_file_that_does_not_quote_are_text(herd, separator):
    titles = ['"Skull" no. 19', '12" ruler', "Plain"]
    rows = [
        ["name", "title", "url"],
        *([f"K{n}", title, url("a")] for n, title in enumerate(titles)),
    ]
    herd.import_file("\n".join(separator.join(row) for row in rows))
    assert [herd.stored(f"herd/name/K{n}.json")["description"] for n in range(3)] == titles


def test_stray_quotes_do_not_pair_up_across_the_rows_of_a_tsv(herd):
    text = f'name\ttitle\turl\nA\t"Open\t{url("a")}\nB\t12"\t{url("b")}\n'
    assert counts(herd.import_file(text)) == {"created": 2}


def test_a_broken_line_of_json_refuses_only_itself(shop):
    good = dumps(registration(G, link()))
    report = shop.import_file(f'{{"broken\n\n{good}\n[1]\n{{"a": 1}}\n', name="a.jsonl")
    assert counts(report) == {"created": 1, "refused": 3}
    assert [p["row"] for p in report["problems"]] == [1, 4, 5]


CODE_PAGES = {
    "windows-1250": "Żółta łyżka stołowa",
    "windows-1251": "Чайник электрический",
    "windows-1253": "Βραστήρας νερού",
    "gbk": "电热水壶",
    "cp932": "ケトル",
    "cp949": "전기 주전자",
}


@pytest.mark.parametrize("code_page", CODE_PAGES)
@pytest.mark.parametrize("kind", TEXTS)
def test_another_code_page_is_never_garbled(shop, kind, code_page):
    title = CODE_PAGES[code_page]
    text = TEXTS[kind]([[GTIN, url("a"), title, "true"], [UPC, url("b"), "Plain", "true"]])
    content, name = text.encode(code_page), f"links.{kind}"

    guessed = shop.import_file(content, name=name)
    assert counts(guessed) == {"created": 1, "refused": 1}
    assert "set the encoding" in guessed["output"]

    told = shop.import_file(content, "--encoding", code_page, name=name)
    assert (counts(told), told["problems"]) == ({"created": 1, "unchanged": 1}, [])
    assert shop.stored(f"gs1/01/{GTIN}.json")["responses"][0]["title"] == title


@pytest.mark.parametrize("saved_as", ["utf-8", "utf-16"])
def test_a_unicode_file_ignores_the_code_page_of_its_feed(herd, saved_as):
    herd.import_file(f"name,url,title\nA,{url('a')},Tūī".encode(saved_as), "--encoding", "gbk")
    assert herd.stored("herd/name/A.json")["description"] == "Tūī"


@pytest.mark.parametrize("encoding", ["klingon", "zlib", "unicode_escape", "utf-7"])
def test_an_encoding_must_be_a_character_set(herd, encoding):
    path = herd.folder / "links.csv"
    path.write_text(f"name,url\nA,{url('a')}")
    result = herd.idr("import", path, "--encoding", encoding)
    assert (result.exit_code, "must name a character set" in result.output) == (2, True)
    assert not list(herd.store.keys("herd/"))


@pytest.mark.parametrize("kind", TEXTS)
def test_a_stray_byte_refuses_only_its_row(shop, kind):
    rows = [[GTIN, url("a"), "Tūī é", "true"], [UPC, url("b"), "Caf\udce9", "true"]]
    report = shop.import_file(TEXTS[kind](rows).encode(errors="surrogateescape"), name=f"a.{kind}")
    assert counts(report) == {"created": 1, "refused": 1}
    assert "not valid text" in report["problems"][0]["message"]


@pytest.mark.parametrize("before", ["// Links\n", "```json\n"])
def test_json_with_something_before_it_is_refused_as_json(shop, before):
    report = shop.import_file(before + TEXTS["json"](ROWS), name="links.json")
    assert (report["exit"], "not valid JSON" in report["message"]) == (2, True)


def test_stray_spaces_in_a_list_are_dropped(shop):
    sent = registration(G, link(hreflang=[" en "], context=["au "], accessRole=[" Owner"]))
    shop.import_file(dumps(sent), name="links.json")
    (stored,) = shop.stored(f"gs1/01/{GTIN}.json")["responses"]
    assert (stored["hreflang"], stored["context"], stored["accessRole"]) == (
        ["en"],
        "au",
        ["Owner"],
    )
