"""Which link a scan gets, and what else its answer holds."""

import json
import re
from urllib.parse import quote

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idr.gs1 import scheme as gs1
from tests.support.resolver import Resolver, faults, hrefs
from tests.support.samples import BROWSER, GTIN, LINKSET, TAG, VOC, G, T, gtin, link, url


def test_walk_up_finds_the_nearest_level_with_the_link_type(herd):
    herd.register(T, link("animal"), link("faqs", "gs1:faqs"))
    herd.register(f"{T}/season/2025", link("season"))
    assert herd.target(f"{T}/season/2025/pen/A") == "season"
    assert herd.target(f"{T}/season/2024") == "animal"
    assert herd.target(f"{T}/season/2025?linkType=gs1:faqs") == "faqs"


def test_inactive_links_and_records_are_not_served(herd):
    herd.register(T, link("off", active=False, defaultLinkType=True), link("on"))
    herd.register(f"{T}/pen/A", link("pen"), active=False)
    assert herd.target(f"{T}/pen/A") == "on"
    assert "off" not in json.dumps(herd.linkset(T))


def test_a_missing_link_type_is_404_unless_the_scheme_falls_back(herd):
    herd.register(T)
    answer = herd.get(f"{T}?linkType=gs1:faqs")
    assert (answer.status_code, "gs1:pip" in answer.json()["detail"]) == (404, True)
    herd.add_scheme(fallbackToDefault=True)
    assert herd.target(f"{T}?linkType=gs1:faqs") == "page"


@pytest.mark.parametrize(
    "spelling",
    [
        "gs1:faqs",
        "faqs",
        "GS1:FAQS",
        VOC + "faqs",
        "http://gs1.org/voc/faqs",
        "https://www.gs1.org/voc/faqs",
    ],
)
def test_a_link_type_is_found_by_any_spelling(shop, spelling):
    shop.register(G, link(), link("faqs", "gs1:faqs"))
    assert shop.target(f"{G}?linkType={quote(spelling, safe='')}") == "faqs"


def test_a_tie_is_300_with_the_tied_links(shop):
    shop.register(G, link("a"), link("b"), link("c", "gs1:faqs"))
    answer = shop.get(f"{G}?linkType=gs1:pip")
    assert answer.status_code == 300
    assert hrefs(answer.json()["linkset"][0], VOC + "pip") == [url("a"), url("b")]
    assert shop.target(G) == "a"
    page = shop.get(f"{G}?linkType=gs1:pip", **BROWSER)
    assert (page.status_code, page.text.count("<li>")) == (300, 2)


def test_a_linkset_gives_no_language_for_und(shop):
    shop.register(G, link("any", hreflang=["und"]), link("fr", hreflang=["fr"]))
    targets = shop.linkset(G)[0][VOC + "pip"]
    assert [target.get("hreflang") for target in targets] == [None, ["fr"]]


def test_language_in_the_query_overrides_the_header_and_filters_a_linkset(shop):
    shop.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"]))
    assert shop.target(f"{G}?language=fr", accept_language="en") == "fr"
    assert hrefs(shop.linkset(f"{G}?language=fr")[0], VOC + "pip") == [url("fr")]


def test_fwqs_false_forwards_nothing(shop):
    shop.register(G, link(fwqs=False))
    assert shop.location(f"{G}?17=270101") == url("page")


def test_a_role_filters_and_no_role_shows_all(shop):
    shop.register(G, link("open"), link("vet", "untp:dcc", accessRole=["untp:accessRole#Auditor"]))
    assert shop.target(f"{G}?linkType=dcc&accessRole=auditor") == "vet"
    assert shop.target(f"{G}?linkType=dcc") == "vet"
    assert shop.get(f"{G}?linkType=dcc&accessRole=customer").status_code == 404
    assert "dcc" not in shop.linkset(f"{G}?accessRole=customer")[0]


