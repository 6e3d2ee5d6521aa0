"""A copy of the store that carries every put, and no delete."""

import json

from tests.support.resolver import bearer, checked
from tests.support.samples import T, link


def test_a_revocation_and_a_schemes_deletion_need_no_delete(herd):
    herd.register(T)
    issued = herd.issue_key("herd")
    herd.store.reset()
    checked(herd.root.delete(f"/admin/keys/{issued['id']}"))
    checked(herd.root.delete("/identifiers?namespace=herd"))
    assert herd.store.calls["delete"] == 0
    assert "sha256" not in herd.stored(f"_keys/{issued['id']}.json")
    assert herd.public.get("/admin/me", headers=bearer(issued["key"])).status_code == 401
    assert herd.get(T).status_code == 404
    assert herd.root.get("/admin/keys").json() == []
    assert herd.root.get("/identifiers").json() == []
    for again in (f"/admin/keys/{issued['id']}", "/identifiers?namespace=herd"):
        assert herd.root.delete(again).status_code == 404


def test_a_deleted_scheme_is_in_a_backup_and_can_come_back_twice(herd, tmp_path):
    for name in ("a", "b"):
        herd.register(T, link(name, defaultLinkType=True))
        checked(herd.root.delete("/identifiers?namespace=herd"))
        assert herd.registry.schemes.namespaces() == []
        assert f"/{name}" in herd.idr("export").stdout
        created = herd.add_scheme()
        assert (created.status_code, "deleted" in created.json()) == (201, False)
        assert herd.registry.schemes.namespaces() == ["herd"]
        assert herd.target(T) == name


def test_a_marker_that_arrives_without_the_schemes_copy_is_enough(herd):
    herd.register(T)
    checked(herd.root.delete("/identifiers?namespace=herd"))
    backup = herd.idr("export").stdout
    herd.store.delete("_schemes/herd.json")
    assert herd.registry.schemes.namespaces() == []
    assert herd.idr("export").stdout == backup


def test_an_earlier_release_may_delete_the_marker_as_if_it_were_a_scheme(herd):
    herd.register(T)
    checked(herd.root.delete("/identifiers?namespace=herd"))
    backup = herd.idr("export").stdout
    herd.put("_schemes/herd.json", herd.stored("identifiers/herd.json"))
    herd.store.delete("identifiers/herd.json")
    assert herd.idr("export").stdout == backup


def test_a_scheme_that_an_earlier_release_wrote_over_a_marker_is_live(herd):
    """It keeps the members that it does not know."""
    herd.register(T)
    scheme, backup = herd.stored("identifiers/herd.json"), herd.idr("export").stdout
    checked(herd.root.delete("/identifiers?namespace=herd"))
    herd.put("identifiers/herd.json", herd.stored("identifiers/herd.json") | scheme)
    lines = [
        list(map(json.loads, text.splitlines())) for text in (backup, herd.idr("export").stdout)
    ]
    assert (herd.target(T), lines[1]) == ("page", lines[0])
