"""URLs as mail clients, printers and keyboards leave them."""

import unicodedata
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idr.domain.identifiers import url_repair
from tests.support.resolver import Resolver, checked
from tests.support.samples import GTIN, G, T, address, gtin, link, part, scheme, url

LOT = f"{G}/10/AB12"
OBJECT = "/city/accession"


def escaped(path):
    return quote(path, safe="/")


def add_city(resolver):
    parts = [part("accession", qualifiers=["part"]), part("part", "Q")]
    resolver.add_scheme({"namespace": "city", "applicationIdentifiers": parts})


@pytest.fixture
def city(resolver):
    add_city(resolver)
    return resolver


@pytest.fixture
def recall(shop):
    shop.register(G, link("product"), link("faqs", "gs1:faqs"))
    shop.register(LOT, link("recall", "gs1:recallStatus"))
    return shop


def requests(resolver, path):
    """Return what a warm scan asks of the store."""
    resolver.get(path)
    resolver.store.reset()
    resolver.get(path)
    return sum(resolver.store.calls.values())


ENDINGS = [
    *".,;:!)]>\"'*…—。”»）\\ \u00a0\u200b\n",
    ").",
    '".',
    "...",
    "!!!!!!",
    ".\r\n",
    "/)",
    "/).",
]


@pytest.mark.parametrize("ending", ENDINGS)
def test_the_sentence_around_a_link_is_not_part_of_it(recall, ending):
    assert recall.target(G + escaped(ending)) == "product"
    assert recall.target(LOT + escaped(ending)) == "recall"
    assert recall.target(f"{LOT}/21/unregistered{escaped(ending)}") == "recall"


@pytest.mark.parametrize(
    "path",
    [
        f"//01/{GTIN}/10/AB12",
        f"/gs1//01//{GTIN}///10/AB12//",
        f"/GS1/GTIN/{GTIN[1:]}/Lot/AB12.",
        f"/GTIN/{GTIN}/LOT/AB12",
        f"/01/{GTIN[:7]}\u00ad{GTIN[7:]} /10/ＡＢ１２",
        f"/01/{GTIN[:7]}\r\n{GTIN[7:]}/10/AB12",
        f"/api/v4/gs1{LOT}.",
        f"/api/2.0.0/GS1/GTIN/{GTIN}//10/AB12",
    ],
)
def test_slashes_capitals_and_unicode_forms_do_not_lose_the_lot(recall, path):
    assert recall.target(recall.base + escaped(path)) == "recall"


def test_every_way_in_reads_a_damaged_path(recall):
    assert recall.linkset(LOT + ".")[0]["anchor"] == recall.base + LOT
    assert recall.get(f"/linked-art{G}.").json()["content"] == GTIN
    assert recall.target(f"{G}?linkType=gs1:faqs).") == "faqs"
    assert recall.get(f"{G}?linkType=linkset.").status_code == 200
    assert url("recall") in recall.idr("resolve", LOT + ".").stdout
    recall.register("/01/09521234000013", link("compressed"))
    assert recall.target("/ARFRq4pxGg).") == "compressed"


def test_the_exact_spelling_wins_as_soon_as_it_is_registered_and_for_ever(recall):
    assert recall.target(LOT + ".") == "recall"
    recall.register(LOT + ".", link("dotted"))
    assert (recall.target(LOT), recall.target(LOT + ".")) == ("recall", "dotted")
    recall.register(LOT + ".", link("dotted"), active=False)
    assert recall.target(LOT + ".") == "product"
    checked(recall.root.delete("/admin/records", params=address(qualifier_path="/10/AB12.")))
    assert recall.target(LOT + ".") == "product"


def test_two_records_that_fit_are_no_answer(recall):
    recall.register(LOT + ".", link("dotted"))
    assert recall.target(LOT + "..") == "product"
    assert recall.get(LOT + escaped(".”")).status_code == 400


def test_a_value_keeps_punctuation_of_its_own(recall):
    recall.register(f"{G}/10/C(1)", link("bracketed"))
    assert recall.target(f"{G}/10/C(1)).") == "bracketed"


def test_an_error_stands_when_nothing_fits(recall):
    assert recall.get(f"/01/{gtin(7)}.").status_code == 400
    assert recall.get(f"{G}/10/AB%2012").status_code == 400


def test_names_ignore_case_and_values_do_not(city):
    city.register(f"{OBJECT}/27.474A", link("object"))
    assert city.target("/CITY/ACCESSION/27.474A") == "object"
    assert city.linkset("/CITY/ACCESSION/27.474A")[0]["anchor"] == f"{city.base}{OBJECT}/27.474A"
    assert "/city/accession/27.474a" in city.get("/CITY/ACCESSION/27.474a").json()["detail"]
    city.add_scheme()
    city.register(T)
    assert city.target(T.upper()) == "page"


