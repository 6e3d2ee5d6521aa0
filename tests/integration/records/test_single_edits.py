"""One write, and what it must not do besides."""

import pytest

from idr import limits
from idr.domain.links import link_ids
from idr.domain.links.link import Link
from tests.support import pyx
from tests.support.resolver import BASE, bearer, checked, faults, hrefs
from tests.support.samples import GTIN, TAG, G, T, address, gtin, link, part, scheme, url

LONG = "x" * 4000


def patch(resolver, link_id, **members):
    return resolver.root.patch(f"/resolver/links/{link_id}", json=members)


def shown(resolver):
    return [href.removeprefix(url("")) for href in hrefs(resolver.linkset(T)[0], "dpp")]


def test_a_target_that_was_never_served_is_no_predecessor(herd):
    (link_id,) = herd.register(T, link("staging", "untp:dpp", active=False))
    patch(herd, link_id, targetUrl=url("preview"))
    patch(herd, link_id, targetUrl=url("live"), active=True)
    assert shown(herd) == ["live"]


def test_a_target_of_a_record_that_was_never_active_is_no_predecessor(herd):
    (link_id,) = herd.register(T, link("staging", "untp:dpp"), active=False)
    patch(herd, link_id, targetUrl=url("live"))
    herd.register(T, link("live", "untp:dpp"), active=True)
    assert shown(herd) == ["live"]


@pytest.mark.parametrize("is_recording", [True, False], ids=["retired now", "retired long ago"])
def test_a_target_that_was_served_before_it_was_retired_is_one(herd, is_recording):
    (link_id,) = herd.register(T, link("first", "untp:dpp"))
    patch(herd, link_id, active=False)
    if not is_recording:
        herd.put(f"herd/03/{TAG}.json", herd.stored(f"herd/03/{TAG}.json") | {"predecessors": {}})
    patch(herd, link_id, targetUrl=url("staging"))
    patch(herd, link_id, targetUrl=url("second"), active=True)
    assert shown(herd) == ["second", "first"]


@pytest.mark.parametrize(
    ("rest", "status", "deleted"),
    [
        ("qualifierPath=/10/A;B", 204, ["/10/A;B"]),
        ("qualifierPath=/10/A&B", 400, []),  # as API Gateway hands `;` on
        ("qualifierPath=/10/A%3FB", 400, []),
        ("qualifierpath=/10/A", 400, []),
        ("qualifierPath=/10/A&qualifierPath=/10/B", 400, []),
    ],
)
def test_a_delete_never_takes_another_record_than_the_one_named(shop, rest, status, deleted):
    levels = ["", "/10/A", "/10/A;B"]
    for level in levels:
        shop.register(G + level, link(f"at{level}"))
    name = f"namespace=gs1&identificationKeyType=01&identificationKey={GTIN}"
    assert shop.root.delete(f"/admin/records?{name}&{rest}").status_code == status
    assert [level for level in levels if shop.target(G + level) != f"at{level}"] == deleted


def test_pyxs_paths_list_the_record_that_is_named(shop):
    shop.register(f"{G}/10/A", link("a"))
    shop.register(f"{G}/10/A;B", link("ab"))
    name = f"namespace=gs1&identificationKeyType=01&identificationKey={GTIN}"
    (found,) = shop.root.get(f"/api/v4/resolver/links?{name}&qualifierPath=/10/A;B").json()
    assert found["title"] == "ab"


def test_a_link_posted_to_an_inactive_record_leaves_it_inactive(shop):
    shop.register(G, link("old"), active=False)
    assert "inactive" in checked(shop.post(G, link("new", "gs1:faqs"))).json()["warnings"][0]
    assert shop.get(G).status_code == 404
    assert "warnings" not in checked(shop.post(G, link("old"), active=True)).json()
    assert shop.target(G) == "old"


@pytest.mark.parametrize("base", pyx.MANAGED)
@pytest.mark.parametrize(
    "members",
    [
        {"context": ["au", "nz"], "hreflang": ["en", "mi"], "mimeType": "text/html"},
        {"context": ["trade", "nz"], "accessRole": ["regulator"], "method": ["GET", "POST"]},
        {},
    ],
)
def test_a_round_trip_under_pyxs_paths_changes_nothing(shop, base, members):
    (link_id,) = shop.register(G, link(**members))
    path, before = f"{base}/resolver/links/{link_id}", shop.snapshot()
    read = shop.root.get(path)
    seen = {"If-Match": read.headers["ETag"]}
    checked(shop.root.put(path, json=read.json(), headers=seen))
    assert shop.snapshot() == before
    checked(shop.root.put(path, json=read.json() | {"title": "New"}, headers=seen))
    assert shop.root.put(path, json=read.json(), headers=seen).status_code == 412
    assert shop.root.get(f"/resolver/links/{link_id}").json()["context"] == members.get(
        "context", ""
    )


