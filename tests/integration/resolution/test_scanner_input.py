"""Scanner input, wherever a person gives an identifier; and the QR codes made from it."""

import json
from xml.etree import ElementTree

import pytest

from tests.integration.labels.test_qr import decoded
from tests.support.resolver import BASE, Resolver, checked, faults
from tests.support.samples import TAG, T, link, url

GTIN = "09521234000013"
G = f"/01/{GTIN}"
LOT = f"{G}/10/AB12"
DATED = f"{LOT}?17=271231"
INPUTS = pytest.mark.parametrize(
    ("text", "path"),
    [
        (f"(01){GTIN}(10)AB12(17)271231", DATED),
        (f"]d201{GTIN}10AB12\x1d17271231", DATED),
        (f"https://brand.example/shop/en{DATED}", DATED),
        ("9 521234 000013", G),
        (BASE + G, G),
        (f"HTTPS://ID.EXAMPLE.COM{G}\r\n", G),
        (f"{BASE}/ARFRq4pxGg", G),
    ],
    ids=range(7),
)


@pytest.fixture
def shop(shop):
    shop.register(G, link("product"), link("faqs", "gs1:faqs"))
    shop.register(LOT, link("lot"))
    return shop


def found(resolver, prefix, namespace="gs1", client=None):
    params = {"namespace": namespace, "prefix": prefix}
    records = checked((client or resolver.root).get("/admin/records", params=params)).json()
    return [r["identificationKey"] + r["qualifierPath"].rstrip("/") for r in records["records"]]


@INPUTS
def test_a_trial_and_the_command_take_it(shop, text, path):
    answer = checked(shop.root.get("/admin/trials/scan", params={"path": text})).json()
    assert answer["location"] == shop.location(path)
    assert f"307 {shop.location(path)}\n" in shop.idr("resolve", text).stdout


def test_a_pasted_urls_query_is_obeyed_unless_a_flag_says_otherwise(shop):
    text = f"{BASE}{G}?linkType=gs1:faqs"
    assert url("faqs") in shop.idr("resolve", text).stdout
    assert url("product") in shop.idr("resolve", text, "--link-type", "pip").stdout


@INPUTS
def test_the_search_takes_it(shop, text, path):
    both = [GTIN, f"{GTIN}/10/AB12"]
    assert found(shop, text) == (both if path == G else both[::-1])


def test_digits_are_still_the_start_of_a_key(shop):
    shop.register("/414/9521234000013")
    assert found(shop, "9521234000013") == [GTIN, f"{GTIN}/10/AB12", "9521234000013"]
    assert found(shop, "952123400001") == ["9521234000013"]


def test_a_scoped_key_finds_nothing_more_by_scanning(shop):
    issued = shop.issue_key("gs1", keyPrefixes=["9529876"])
    shop.root.headers["Authorization"] = f"Bearer {issued['key']}"
    for text in (f"(01){GTIN}(10)AB12", f"{BASE}{LOT}.", "9 521234 000013"):
        assert found(shop, text) == []
        assert shop.root.get("/admin/trials/scan", params={"path": text}).status_code == 403


def test_an_element_string_finds_gs1s_scheme_when_another_is_the_default(tmp_path):
    with Resolver.embedded(tmp_path, default_namespace="herd") as resolver:
        resolver.add_scheme()
        resolver.install("gs1")
        resolver.register(G)
        resolver.register(T)
        answer = resolver.root.get("/admin/trials/scan", params={"path": f"(01){GTIN}"})
        assert answer.json()["identifier"] == f"{BASE}/gs1{G}"
        assert found(resolver, BASE + T, "herd") == [TAG]


@INPUTS
def test_a_qr_code_is_made_from_it_with_its_data_attributes(shop, tmp_path, text, path):
    assert shop.idr("qr", text, "-o", tmp_path / "code.png").exit_code == 0
    assert decoded((tmp_path / "code.png").read_bytes()) == BASE + path


def test_a_code_keeps_the_whole_query_but_for_the_images_own(shop):
    answer = shop.get(f"/qr{LOT}?scale=4&17=271231&format=png&99=A%2BB&linkType=gs1:faqs")
    assert decoded(answer.content) == f"{BASE}{DATED}&99=A%2BB&linkType=gs1:faqs"


@pytest.mark.parametrize(
    ("query", "problem"),
    [
        ("17=271331", "no such date"),
        ("17=271231&17=271231", "given twice"),
        ("10=AB12", "given twice"),
        ("21=S1", "put it in the path"),
        ("8200=x", "cannot be a data attribute"),
        ("89=x", "not a GS1 Application Identifier"),
    ],
)
def test_a_bad_data_attribute_is_not_printed(shop, tmp_path, query, problem):
    assert problem in faults(shop.get(f"/qr{LOT}?{query}"))[query.partition("=")[0]]
    result = shop.idr("qr", f"{LOT}?{query}", "-o", tmp_path / "code.svg")
    assert (result.exit_code != 0, problem in result.output) == (True, True)
    assert not (tmp_path / "code.svg").exists()


def test_another_schemes_data_attributes_are_checked_by_their_patterns(herd):
    assert decoded(herd.get(f"/qr{T}?weight=412&format=png").content).endswith("?weight=412")
    assert "weight" in faults(herd.get(f"/qr{T}?weight=heavy"))


def test_a_code_is_refused_when_the_syntax_engine_refuses_its_query(shop, fixtures):
    cases = json.loads((fixtures / "standards/digital-link-cases.json").read_text())
    queries = [case for case in cases if case["group"] == "query"]
    assert len(queries) > 30
    for case in queries:
        status = shop.get("/qr" + case["uri"].removeprefix(BASE)).status_code
        assert status == (200 if case["valid"] else 400), case


def test_an_svg_has_a_size_and_scales_to_any_other(shop):
    svg = ElementTree.fromstring(shop.get(f"/qr{G}?scale=3").content).attrib
    assert svg["viewBox"] == f"0 0 {svg['width']} {svg['height']}"
