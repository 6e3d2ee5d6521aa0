"""Faults that users of other resolvers have reported, over HTTP, on both stores."""

import itertools
import json
import threading

import jsonschema
import pytest

from idr.gs1 import scheme as gs1
from tests.support import samples
from tests.support.samples import LINKSET, link, url

_numbers = itertools.count()


@pytest.fixture(scope="module", autouse=True)
def _schemes(served):
    rule = {"companyPrefix": "9521111", "target": "https://shop.example/p?gtin={gtin}&ser={ser}"}
    served.add_scheme(gs1.document() | {"rules": [rule]})
    served.add_scheme()


@pytest.fixture
def g():
    """A product of the test's own."""
    return f"/01/{samples.gtin(next(_numbers))}"


def test_a_weight_is_not_part_of_the_language_tag(served, g):
    served.register(g, link("pt", hreflang=["pt"]), link("en", hreflang=["en"]))
    assert served.target(g, accept_language="en-AU,en;q=0.9") == "en"


def test_context_is_enough_by_itself(served, g):
    french = link("fr", ianaLanguage="fr", context="fr", defaultLinkType=True)
    served.register(g, french, link("sv", ianaLanguage="sv", context="se"), link("neither"))
    assert served.target(f"{g}?context=se") == "sv"


def test_a_media_type_parameter_does_not_spoil_the_match(served, g):
    served.register(
        g, link("html", mimeType="text/html"), link("ld", mimeType="application/ld+json")
    )
    accept = 'application/ld+json;profile="https://example.org/p", '
    accept += "application/ld+json;q=0.9, text/html;q=0.8"
    assert served.target(g, accept=accept) == "ld"


def test_a_lot_gets_its_own_link_or_else_the_products(served, g):
    served.register(g, link("product"))
    assert served.target(f"{g}/10/LOT7") == "product"
    served.register(f"{g}/10/LOT7", link("lot"))
    assert served.target(f"{g}/10/LOT7") == served.target(f"{g}/22/V/10/LOT7/21/S") == "lot"


def test_a_lots_linkset_has_the_products_links_too(served, g):
    served.register(g, link("product"))
    served.register(f"{g}/10/LOT7", link("lot"))
    found = [c[samples.VOC + "pip"][0]["href"] for c in served.linkset(f"{g}/10/LOT7")]
    assert found == [url("lot"), url("product")]


def test_one_rule_serves_a_whole_company_prefix(served):
    key = samples.gtin(5, "9521111")
    assert served.location(f"/01/{key}/21/S1") == f"https://shop.example/p?gtin={key}&ser=S1"


@pytest.mark.parametrize(
    ("sent", "key"), [("CTRI%2F2023%2F04", "CTRI/2023/04"), ("a%252Fb", "a%2Fb")]
)
def test_a_key_is_decoded_exactly_once_on_every_route(served, sent, key):
    (link_id,) = served.register(f"/herd/name/{sent}", link(sent))
    assert served.target(f"/herd/name/{sent}") == sent
    listed = served.root.get("/resolver/links", params=samples.address("herd", "name", key))
    assert listed.json()[0]["linkId"] == link_id


def test_a_location_is_ascii(served, g):
    served.register(g, link("ko/애드온"))
    assert served.location(g) == "https://example.org/ko/%EC%95%A0%EB%93%9C%EC%98%A8"


def test_a_forwarded_query_joins_the_targets_own(served, g):
    served.register(g, link(targetUrl="https://shop.example/p?lot=X"))
    assert served.location(f"{g}?17=270101") == "https://shop.example/p?lot=X&17=270101"


def test_a_linkset_passes_gs1s_schema_and_names_its_context(served, g, fixtures):
    served.register(g)
    answer = served.get(g, **LINKSET)
    schema = json.loads((fixtures / "standards/schemas/gs1-linkset-schema-2025.json").read_text())
    jsonschema.validate(answer.json(), schema)
    assert "http://www.w3.org/ns/json-ld#context" in answer.links


def test_head_has_the_link_header_of_get(served, g):
    served.register(g)
    head, get = (served.public.request(m, f"{g}?linkType=all") for m in ("HEAD", "GET"))
    assert (head.status_code, head.headers["Link"], head.content) == (200, get.headers["Link"], b"")


def test_cors_and_a_bare_content_type(served, g):
    served.register(g)
    preflight = served.public.options(g, headers={"Origin": "https://a.example"})
    answer = served.get(g, origin="https://a.example", **LINKSET)
    for found in (preflight, answer):
        assert found.headers["Access-Control-Allow-Methods"] == "GET, HEAD, OPTIONS"
        assert found.headers["Access-Control-Allow-Origin"] == "*"
    assert answer.headers["Content-Type"] == "application/linkset+json"


def test_a_second_system_and_a_second_sending_disturb_nothing(served, g):
    served.register(f"{g}/10/A", link("a"))
    is_done, statuses = threading.Event(), set()

    def read():
        while not (is_done.is_set() and statuses):
            statuses.add(served.get(f"{g}/10/A").status_code)

    reader = threading.Thread(target=read)
    reader.start()
    try:
        served.register(f"{g}/10/B", link("b"))
        first = served.store.get(f"gs1{g}/10/B.json")
        served.register(f"{g}/10/B", link("b"))
    finally:
        is_done.set()
        reader.join()
    assert (statuses, served.target(f"{g}/10/A")) == ({307}, "a")
    assert served.store.get(f"gs1{g}/10/B.json") == first


def test_a_media_type_need_not_be_on_a_list(served, g):
    assert served.post(g, link(mimeType="application/vc+ld+json")).status_code == 201
