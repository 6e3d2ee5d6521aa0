"""A backup restores whoever made it, and whatever the store holds."""

import json

import pytest

from tests.support import printing
from tests.support.records import act, gets, messages, named, read
from tests.support.resolver import KEY, Resolver, checked, counts
from tests.support.samples import G, gtin, link, part, url

OUTSIDE = f"gs1/01/{gtin(1, '9521111')}.json"


@pytest.fixture
def member(shop):
    return shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]


def backup(resolver, key=KEY):
    return printing.run(resolver, "exports", key)["content"]


def restore(resolver, content, key=KEY, mode="add"):
    return resolver.upload(content, key, mode=mode, filename="backup.jsonl")


def empty_store(tmp_path):
    (tmp_path / "empty").mkdir()
    return Resolver.embedded(tmp_path / "empty")


@pytest.mark.parametrize(("mode", "expected"), [("add", "new"), ("update", "old")])
@pytest.mark.parametrize("is_root", [True, False])
def test_a_scoped_keys_backup_is_merged_by_link_id(shop, member, is_root, mode, expected):
    key = KEY if is_root else member
    (link_id,) = shop.register(G, link("old", defaultLinkType=True))
    content = backup(shop, key)
    checked(shop.root.patch(f"/resolver/links/{link_id}", json={"targetUrl": url("new")}))
    assert restore(shop, content, key, mode)["refused"] == 0
    assert (shop.target(G), [k["linkId"] for k in read(shop)["responses"]]) == (expected, [link_id])


def test_a_scoped_keys_backup_brings_all_that_decides_a_scan(shop, member, tmp_path):
    paths = [f"/01/{gtin(n)}" for n in range(4)]
    ids = [shop.register(path, link(f"page{n}", "untp:dpp"))[0] for n, path in enumerate(paths[:3])]
    checked(shop.root.patch(f"/resolver/links/{ids[0]}", json={"targetUrl": url("second")}))
    checked(act(shop, "recall", paths[0], targetUrl=url("notice"), lots=["L1"]))
    checked(act(shop, "withdraw", paths[1], reason="Sold"))
    checked(act(shop, "move", paths[2], identificationKey=gtin(3)))
    paths.append(f"{paths[0]}/10/L1")
    content, before = backup(shop, member), [gets(shop, path) for path in paths]
    linkset = shop.linkset(paths[0])
    with empty_store(tmp_path) as other:
        other.install("gs1")
        key = other.issue_key("gs1", keyPrefixes=["9529876"])["key"]
        assert restore(other, content, key)["refused"] == 0
        assert ([gets(other, path) for path in paths], other.linkset(paths[0])) == (before, linkset)
        checked(other.root.get(f"/resolver/links/{ids[2]}"))
        checked(act(other, "reinstate", paths[2]))
        assert other.target(paths[2]) == "page2"


def test_a_scoped_keys_moves_are_restored_although_folding_has_changed(resolver, tmp_path):
    def prepare(store):
        store.add_scheme({"namespace": "n", "applicationIdentifiers": [part("id")]})
        key = store.issue_key("n", keyPrefixes=["AB-"])["key"]
        store.add_scheme(
            {"namespace": "n", "applicationIdentifiers": [part("id", fold=["hyphens"])]}
        )
        return key

    key = prepare(resolver)
    resolver.register("/n/id/AB-1")
    checked(act(resolver, "move", "/n/id/AB-1", identificationKey="AB-3"))
    content = backup(resolver, key)
    with empty_store(tmp_path) as other:
        assert restore(other, content, prepare(other))["refused"] == 0
        assert gets(other, "/n/id/AB-1") == "page"


@pytest.mark.parametrize(
    "forge",
    [
        lambda r: r["responses"][0].update(targetUrl="javascript:alert(1)"),
        lambda r: r["responses"][0].update(linkType="made:up"),
        lambda r: r.update(movedTo=OUTSIDE, responses=[]),
        lambda r: r.update(movedTo=r["id"], responses=[]),
        lambda r: r.update(recalls=[{"id": "a", "targetUrl": url("a"), "lots": ["x" * 200] * 900}]),
        lambda r: r.update(identificationKey=gtin(1, "9521111"), id=OUTSIDE),
        lambda r: r.update(withdrawn={"successor": "javascript://x"}),
        lambda r: r.update(recalls=[{"id": "a", "targetUrl": "javascript:alert(1)"}]),
        lambda r: r.update(predecessors={r["responses"][0]["linkId"]: [{"targetUrl": "data:,x"}]}),
    ],
)
def test_a_scoped_key_gets_nothing_by_a_backup_that_the_api_would_refuse(shop, member, forge):
    shop.register(G)
    record = json.loads(backup(shop, member).splitlines()[-1])
    before = read(shop)
    forge(record)
    assert counts(restore(shop, json.dumps(record), member, "update")) == {"refused": 1}
    assert (read(shop), shop.store.get(OUTSIDE)) == (before, None)


@pytest.mark.parametrize("mistake", ["Ab-1", "AB-1"])
@pytest.mark.parametrize("is_moved", [True, False])
def test_a_mistyped_spelling_does_not_hide_the_right_one(resolver, tmp_path, mistake, is_moved):
    def define(**more):
        resolver.add_scheme({"namespace": "n", "applicationIdentifiers": [part("id", **more)]})

    define()
    (right,) = {"Ab-1", "AB-1"} - {mistake}
    for key in (right, mistake):
        resolver.register(f"/n/id/{key}", link(key))
    if is_moved:
        checked(act(resolver, "move", f"/n/id/{mistake}", identificationKey=right))
    else:
        checked(resolver.root.delete("/admin/records", params=named(f"/n/id/{mistake}")))
    define(fold=["case", "hyphens"])
    content = backup(resolver)
    with empty_store(tmp_path) as other:
        restore(other, content)
        assert other.target("/n/id/ab1") == right


@pytest.mark.parametrize("has_built_in", [True, False])
def test_a_backup_restores_its_scheme_whole_into_an_empty_store(shop, tmp_path, has_built_in):
    more = {
        "contact": {"name": "Help desk", "url": url("help")},
        "rules": [{"target": url("ruled")}],
    }
    shop.add_scheme(shop.install("gs1") | more)
    shop.register(G)
    checked(act(shop, "withdraw"))
    content = backup(shop)
    with empty_store(tmp_path) as other:
        if has_built_in:
            other.install("gs1")
        report = restore(other, content)
        assert (report["stopped"], messages(report), backup(other)) == (0, "", content)
