"""Every keyed route against every kind of caller. The routes come from the routers themselves."""

import io
import json
import logging

import pytest

import idr_admin.handler
import idr_identifiers.handler
import idr_links.handler
from idr.observability import logger
from idr.pyx import keyed
from idr.pyx.versions import VERSIONS
from idr.web.route_rights import RIGHTS
from tests.support import pyx, samples
from tests.support.resolver import KEY, bearer, checked, faults
from tests.support.samples import GTIN, G, address, gtin, link, registration, url

APIS = (idr_identifiers.handler.api, idr_links.handler.api, idr_admin.handler.api)
ROUTES = [(method, "", path) for api in APIS for method, path in api.route_table] + [
    (route.method, base, route.path) for base, v in VERSIONS.items() for route in keyed.routes(v)
]

SCOPES = {
    "member": {"namespaces": ["gs1"]},
    "own prefix": {"namespaces": ["gs1"], "keyPrefixes": ["9529876"]},
    "other prefix": {"namespaces": ["gs1"], "keyPrefixes": ["9521111"]},
    "other namespace": {"namespaces": ["herd"]},
    "read-only": {"namespaces": ["gs1"], "readOnly": True},
    "editor": {"namespaces": ["gs1"], "role": "editor"},
    "admin": {"namespaces": ["gs1"], "role": "admin"},
    "other admin": {"namespaces": ["gs1"], "keyPrefixes": ["9521111"], "role": "admin"},
}
EVERYONE = set(SCOPES)
MANAGE_RECORD = {"member", "own prefix", "admin"}
WRITE_RECORD = MANAGE_RECORD | {"editor"}
READ_RECORD = WRITE_RECORD | {"read-only"}
OTHER_PREFIX = {"other prefix", "other admin"}
WRITE_SCHEME = {"member", "editor", "admin"}
ADMINS = {"admin", "other admin"}
AT_RECORD = {"params": address()}
A_BRAND = {"namespace": "gs1", "keyPrefixes": ["9529876"], "name": "Tea"}
A_MEMBER = {"subject": "someone", "namespaces": ["gs1"]}
A_HOST = {"namespace": "gs1", "host": "shop.example"}