def test_relations_go_under_their_vocabularies(resolver):
    resolver.add_scheme(namespaceURI="https://vocab.example.org/herd")
    types = ("herd:pip", "gs1:faqs", "untp:dpp", "describedby")
    resolver.register(T, *(link(str(n), t) for n, t in enumerate(types)))
    expected = {"https://vocab.example.org/herd/pip", VOC + "faqs", "dpp", "describedby"}
    assert expected < resolver.linkset(T)[0].keys()
    resolver.add_scheme()
    assert f"{resolver.base}/voc/pip" in resolver.linkset(T)[0]


def test_untp_attributes_appear_only_when_set(shop):
    more = {"accessRole": ["untp:accessRole#Owner"], "encryptionMethod": "AES-128", "public": False}
    shop.register(G, link("a"), link("b", "untp:dte", method="POST", rel=["edit"], **more))
    context = shop.linkset(G)[0]
    assert context[VOC + "pip"] == [{"href": url("a"), "title": "a"}]
    assert context["dte"] == [
        {"href": url("b"), "title": "b", "method": ["POST"], "rel": ["edit"], **more}
    ]


@pytest.mark.parametrize(
    ("accept", "query", "media_type"),
    [
        ("*/*", "linkset", "application/linkset+json"),
        ("application/json", "linkset", "application/json"),
        ("application/ld+json", "linkset", "application/ld+json"),
        ("application/linkset", "", "application/linkset"),
        (BROWSER["Accept"], "linkset", "text/html; charset=utf-8"),
        ("", "linkset", "text/html; charset=utf-8"),
        ("", "all", "application/linkset+json"),
    ],
)
def test_the_forms_of_a_linkset(shop, accept, query, media_type):
    shop.register(G)
    answer = shop.get(f"{G}?linkType={query}", accept=accept)
    assert (answer.status_code, answer.headers["Content-Type"]) == (200, media_type)
    assert url("page") in answer.text
    assert ("@context" in answer.text) == ("html" in media_type or "ld+" in media_type)
    assert answer.headers["Vary"] == "Accept, Accept-Language"


def test_the_text_linkset_has_an_anchor_and_one_rel_for_each_link(shop):
    shop.register(G, link(hreflang=["en", "fr"], rel=["edit"]))
    line = shop.get(G, accept="application/linkset").text.split(",\n")[-1]
    assert line == (
        f'<{url("page")}>; rel="{VOC}pip"; anchor="{shop.base}{G}"; title="page"; '
        'hreflang="en"; hreflang="fr"; linkrel="edit"'
    )


def test_a_linkset_is_304_until_it_changes(shop):
    shop.register(G)
    etag = shop.get(G, **LINKSET).headers["ETag"]
    answer = shop.get(G, if_none_match=f'"x", W/{etag}', **LINKSET)
    assert (answer.status_code, answer.content, answer.headers["ETag"]) == (304, b"", etag)
    shop.register(G, link("b"))
    assert shop.get(G, if_none_match=etag, **LINKSET).status_code == 200


def test_only_good_answers_may_be_cached(tmp_path):
    with Resolver.embedded(tmp_path, resolve_cache_seconds=60) as cached:
        cached.install("gs1")
        assert cached.get(G).headers["Cache-Control"] == "no-store"
        assert cached.post(G).headers["Cache-Control"] == "no-store"
        assert cached.get(G).headers["Cache-Control"] == "public, max-age=60"


def test_anchors_keep_the_stem_and_use_numbers(shop):
    shop.register(G)
    assert shop.linkset(f"/gtin/{GTIN[1:]}/lot/A")[0]["anchor"] == shop.base + G
    assert shop.linkset(f"/gs1/gtin/{GTIN}")[0]["anchor"] == f"{shop.base}/gs1{G}"


def test_gs1_levels_are_not_only_prefixes(shop):
    for level in ("", "/21/S", "/10/L", "/22/V", "/22/V/10/L"):
        shop.register(G + level, link(level.replace("/", "-") or "product"))
    anchors = [c["anchor"].partition(GTIN)[2] for c in shop.linkset(f"{G}/22/V/10/L/21/S")]
    assert anchors == ["/21/S", "/22/V/10/L", "/10/L", "/22/V", ""]
    assert shop.target(f"{G}/22/W/10/L/21/X") == "-10-L"


