"""Pyx's 23 known faults, by number: the right behaviour, or the habit that we keep."""

import json
import socket
from concurrent.futures import ThreadPoolExecutor

import pytest

from idr.gs1 import scheme as gs1
from tests.support import pyx
from tests.support.pyx import MANAGED, PATH, V1, V2, V3, V4, link, only
from tests.support.resolver import Resolver, checked, hrefs
from tests.support.samples import GTIN, LINKSET, part, url

RECORD = f"gs1/01/{GTIN}.json"
PIP = f"{PATH}?linkType=gs1:pip"


def test_01_a_write_between_our_read_and_our_put_is_not_lost(api, monkeypatch):
    api.register(link("first"))
    store = api.resolver.store.inner
    put_if = store.put_if

    def interrupted(*arguments):
        monkeypatch.undo()
        api.resolver.import_file(f"gtin,url,title,linkType\n{GTIN},{url('rival')},rival,gs1:pip\n")
        put_if(*arguments)

    monkeypatch.setattr(store, "put_if", interrupted)
    api.register(link("ours"))
    assert [k["title"] for k in api.resolver.stored(RECORD)["responses"]] == [
        "first",
        "rival",
        "ours",
    ]


@only(V4)
def test_01_fifty_writers_lose_nothing(api):
    with ThreadPoolExecutor(50) as pool:
        ids = {link_id for (link_id,) in pool.map(lambda n: api.register(link(str(n))), range(50))}
    assert {k["linkId"] for k in api.links().json()} == ids
    assert len(ids) == 50


def test_02_titles_and_keys_outside_latin_1_resolve(api):
    api.register(link(title="绿茶 –\nx"), path="/gs1/90/%E8%8C%B6")
    assert "title*=UTF-8''%E7%BB%BF" in api.get("/gs1/90/%E8%8C%B6").headers["Link"]


def test_03_neither_a_title_nor_a_role_adds_to_the_link_header(api):
    api.register(link(title='x", <https://evil.example>; rel="x'))
    header = api.get(f"{PATH}?accessRole=%3E,%3Cevil%E8%8C%B6&accessRole=b").headers["Link"]
    assert 'title="x\\", <https://evil.example>; rel=\\"x"' in header
    assert "<evil" not in header


def test_04_kept_a_value_need_only_contain_a_match(api):
    api.register(path="/gs1/01/xx12345678yy")
    assert api.target("/gs1/01/xx12345678yy") == "page"
    assert api.get("/gs1/01/zz12345678").status_code == 404
    assert api.resolver.post("/01/zz12345678").status_code == 400


def test_05_a_slash_is_data(api):
    api.register(link("lot"), path=f"{PATH}/10/L1")
    api.register(link("key"), path=f"{PATH}%2F10%2FL1")
    api.register(link("slashed"), path=f"{PATH}/10/A%2FB")
    paths = (f"{PATH}/10/L1", f"{PATH}%2F10%2FL1", f"{PATH}/10/A%2FB")
    assert [api.target(path) for path in paths] == ["lot", "key", "slashed"]


def test_06_contexts_are_iso_countries(api):
    statuses = [api.post(link(context=code)).status_code for code in ("de", "JP", "gm", "ja")]
    assert statuses == [201, 201, 201, 422]


def test_07_negotiation_follows_preference(api):
    pdf = link("fr-pdf", language="fr", mimeType="application/pdf")
    api.register(link("en"), link("fr", language="fr"), pdf, link("es", language="es"))
    assert api.target(PIP, accept_language="fr,es;q=0.1", accept="text/html") == "fr"
    assert api.target(PIP, accept_language="fr", accept="text/html,application/pdf;q=0.1") == "fr"
    assert api.target(PIP, accept="application/pdf") == "fr-pdf"
    assert api.target(PATH, accept_language="es-MX") == "es"


def test_08_a_forwarded_query_is_not_corrupted(api):
    api.register(link("p#top", fwqs=True))
    query = "a=x%26b%3Dy%23%2B&o[a]=1&r=1&r=2&bare"
    assert api.get(f"{PATH}?{query}").headers["Location"] == url(f"p?{query}#top")


def test_09_a_decryption_key_goes_only_where_fwqs_sends_it(api):
    # That it reaches no log is tested with the keys.
    api.register(link("plain"), link("sealed", "gs1:faqs", fwqs=True))
    assert api.get(f"{PATH}?decryptionKey=k").headers["Location"] == url("plain")
    sealed = api.get(f"{PATH}?linkType=gs1%3Afaqs&decryptionKey=k")
    assert sealed.headers["Location"] == url("sealed?linkType=gs1:faqs&decryptionKey=k")


def test_10_walk_up_and_parents_in_the_linkset(api):
    api.register(link("product"), link("faqs", "gs1:faqs"))
    api.register(link("lot"), path=f"{PATH}/10/A")
    assert api.target(f"{PATH}/10/B") == "product"
    assert api.target(f"{PATH}/10/A?linkType=gs1:faqs") == "faqs"
    assert [c["anchor"].partition(GTIN)[2] for c in api.linkset(f"{PATH}/10/A")] == ["/10/A", ""]


