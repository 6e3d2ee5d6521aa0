"""Registering links, and what a registration is refused for."""

import json

import pytest

from idr.errors import StorageError
from tests.support.resolver import Resolver, bearer, faults, hrefs
from tests.support.samples import (
    BROWSER,
    GTIN,
    TAG,
    VOC,
    G,
    T,
    address,
    link,
    part,
    registration,
    url,
)

RECORD = f"herd/03/{TAG}.json"


def test_the_answer_has_the_lasting_url_and_the_links_in_the_order_sent(herd):
    (first,) = herd.register(T, link("a"))
    body = herd.post(T, link("b"), link("a")).json()
    assert body["resolverUri"] == f"{herd.base}/herd/03/{TAG}"
    assert [k["title"] for k in body["responses"]] == ["b", "a"]
    assert body["responses"][1]["linkId"] == first
    assert body["message"]


def test_either_name_of_a_member_is_taken(herd):
    old = {"linkType": "gs1:pip", "targetUrl": url("a"), "linkTitle": "A", "ianaLanguage": "en"}
    herd.register(T, old, itemDescription="Heifer")
    herd.register(T, link("a", hreflang=["EN"], title="B"), description="Cow")
    stored = herd.stored(RECORD)
    assert [k["title"] for k in stored["responses"]] == ["B"]
    assert stored["itemDescription"] == "Cow"


@pytest.mark.parametrize(
    "link_type", ["untp:dpp", "describedby", "herd:pip", "herd:dcc", "herd:vet"]
)
def test_link_types_that_are_allowed(resolver, link_type):
    resolver.add_scheme(linkTypes={"vet": "Vet record"})
    resolver.register(T, link("a", link_type))
    assert resolver.target(f"{T}?linkType={link_type}") == "a"


@pytest.mark.parametrize(
    ("change", "field", "cause"),
    [
        ({"identificationKeyType": "season"}, "identificationKeyType", "not a key type"),
        ({"identificationKey": "x" + TAG}, "identificationKey", "must match"),
        ({"identificationKey": TAG + "\n"}, "identificationKey", "line break"),
        ({"identificationKey": 12}, "identificationKey", "string"),
        ({"identificationKey": "é" * 101}, "identificationKey", "limit of 200 bytes"),
        ({"identificationKey": "/" * 67}, "identificationKey", "limit of 200 bytes"),
        ({"qualifierPath": "/weight/3"}, "qualifierPath", "not a qualifier"),
        ({"qualifierPath": "/season/25"}, "qualifierPath", "must match"),
        ({"qualifierPath": "/season"}, "qualifierPath", "no value"),
        ({"qualifierPath": "/pen/a/pen/b"}, "qualifierPath", "twice"),
        ({"qualifierPath": "/pen/50%"}, "qualifierPath", "%25"),
        ({"qualifierPath": "/pen/a" * 9}, "qualifierPath", "limit of 8 qualifiers"),
        ({"active": "yes"}, "active", "boolean"),
        ({"responses": []}, "responses", "empty"),
        ({"responses": [link(str(n)) for n in range(1001)]}, "responses", "limit of 1,000"),
        *(
            ({"responses": [link(), link() | {name: value}]}, f"responses.1.{name}{at}", cause)
            for name, at, value, cause in [
                ("linkType", "", "gs1:constructor", "not a link type"),
                ("linkType", "", "gs1:pip:x", "not a link type"),
                ("linkType", "", "other:pip", "not a link type"),
                ("linkType", "", "pip", "not a link type"),
                ("targetUrl", "", "javascript:alert(1)", "absolute http"),
                ("targetUrl", "", url("a\r\nSet-Cookie: x"), "line break"),
                ("targetUrl", "", url("a" * 4096), "limit of 4,096 bytes"),
                ("targetUrl", "", url("{colour}"), "placeholder {colour}"),
                ("targetUrl", "", url("{weight}"), "placeholder {weight}"),
                ("targetUrl", "", "https://{tag}.example.org/", "placeholder in its host"),
                ("title", "", "", "empty"),
                ("mimeType", "", "html", "media type"),
                ("mimeType", "", "text/html\r\n", "media type"),
                ("hreflang", ".0", ["12"], "BCP 47"),
                ("encryptionMethod", "", "ROT13", "AES-128"),
            ]
        ),
    ],
)
def test_bad_input_is_named_and_changes_nothing(herd, change, field, cause):
    before = herd.snapshot()
    assert cause in faults(herd.root.post("/resolver", json=registration(T) | change))[field]
    assert herd.snapshot() == before


def test_an_unknown_namespace_is_404(herd):
    assert herd.post("/flock/tag/1").status_code == 404


def test_a_full_record_takes_no_more_links(herd):
    herd.register(T, *(link(str(n)) for n in range(1000)))
    assert "limit of 1,000 links" in faults(herd.post(T, link("more")))["responses"]
    herd.register(T, link("7", title="Still editable"))


