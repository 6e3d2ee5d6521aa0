"""An ARK keeps its spelling by every route."""

import json

import pytest

from idr.domain import Identifier
from tests.support.resolver import BASE, Resolver, checked, counts, faults
from tests.support.samples import address, link, part, url

NAMES = [
    "m%7Dq",
    "a%2Db",
    "a%2Fb%2Ec",
    "a=b*c+d@e$f_g~h",
    "50%25",
    "caf%C3%A9",
    "k8%3Finfo",
    "caf%E9",
]


@pytest.fixture
def archive(resolver):
    resolver.install("ark")
    return resolver


def post(archive, key, name="x"):
    body = address("ark", "ark", key) | {"responses": [link(name, "describedby")]}
    return archive.root.post("/resolver", json=body)


ROUTES = {
    "API": lambda archive, ark: checked(post(archive, ark)),
    "sheet": lambda archive, ark: archive.import_file(f"ARK,URL\n{ark},{url('x')}"),
    "command": lambda archive, ark: archive.idr("link", "add", "/" + ark, url("x")),
    "linkset": lambda archive, ark: archive.import_file(
        json.dumps(
            {"linkset": [{"anchor": f"https://n2t.net/{ark}", "describedby": [{"href": url("x")}]}]}
        ),
        name="a.json",
    ),
}


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("route", ROUTES)
def test_every_route_registers_the_ark_that_is_scanned_and_printed(archive, route, name):
    ROUTES[route](archive, f"ark:/12345/{name}")
    ark = f"/ark:12345/{name}"
    record = checked(
        archive.root.get("/admin/records", params=address("ark", "ark", ark[1:]))
    ).json()
    assert (record["identificationKey"], record["resolverUri"]) == (f"12345/{name}", BASE + ark)
    assert archive.target(ark) == archive.target(ark.replace("%7D", "%7d")) == "x"
    assert archive.location(f"{ark}/p%2D1/!200,200") == url("x/p%2D1/!200,200")
    assert archive.linkset(ark)[0]["anchor"] == BASE + ark
    assert archive.get(f"/qr{ark}").headers["Link"].startswith(f"<{BASE}{ark}>")
    assert archive.idr("resolve", ark).stdout.split()[:2] == ["302", url("x")]
    looked_up = archive.public.get("/", params={"type": "ark/ark", "key": BASE + ark})
    assert archive.linkset(looked_up.headers["Location"])[0]["anchor"] == BASE + ark


@pytest.mark.parametrize("name", [*NAMES, "a%3Db", "a%257D", "x/full/!200,200/0/default.jpg"])
def test_another_authoritys_ark_is_handed_on_as_it_was_written(archive, name):
    assert archive.location(f"/ark:/12148/{name}") == f"https://n2t.net/ark:12148/{name}"


def test_an_escaped_hyphen_slash_or_dot_is_another_ark(archive):
    names = ["ab", "a%2Db", "a%2Fb", "a%2Eb"]
    for number, name in enumerate(names):
        checked(post(archive, f"12345/{name}", str(number)))
    assert [archive.target(f"/ark:12345/{name}") for name in names] == list("0123")


@pytest.mark.parametrize(
    ("stored", "printed"),
    [
        ("m}q", "m%7Dq"),
        ("m%7Dq", "m%257Dq"),
        ("m%7dq", "m%257dq"),
        ("a=b", "a%3Db"),
        ("k8?i", "k8%3Fi"),
        ("60%", "60%25"),
    ],
)
def test_what_an_earlier_release_stored_and_printed_still_answers(archive, stored, printed):
    checked(post(archive, "12345/other"))
    identifier = Identifier("ark", "ark", f"12345/{stored}")
    archive.put(identifier.object_key, identifier.to_members() | {"responses": [link("old")]})
    assert archive.target(f"/ark:12345/{printed}") == archive.target(identifier.path) == "old"
    assert archive.target(f"/ark:12345/{printed}/p-1") == "old/p-1"
    checked(post(archive, f"12345/{stored}", "more"))
    assert len(list(archive.store.keys("ark/"))) == 2
    assert "spellings" not in archive.idr("doctor").output


