"""An import changes only what it means to."""

import json

import pytest

from idr import limits
from tests.support.resolver import BASE, Resolver, checked, counts
from tests.support.samples import GTIN, G, T, gtin, link, part, registration, scheme, url

EN, FR = link("en", hreflang=["en"]), link("fr", hreflang=["fr"])
PUBLIC = link("public", "untp:dpp", defaultLinkType=True)
REGULATOR = link("regulator", "untp:dpp", accessRole=["regulator"])
both_modes = pytest.mark.parametrize("mode", ["update", "replace"])


def run(resolver, mode, header, *rows, flags=()):
    """Import rows for one GTIN. Each is a sample link's name, and then its other cells."""
    lines = [f"gtin,url,{header}", *(f"{GTIN},{url(row)}" for row in rows)]
    return resolver.import_file("\n".join(lines), "--mode", mode, *flags)


def state(resolver):
    """Return each active link's name, by id."""
    links = resolver.stored(f"gs1/01/{GTIN}.json")["responses"]
    return {k["linkId"]: k["targetUrl"].removeprefix(url("")) for k in links if k["active"]}


def messages(report):
    return " ".join(problem["message"] for problem in report["problems"])


@both_modes
@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("linkType,accessRole", ["r2,dpp,untp:accessRole#Regulator", "p2,dpp,"]),
        ("linkType,title", ["r2,dpp,regulator", "p2,dpp,Passport"]),
    ],
    ids=["by role", "by title"],
)
def test_links_pair_by_what_tells_them_apart_not_by_order(shop, mode, header, rows):
    public, regulator = shop.register(G, PUBLIC, REGULATOR)
    assert counts(run(shop, mode, header, *rows)) == {"updated": 2}
    assert state(shop) == {public: "p2", regulator: "r2"}
    assert shop.target(G) == shop.target(f"{G}?linkType=dpp&accessRole=customer") == "p2"
    assert counts(run(shop, mode, header, *rows)) == {"unchanged": 2}


@both_modes
def test_rows_that_could_be_for_either_audience_are_refused(shop, mode):
    shop.register(G, PUBLIC, REGULATOR)
    before = shop.snapshot()
    report = run(shop, mode, "linkType", "r2,dpp", "p2,dpp")
    assert (counts(report), "access role" in messages(report)) == ({"refused": 2}, True)
    assert shop.snapshot() == before


@both_modes
def test_two_audiences_can_swap_their_targets(shop, mode):
    public, regulator = shop.register(G, PUBLIC, REGULATOR)
    run(shop, mode, "linkType,accessRole", "public,dpp,regulator", "regulator,dpp,")
    assert state(shop) == {public: "regulator", regulator: "public"}


@both_modes
def test_a_public_row_does_not_take_over_a_restricted_link(shop, mode):
    (regulator,) = shop.register(G, REGULATOR)
    run(shop, mode, "linkType,accessRole", "p,dpp,")
    assert shop.target(f"{G}?accessRole=customer") == "p"
    assert state(shop).get(regulator) == ("regulator" if mode == "update" else None)


def test_update_retargets_adds_and_retires_nothing(shop):
    english, french = shop.register(G, EN | {"mimeType": "text/html", "fwqs": False}, FR)
    report = run(shop, "update", "language", "en2,en", "de,de")
    assert (counts(report), report["retired"]) == ({"updated": 1, "created": 1}, 0)
    assert list(state(shop).values()) == ["en2", "fr", "de"]
    kept = shop.root.get(f"/resolver/links/{english}").json()
    assert (kept["mimeType"], kept["fwqs"], kept["title"]) == ("text/html", False, "en")
    before = shop.snapshot()
    assert counts(run(shop, "update", "language", "en2,en", "de,de")) == {"unchanged": 2}
    assert (shop.snapshot(), state(shop)[french]) == (before, "fr")


def test_update_needs_no_column_that_leaves_one_candidate(shop):
    (english,) = shop.register(G, EN)
    assert counts(run(shop, "update", "title", "en2,New")) == {"updated": 1}
    assert shop.root.get(f"/resolver/links/{english}").json()["hreflang"] == ["en"]
    shop.register(G, FR)
    assert counts(run(shop, "update", "title", "other,Other")) == {"refused": 1}
    assert list(state(shop).values()) == ["en2", "fr"]


def test_update_tells_a_template_for_serials_from_the_plain_link(shop):
    item, plain = shop.register(G, link("{ser}"), link("plain"))
    run(shop, "update", "title", "p/{gtin},", "item/{21},")
    assert state(shop) == {item: "item/{21}", plain: "p/{gtin}"}


@both_modes
def test_going_back_to_a_retired_target_leaves_one_link_there(shop, mode):
    _, live = shop.register(G, link("old", active=False), link("new"))
    report = run(shop, mode, "title", "old,")
    assert (counts(report), state(shop)) == ({"updated": 1}, {live: "old"})
    links = shop.stored(f"gs1/01/{GTIN}.json")["responses"]
    assert sorted(k["targetUrl"] for k in links) == [url("new"), url("old")]


