"""Labels as people print them: on a part-used sheet or a roll, and from a list or a run."""

import pytest

from tests.integration.labels.test_labels import (
    A4,
    MM,
    characters,
    index_of,
    labels,
    listed,
    stocked,
)
from tests.support import printing
from tests.support.records import act, messages
from tests.support.resolver import BASE, checked, faults
from tests.support.runs import make_run
from tests.support.samples import GTIN, G, address, gtin, part, scheme, url


def text_of(page):
    return " ".join(page.get_textpage().get_text_range().split())


def only_code(page):
    (code,) = printing.codes_in(printing.rendered(page))
    return code


def test_a_part_used_sheet_starts_at_its_first_free_place(shop):
    urls = stocked(shop, ["Tea"] * 8)
    first, second = printing.pages(labels(shop, startAt=7, copies=2)["content"])
    columns, rows = A4
    assert printing.codes_on(first, columns, rows[:2]) == []
    codes = printing.codes_on(first, columns, rows[2:]) + printing.codes_on(
        second, columns, rows[:1]
    )
    assert [code.text for code in codes] == [url for url in urls for _ in range(2)]
    assert "Sheet 2 of 2" in text_of(second)


@pytest.mark.parametrize(
    ("size", "is_shrunk"),
    [
        ("62x29", False),
        ("29 x 62", False),
        ("102x152", False),
        ("50x50", False),
        ("40×20 mm", True),
    ],
)
def test_a_roll_has_a_label_on_each_page_with_everything_inside_it(shop, size, is_shrunk):
    shop.register(G, itemDescription="Green tea")
    run = make_run(shop, serials="random", expiry="2030-12-31")
    job = labels(shop, run=run["id"], labelSize=size, offset=1)
    width, height = map(float, size.removesuffix("mm").replace("×", "x").split("x"))
    pages = printing.pages(job["content"])
    assert [tuple(round(n * MM) for n in page.get_size()) for page in pages] == [
        (width, height)
    ] * 2
    assert [only_code(page).text for page in pages] == run["urls"][1:]
    lines = f"Green tea (01) {GTIN} (10) L7 (21) {run['serials'][1]} (17) 301231"
    assert text_of(pages[0]).replace(" ", "") == lines.replace(" ", "")
    code = only_code(pages[0])
    for _, left, bottom, right, top in (c for c in characters(job) if c[0].strip()):
        assert 1.5 < left < right < width - 1.5
        assert 1.5 < bottom < top < height - 1.5
        assert left > code.x + code.side or height - top > code.y + code.side
    assert ("too small for a shop's till" in messages(job)) == is_shrunk


@pytest.mark.parametrize("layout", [{"perSheet": 4}, {"perSheet": 8}, {"labelSize": "100x150"}])
def test_a_large_label_gets_a_large_code_unless_its_size_is_given(shop, layout):
    stocked(shop, ["Tea"])
    jobs = labels(shop, **layout), labels(shop, moduleSize=0.495, **layout)
    grown, given = (only_code(printing.pages(job["content"])[0]).side for job in jobs)
    assert (grown > 30, given) == (True, pytest.approx(29 * 0.495, abs=0.2))


def test_a_label_that_is_too_small_says_so(shop):
    stocked(shop, ["Tea"])
    assert "do not fit" in labels(shop, labelSize="12x12")["message"]
    assert "only 8 labels" in labels(shop, moduleSize=1.2, startAt=9)["message"]


def test_a_lots_label_has_its_products_name(shop):
    shop.register(G, itemDescription="Green tea")
    shop.register(f"{G}/10/L7")
    shop.register(f"{G}/10/L8", itemDescription="First flush")
    text = text_of(printing.pages(labels(shop)["content"])[0])
    assert (text.count("Green tea"), "Green tea, First flush" in text) == (3, True)
    named = labels(shop, format="svg", **address(qualifier_path="/10/L7"))
    assert index_of(named)[0]["itemDescription"] == "Green tea"