def test_a_namespace_in_another_case_must_be_the_only_one(resolver):
    for namespace in ("myHerd", "flock", "Flock"):
        resolver.add_scheme(scheme(namespace))
        resolver.register(f"/{namespace}/name/a", link(namespace))
    paths = ("MYHERD", "myherd", "flock", "Flock")
    assert [resolver.target(f"/{p}/name/a") for p in paths] == ["myHerd", "myHerd", *paths[2:]]
    assert resolver.get("/FLOCK/name/a").status_code == 404


LOOK_ALIKES = [
    ("1985.20.23-24", "1985.20.23–24"),
    ("L-1985.23-24", "L-1985.23–24"),
    ("A 12", "A\u00a012"),
    ("O'Keeffe", "O’Keeffe"),
    ("Café", unicodedata.normalize("NFD", "Café")),
]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("pair", [*LOOK_ALIKES, ("A-1", "A\u20111"), ("A—1", "A−1")], ids=ascii)
def test_a_look_alike_finds_the_stored_spelling(city, pair, order):
    stored, sent = pair[::order]
    city.register(f"{OBJECT}/{stored}", link("object"))
    city.register(f"{OBJECT}/{stored}/part/a", link("part"))
    assert city.target(escaped(f"{OBJECT}/{sent}")) == "object"
    assert city.target(escaped(f"{OBJECT}/{sent}/part/a.")) == "part"


def test_an_object_does_not_get_the_parts_of_its_look_alike(city):
    city.register(f"{OBJECT}/1–2", link("dash"))
    city.register(f"{OBJECT}/1-2/part/a", link("hyphen's part"))
    assert city.target(escaped(f"{OBJECT}/1–2/part/a")) == "dash"
    city.register(f"{OBJECT}/1-2", link("hyphen"))
    assert city.target(escaped(f"{OBJECT}/1–2/part/a")) == "dash"


def test_a_record_that_fits_beats_a_rule_and_a_rule_answers_a_tidied_path(resolver):
    resolver.add_scheme(rules={"": url("rule/{suffix}")})
    resolver.register("/herd/name/a", link("record"))
    assert resolver.target("/herd/name/a.") == "record"
    assert resolver.target("/herd/name/b.") == "rule/b."
    assert resolver.target("/HERD/tag/NZ00000001.") == "rule/NZ00000001"


def test_a_clean_scan_costs_no_further_request(recall):
    add_city(recall)
    recall.register(f"{OBJECT}/1–2")
    recall.register(f"{OBJECT}/3-4")
    recall.register(f"{G}/10/X.")
    costs = {G: 1, f"{G}/10/X.": 2, f"{G}/21/S-1_a": 2, f"{G}/21/S(1)2": 2, f"{LOT}/21/S-": 4}
    costs |= {f"{OBJECT}/1–2": 1, f"{OBJECT}/3-4/part/a-b c": 2, f"{OBJECT}/3-4/part/Café": 2}
    costs |= {f"{OBJECT}/1–2/part/a": 2, f"/01/{gtin(7)}": 2}  # a 404 reads its scheme again
    costs |= {f"{OBJECT}/unknown.1": 2, "/wp-admin/css/x": 2}
    assert {path: requests(recall, escaped(path)) for path in costs} == costs


def test_a_damaged_scan_costs_a_small_fixed_number(recall):
    add_city(recall)
    assert (requests(recall, G + "."), requests(recall, LOT + ".")) == (2, 3)
    worst = "Ａ—é’ -–x" * 3 + ".)!?" * 9
    assert (
        requests(recall, escaped(f"{OBJECT}/{worst}/part/{worst}")) <= 3 + url_repair.MAX_VARIANTS
    )


values = st.lists(st.sampled_from([*"aA1-–.) é\u00a0ａ", "e\u0301"]), min_size=1, max_size=3).map(
    "".join
)


@settings(max_examples=40)
@given(values, st.data())
def test_no_two_registered_identifiers_are_ever_confused(tmp_path_factory, value, data):
    family = [
        value,
        value + ".",
        value + ".)",
        *url_repair.variants(value, is_last=True, with_typographic=True),
    ]
    names = st.lists(st.sampled_from(family), min_size=1, max_size=2).map(tuple)
    registered = data.draw(st.lists(names, min_size=2, max_size=6, unique=True))

    def path(name):
        return f"{OBJECT}/" + "/part/".join(quote(v, safe="").replace(".", "%2E") for v in name)

    with Resolver.embedded(tmp_path_factory.mktemp("city")) as city:
        add_city(city)
        for number, name in enumerate(registered):
            city.register(path(name), link(str(number)))
        for name in [*registered, *data.draw(st.lists(names, max_size=6))]:
            if city.get(path(name)).status_code == 404:
                assert name not in registered
                assert name[:1] not in registered
                continue
            reached = registered[int(city.target(path(name)))]
            assert reached == name or name not in registered
            assert reached[0] == name[0] or name[:1] not in registered