def test_an_identifier_too_long_for_an_object_key_is_refused(resolver):
    qualifiers = [part(f"q{n}", "Q") for n in range(6)]
    key_type = part("k", qualifiers=[q["shortcode"] for q in qualifiers])
    resolver.add_scheme({"namespace": "n", "applicationIdentifiers": [key_type, *qualifiers]})
    path = "/n/k/a" + "".join(f"/q{n}/{'x' * 200}" for n in range(6))
    assert "1024 bytes" in faults(resolver.post(path))["qualifierPath"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_a_body_is_read_however_it_was_saved(herd, encoding):
    body = json.dumps(registration(T, link(title="Tūī 茶")), ensure_ascii=False).encode(encoding)
    headers = {"Content-Type": "application/x-www-form-urlencoded"}  # curl's default
    answer = herd.root.post("/resolver", content=body, headers=headers)
    assert answer.json()["responses"][0]["title"] == "Tūī 茶"


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"", 400, "required"),
        (b"{", 400, "line 1, column 2"),
        (b"[]", 400, "object"),
        (b'{"a": NaN}', 400, "number"),
        (b'{"a": 1e999}', 400, "number"),
        (b'{"a": "\\ud800"}', 400, "half of a character"),
        (b'{"a": "\xe9"}', 400, "not UTF-8"),
        (b"[" * 33 + b"]" * 33, 400, "limit of 32 levels"),
        (b"[" * 100_000, 400, "limit of 32 levels"),
        (b" " * (1024 * 1024 + 1), 413, "limit of 1 MB"),
    ],
    ids=range(10),
)
def test_a_body_that_is_not_usable_json(herd, body, status, cause):
    answer = herd.root.post("/resolver", content=body)
    assert cause in faults(answer, status)["body"]
    assert answer.headers["Content-Type"] == "application/problem+json"


def test_brackets_in_text_are_not_nesting(herd):
    herd.register(T, link(title="[" * 40))
    assert herd.stored(RECORD)["responses"][0]["title"] == "[" * 40


def test_text_stays_text_in_headers_and_pages(herd):
    title = '茶 "</script><script>x</script>", <https://evil.example>; rel="x"\r\nX-Evil: 1'
    path = "/herd/name/%22%3E%3Cb%3E%E8%8C%B6"
    herd.register(path, link('"é>', title=title), description=title)
    assert herd.location(path) == url("%22%C3%A9%3E")
    assert "evil" not in herd.get(path).headers["Link"]
    text = herd.get(path, accept="application/linkset").text
    assert text.isascii()
    assert "<https://evil" not in text
    page = herd.get(f"{path}?linkType=all", **BROWSER).text
    assert "<script>" not in page
    assert "<b>" not in page
    assert page.count("</script>") == 1


def test_unknown_members_survive_a_rewrite(herd):
    herd.register(T, link("a"))
    document = herd.stored(RECORD) | {"owner": {"name": "Farm"}}
    document["responses"][0]["weight"] = 3
    herd.put(RECORD, document)
    herd.register(T, link("a", title="New"), link("b"))
    stored = herd.stored(RECORD)
    assert (stored["owner"], stored["responses"][0]["weight"]) == ({"name": "Farm"}, 3)


def test_a_record_in_a_later_format_is_served_but_not_rewritten(herd):
    herd.register(T)
    herd.put(RECORD, herd.stored(RECORD) | {"formatVersion": 2})
    assert herd.target(T) == "page"
    assert "later release" in herd.post(T, link("b")).json()["detail"]


def test_ten_links_cost_four_storage_requests_and_a_repeat_writes_nothing(shop):
    links = [link(str(n)) for n in range(10)]
    shop.store.reset()
    shop.register(G, *links)
    assert shop.store.calls.total() == 4
    shop.store.reset()
    shop.register(G, *links)
    assert shop.store.calls == {"get": 2}


def test_answers_follow_the_domain_not_the_stored_linkset_or_the_host(shop, tmp_path):
    shop.register(G)
    with Resolver.embedded(tmp_path, resolver_domain="https://new.example") as moved:
        context = moved.get(f"{G}?linkType=all", host="evil.example").json()["linkset"][0]
    assert context["anchor"] == f"https://new.example{G}"
    assert hrefs(context, VOC + "pip") == [url("page")]


@pytest.mark.parametrize(
    "header", [None, "", "Bearer", "Bearer wrong", "Basic the-root-key-of-the-tests"]
)
def test_a_keyed_route_refuses_a_wrong_key(shop, header):
    headers = {} if header is None else {"Authorization": header}
    answer = shop.public.post("/resolver", json=registration(G), headers=headers)
    assert (answer.status_code, answer.headers["WWW-Authenticate"]) == (401, "Bearer")


def test_with_no_key_configured_everyone_is_refused(shop, tmp_path):
    scoped = shop.issue_key("gs1")["key"]
    with Resolver.embedded(tmp_path, api_key="") as open_door:
        for key in ("", "None", scoped):
            assert open_door.public.get("/identifiers", headers=bearer(key)).status_code == 401


def test_a_wrong_method_is_405(shop):
    assert shop.root.get("/resolver").headers["Allow"] == "POST, OPTIONS"
    assert shop.root.post(G).status_code == 405


def test_a_storage_failure_is_503_never_404(shop, monkeypatch):
    def fail(key):
        raise StorageError("down")

    monkeypatch.setattr(shop.store.inner, "get", fail)
    for answer in (shop.get(G), shop.post(G), shop.root.get("/resolver/links", params=address())):
        assert (answer.status_code, answer.headers["Retry-After"]) == (503, "2")


@pytest.mark.parametrize(
    "body", [b"", b'{"responses": [', b"[]", b"{}", b'{"responses": [{"title": 3}]}', b"\xff"]
)
def test_a_damaged_record_fails_only_itself_and_is_never_overwritten(shop, body):
    shop.register(f"{G}/10/A", link("lot"))
    shop.store.put(f"gs1/01/{GTIN}.json", body)
    assert shop.get(G).status_code == 503
    assert shop.get(f"{G}/10/B").status_code == 503
    assert shop.target(f"{G}/10/A") == "lot"
    assert len(shop.linkset(f"{G}/10/A")) == 1
    assert shop.post(G).status_code == 503
    assert shop.import_file(f"gtin,url\n{GTIN},{url('a')}\n")["refused"] == 1
    assert shop.root.get("/admin/records?namespace=gs1").json()["records"][0]["damaged"]
    assert shop.store.get(f"gs1/01/{GTIN}.json").body == body
