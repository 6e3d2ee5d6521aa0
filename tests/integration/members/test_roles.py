"""What a role may do where that depends on the request, and what an administrator may grant."""

import pytest

from tests.support.records import gets, named
from tests.support.resolver import bearer, checked
from tests.support.samples import GTIN, G, link, registration, url

OWN = {"namespaces": ["gs1"], "keyPrefixes": ["9529876"]}
GRANTS = {"/admin/keys": {"name": "More"}, "/admin/members": {"subject": "one"}}


@pytest.mark.parametrize("route", GRANTS)
@pytest.mark.parametrize(
    ("scope", "status"),
    [
        ({}, 201),
        ({"role": "admin", "keyPrefixes": ["95298761"]}, 201),
        ({"keyPrefixes": ["952987"]}, 403),
        ({"keyPrefixes": []}, 403),
        ({"keyPrefixes": ["9529876", "9521111"]}, 403),
        ({"namespaces": ["gs1", "herd"]}, 403),
    ],
)
def test_nobody_grants_more_than_they_hold(shop, route, scope, status):
    admin = bearer(shop.issue_key(**OWN, role="admin")["key"])
    answer = shop.public.post(route, json=GRANTS[route] | OWN | scope, headers=admin)
    assert answer.status_code == status, answer.text


@pytest.mark.parametrize("route", GRANTS)
def test_a_grant_ends_no_later_than_its_givers(shop, route):
    issued = shop.issue_key(**OWN, role="admin", expiresAt="2990-01-01T00:00:00Z")
    given = shop.public.post(route, json=GRANTS[route] | OWN, headers=bearer(issued["key"]))
    assert checked(given).json()["expiresAt"] == issued["expiresAt"]


@pytest.mark.parametrize("route", GRANTS)
def test_an_administrator_sees_no_grant_of_another_member(shop, route):
    theirs = checked(shop.root.post(route, json=GRANTS[route] | OWN)).json()["id"]
    admin = bearer(shop.issue_key("gs1", keyPrefixes=["9521111"], role="admin")["key"])
    assert theirs not in checked(shop.public.get(route, headers=admin)).text


def test_a_key_with_no_stored_role_keeps_what_it_could_do(shop):
    for is_read_only, role in ((False, "manager"), (True, "viewer")):
        issued = shop.issue_key("gs1", readOnly=is_read_only)
        stored = f"_keys/{issued['id']}.json"
        shop.put(
            stored, {name: value for name, value in shop.stored(stored).items() if name != "role"}
        )
        assert shop.public.get("/admin/me", headers=bearer(issued["key"])).json()["role"] == role


def test_an_editor_has_no_other_way_to_take_a_code_away(shop):
    (link_id,) = shop.register(G)
    key = shop.issue_key("gs1", role="editor")["key"]
    for method, route, options in (
        ("POST", "/admin/imports", {"json": {"namespace": "gs1", "mode": "replace"}}),
        ("PATCH", "/admin/records", {"params": named(), "json": {"active": False}}),
        ("PATCH", f"/resolver/links/{link_id}", {"json": {"active": False}}),
        ("PUT", f"/api/v4/resolver/links/{link_id}", {"json": {"active": False}}),
        ("POST", "/resolver", {"json": registration(G, link(active=False))}),
        ("DELETE", f"/api/v4/resolver/links/{link_id}", {}),
    ):
        answer = shop.public.request(method, route, headers=bearer(key), **options)
        assert (answer.status_code, gets(shop, G)) == (403, "page"), route
    retiring = f"gtin,url,active\n{GTIN},{url('page')},no"
    assert shop.upload(retiring, key, namespace="gs1", mode="update")["refused"] == 1
    shop.upload(f"gtin,url\n{GTIN},{url('new')}", key, namespace="gs1", mode="update")
    assert gets(shop, G) == "new"
