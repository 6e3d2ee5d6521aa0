"""Which tokens are believed, and which memberships they find."""

import json

import pytest

from tests.support.issuer import CLIENT, new_key
from tests.support.resolver import Resolver, bearer, checked
from tests.support.samples import G, address, gtin, registration

OURS, THEIRS = ["9529876"], ["9521111"]


def add(team, **member):
    return checked(team.root.post("/admin/members", json={"namespaces": ["gs1"]} | member)).json()


def status(team, token):
    return team.public.get("/admin/me", headers=bearer(token)).status_code


@pytest.mark.parametrize(
    "change",
    [
        pytest.param({"key": new_key()}, id="forged"),
        pytest.param({"key": "", "algorithm": "none"}, id="unsigned"),
        pytest.param(
            {"key": "a shared secret, of 32 bytes or more", "algorithm": "HS256"}, id="hmac"
        ),
        pytest.param({"exp": 1}, id="expired"),
        pytest.param({"exp": None}, id="endless"),
        pytest.param({"nbf": 2**33}, id="early"),
        pytest.param({"iss": "https://other.example"}, id="another issuer"),
        pytest.param({"aud": "https://other.example"}, id="another audience"),
        pytest.param({"aud": None}, id="no audience"),
        pytest.param({"aud": CLIENT}, id="an ID token"),
        pytest.param({"token_use": "id"}, id="Cognito's ID token"),
        pytest.param({"aud": None, "token_use": "access", "client_id": "x"}, id="another client"),
    ],
)
def test_a_bad_token_is_refused(team, issuer, change):
    add(team, subject="one")
    assert status(team, issuer.token("one")) == 200
    assert status(team, issuer.token("one", **change)) == 401


def test_with_no_issuer_a_token_is_an_unknown_key(shop, issuer):
    assert "OIDC_ISSUER" in add(shop, subject="one")["warnings"][0]
    assert status(shop, issuer.token("one")) == 401


def test_an_email_counts_only_once_it_is_verified(team, issuer):
    add(team, email="Editor@Example.org")
    for verified, expected in ((True, 200), ("true", 200), (False, 403), (None, 403), (1, 403)):
        token = issuer.token("one", email="editor@example.org", email_verified=verified)
        assert status(team, token) == expected, verified
    assert status(team, issuer.token("editor@example.org")) == 403


def test_cognitos_token_finds_its_email_and_its_groups(team, issuer, monkeypatch):
    add(team, email="editor@example.org")
    add(team, group="registrars")
    profile = {"sub": "one", "email": "editor@example.org", "email_verified": "true"}
    monkeypatch.setitem(issuer.documents, "/me", profile)
    claims = {"aud": None, "token_use": "access", "client_id": CLIENT, "scope": "openid email"}
    assert status(team, issuer.token("one", **claims)) == 200
    assert status(team, issuer.token("two", **claims)) == 403
    assert status(team, issuer.token("two", **claims, **{"cognito:groups": ["registrars"]})) == 200


def test_a_removal_takes_effect_at_once(team, issuer):
    member, token = add(team, subject="one"), issuer.token("one")
    assert status(team, token) == 200
    checked(team.root.delete(f"/admin/members/{member['id']}"))
    assert status(team, token) == 403


def test_one_memberships_role_is_never_used_in_anothers_scope(team, issuer):
    add(team, subject="one", role="viewer", keyPrefixes=OURS)
    add(team, subject="one", role="manager", keyPrefixes=THEIRS)
    team.register(G)
    headers = bearer(issuer.token("one"))
    other = registration(f"/01/{gtin(1, THEIRS[0])}")
    assert team.public.post("/resolver", json=other, headers=headers).status_code == 201
    for method, expected in (("GET", 200), ("DELETE", 403)):
        answer = team.public.request(method, "/admin/records", params=address(), headers=headers)
        assert answer.status_code == expected


def test_a_root_backup_holds_members_but_brings_back_none_that_was_removed(team, issuer, tmp_path):
    add(team, subject="stays", role="admin", keyPrefixes=OURS)
    leaves = add(team, subject="leaves")
    backup = tmp_path / "backup.jsonl"
    backup.write_text(team.idr("export").stdout)
    members = json.loads(team.idr("member", "list").stdout)
    assert team.idr("member", "remove", leaves["id"]).exit_code == 0
    assert team.import_file(backup)["exit"] == 0
    assert status(team, issuer.token("leaves")) == 403
    (tmp_path / "new").mkdir()
    with Resolver.embedded(tmp_path / "new", oidc=issuer.settings) as new:
        assert new.import_file(backup)["exit"] == 0
        assert new.root.get("/admin/members").json() == members
        assert status(new, issuer.token("stays")) == 200