def test_a_list_is_printed_in_its_order_whether_registered_or_not(shop):
    shop.register(G, itemDescription="Green tea")
    shop.register(f"/01/{gtin(2)}")
    checked(act(shop, "withdraw", f"/01/{gtin(2)}"))
    checked(act(shop, "recall", targetUrl=url("notice"), lots=["L8"]))
    typed = [gtin(9)[1:], f"(01){GTIN}(10)L7(17)301231", f"{BASE}/gs1{G}", f"{G}/10/L8"]
    job = printing.run(shop, "labels", identifiers=[*typed, f"/01/{gtin(2)}"], format="svg")
    assert [(row["url"].removeprefix(BASE), row["itemDescription"]) for row in index_of(job)] == [
        (f"/01/{gtin(9)}", ""),
        (f"{G}/10/L7?17=301231", "Green tea"),
        (G, "Green tea"),
        (f"{G}/10/L8", "Green tea"),
        (f"/01/{gtin(2)}", ""),
    ]
    said = ("1 code will lead nowhere", "L8 has been recalled", f"{gtin(2)} has been withdrawn")
    assert [text in messages(job) for text in said] == [True] * 3
    assert listed(shop, identifiers=typed, offset=2, limit=1, short=False) == [f"{BASE}/gs1{G}"]


def test_a_listed_key_finds_its_name_in_any_spelling(resolver):
    resolver.add_scheme(scheme(applicationIdentifiers=[part("name", fold=["case", "hyphens"])]))
    resolver.register("/herd/name/AB-1", itemDescription="Daisy")
    job = printing.run(resolver, "labels", identifiers=["/herd/name/Ab-1"], format="svg")
    assert (index_of(job)[0]["itemDescription"], job["problems"]) == ("Daisy", [])


def test_a_list_stays_within_the_keys_scope(shop):
    key = shop.issue_key("gs1", keyPrefixes=["9521111"])["key"]
    assert printing.start(shop, "labels", key, identifiers=[G]).status_code == 403


@pytest.mark.parametrize(
    ("body", "fields"),
    [
        *(({"startAt": place}, "startAt") for place in (0, 22)),
        ({"startAt": 9, "perSheet": 8}, "startAt"),
        ({"startAt": 2, "labelSize": "62x29"}, "startAt"),
        *(({"labelSize": text}, "labelSize") for text in ("62", "0x0", "62x2900", "nanx29")),
        ({"labelSize": "62x29", "format": "svg"}, "labelSize"),
        ({"identifiers": []}, "identifiers"),
        ({"identifiers": [G], "q": "tea"}, "identifiers"),
        ({"identifiers": [G], "offset": 1}, "offset"),
        (
            {"identifiers": [G, "/01/1", "", "/herd/name/a"]},
            "identifiers.1 identifiers.2 identifiers.3",
        ),
        ({"identifiers": [f"{G}?17=999999"]}, "identifiers.0"),
        ({"namespace": ""}, "namespace"),
    ],
)
def test_bad_input_starts_no_job(shop, body, fields):
    shop.add_scheme()
    before = shop.snapshot()
    assert [
        *faults(printing.start(shop, "labels", **{"namespace": "gs1"} | body))
    ] == fields.split()
    assert shop.snapshot() == before


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_the_command_reads_a_list_as_people_save_one(shop, encoding):
    names, pdf = shop.folder / "codes.txt", shop.folder / "a.pdf"
    names.write_bytes(f"{gtin(2)} \r\n\r\n{gtin(1)}\r\n".encode(encoding))
    result = shop.idr("labels", "--code", G, "--codes-from", names, "--start-at", 4, "-o", pdf)
    assert result.exit_code == 0, result.output
    codes = printing.codes_on(printing.pages(pdf.read_bytes())[0], A4[0], A4[1][1:2])
    assert [code.text[-14:] for code in codes] == [GTIN, gtin(2), gtin(1)]