@pytest.mark.parametrize("qualifiers", ["/10/L/21/S", "/22/V/21/S", "/235/X/10/L", "/10/L/22/V"])
def test_gs1_forbids_links_on_some_levels(shop, qualifiers):
    assert "qualifierPath" in faults(shop.post(G + qualifiers))


def test_a_wrong_check_digit_is_explained(shop):
    wrong = "/01/09506000134353"
    assert "check digit should be 2" in faults(shop.post(wrong))["identificationKey"]
    page = shop.get(wrong, **BROWSER)
    assert (page.status_code, "check digit should be 2" in page.text) == (400, True)


def test_urls_keep_working_when_a_scheme_takes_on_gs1s_rules(resolver):
    lax = gs1.document() | {"standard": None}
    lax["applicationIdentifiers"][1]["regex"] = r"\d+"
    resolver.add_scheme(lax)
    paths = ["/01/09359502000035", f"/01/{GTIN[1:]}", f"/01/{gtin(1)}/21/S/10/L"]
    for number, path in enumerate(paths):
        resolver.register(path, link(str(number)))
    resolver.install("gs1")
    assert [resolver.target(path) for path in paths] == ["0", "1", "2"]


def test_a_warm_scan_costs_one_request_and_qualifiers_one_round_trip(shop):
    shop.register(G)
    shop.target(G)
    for path, requests in [(G, 1), (f"/gs1{G}", 1), (f"{G}/22/V/10/L/21/S", 6)]:
        shop.store.reset()
        shop.target(path)
        assert (shop.store.calls, shop.store.rounds) == ({"get": requests}, 1)


def test_one_template_serves_every_serial(shop):
    shop.register(G, link("plain"), link("p?gtin={gtin}&ser={21}"))
    assert shop.location(f"{G}/21/A%26B%2F1") == url(f"p?gtin={GTIN}&ser=A%26B%2F1")
    assert shop.location(f"{G}?21=X") == url("plain?21=X")
    default = hrefs(shop.linkset(f"{G}/21/7")[0], VOC + "defaultLink")
    assert default == [shop.location(f"{G}/21/7")]


def test_a_link_that_cannot_be_filled_is_passed_over(shop):
    shop.register(G, link("{lot}", defaultLinkType=True))
    assert shop.get(G).status_code == 404
    shop.register(G, link("faqs", "gs1:faqs"))
    assert (shop.target(G), shop.target(f"{G}/10/L")) == ("faqs", "L")


@pytest.fixture
def ruled(resolver):
    rules = [
        {"prefix": "0952", "target": url("short/{gtin}")},
        {"companyPrefix": "9529876", "keyType": "gtin", "target": url("long/{suffix}")},
        {"companyPrefix": "9521111", "handledBy": "https://other.example/id/"},
    ]
    resolver.add_scheme(gs1.document() | {"rules": rules})
    return resolver


def test_the_longest_prefix_rule_answers_at_no_extra_cost(ruled):
    assert ruled.target(G) == "long/543219"
    assert ruled.target("/01/19529876543216") == "long/543216"
    ruled.store.reset()
    assert ruled.target(f"/01/{gtin(1, '9520000')}") == f"short/{gtin(1, '9520000')}"
    assert ruled.store.calls == {"get": 1}


def test_a_record_wins_over_a_rule(ruled):
    ruled.register(G)
    assert ruled.target(f"{G}/10/L") == "page"


def test_a_rule_hands_over_to_another_resolver(ruled):
    key = gtin(1, "9521111")
    asked = f"/gs1/gtin/{key[1:]}/lot/A%2FB?linkType=gs1:faqs"
    assert ruled.location(asked) == f"https://other.example/id/01/{key}/10/A%2FB?linkType=gs1:faqs"
    assert hrefs(ruled.linkset(f"/01/{key}")[0], VOC + "handledBy")


