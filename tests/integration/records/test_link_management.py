"""Reading, changing and deleting links and records through the API."""

import pytest

from tests.support.resolver import checked, faults
from tests.support.samples import GTIN, VOC, G, address, gtin, link, registration, url

RECORD = f"gs1/01/{GTIN}.json"


def record(resolver, **more):
    return checked(resolver.root.get("/admin/records", params=address() | more))


def put(resolver, link_id, headers=None, **members):
    return resolver.root.put(f"/resolver/links/{link_id}", json=members, headers=headers)


def targets(resolver):
    return [(t["href"], t.get("rel")) for t in resolver.linkset(G)[0][VOC + "pip"]]


@pytest.mark.parametrize(
    ("filters", "expected"),
    [
        ({}, "abc"),
        ({"linkType": "gs1:pip"}, "ab"),
        ({"hreflang": "FR"}, "b"),
        ({"linkType": "gs1:pip", "mimeType": "text/html"}, "a"),
        ({"active": "false"}, "c"),
        ({"context": "nz"}, ""),
    ],
)
def test_listing_with_filters(shop, filters, expected):
    html = {"mimeType": "text/html"}
    shop.register(
        G,
        link("a", **html),
        link("b", hreflang=["fr"]),
        link("c", "gs1:faqs", active=False, **html),
    )
    found = shop.root.get("/resolver/links", params=address() | filters).json()
    assert "".join(k["title"] for k in found) == expected


def test_a_key_with_a_slash_is_reached_by_every_route(herd):
    (link_id,) = herd.register("/herd/name/CTRI%2F2023%2F04/pen/a%2Fb")
    where = address("herd", "name", "CTRI/2023/04", "/pen/a%2Fb")
    assert herd.root.get("/resolver/links", params=where).json()[0]["linkId"] == link_id
    assert put(herd, link_id, title="New").json()["title"] == "New"
    assert herd.get("/qr/herd/name/CTRI%2F2023%2F04").status_code == 200
    assert herd.get("/linked-art/herd/name/CTRI%2F2023%2F04/pen/a%2Fb").status_code == 200
    listed = herd.root.get("/admin/records?namespace=herd&prefix=CTRI/2").json()["records"]
    assert [r["identificationKey"] for r in listed] == ["CTRI/2023/04"]
    assert herd.root.delete("/admin/records", params=where).status_code == 204


def test_an_update_changes_only_what_it_names(shop):
    roles = ["untp:accessRole#Owner"]
    (link_id,) = shop.register(G, link(hreflang=["en", "fr"], fwqs=False, accessRole=roles))
    before = shop.root.get(f"/resolver/links/{link_id}").json()
    after = shop.root.patch(f"/resolver/links/{link_id}", json={"linkTitle": "New"}).json()
    assert after == before | {"title": "New", "updatedAt": after["updatedAt"], "effects": []}
    cleared = put(shop, link_id, accessRole=[], ianaLanguage="").json()
    assert ("accessRole" in cleared, cleared["hreflang"]) == (False, [])


@pytest.mark.parametrize(
    ("members", "field"),
    [
        ({}, "body"),
        ({"linkId": "x"}, "body"),
        ({"targetUrl": None}, "targetUrl"),
        ({"targetUrl": url("{colour}")}, "targetUrl"),
        ({"linkType": "gs1:nonsense"}, "linkType"),
        ({"title": ""}, "title"),
    ],
)
def test_an_update_is_validated_like_a_registration(shop, members, field):
    (link_id,) = shop.register(G)
    before = shop.snapshot()
    assert field in faults(put(shop, link_id, **members))
    assert shop.snapshot() == before


def test_an_update_may_not_make_two_links_the_same(shop):
    first, _ = shop.register(G, link("a"), link("b"))
    assert put(shop, first, targetUrl=url("b")).status_code == 409