def test_11_a_trailing_slash_is_ignored(api):
    api.register(path=f"{PATH}/10/A")
    assert api.target(f"{PATH}/10/A/") == "page"


def test_12_qualifiers(api):
    scheme = pyx.scheme()
    scheme["applicationIdentifiers"][0]["qualifiers"] = ["lot", "ser"]
    checked(api.call("POST", "/identifiers", json=scheme))
    api.register(path=f"{PATH}/lot/A-1")
    assert api.target(f"{PATH}/10/A-1") == api.target(f"{PATH}/lot/A-1") == "page"
    assert api.get("/gs1/90/a/10/A").status_code == 400
    api.resolver.add_scheme(gs1.document())
    assert api.post(path=f"{PATH}/10/A/22/V").status_code == 400


def test_13_kept_odd_statuses_but_a_large_body_is_no_500(api):
    assert api.post(link("a", "gs1:nope")).status_code == 404
    assert api.get("/voc/nope").status_code == 400
    assert api.post(padding="x" * 110_000).status_code == 201
    assert api.post(padding="x" * 1_100_000).status_code == 413


@only(*MANAGED)
def test_14_every_link_id_leads_to_its_link_and_a_read_never_writes(api):
    (link_id,) = api.register(link(linkId="my-own-id"))
    assert api.call("GET", f"/resolver/links/{link_id}").json()["title"] == "page"
    api.resolver.put("gs1/01/12345678.json", {"active": True, "responses": [link("old")]})
    before = api.resolver.snapshot()
    api.target("/gs1/01/12345678")
    (old,) = api.links(identificationKey="12345678").json()
    assert api.resolver.snapshot() == before
    assert api.put(old["linkId"], title="New").json()["linkId"] == old["linkId"]


@only(*MANAGED)
def test_15_put_is_checked_and_a_link_can_go_back(api):
    (link_id,) = api.register(link("v1"))
    bad = ({"linkType": "gs1:nope"}, {"context": "zz"}, {"targetUrl": None})
    assert [api.put(link_id, **members).status_code for members in bad] == [404, 422, 400]
    assert [api.put(link_id, targetUrl=url(v)).status_code for v in ("v2", "v1")] == [200, 200]


def test_16_duplicates_in_one_post_and_a_second_language(api):
    assert api.post(link(), link()).status_code == (201 if api.base == V1 else 409)
    api.register(link(), link(language="fr"))
    assert len(api.resolver.stored(RECORD)["responses"]) == 2


@only(V3, V4)
def test_17_posting_a_scheme_is_repeatable(api):
    body = {"namespace": "flock", "applicationIdentifiers": [part("ring")]}
    assert [api.call("POST", "/identifiers", json=body).status_code for _ in "12"] == [200, 200]


def test_18_media_types_vary_and_exposed_headers(api):
    api.register()
    for media_type in ("application/linkset+json", "application/linkset"):
        assert api.get(accept=media_type).headers["Content-Type"] == media_type
    assert "Accept-Language" in api.get().headers["Vary"]
    assert "Link" in api.get().headers["Access-Control-Expose-Headers"]


def test_19_urls_are_fresh_and_whole(api, tmp_path):
    api.call("POST", "/identifiers", json=pyx.scheme() | {"namespaceURI": "https://v.example/voc/"})
    api.register()
    assert api.resolver.get(api.get("/voc").headers["Location"]).status_code == 200
    assert api.resolver.get("/.well-known/resolver").status_code == 200
    with Resolver.embedded(tmp_path, resolver_domain="https://new.example") as moved:
        (context,) = moved.linkset(V2 + PATH)
    assert context["anchor"] == f"https://new.example{V2}{PATH}"
    assert hrefs(context, "https://v.example/voc/pip") == [url("page")]


def test_20_validation_is_neither_loose_nor_wrong(api):
    assert [api.post(link(targetUrl=t)).status_code for t in ("foo", "example.com/x")] == [400, 400]
    assert [api.post(link("a", t)).status_code for t in ("gs1:pip:x", "gs1:constructor")] == [
        404,
        404,
    ]
    api.register(link(hreflang=["fil", "zh-Hant", "es-419"]))
    assert api.post(link("b", language="12", hreflang=["12"])).status_code in (400, 422)


def test_21_reserved_names(api):
    assert api.call("POST", "/identifiers", json=pyx.scheme("identifiers")).status_code == 400
    api.resolver.put("identifiers/identifiers.json", pyx.scheme("identifiers"))
    api.resolver.put("identifiers/01/12345678.json", {"responses": []})
    assert [s["namespace"] for s in api.call("GET", "/identifiers").json()] == ["gs1"]


@only(V1, V2)
def test_22_the_profile_is_never_fetched(api):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        profile = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        checked(api.call("POST", "/identifiers", json=pyx.scheme() | {"namespaceProfile": profile}))
        api.register()
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_23_inactive_links_are_hidden_and_the_header_is_bounded(api):
    api.register(link("on"), link("hidden", active=False))
    answer = api.get(**LINKSET)
    assert "hidden" not in json.dumps(answer.json()) + answer.headers["Link"]
    api.register(*(link(f"{n}" + "x" * 100) for n in range(90)))
    header = api.get().headers["Link"]
    assert len(header) <= 8192
    assert 'rel="owl:sameAs"' in header