def test_a_printed_code_leads_where_it_did_if_both_spellings_were_stored(archive):
    for key, name in (("m}q", "command"), ("m%7Dq", "sheet")):
        identifier = Identifier("ark", "ark", f"12345/{key}")
        archive.put(identifier.object_key, identifier.to_members() | {"responses": [link(name)]})
    assert [archive.target(f"/ark:12345/m%{n}7Dq") for n in ("", 25)] == ["command", "sheet"]


@pytest.mark.parametrize("pair", [("xA", "x%41"), ("a=b", "a%3Db"), ("m%7Dq", "m%257Dq")])
@pytest.mark.parametrize("step", [1, -1])
def test_a_write_never_reaches_the_ark_that_its_escapes_decode_to(archive, pair, step):
    for name in pair[::step]:
        checked(post(archive, f"12345/{name}", str(pair.index(name))))
    assert [archive.target(f"/ark:12345/{name}") for name in pair] == ["0", "1"]
    escaped = address("ark", "ark", f"12345/{pair[1]}")
    statuses = [archive.root.delete("/admin/records", params=escaped).status_code for _ in "12"]
    assert (statuses, archive.target(f"/ark:12345/{pair[0]}")) == ([204, 404], "0")


@pytest.mark.parametrize(
    "suffix", ["%2E%2E/a", "%2e%2e%2Fa", "%252E%252E", "a/%2E%2E;b", "%5C%2E%2E"]
)
def test_an_escaped_suffix_cannot_leave_its_folder(archive, suffix):
    checked(post(archive, "12345/x"))
    assert {archive.get(f"/ark:{naan}/x/{suffix}").status_code for naan in (12345, 9)} == {404}


def test_a_space_that_was_pasted_after_an_ark_is_dropped(archive):
    checked(post(archive, "12345/x"))
    assert archive.target("/ark:12345/x%20") == "x"
    assert checked(post(archive, "12345/e%E2%80%90f")).json()["resolverUri"].endswith("e%E2%80%90f")
    assert archive.target("/ark:12345/e%E2%80%90f") == archive.target("/ark:12345/ef") == "x"


@pytest.mark.parametrize("name", ["x" * 255, "ab/" * 84 + "end", "%7D" * 85], ids=range(3))
def test_a_name_of_255_bytes_is_stored_in_parts_that_any_store_takes(archive, name, tmp_path):
    key = f"{'1' * 16}/{name}"
    checked(post(archive, key))
    assert "over the limit" in faults(post(archive, key + "x"))["identificationKey"]
    assert max(len(part) for key in archive.store.keys("") for part in key.split("/")) <= 255
    (listed,) = archive.root.get("/admin/records?namespace=ark&q=").json()["records"]
    assert listed["identificationKey"] == key
    backup = archive.idr("export").stdout
    (tmp_path / "new").mkdir()
    with Resolver.embedded(tmp_path / "new") as new:
        assert counts(new.import_file(backup, name="a.jsonl")) == {"created": 2}
        assert (new.target(f"/ark:{key}"), new.idr("doctor").exit_code) == ("x", 0)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        *((key, "no name after its NAAN") for key in ("12345/-", "12345", "ark:/12345/.")),
        *((key, "ends an ARK") for key in ("12345/k8?info", "12345/k8#top")),
        *((key, "write it as ark:12345/name") for key in ("12345/a b", "bowl 7", "1_2/é")),
    ],
)
def test_a_bad_ark_is_refused_in_plain_words(archive, key, cause):
    message = faults(post(archive, key))["identificationKey"]
    assert (cause in message, "[" in message, list(archive.store.keys("ark/"))) == (True, False, [])


def test_a_path_key_keeps_its_slashes_in_a_targets_path_only(archive):
    rules = [{"target": url("ark:{ark}?id={ark}")}]
    archive.add_scheme(archive.root.get("/identifiers?namespace=ark").json() | {"rules": rules})
    assert archive.location("/ark:1/a/b%7D=") == url("ark:1/a/b%7D=?id=1%2Fa%2Fb%257D%3D")
    archive.add_scheme({"namespace": "obo", "applicationIdentifiers": [part("id", path=True)]})
    archive.register("/obo/id/go%2Fa b", link("{id}.html#{id}"))
    assert archive.location("/obo/id/go/a%20b") == url("go/a%20b.html#go%2Fa%20b")