def test_earlier_targets_are_predecessors_and_a_link_may_return_to_one(shop):
    shop.add_scheme(shop.install("gs1") | {"earlierTargets": "all"})
    (link_id,) = shop.register(G, link("v1"))
    put(shop, link_id, targetUrl=url("v2"))
    put(shop, link_id, targetUrl=url("v3"))
    old = ["predecessor-version"]
    assert targets(shop) == [(url("v3"), None), (url("v2"), old), (url("v1"), old)]
    put(shop, link_id, targetUrl=url("v1"))
    assert targets(shop) == [(url("v1"), None), (url("v3"), old), (url("v2"), old)]


def test_deactivate_reactivate_and_delete(shop):
    first, _ = shop.register(G, link("a", defaultLinkType=True), link("b"))
    path = f"/resolver/links/{first}"
    assert shop.root.delete(path).status_code == 204
    assert shop.target(G) == "b"
    put(shop, first, active=True)
    assert shop.target(G) == "a"
    assert shop.root.delete(path + "?hard=true").status_code == 204
    assert [
        shop.root.request(m, path, json={"title": "x"}).status_code
        for m in ("GET", "PUT", "DELETE")
    ] == [404] * 3
    history = record(shop).json()["versionHistory"]
    assert [entry["changes"][0]["action"] for entry in history] == [
        "hard_deleted",
        "updated",
        "soft_deleted",
        "created",
    ]
    assert history[0]["changes"][0]["previousLink"]["targetUrl"] == url("a")


def test_if_match_guards_against_another_writer(shop):
    (link_id,) = shop.register(G)
    seen = {"If-Match": shop.root.get(f"/resolver/links/{link_id}").headers["ETag"]}
    assert seen["If-Match"] == record(shop).headers["ETag"]
    assert put(shop, link_id, seen, title="First").status_code == 200
    assert put(shop, link_id, seen, title="Second").status_code == 412
    assert shop.root.post("/resolver", json=registration(G), headers=seen).status_code == 412
    assert shop.root.delete(f"/resolver/links/{link_id}", headers=seen).status_code == 412
    assert shop.root.delete("/admin/records", params=address(), headers=seen).status_code == 412
    assert record(shop).json()["responses"][0]["title"] == "First"


def test_history_is_whole_while_the_record_stays_small(shop, monkeypatch):
    monkeypatch.setattr("idr.services.records.HISTORY_PAGE", 100)
    (link_id,) = shop.register(G, link("v1"))
    for version in range(2, 131):
        put(shop, link_id, targetUrl=url(f"v{version}"))
    assert len(shop.store.get(RECORD).body) < 12_000
    first = record(shop).json()
    second = record(shop, before=first["nextBefore"]).json()
    entries = first["versionHistory"] + second["versionHistory"]
    assert [entry["version"] for entry in entries] == list(range(130, 0, -1))
    assert entries[-2]["changes"][0]["previousTargetUrl"] == url("v1")
    assert second["nextBefore"] is None


def test_a_deleted_record_keeps_its_history_and_can_start_again(shop):
    (link_id,) = shop.register(G, link("a"))
    assert shop.root.delete("/admin/records", params=address()).status_code == 204
    assert shop.get(G).status_code == 404
    assert shop.root.get(f"/resolver/links/{link_id}").status_code == 404
    assert shop.root.get("/admin/records", params=address()).status_code == 404
    assert shop.root.get("/admin/records?namespace=gs1").json()["records"] == []
    assert url("a") in shop.root.get("/admin/records/history", params=address()).text
    shop.register(G, link("b"))
    assert (shop.target(G), record(shop).json()["version"]) == ("b", 3)


def test_paging_by_prefix_gives_each_record_once(shop):
    wanted = [gtin(number) for number in range(7)]
    for key in [*wanted, gtin(1, "9521111")]:
        shop.register(f"/01/{key}")
    found, cursor = [], ""
    while cursor is not None:
        query = {"namespace": "gs1", "prefix": "09529876", "limit": 3, "cursor": cursor}
        page = shop.root.get("/admin/records", params=query).json()
        found += [r["identificationKey"] for r in page["records"]]
        cursor = page["nextCursor"]
    assert found == wanted
    assert "cursor" in faults(shop.root.get("/admin/records?namespace=gs1&cursor=!"))
