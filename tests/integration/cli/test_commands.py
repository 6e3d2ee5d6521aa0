import json

import pytest

from idr.services.maintenance import doctor
from idr_cli import openapi
from tests.support import samples, servers
from tests.support.samples import GTIN, G, link, url


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_schemes_are_added_listed_shown_and_deleted(resolver, tmp_path, encoding):
    (tmp_path / "herd.json").write_text(json.dumps(samples.scheme()), encoding)
    assert "Created" in resolver.idr("scheme", "add", tmp_path / "herd.json").output
    assert "Created" in resolver.idr("scheme", "add", "museum", "--namespace", "met").output
    assert resolver.idr("scheme", "list").stdout.split()[:4] == ["herd", "tag", "(03),", "name"]
    assert json.loads(resolver.idr("scheme", "show", "met").stdout)["id"] == "identifiers/met"
    assert [resolver.idr("scheme", "delete", "met").exit_code for _ in "12"] == [0, 1]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["scheme", "add", "missing.json"], "missing.json: No such file"),
        (["scheme", "add", "gs1", "--namespace", "admin"], "namespace: 'admin' is reserved"),
        (["resolve", "/01/09506000134353"], "check digit should be 2"),
        (["qr", G, "-o", "code.gif"], "must be svg, png or eps"),
    ],
)
def test_bad_input_is_one_clear_line(shop, words, message):
    result = shop.idr(*words)
    (line,) = [line for line in result.stderr.splitlines() if not line.startswith("Using ")]
    assert (result.exit_code, message in line) == (2, True)


def test_a_command_names_its_store(resolver, s3, monkeypatch):
    path = resolver.folder / "store.sqlite3"
    assert resolver.idr("scheme", "add", "gs1").stderr == f"Creating the local store {path}.\n"
    assert resolver.idr("scheme", "list").stderr == f"Using the local store {path}.\n"
    for name, value in servers.bucket_environment(s3).items():
        monkeypatch.setenv(name, value)
    assert resolver.idr("key", "list").stderr.startswith(f"Using the bucket {s3.bucket} at http")


@pytest.mark.parametrize(
    ("words", "status"),
    [
        ("doctor", 1),
        ("doctor --repair", 1),
        ("scheme list", 0),
        ("scheme show gs1", 1),
        ("scheme delete gs1", 1),
        ("key list", 0),
        ("key revoke 0123456789abcdef", 1),
    ],
)
def test_a_command_with_nothing_to_write_creates_no_store(resolver, words, status):
    resolver.folder /= "absent"
    result = resolver.idr(*words.split())
    assert (result.exit_code, "There is no store at" in result.stderr) == (status, True)
    assert not resolver.folder.exists()


def test_resolve_shows_the_link_and_why(shop):
    shop.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"], title="Caf\x1b[2J"))
    lines = shop.idr(
        "resolve", f"{shop.base}{G}/10/A?x=1", "--language", "fr-CA"
    ).stdout.splitlines()
    assert lines == [
        f"307 {url('fr?x=1')}",
        f"  link: Caf\\x1b[2J (gs1:pip) {url('fr')}",
        f"  why:  the default link type of /gs1{G} is gs1:pip",
        "  why:  language fr-ca left 1 of 2 links",
    ]


def test_the_doctor_lists_damage_and_rebuilds_pointers(shop):
    (link_id,) = shop.register(G)
    assert shop.idr("doctor").exit_code == 0
    shop.store.delete(next(shop.store.keys("_index/")))
    shop.put("gs1/01/1.json", {"responses": [link(linkId="never-indexed")]})
    result = shop.idr("doctor")
    assert (result.exit_code, result.output.count("missing the pointer")) == (1, 2)
    assert shop.idr("doctor", "--repair").exit_code == 0
    assert [
        shop.root.get(f"/resolver/links/{i}").status_code for i in (link_id, "never-indexed")
    ] == [200, 200]
    shop.store.put(f"gs1/01/{GTIN}.json", b"{")
    result = shop.idr("doctor", "--repair")
    assert (result.exit_code, f"gs1/01/{GTIN}.json" in result.output) == (1, True)
    assert shop.store.get(f"gs1/01/{GTIN}.json").body == b"{"


@pytest.mark.parametrize(("ignored", "named"), [(False, "If-None-Match"), (True, "If-Match")])
def test_the_doctor_catches_a_store_that_ignores_conditions(resolver, monkeypatch, ignored, named):
    store = resolver.store.inner
    put_if = store.put_if

    def careless(key, body, etag):
        return store.put(key, body) if bool(etag) == ignored else put_if(key, body, etag)

    monkeypatch.setattr(store, "put_if", careless)
    (check,) = doctor.check_conditional_writes(store)
    assert (check.level, f"ignores {named}" in check.message) == ("problem", True)


def test_the_openapi_document_is_current():
    kept = servers.ROOT / "functions/resolve/idr_resolve/openapi.json"
    assert json.loads(kept.read_text()) == openapi.document(), "run `make openapi`"