@pytest.mark.parametrize("flags", [(), ("--dry-run",)])
@pytest.mark.parametrize("pair", [*LOOK_ALIKES, ("A12", "A12.")], ids=ascii)
def test_an_import_that_makes_both_spellings_warns(city, pair, flags):
    rows = "".join(f"city,accession,{key},{url('a')}\n" for key in pair)
    header = "namespace,identificationKeyType,identificationKey,targetUrl\n"
    report = city.import_file(header + rows, *flags)
    assert report["created"] == 2
    assert "looks like" in report["output"]


@pytest.mark.parametrize("order", [1, -1])
def test_an_import_warns_of_a_look_alike_that_was_stored_before(city, order):
    stored, new = LOOK_ALIKES[0][::order]
    city.register(f"{OBJECT}/{stored}")
    rows = f"identificationKey,targetUrl\n{new},{url('a')}\n7-8,{url('a')}\n"
    assert city.import_file(rows)["output"].count("looks like") == 1


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("pair", [*LOOK_ALIKES, ("A12", "A12.")], ids=ascii)
def test_registering_a_look_alike_of_a_stored_key_warns(city, pair, order):
    stored, new = pair[::order]
    assert not checked(city.post(f"{OBJECT}/{stored}")).json().get("warnings")
    (warning,) = checked(city.post(f"{OBJECT}/{new}")).json()["warnings"]
    assert f"{new!a} looks like {stored!a}" in warning


def test_a_lot_with_a_full_stop_warns_and_a_plain_one_costs_nothing(recall):
    assert "looks like 'AB12'" in recall.post(LOT + ".").json()["warnings"][0]
    # The lot's effects need its product.
    for path, requests in ((f"/01/{gtin(2)}", 4), (f"{G}/10/CD-34", 5)):
        recall.store.reset()
        recall.register(path)
        assert sum(recall.store.calls.values()) == requests


def test_a_warning_names_no_record_outside_a_keys_scope(city):
    city.register(f"{OBJECT}/1–2")
    issued = city.issue_key("city", keyPrefixes=["1-"])
    city.root.headers["Authorization"] = f"Bearer {issued['key']}"
    assert not checked(city.post(f"{OBJECT}/1-2")).json().get("warnings")


@pytest.mark.parametrize(
    ("stored", "scanned"),
    [("1999.12", "1999.1²"), ("H2", "H₂"), ("A1", "A①"), ("11/2", "1½"), ("7.IV", "7.Ⅳ")],
)
def test_a_sign_with_a_meaning_of_its_own_finds_no_other_object(city, stored, scanned):
    city.register(f"{OBJECT}/{quote(stored, safe='')}")
    assert city.get(f"{OBJECT}/{quote(scanned)}").status_code == 404


@pytest.mark.parametrize("base", ["", "/api/v4/gs1"])
@pytest.mark.parametrize("qualifier", ["21", "10"])
@pytest.mark.parametrize("mark", ["%2A", "%29", "%2e", "%21."])
def test_an_escaped_mark_is_part_of_a_valid_value(recall, base, qualifier, mark):
    unit = f"{G}/{qualifier}/Ab7"
    recall.register(unit, link("unit"))
    assert (recall.target(base + unit + mark), recall.target(f"{base}{unit}*")) == (
        "product",
        "unit",
    )
    assert url("product") in recall.idr("resolve", unit + mark).stdout


def test_an_escaped_mark_does_not_find_another_object(city):
    city.register(f"{OBJECT}/12")
    assert (city.get(f"{OBJECT}/12%2A").status_code, city.target(f"{OBJECT}/12*")) == (404, "page")


def test_a_record_under_an_ancestor_is_found_despite_punctuation(resolver):
    parts = [part("path", path=True, passSuffix=True)]
    resolver.add_scheme({"namespace": "purl", "applicationIdentifiers": parts})
    resolver.register("/purl/path/ro", link("ancestor"))
    resolver.register("/purl/path/ro%2Fgo.owl", link("own"))
    assert resolver.target("/purl/path/ro/go.owl).") == "own"
    assert resolver.target("/purl/path/ro/other.owl") == "ancestor/other.owl"