# By route: what to send, and which scoped keys may do it.
CASES = {
    "POST /identifiers": ({"json": pyx.scheme("flock")}, set()),
    "POST /identifiers/built-in/<name>": ({}, set()),
    "DELETE /identifiers": ({"params": {"namespace": "gs1"}}, {"admin"}),
    "GET /identifiers": ({"params": {"namespace": "gs1"}}, EVERYONE - {"other namespace"}),
    "POST /resolver": ({"json": registration(G, pyx.link("new"), **pyx.ENVELOPE)}, WRITE_RECORD),
    "GET /resolver/links": (AT_RECORD, READ_RECORD),
    "GET /resolver/links/<link_id>": ({}, READ_RECORD),
    "PUT /resolver/links/<link_id>": ({"json": {"title": "New"}}, WRITE_RECORD),
    "PATCH /resolver/links/<link_id>": ({"json": {"title": "New"}}, WRITE_RECORD),
    "DELETE /resolver/links/<link_id>": ({}, MANAGE_RECORD),
    "GET /admin/records": (AT_RECORD, READ_RECORD),
    "GET /admin/records/history": (AT_RECORD, READ_RECORD),
    "GET /admin/records/outcomes": (AT_RECORD, READ_RECORD),
    "DELETE /admin/records": (AT_RECORD, MANAGE_RECORD),
    "PATCH /admin/records": (AT_RECORD | {"json": {"description": "New"}}, WRITE_RECORD),
    "POST /admin/records/withdraw": (AT_RECORD, MANAGE_RECORD),
    "POST /admin/records/move": (
        AT_RECORD | {"json": {"identificationKey": gtin(1)}},
        MANAGE_RECORD,
    ),
    "POST /admin/records/reinstate": (AT_RECORD, MANAGE_RECORD),
    "POST /admin/records/recall": (AT_RECORD | {"json": {"targetUrl": url("a")}}, WRITE_RECORD),
    "POST /admin/records/end-recall": (AT_RECORD | {"json": {"id": "open"}}, WRITE_RECORD),
    "POST /admin/mint": ({"json": {"namespace": "gs1", "prefix": "95298761"}}, WRITE_RECORD),
    "POST /admin/runs": (AT_RECORD | {"json": {"lot": "L1", "count": 2}}, WRITE_RECORD),
    "GET /admin/runs": (AT_RECORD, READ_RECORD),
    "POST /admin/runs/<run_id>/file": ({}, READ_RECORD),
    "GET /admin/trials/name": ({"params": {"path": G}}, EVERYONE - {"other namespace"}),
    "POST /admin/keys": ({"json": {"name": "More", "namespaces": ["gs1"]}}, {"admin"}),
    "GET /admin/keys": ({}, ADMINS),
    "DELETE /admin/keys/<key_id>": ({}, {"admin"}),
    "POST /admin/members": ({"json": A_MEMBER}, {"admin"}),
    "GET /admin/members": ({}, ADMINS),
    "DELETE /admin/members/<member_id>": ({}, {"admin"}),
    "PUT /admin/brands/<host>": ({"json": A_BRAND}, {"admin"}),
    "GET /admin/brands/<host>": ({}, READ_RECORD),
    "DELETE /admin/brands/<host>": ({}, {"admin"}),
    "GET /admin/brands": ({}, EVERYONE),
    "GET /admin/changes": ({"params": {"namespace": "gs1"}}, EVERYONE - {"other namespace"}),
    "POST /admin/rollbacks": (
        {"json": {"namespace": "gs1", "since": "2020-01-01"}},
        MANAGE_RECORD | OTHER_PREFIX,
    ),
    "POST /admin/records/restore": (AT_RECORD, MANAGE_RECORD),
    "GET /admin/checks": ({"params": {"namespace": "gs1"}}, EVERYONE - {"other namespace"}),
    "GET /admin/checks/report": ({"params": {"namespace": "gs1"}}, EVERYONE - {"other namespace"}),
    "POST /admin/checks": ({"json": {"namespace": "gs1"}}, WRITE_SCHEME),
    "POST /admin/checks/set-aside": ({"json": A_HOST}, WRITE_SCHEME),
    "DELETE /admin/checks/set-aside": ({"params": A_HOST}, WRITE_SCHEME),
    "GET /admin/scans": (AT_RECORD, READ_RECORD),
    "GET /admin/me": ({}, EVERYONE),
    "POST /admin/imports": ({"json": {"namespace": "gs1"}}, WRITE_RECORD | OTHER_PREFIX),
    "GET /admin/imports": ({}, EVERYONE),
    "GET /admin/imports/<import_id>": ({}, WRITE_SCHEME | {"read-only"}),
    "GET /admin/imports/<import_id>/refused": ({}, WRITE_SCHEME | {"read-only"}),
    "POST /admin/imports/<import_id>/undo": ({}, {"member", "admin"}),
    "GET /admin/import-template": (
        {"params": {"namespace": "gs1"}},
        EVERYONE - {"other namespace"},
    ),
    "POST /admin/retargets": (
        {"json": {"namespace": "gs1", "old": "https://example.org", "new": "https://example.net"}},
        MANAGE_RECORD | OTHER_PREFIX,
    ),
    "POST /admin/exports": ({"json": {"namespaces": ["gs1"]}}, EVERYONE - {"other namespace"}),
    "POST /admin/labels": ({"json": address()}, READ_RECORD),
    "GET /admin/labels/options": ({}, EVERYONE),
    "GET /admin/jobs": ({}, EVERYONE),
    "GET /admin/jobs/<job_id>": ({}, WRITE_SCHEME | {"read-only"}),
    "GET /admin/trials/scan": ({"params": {"path": G}}, READ_RECORD),
    "GET /admin/trials/pattern": ({"params": {"regex": "a"}}, EVERYONE),
}


@pytest.fixture
def logged():
    """What the logger writes. Its own handler keeps the stream that it started with."""
    handler = logging.StreamHandler(io.StringIO())
    handler.setFormatter(logger.registered_formatter)
    logger.addHandler(handler)
    yield handler.stream
    logger.removeHandler(handler)