def test_a_staged_row_takes_no_live_links_place(shop):
    shop.register(G, EN)
    assert counts(run(shop, "update", "language,active", "next,en,no")) == {"created": 1}
    assert shop.target(G) == "en"


@pytest.mark.parametrize("bad", ["fr2,fr,maybe", "fr2,fr,yes,extra", "fr2,not a tag!,yes"])
def test_any_refused_row_protects_the_record_that_it_names(shop, bad):
    shop.register(G, EN, FR)
    report = run(shop, "replace", "language,Active", "en2,en,yes", bad)
    assert (counts(report), report["retired"]) == ({"updated": 1, "refused": 1}, 0)
    assert list(state(shop).values()) == ["en2", "fr"]


def test_rows_over_the_limit_protect_their_record_too(shop, monkeypatch):
    monkeypatch.setattr(limits, "IMPORT_ROWS_PER_RECORD", 1)
    shop.register(G, EN, FR)
    run(shop, "replace", "language", "en2,en", "fr,fr")
    assert list(state(shop).values()) == ["en2", "fr"]


def test_replace_counts_and_lists_what_it_retires_in_the_dry_run_too(shop):
    shop.register(G, EN, FR)
    dry = run(shop, "replace", "language", "en2,en", flags=["--dry-run"])
    assert list(state(shop).values()) == ["en", "fr"]
    real = run(shop, "replace", "language", "en2,en")
    for report in (dry, real):
        assert (report["retired"], url("fr") in messages(report)) == (1, True)
        assert "1 link retired" in report["output"]
    assert list(state(shop).values()) == ["en2"]


def test_the_warning_of_a_tie_advises_update(shop):
    shop.register(G, EN)
    assert "import with update" in messages(run(shop, "add", "language", "en2,en"))


def test_a_row_for_an_inactive_record_says_so(shop):
    shop.register(G, EN, active=False)
    assert "inactive" in messages(run(shop, "add", "language", "fr,fr"))


def test_a_row_that_would_loop_or_overfill_its_record_is_refused(shop, monkeypatch):
    assert "leads back" in messages(shop.import_file(f"gtin,url\n{GTIN},{BASE}{G}"))
    monkeypatch.setattr(limits, "RECORD_BYTES", 100)
    assert "kB" in messages(run(shop, "add", "title", "a," + "x" * 200))
    assert shop.get(G).status_code == 404


def test_a_linkset_anchored_in_another_namespace_is_refused(herd):
    herd.add_scheme(scheme("flock"))
    context = {"anchor": "https://a.example/flock/name/A", "describedby": [{"href": url("a")}]}
    report = herd.import_file(json.dumps({"linkset": [context]}), "--namespace", "herd")
    assert (counts(report), "is not herd" in messages(report)) == ({"refused": 1}, True)


def test_rows_find_records_that_were_stored_under_an_earlier_edition(herd):
    (link_id,) = herd.register(T, link("old", "describedby"))
    herd.add_scheme({"namespace": "herd", "applicationIdentifiers": [part("tag", regex="X.")]})
    rows = [f"tag,NZ00412233,{url('new')}", f"03,NZ00412233,{url('new')}", f"tag,NZ1,{url('b')}"]
    report = herd.import_file("\n".join(["keyType,key,url", *rows]), "--mode", "update")
    assert counts(report) == {"updated": 1, "unchanged": 1, "refused": 1}
    assert herd.root.get(f"/resolver/links/{link_id}").json()["targetUrl"] == url("new")
    assert len(list(herd.store.keys("herd/"))) == 1


def test_a_row_makes_no_second_record_for_a_short_gtin_and_keeps_to_its_scope(resolver):
    resolver.add_scheme({"namespace": "gs1", "applicationIdentifiers": [part("gtin", ai="01")]})
    key = resolver.issue_key("gs1", keyPrefixes=["09529876"])["key"]
    resolver.register(f"/01/{GTIN[1:]}", link("old"))
    resolver.install("gs1")
    report = resolver.upload(f"gtin,url\n{GTIN},{url('a')}\n{gtin(1)},{url('b')}", key=key)
    assert counts(report) == {"created": 1, "refused": 1}
    run(resolver, "update", "title", "new,")
    assert resolver.target(G) == resolver.target(f"/01/{GTIN[1:]}") == "new"
    assert resolver.store.get(f"gs1/01/{GTIN}.json") is None


def restore(resolver, backup, *flags):
    return resolver.import_file(backup, *flags, name="backup.jsonl")


