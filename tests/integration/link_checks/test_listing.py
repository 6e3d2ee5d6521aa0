"""The routes: what each key sees, and the CSV."""

import base64
import csv
import io

import pytest

from idr.link_checks import csv_report
from idr.link_checks import service as link_checks
from idr.link_checks.models import CheckedLinks, CheckReport
from tests.integration.link_checks.checker import to
from tests.integration.link_checks.sites import page, redirect
from tests.support.resolver import KEY, checked, counts, faults
from tests.support.samples import gtin

OTHER = "9521111"


def download(checker, key=KEY):
    content, cursor = b"", ""
    while cursor is not None:
        part = checker.found(key, route="/admin/checks/report", cursor=cursor)
        assert CheckReport.model_validate(part).model_dump(by_alias=True) == part
        content, cursor = content + base64.b64decode(part["content"]), part["nextCursor"]
    return content.decode()


def rows(text):
    return list(csv.DictReader(io.StringIO(text.removeprefix("\ufeff"))))


@pytest.fixture
def rotted(site, checker):
    checker.add(1, "a.example/fine", "a.example/gone", scans=2)
    checker.add(2, "a.example/old", "a.example/gone", scans=7)
    checker.add(3, "a.example/soft", scans=8)
    site.pages = {
        "a.example/gone": page(404),
        "a.example/old": redirect(301, "/new"),
        "a.example/soft": page(title="=cmd|' /c'!A1 &lt;b&gt; \x1b[2J\u202e not found"),
    }
    checker.run()
    return checker


def test_links_come_most_scanned_first_with_their_records(rotted):
    found = rotted.found()
    assert CheckedLinks.model_validate(found).model_dump(by_alias=True) == found
    assert list(rotted.states().values()) == ["failing", "suspect", "moved", "ok"]
    gone, _, moved, _ = found["links"]
    assert [(r["identificationKey"], r["scans"]) for r in gone["records"]] == [
        (gtin(2), 7),
        (gtin(1), 2),
    ]
    assert (gone["status"], gone["scans"], gone["finalUrl"]) == (404, 9, None)
    assert moved["movedTo"] == "http://a.example/new"


def test_states_filter_and_pages_follow(rotted, monkeypatch):
    first = rotted.found(state="ok,moved", limit=1)
    assert (first["total"], first["nextCursor"], first["counts"]["failing"]) == (2, 1, 1)
    assert rotted.states(state="ok,moved", cursor=1) == {"a.example/fine": "ok"}
    assert "broken, failing" in faults(rotted.get(state="dead"))["state"]
    assert rotted.get(namespace="none").status_code == 404
    monkeypatch.setattr(link_checks, "PART_BYTES", 1)
    assert rotted.found()["nextCursor"] == 1


def test_reading_results_checks_nothing(network, checker):
    checker.add(1, "a.example/1")
    found = checker.found()
    assert (found["links"], found["unchecked"], found["checkedAt"]) == ([], 1, None)
    assert (rows(download(checker)), network.lookups) == ([], [])


def test_a_key_sees_only_its_own_links_records_and_scans(shop, site, checker):
    shop.add_scheme(
        shop.root.get("/identifiers?namespace=gs1").json()
        | {"rules": [{"companyPrefix": OTHER, "target": "http://a.example/rule"}]}
    )
    checker.add(1, "a.example/shared", "a.example/p/{01}", scans=1)
    checker.add(
        1, "a.example/shared", "a.example/p/{01}", "a.example/secret", scans=50, company=OTHER
    )
    theirs = gtin(1, OTHER)
    site.pages = {f"a.example/{name}": page(404) for name in ("shared", "secret", "rule")}
    site.pages[f"a.example/p/{theirs}"] = redirect(302, f"/soft/{theirs}")
    site.pages[f"a.example/soft/{theirs}"] = page(title=f"{theirs} not found")
    checker.run()
    checker.add(2, "a.example/unchecked", company=OTHER)
    key = shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    found = checker.found(key)
    assert checker.states(key) == {"a.example/shared": "failing", "a.example/p/{01}": "suspect"}
    assert [(link["scans"], link["recordCount"]) for link in found["links"]] == [(1, 1), (1, 1)]
    assert (sum(found["counts"].values()), found["unchecked"]) == (2, 0)
    assert theirs not in str(found) + download(checker, key)
    assert len(rows(download(checker, key))) == 2
    assert str(checker.found()).count(theirs) > 3


def test_a_move_is_applied_to_that_url_alone_and_can_be_undone(shop, rotted):
    longer = (
        "a.example/old/manual",
        "a.example/old?lang=fr",
        "a.example/old#care",
        "a.example/old/",
    )
    paths = [rotted.add(10 + n, url) for n, url in enumerate(longer)]
    (link,) = rotted.found(state="moved")["links"]
    body = {"namespace": "gs1", "old": link["url"], "new": link["movedTo"], "exact": True}
    job = shop.finished(checked(shop.root.post("/admin/retargets", json=body)).json()["id"])
    assert shop.location(f"/01/{gtin(2)}") == "http://a.example/new"
    assert [shop.location(path) for path in paths] == [f"http://{url}" for url in longer]
    assert rotted.states(state="moved") == {}
    shop.finished(checked(shop.root.post(f"/admin/imports/{job['id']}/undo")).json()["id"])
    assert rotted.states(state="moved") == {"a.example/old": "moved"}


def test_the_csv_imports_again_unchanged_and_then_corrected(shop, rotted):
    french = to("a.example/gone", hreflang=["fr"])
    shop.register(f"/01/{gtin(1)}", french, to("a.example/gone", "gs1:faqs", active=False))
    text = download(rotted)
    states = [row["Check: state"] for row in rows(text)]
    assert states == ["failing", "failing", "moved", "failing", "suspect"]
    same = shop.import_file(text, "--mode", "update")
    assert (counts(same), same["problems"]) == ({"unchanged": 5}, [])
    mended = shop.import_file(text.replace("/gone", "/back"), "--mode", "update")
    assert counts(mended) == {"updated": 3, "unchanged": 2}
    assert shop.location(f"/01/{gtin(1)}", Accept_Language="fr") == "http://a.example/back"
    assert shop.location(f"/01/{gtin(1)}") == "http://a.example/fine"


def test_a_sites_title_stays_text_in_the_csv(rotted):
    assert rows(download(rotted))[-1]["Check: page title"] == "'=cmd|' /c'!A1 <b> [2J not found"


@pytest.mark.parametrize(
    ("module", "limit"), [(csv_report, "PART_RECORDS"), (link_checks, "PART_BYTES")]
)
def test_a_long_csv_comes_in_parts_that_make_one_file(rotted, monkeypatch, module, limit):
    whole = download(rotted)
    monkeypatch.setattr(module, limit, 1)
    assert rotted.found(route="/admin/checks/report")["nextCursor"]
    assert download(rotted) == whole