@pytest.mark.parametrize(
    "target",
    [
        BASE + G,
        f"http://ID.example.com:80/gs1/gtin/{GTIN[1:]}/?utm=1#top",
        f"{BASE}/api/v4/gs1{G}",
        f"{BASE}{G}?linkType=pip",
        f"{BASE}/01/{{gtin}}/10/{{lot}}",
    ],
)
def test_a_target_that_is_the_identifiers_own_url_is_refused(shop, target):
    (link_id,) = shop.register(G)
    before = shop.snapshot()
    assert "leads back" in faults(shop.post(G, link(targetUrl=target)))["responses.0.targetUrl"]
    assert "leads back" in faults(patch(shop, link_id, targetUrl=target))["targetUrl"]
    client = pyx.Client(shop, pyx.V4)
    assert client.post(pyx.link(targetUrl=target)).status_code == 400
    assert client.put(link_id, targetUrl=target).status_code == 400
    assert shop.snapshot() == before


@pytest.mark.parametrize(
    "target",
    [
        BASE + G,
        f"{BASE}{G}/10/L?linkType=linkset",
        f"{BASE}{G}/10/L?linkType=faqs",
        f"{BASE}/qr{G}/10/L",
        f"{BASE}.example{G}/10/L",
    ],
)
def test_other_urls_of_this_resolver_are_targets_like_any(shop, target):
    shop.register(G, link(), link("faqs", "gs1:faqs"))
    assert "warnings" not in checked(shop.post(f"{G}/10/L", link(targetUrl=target))).json()
    assert shop.idr("doctor").exit_code == 0


def test_a_loop_over_two_records_is_warned_of_and_listed(shop):
    other = f"/01/{gtin(1)}"
    shop.register(G, link(targetUrl=BASE + other))
    assert "loop" in checked(shop.post(other, link(targetUrl=BASE + G))).json()["warnings"][0]
    result = shop.idr("doctor")
    assert (result.exit_code, result.stdout.count("leads into a loop")) == (1, 2)


@pytest.mark.parametrize(
    "rule",
    [
        {"handledBy": BASE + "/"},
        {"handledBy": BASE + "/herd"},
        {"prefix": "NZ", "target": BASE + "/herd/tag/NZ{suffix}"},
    ],
)
def test_a_rule_that_leads_back_is_refused_and_a_stored_one_is_listed(herd, rule):
    (message,) = faults(herd.root.post("/identifiers", json=scheme(rules=[rule]))).values()
    assert "leads back" in message
    herd.put("identifiers/herd.json", scheme(rules=[rule]))
    assert "leads back" in herd.idr("doctor").stdout


def test_a_rule_may_lead_to_another_namespace_or_prefix(herd):
    rules = [
        {"handledBy": BASE + "/flock"},
        {"prefix": "AU", "target": BASE + "/herd/03/NZ{suffix}"},
    ]
    assert herd.add_scheme(rules=rules).status_code == 200


@pytest.mark.parametrize("name", ["robots.txt", "favicon.ico", "apple-touch-icon.png"])
def test_a_namespace_named_like_a_file_is_refused_but_a_stored_one_resolves(resolver, name):
    assert "reserved" in faults(resolver.root.post("/identifiers", json=scheme(name)))["namespace"]
    bare = resolver.get(f"/{name}").status_code
    resolver.put(f"identifiers/{name}.json", scheme(name))
    resolver.register(f"/{name}/name/Daisy")
    assert resolver.target(f"/{name}/name/Daisy") == "page"
    assert resolver.get(f"/{name}").status_code == bare


def test_doubled_braces_are_refused_and_stored_ones_are_text(herd):
    doubled = scheme(rules=[{"keyType": "name", "target": url("{{name}}")}])
    assert "one pair" in faults(herd.root.post("/identifiers", json=doubled))["rules.0.target"]
    herd.put("identifiers/herd.json", doubled)
    assert herd.target("/herd/name/pen") == "%7Bpen%7D"


def test_braces_that_are_meant_as_text_have_a_way_out(shop):
    assert "%7B" in faults(shop.post(G, link("{GUID}")))["responses.0.targetUrl"]
    shop.register(G, link("%7BGUID%7D"))
    assert shop.target(G) == "%7BGUID%7D"


def test_only_a_template_that_uses_a_qualifier_wins_over_a_plain_link(shop):
    shop.register(G, link("plain"), link("{gtin}"), link("item/{ser}"))
    assert (shop.target(G), shop.target(f"{G}/21/S")) == ("plain", "item/S")


