"""What an import says to someone with a spreadsheet."""

import json

import pytest

from tests.support.samples import url
from tests.support.sheets import A, links, said, text


@pytest.mark.parametrize(
    ("table", "lacks"),
    [
        ("Thing,Colour\nJug,blue", ["holds the key", "holds the url", "names no key type"]),
        ("Code,Colour\nA1,blue", ["holds the url", "names no key type"]),
        (text("Thing,URL,url", "A,@a,@b"), ["holds the key", "could each be the url"]),
    ],
)
def test_all_that_a_file_lacks_is_named_at_once(city, table, lacks):
    message = city.import_file(table)["message"]
    assert [lack for lack in lacks if lack not in message] == []


def test_a_missing_namespace_is_named_with_a_missing_column(city):
    city.add_scheme()
    message = city.import_file("Code,Colour\nA1,blue")["message"]
    assert ("holds the url" in message, "names no namespace" in message) == (True, True)


@pytest.mark.parametrize(
    ("cell", "start"),
    [
        *((cell, "2031-12-25T00:00:00Z") for cell in ("25/12/2031", "12/25/2031", "25-12-2031")),
        ("5/5/2031", "2031-05-05T00:00:00Z"),
        ("25/12/2031 9:30", "2031-12-25T09:30:00Z"),
        ("25.12.2031 09:30:15", "2031-12-25T09:30:15Z"),
    ],
)
def test_a_date_with_one_meaning_is_read(shop, cell, start):
    shop.import_file(text("GTIN,URL,Valid from", f"{A},@a,{cell}"))
    assert shop.stored(f"gs1/01/{A}.json")["responses"][0]["validFrom"] == start


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("06/07/2031", "it may be 7 June or 6 July"),
        *(
            (c, f"'{c}' is not a date that")
            for c in ("31/02/2031", "13/13/2031", "0/5/2031", "1/2/31")
        ),
    ],
)
def test_any_other_date_is_refused_with_its_cause(shop, cell, cause):
    said(shop.import_file(text("GTIN,URL,Valid from", f"{A},@a,{cell}")), (2, cause))
    assert links(shop) == {}


def test_an_empty_key_is_called_empty(shop):
    said(shop.import_file(text("GTIN,URL", ",@a", f"{A},@a")), (2, "is empty, and an identifier"))


def test_an_apostrophe_that_may_be_part_of_a_key_is_not_dropped_in_silence(city):
    keys = ["NA", "'97.1", "''98.1", "'0042", "'12-Mar", "'12/3/26", "'96.a"]
    report = city.import_file(text("Object Number,URL", *(f"{key},@a" for key in keys)))
    said(report, (2, "put an apostrophe before it"), (3, "was read as 97.1"))
    assert set(links(city)) == {"97.1", "'98.1", "0042", "12-Mar", "12%2F3%2F26", "'96.a"}


@pytest.mark.parametrize(
    ("member", "key", "problems"),
    [("acno", "N00079", []), ("accNo", "N00079", []), ("stock", "1035", [("id", "a database's")])],
)
def test_a_museums_id_is_not_taken_for_its_number_in_silence(city, member, key, problems):
    row = json.dumps({"id": 1035, member: "N00079", "url": url("a")})
    said(city.import_file(row, "--key-type", "accession", name="a.json"), *problems)
    assert list(links(city)) == [key]


def test_a_row_with_several_links_is_one_of_the_files_rows(shop):
    table = text("GTIN,URL en,URL fr", f"{A},@a,@b", "1,@a,@b")
    report, job = shop.import_file(table), shop.upload(table.encode())
    assert [(r["rows"], r["fileRows"]) for r in (report, job)] == [(4, 2), (4, 2)]
    assert "The file has 2 rows." in report["output"]
    assert shop.finished(report["id"])["fileRows"] == 2
