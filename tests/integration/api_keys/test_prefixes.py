"""A prefix keeps its meaning when folding changes, and issuing warns of one that overlaps."""

import pytest

from tests.support.records import act, named
from tests.support.resolver import bearer, checked, counts
from tests.support.samples import link, part, registration, url

FOLD = ["case", "hyphens"]


def define(resolver, fold=()):
    parts = [part("id", qualifiers=["lot"], fold=list(fold)), part("lot", "Q")]
    resolver.add_scheme({"namespace": "n", "applicationIdentifiers": parts})


def write(resolver, key, path):
    body = registration(f"/n/id/{path}", link("mine"))
    return resolver.public.post("/resolver", json=body, headers=bearer(key)).status_code


@pytest.mark.parametrize("has_records", [True, False])
@pytest.mark.parametrize("first_fold", [[], ["case"]])
def test_turning_folding_on_neither_narrows_nor_widens_a_scope(resolver, has_records, first_fold):
    define(resolver, first_fold)
    key = resolver.issue_key("n", keyPrefixes=["AB-"])["key"]
    for name in ("AB-1", "ABC-1") if has_records else ():
        resolver.register(f"/n/id/{name}")
    define(resolver, FOLD)
    for name in ("AB-1", "ABC-1", "AB-3", "AB4"):
        resolver.register(f"/n/id/{name}")
    for path in ("AB-1", "AB-2", "ab2", "AB-3", "AB-3/lot/L"):
        assert write(resolver, key, path) == 201, path
    for path in ("ABC-1", "AB-C1", "AB-4", "AB5", "AB-4/lot/L", "AB-C1/lot/L"):
        assert write(resolver, key, path) == 403, path
    report = resolver.upload(f"id,url\nAB-6,{url('a')}\nAB7,{url('a')}\nAB-4,{url('a')}", key)
    assert counts(report) == {"created": 1, "refused": 2}
    checked(act(resolver, "move", "/n/id/AB-6", bearer(key), identificationKey="AB-8"))
    for query in ({}, {"q": ""}):
        params = {"namespace": "n", **query}
        found = checked(
            resolver.public.get("/admin/records", params=params, headers=bearer(key))
        ).json()
        assert {r["identificationKey"] for r in found["records"]} == {f"AB-{n}" for n in "12368"}
    theirs = resolver.public.get("/admin/records", params=named("/n/id/AB-4"), headers=bearer(key))
    assert theirs.status_code == 403


def test_a_lower_case_prefix_does_not_gain_what_folding_stores_in_lower_case(resolver):
    define(resolver)
    key = resolver.issue_key("n", keyPrefixes=["ab"])["key"]
    define(resolver, FOLD)
    resolver.register("/n/id/AB-1")
    assert [write(resolver, key, name) for name in ("ab1", "AB-2", "ab3")] == [403, 403, 201]


def test_issuing_warns_that_a_hyphen_is_ignored(resolver):
    define(resolver, FOLD)
    assert "overlaps" in resolver.issue_key("n", keyPrefixes=["AB-"])["warnings"][0]
    assert "warnings" not in resolver.issue_key("n", keyPrefixes=["CD"])


def test_issuing_warns_of_longer_and_shorter_prefixes(shop):
    for digit in range(10):
        assert "warnings" not in shop.issue_key("gs1", keyPrefixes=[f"952000{digit}"])
    assert "warnings" not in shop.issue_key("gs1", keyPrefixes=["9521111"])
    assert "warnings" not in shop.issue_key("gs1", keyPrefixes=["9521111"])
    assert "overlaps 10 others" in shop.issue_key("gs1", keyPrefixes=["952000"])["warnings"][0]
    assert "Member (9521111)" in shop.issue_key("gs1", keyPrefixes=["95211112"])["warnings"][0]