LANGUAGES = [f"{a}{b}" for a in "ab" for b in "abcdefghijklmnopqrstuvwxy"]


def heavy(count, start=0):
    return [link(str(n), title=LONG, hreflang=LANGUAGES) for n in range(start, start + count)]


def test_a_record_has_a_limit_and_is_stored_in_proportion(shop):
    assert "512 kB" in faults(shop.post(G, *heavy(200)))["responses"]
    assert list(shop.store.keys("gs1/")) == []
    sent = checked(shop.post(G, *heavy(100))).request.content
    assert len(shop.store.get(f"gs1/01/{GTIN}.json").body) < 6 * len(sent)
    assert len(shop.get(f"/api/3.0.0/gs1{G}?linkType=all").content) < 6 * len(sent)
    assert "512 kB" in faults(shop.post(G, *heavy(100, 100)))["responses"]


def test_a_record_that_is_over_the_limit_already_can_be_edited_but_not_added_to(shop, monkeypatch):
    link_id, *_ = shop.register(G, *heavy(3))
    monkeypatch.setattr(limits, "RECORD_BYTES", 5000)
    checked(patch(shop, link_id, targetUrl=url("a-longer-address")))
    assert shop.post(G, link("more")).status_code == 400


def test_large_changes_move_out_of_the_record_early(shop):
    (link_id,) = shop.register(G)
    for number in range(30):
        contexts = [f"{number}-{n}-{'x' * 90}" for n in range(250)]
        checked(patch(shop, link_id, context=contexts))
    assert len(shop.stored(f"gs1/01/{GTIN}.json")["versionHistory"]) < 8


def test_the_limit_on_a_target_counts_it_as_it_is_sent(shop):
    assert (
        "encoded" in faults(shop.post(G, link(targetUrl=url("я" * 2000))))["responses.0.targetUrl"]
    )
    many = link(targetUrl=url("{01}" * 100))
    assert "placeholders" in faults(shop.post(G, many))["responses.0.targetUrl"]
    shop.register(G, link(targetUrl=url("я" * 600)))
    assert len(shop.location(G)) <= limits.TARGET_BYTES


UNKNOWN = "/resolver/links/" + link_ids.derive("gs1/01/1.json", 0, Link("", "", ""))


def crowd(resolver):
    """Store records as Pyx 1 writes them. Return the path of the last one's link."""
    keys = [f"gs1/01/{gtin(n)}.json" for n in range(600)]
    resolver.store.map(lambda key: resolver.put(key, {"responses": [link()]}), keys)
    (found,) = resolver.root.get("/resolver/links", params=address(key=gtin(599))).json()
    return f"/resolver/links/{found['linkId']}"


def keys_listed_for_a_404(resolver, monkeypatch, **options):
    listed, keys = [], resolver.store.inner.keys
    with monkeypatch.context() as patched:
        recording = lambda *a: (listed.append(key) or key for key in keys(*a))  # noqa: E731
        patched.setattr(resolver.store.inner, "keys", recording)
        assert resolver.root.get(UNKNOWN, **options).status_code == 404
    return len([key for key in listed if key.startswith("gs1/")])


def test_an_unknown_link_id_does_not_list_the_bucket(shop, monkeypatch):
    crowd(shop)
    assert keys_listed_for_a_404(shop, monkeypatch) == 200


def test_records_from_pyx_1_are_searched_in_full_until_they_are_indexed(resolver, monkeypatch):
    resolver.put("identifiers/gs1.json", pyx.scheme())
    last = crowd(resolver)
    resolver.install("gs1")
    checked(resolver.root.get(last))
    member = bearer(resolver.issue_key("herd")["key"])
    assert keys_listed_for_a_404(resolver, monkeypatch, headers=member) == 0
    assert resolver.idr("doctor", "--repair").exit_code == 0
    checked(resolver.root.get(last))
    assert keys_listed_for_a_404(resolver, monkeypatch) == 200


def test_repair_adopts_records_that_an_edit_stranded_before_editions_were_kept(shop):
    shop.add_scheme({"namespace": "herd", "applicationIdentifiers": [part("brand")]})
    stranded = ["/herd/tag/1", "/herd/brand/X/pen/A", f"/gs1/01/{GTIN[1:]}"]
    for path in stranded:
        shop.put(path[1:] + ".json", {"responses": [link(path)]})
    result = shop.idr("doctor")
    assert (result.exit_code, result.stdout.count("no edition")) == (1, 3)
    assert shop.idr("doctor", "--repair").exit_code == shop.idr("doctor").exit_code == 0
    assert [shop.target(path) for path in (*stranded[:2], G)] == stranded
    assert shop.get("/herd/tag/2").status_code == shop.post("/herd/tag/2").status_code == 400