def prepared(resolver, path):
    """Store what a route needs, and return its path with the ids filled in."""
    root = resolver.root
    link_id = resolver.register(G)[0]

    def job_id():
        text = f"gtin,url\n{gtin(7)},{url('a')}"
        return resolver.upload(text, getattr(resolver, "key", KEY), namespace="gs1")["id"]

    makers = {
        "<link_id>": lambda: link_id,
        "<key_id>": lambda: resolver.issue_key("gs1")["id"],
        "<import_id>": job_id,
        "<job_id>": job_id,
        "<name>": lambda: "museum",
        "<run_id>": lambda: root.post("/admin/runs", **CASES["POST /admin/runs"][0]).json()["run"],
        "<member_id>": lambda: root.post("/admin/members", json=A_MEMBER).json()["id"],
        "<host>": lambda: root.put("/admin/brands/id.tea.example", json=A_BRAND).json()["host"],
    }
    for name, make in makers.items():
        path = path.replace(name, make()) if name in path else path
    if path.endswith("end-recall"):
        recalls = [{"id": "open", "targetUrl": url("b"), "lots": ["L"]}]
        resolver.put(f"gs1{G}.json", resolver.stored(f"gs1{G}.json") | {"recalls": recalls})
    if path.endswith("restore"):
        checked(root.delete("/admin/records", params=address()))
    return path


def keys_of(shop, issuer):
    """A key of each kind, and some that are no good."""
    keys = {kind: shop.issue_key(**scope)["key"] for kind, scope in SCOPES.items()}
    revoked, expired = (shop.issue_key("gs1") for _ in range(2))
    checked(shop.root.delete(f"/admin/keys/{revoked['id']}"))
    stored = f"_keys/{expired['id']}.json"
    shop.put(stored, shop.stored(stored) | {"expiresAt": "2020-01-01T00:00:00.000Z"})
    forged = keys["member"][:-4] + "AAAA"
    return keys | {
        "none": "",
        "revoked": revoked["key"],
        "expired": expired["key"],
        "forged": forged,
    }


def tokens_of(shop, issuer):
    """The token of a person of each kind, one with no membership, and one that has run out."""
    for kind, scope in SCOPES.items():
        grant = {"namespaces": ["gs1"], "role": "viewer"} if "readOnly" in scope else scope
        checked(shop.root.post("/admin/members", json={"subject": kind, **grant}))
    tokens = {kind: issuer.token(kind) for kind in [*SCOPES, "stranger"]}
    return tokens | {"expired": issuer.token("admin", exp=1)}


@pytest.mark.parametrize("callers", [keys_of, tokens_of])
@pytest.mark.parametrize(("method", "base", "path"), ROUTES)
def test_each_route_with_each_kind_of_caller(team, issuer, logged, callers, method, base, path):
    shop = team
    options, allowed = CASES[f"{method} {path}"]
    shop.registry.link_checker = lambda namespace: None
    keys = callers(shop, issuer)
    path = prepared(shop, path)
    before = shop.snapshot()

    for kind, key in (keys | {"root": KEY}).items():
        status = shop.public.request(
            method, base + path, headers=bearer(key), **options
        ).status_code
        if kind == "root" or kind in allowed:
            assert 200 <= status < 300, kind
            for object_key, (body, _) in before.items():
                shop.store.put(object_key, body)
            before = shop.snapshot()
        else:
            assert status == (403 if kind in (*SCOPES, "stranger") else 401), kind
            assert shop.snapshot() == before
    assert '"status":401' in logged.getvalue()
    assert not any(key and key in logged.getvalue() for key in [*keys.values(), KEY])


def test_every_route_is_given_a_role():
    assert set(RIGHTS) == {f"{method} {path}" for method, _, path in ROUTES}


def test_no_case_is_for_a_route_that_is_gone():
    assert set(CASES) == {f"{method} {path}" for method, _, path in ROUTES}


