"""JSON as other programs' exports and APIs give it."""

import json

import pytest

from idr import limits
from tests.support.resolver import counts
from tests.support.samples import VOC, registration, url
from tests.support.sheets import A, B, links, said

ROWS = [{"gtin": A, "url": url("a")}, {"gtin": B, "url": url("b")}]
FACETS = [{"name": str(n)} for n in range(5)]
WRAPPERS = {
    "one member": {"products": ROWS},
    "with a count": {"count": 2, "page": None, "results": ROWS},
    "nested": {"data": {"products": {"nodes": ROWS}}},
    "beside a longer array": {"facets": FACETS, "hits": ROWS},
    "in two arrays": {"kettles": ROWS[:1], "toasters": ROWS[1:]},
    "Airtable": {"records": [{"id": "rec1", "fields": row} for row in ROWS]},
    "GraphQL": {"data": {"products": {"edges": [{"node": row} for row in ROWS]}}},
    "with a URL of its own": {"id": "page-1", "url": url("api"), "items": ROWS},
    "registrations": {
        "items": [registration(f"/01/{r['gtin']}", {"targetUrl": r["url"]}) for r in ROWS]
    },
}


@pytest.mark.parametrize("indent", [None, 2])
@pytest.mark.parametrize("document", WRAPPERS.values(), ids=WRAPPERS)
def test_rows_are_found_inside_one_object(shop, document, indent):
    said(shop.import_file(json.dumps(document, indent=indent), "--key-type", "gtin", name="a.json"))
    assert links(shop) == {A: ["a"], B: ["b"]}


@pytest.mark.parametrize("indent", [None, 2])
def test_an_object_that_is_too_large_to_load_is_streamed(shop, monkeypatch, indent):
    monkeypatch.setattr(limits, "IMPORT_ROW_BYTES", 40_000)
    document = json.dumps({"facets": FACETS, "data": {"rows": ROWS * 600}}, indent=indent)
    assert counts(shop.import_file(document, name="a.json")) == {"created": 2, "unchanged": 1198}


def test_a_product_is_not_taken_for_the_wrapper_of_its_variants(shop):
    shop.import_file(json.dumps(ROWS[0] | {"variants": ROWS[1:]}), name="a.json")
    assert links(shop) == {A: ["a"]}


def test_pictures_and_facets_are_not_taken_for_a_museums_objects(resolver):
    resolver.install("museum")
    others = [{"id": str(n), "url": url("other")} for n in (901, 902)]
    item = {"id": "1.1", "url": url("a"), "images": others}
    page = {"results": [{"accession_number": "1.2", "url": url("b")}], "facets": others}
    resolver.import_file(json.dumps(item), "--key-type", "accession", name="a.json")
    report = resolver.import_file(json.dumps(page), "--key-type", "accession", name="a.json")
    said(report, (None, "not 'facets'"))
    assert links(resolver) == {"1.1": ["a"], "1.2": ["b"]}


def test_wrapped_rows_are_refused_by_their_place_and_their_own_members(shop):
    report = shop.import_file(json.dumps({"products": [{"gtin": A}, 5]}), name="a.json")
    said(report, (1, "The columns are: 'gtin'"), (2, "not a JSON object"))


def test_a_linksets_own_description_is_skipped_but_links_need_their_anchor(shop):
    pip = {f"{VOC}pip": [{"href": url("a")}]}
    contexts = [{"creatorName": "Tea Ltd"}, {"anchor": f"https://id.example/01/{A}", **pip}]
    report = shop.import_file(json.dumps({"linkset": contexts}), name="a.json")
    assert (counts(report), report["exit"]) == ({"created": 1, "skipped": 1}, 0)
    said(shop.import_file(json.dumps({"linkset": [pip]}), name="a.json"), (1, "is missing"))
