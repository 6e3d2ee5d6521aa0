"""Who changed what."""

import csv

import pytest

from idr import clock
from idr.search import refresh
from tests.support.records import named
from tests.support.resolver import KEY, bearer, checked, faults
from tests.support.samples import G, gtin, link, registration, url


def listed(shop, key=KEY, **query):
    query = {"namespace": "gs1"} | query
    return checked(shop.public.get("/admin/changes", params=query, headers=bearer(key)))


def actions(shop, key=KEY, **query):
    return [change["action"] for change in listed(shop, key, **query).json()["changes"]]


def test_changes_come_newest_first_by_person_and_time(shop):
    shop.register(G)
    issued = shop.issue_key("gs1", name="Packing line")
    shop.public.post("/resolver", json=registration(G, link("b")), headers=bearer(issued["key"]))
    shop.upload("gtin,url\n" + "".join(f"{gtin(n)},{url('a')}\n" for n in range(5)), issued["key"])
    checked(shop.root.delete("/admin/records", params=named()))
    every = [
        "record_deleted",
        "import",
        "link_added",
        "key_issued",
        "record_created",
        "scheme_saved",
    ]
    assert actions(shop) == every
    assert actions(shop, by=issued["id"]) == actions(shop, by="Packing line") == every[1:3]
    _, job, added, *_ = listed(shop).json()["changes"]
    assert (job["records"], added["identifier"].endswith(G)) == (5, True)
    assert actions(shop, since=added["at"])[:3] == every[:3]
    assert actions(shop, since="2999-01-01") == []


def test_another_member_sees_none_of_it(shop):
    other = shop.issue_key("gs1", keyPrefixes=["9521111"], role="admin")["key"]
    ours = shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    shop.register(G)
    shop.upload(f"gtin,url\n{gtin(1)},{url('a')}", ours)
    assert actions(shop, other) == ["key_issued"]  # its own
    assert actions(shop, ours) == ["import", "record_created"]


@pytest.mark.parametrize("is_one_moment", [False, True])
def test_pages_hold_each_change_once(shop, large, monkeypatch, is_one_moment):
    moment = clock.timestamp()
    with monkeypatch.context() as patch:
        if is_one_moment:
            patch.setattr(clock, "timestamp", lambda *_: moment)
        for name in ("a", "b"):
            for n in range(8):
                shop.register(f"/01/{gtin(n)}", link(name))
    refresh.refresh(shop.registry, "gs1")
    paged, cursor = [], ""
    while cursor is not None:
        page = listed(shop, limit=3, cursor=cursor).json()
        paged, cursor = paged + page["changes"], page["nextCursor"]
    assert (len(paged), paged) == (17, listed(shop).json()["changes"])


def test_the_csv_keeps_a_formula_as_text(shop):
    shop.register(G, description="=1+1")
    text = listed(shop, format="csv").text
    assert next(csv.DictReader(text.lstrip("\ufeff").splitlines()))["name"] == "'=1+1"
    assert "'=1+1" in shop.idr("changes", "--namespace", "gs1", "--csv").stdout


@pytest.mark.parametrize("field", ["since", "until", "cursor"])
def test_a_bad_query_is_refused(shop, field):
    answer = shop.root.get("/admin/changes", params={"namespace": "gs1", field: "last week"})
    assert field in faults(answer)