@pytest.mark.parametrize(
    ("rule", "field"),
    [
        ({"prefix": "0"}, "target"),
        ({"prefix": "0", "target": url("{colour}")}, "target"),
        ({"prefix": "0", "target": "https://{gtin}.example/"}, "target"),
        ({"prefix": "0", "handledBy": url("?x")}, "handledBy"),
        ({"prefix": "0", "target": url("a"), "keyType": "lot"}, "keyType"),
    ],
)
def test_a_bad_rule_is_refused(resolver, rule, field):
    answer = resolver.root.post("/identifiers", json=gs1.document() | {"rules": [rule]})
    assert f"rules.0.{field}" in faults(answer)


@pytest.mark.parametrize(
    "segment", ["eh", "ehzz", "eh30", "eh2f164596f40c0e5cbe991a83", "ex!", "eh301c" + "0" * 20]
)
def test_an_epc_that_does_not_decode_is_400(shop, segment):
    assert "EPC" in faults(shop.get(f"/{segment}"))["path"]


def test_the_vocabulary_and_the_description(resolver):
    resolver.add_scheme(linkTypes=["vet"])
    listed = {entry["linkType"] for entry in resolver.get("/voc?show=linktypes").json()}
    assert len(listed) == 60 + 7 + 1
    assert resolver.get("/voc/pip").json()["title"] == "Product page"
    assert resolver.get("/voc/vet").json()["namespace"] == "herd"
    assert resolver.get("/voc/constructor").status_code == 404
    assert resolver.get("/health-check").text == '{"status":"OK"}'
    prefixes = [
        v["prefix"] for v in resolver.get("/.well-known/resolver").json()["supportedLinkType"]
    ]
    assert prefixes == ["gs1:", "untp:", "herd:"]


def test_the_front_page_looks_an_identifier_up(herd):
    assert 'value="herd/03"' in herd.get("/").text
    answer = herd.get("/?type=herd/name&key=+a%2Fb")
    assert answer.headers["Location"] == f"{herd.base}/herd/name/a%2Fb?linkType=linkset"


def test_the_api_page_loads_only_its_own_files(resolver):
    page = resolver.get("/api-docs")
    urls = re.findall(r'(?:src|href)="(?!data:)([^"]+)"', page.text)
    assert [resolver.get(found[1:]).status_code for found in urls] == [200, 200, 200]
    assert "default-src 'none'" in page.headers["Content-Security-Policy"]
    assert resolver.get("/api-docs/..%2Fhandler.py").status_code == 404


WORDS = ["gs1", "herd", "01", "10", "21", "22", "415", "8006", "8013", "tag", "name", "pen", "qr"]
WORDS += [GTIN, TAG, "api", "v4", "2.0.0", "linked-art", "voc", "console", "_keys", "identifiers"]
WORDS += ["", "%", "%2F", "%00", "%ff", "%2E%2E", "%0D%0A", "x" * 300]
segments = (
    st.sampled_from(WORDS)
    | st.text(max_size=8).map(lambda text: quote(text, safe=""))
    | st.text("0123456789abcdef", max_size=50).map("eh".__add__)
)
starts = st.sampled_from(
    ["", G, T, f"/api/v4/gs1{G}", "/qr", f"/qr{G}", "/linked-art", "/herd/name"]
)
printable = st.text(st.characters(min_codepoint=32, max_codepoint=126), max_size=30)
names = st.sampled_from(["linkType", "language", "context", "accessRole", "format", "scale", "key"])


def test_any_path_gets_a_proper_answer(shop):
    shop.add_scheme()
    shop.register(G, link("a", hreflang=["en"]), link("{ser}"))
    shop.register(T)

    @settings(max_examples=600)
    @given(starts, st.lists(segments, max_size=5), st.dictionaries(names, st.text()), printable)
    def check(start, parts, query, header):
        headers = {"Accept": header.strip(), "Accept-Language": header.strip()}
        answer = shop.public.get(
            f"{shop.base}{start}/{'/'.join(parts)}", params=query, headers=headers
        )
        assert answer.status_code in (200, 300, 302, 303, 307, 400, 401, 404)

    check()