def test_a_restore_matches_by_link_id_and_keeps_the_newer(shop):
    english, french = shop.register(G, EN | {"defaultLinkType": True}, FR, description="Old")
    backup = shop.idr("export").stdout
    shop.root.patch(f"/resolver/links/{english}", json={"targetUrl": url("en2")})
    shop.root.delete(f"/resolver/links/{french}?hard=true")
    shop.register(G, link("faqs", "gs1:faqs"), description="New")
    assert "newer stands" in messages(restore(shop, backup))
    assert list(state(shop).values()) == ["en2", "faqs", "fr"]
    assert (shop.target(G), state(shop)[french]) == ("en2", "fr")
    assert shop.stored(f"gs1/01/{GTIN}.json")["description"] == "New"
    assert counts(restore(shop, backup)) == {"unchanged": 2}
    restore(shop, backup, "--mode", "update")
    assert (shop.target(G), state(shop)[english]) == ("en", "en")


def test_a_later_backup_brings_an_earlier_copy_up_to_date(shop, tmp_path):
    (english,) = shop.register(G, EN)
    first = shop.idr("export").stdout
    shop.root.patch(f"/resolver/links/{english}", json={"targetUrl": url("en2")})
    second = shop.idr("export").stdout
    (tmp_path / "copy").mkdir()
    with Resolver.embedded(tmp_path / "copy") as copy:
        restore(copy, first)
        assert counts(restore(copy, second)) == {"unchanged": 1, "updated": 1}
        assert state(copy) == {english: "en2"}


def test_a_restore_brings_back_a_deleted_record_with_its_ids(shop):
    ids = shop.register(G, FR, EN | {"defaultLinkType": True})
    backup = shop.idr("export").stdout
    shop.root.delete(
        "/admin/records", params={k: v for k, v in registration(G).items() if k != "responses"}
    )
    restore(shop, backup)
    assert (list(state(shop)), shop.target(G)) == (ids, "en")


@pytest.mark.parametrize("is_foreign", [False, True], ids=["our id", "Pyx's id"])
def test_a_copy_gets_its_own_ids(herd, is_foreign):
    (original,) = herd.register("/herd/name/A", link("first", "untp:dpp"))
    if is_foreign:
        original = "9c1d"
        herd.put("herd/name/A.json", {"responses": [link("first", "untp:dpp", linkId=original)]})
        herd.idr("doctor", "--repair")
    checked(herd.root.patch(f"/resolver/links/{original}", json={"targetUrl": url("second")}))
    renamed = herd.idr("export").stdout.replace("herd", "test")
    assert counts(restore(herd, renamed)) == {"created": 2}
    assert herd.linkset("/test/name/A")[0]["dpp"] == herd.linkset("/herd/name/A")[0]["dpp"]
    (copied,) = (k["linkId"] for k in herd.stored("test/name/A.json")["responses"])
    assert counts(restore(herd, renamed)) == {"unchanged": 2}
    checked(herd.root.patch(f"/resolver/links/{copied}", json={"targetUrl": url("copy")}))
    checked(herd.root.patch(f"/resolver/links/{original}", json={"targetUrl": url("third")}))
    assert (herd.target("/test/name/A"), herd.target("/herd/name/A")) == ("copy", "third")


@pytest.mark.parametrize("is_kept", [True, False], ids=["deleted now", "deleted long ago"])
def test_a_backup_holds_the_records_of_a_deleted_scheme(herd, tmp_path, is_kept):
    herd.register(T)
    herd.root.delete("/identifiers?namespace=herd")
    if not is_kept:
        herd.store.map(herd.store.delete, ["_schemes/herd.json", "identifiers/herd.json"])
    herd.put("logs/2024/01.json", {"not": "ours"})
    backup = herd.idr("export")
    assert (backup.exit_code, backup.stdout.count("\n")) == (0, 2)
    (tmp_path / "empty").mkdir()
    with Resolver.embedded(tmp_path / "empty") as empty:
        assert counts(restore(empty, backup.stdout)) == {"created": 2}
        assert empty.get(T).status_code == 404
        assert empty.idr("export").stdout == backup.stdout
        empty.add_scheme()
        assert empty.target(T) == "page"


def test_records_restored_under_another_scheme_keep_their_urls(herd, tmp_path):
    herd.register(f"{T}/season/2025")
    backup = herd.idr("export").stdout
    (tmp_path / "other").mkdir()
    with Resolver.embedded(tmp_path / "other") as other:
        other.add_scheme({"namespace": "herd", "applicationIdentifiers": [part("brand")]})
        assert counts(restore(other, backup)) == {"skipped": 1, "created": 1}
        assert other.target(f"{T}/season/2025") == "page"
        assert other.post("/herd/tag/NZ00000001").status_code == 400


@pytest.mark.parametrize("end", ["revoked", "expired"])
def test_the_key_is_checked_again_when_its_file_is_read(shop, end):
    issued = shop.issue_key("gs1")

    def end_the_key():
        name = f"_keys/{issued['id']}.json"
        shop.put(name, shop.stored(name) | {"expiresAt": "2020-01-01T00:00:00.000Z"})
        if end == "revoked":
            shop.store.delete(name)

    report = shop.upload(f"gtin,url\n{GTIN},{url('a')}", key=issued["key"], before=end_the_key)
    assert (report["status"], "revoked" in report["message"]) == ("refused", True)
    assert shop.get(G).status_code == 404