def test_only_a_hash_is_stored_and_the_key_is_shown_once(shop):
    issued = shop.issue_key("gs1", expiresAt="2999-01-01T02:00:00+02:00")
    secret = issued["key"].split("_", 2)[2]
    assert not any(secret.encode() in body for body, _ in shop.snapshot().values())
    assert shop.root.get("/admin/keys").json() == [{k: v for k, v in issued.items() if k != "key"}]
    assert issued["expiresAt"] == "2999-01-01T00:00:00.000Z"


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"namespaces": []}, "namespaces"),
        ({"keyPrefixes": [""]}, "keyPrefixes.0"),
        ({"keyPrefix": "952"}, "keyPrefix"),
        ({"expiresAt": "2001-01-01T00:00:00Z"}, "expiresAt"),
        ({"expiresAt": "tomorrow"}, "expiresAt"),
    ],
)
def test_a_bad_key_request_is_refused(shop, change, field):
    body = {"name": "Member", "namespaces": ["gs1"]} | change
    assert field in faults(shop.root.post("/admin/keys", json=body))


@pytest.mark.parametrize(
    ("path", "status"),
    [
        (f"/01/{GTIN[1:]}", 201),
        ("/01/19529876543216", 201),
        ("/414/9529876543219", 201),
        ("/00/395298760000000010", 201),
        ("/8003/09529876543219A", 201),
        ("/8004/9529876X", 201),
        ("/01/95298760000004", 403),
        ("/8004/09529876X", 403),
    ],
)
def test_a_company_prefix_is_matched_where_it_stands(shop, path, status):
    key = shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    answer = shop.public.post("/resolver", json=registration(path), headers=bearer(key))
    assert answer.status_code == status, answer.text


def test_listings_hold_only_what_is_in_scope(shop):
    shop.add_scheme()
    ours = [GTIN, "19529876543216", "9529876543219"]
    for path in (G, "/01/19529876543216", "/414/9529876543219", f"/01/{gtin(1, '9521111')}"):
        shop.register(path)
    shop.root.post("/admin/imports", json={"namespace": "gs1"})
    member = bearer(shop.issue_key("gs1", keyPrefixes=["9529876", "95298"])["key"])

    def get(path):
        return checked(shop.public.get(path, headers=member)).json()

    assert [r["identificationKey"] for r in get("/admin/records?namespace=gs1")["records"]] == ours
    assert get("/admin/records?namespace=gs1&prefix=09521")["records"] == []
    assert [s["namespace"] for s in get("/identifiers") + get("/api/v4/identifiers")] == ["gs1"] * 2
    assert get("/admin/imports")["imports"] == []
    assert shop.public.get("/admin/records?namespace=herd", headers=member).status_code == 403


def test_history_names_the_key_and_the_public_does_not_see_it(shop):
    issued = shop.issue_key("gs1", name="Highland Coffee")
    shop.public.post("/resolver", json=registration(G), headers=bearer(issued["key"]))
    shop.register(G, link("b"))
    history = shop.root.get("/admin/records", params=address()).json()["versionHistory"]
    assert [entry["by"]["id"] for entry in history] == ["root", issued["id"]]
    assert "Highland" not in json.dumps(shop.linkset(G))


def test_a_decryption_key_reaches_its_target_and_nothing_else(shop, logged, capsys):
    shop.register(G)
    for path in (G, f"/api/v4/gs1{G}"):
        redirect = shop.get(f"{path}?decryptionKey=s3cret")
        assert redirect.headers["Location"].endswith("?decryptionKey=s3cret")
        assert "s3cret" not in redirect.headers["Link"]
        assert (
            "s3cret"
            not in shop.get(f"{path}?decryptionKey=s3cret&linkType=all", **samples.BROWSER).text
        )
        shop.get(f"{path}%3FdecryptionKey=s3cret")
    lines = logged.getvalue() + capsys.readouterr().out  # a scan writes its own
    assert GTIN in lines
    assert "s3cret" not in lines


def test_the_command_issues_lists_and_revokes(shop):
    issued = json.loads(
        shop.idr("key", "add", "Member", "--namespace", "gs1", "--read-only").stdout
    )
    assert shop.public.get("/admin/me", headers=bearer(issued["key"])).json()["readOnly"]
    assert [key["id"] for key in json.loads(shop.idr("key", "list").stdout)] == [issued["id"]]
    assert shop.idr("key", "revoke", issued["id"]).exit_code == 0
    assert shop.public.get("/admin/me", headers=bearer(issued["key"])).status_code == 401
    assert shop.idr("key", "revoke", issued["id"]).exit_code == 1
