"""Starting a check, and setting a site aside."""

import base64

import pytest

from idr.errors import StorageError
from idr.link_checks import on_request, runner
from idr_cli.local.link_checker import LocalLinkChecker
from tests.integration.link_checks.sites import DAY, page, redirect
from tests.support.resolver import checked, faults

ROUTE = "/admin/checks/set-aside"


def start(shop):
    return shop.root.post("/admin/checks", json={"namespace": "gs1"})


@pytest.fixture
def local(shop, checker, monkeypatch):
    monkeypatch.setattr(runner, "real_dependencies", lambda *_: checker.means)
    found = LocalLinkChecker(shop.registry)
    shop.registry.link_checker = found.submit
    return found


def test_no_check_starts_where_checks_are_off(shop, checker):
    answer = start(shop)
    assert (answer.status_code, "turned off" in answer.text) == (409, True)
    assert (checker.found()["canStart"], checker.found()["run"]) == (False, None)
    checker.add(1, "a.example/1", "a.example/2")
    tried = shop.root.post("/admin/checks", json={"namespace": "gs1", "dryRun": True})
    assert (tried.status_code, tried.json()["total"], checker.states()) == (200, 2, {})


def test_a_check_runs_once_however_often_it_is_asked_for(shop, checker, site, local):
    site.pages["a.example/gone"] = page(404)
    checker.add(1, "a.example/gone", "a.example/fine")
    first, second = (checked(start(shop)).json() for _ in range(2))
    assert first == second == checker.found()["run"]
    local.check_once()
    local.check_once(0)  # the schedule, which finds nothing due
    run = checker.found()["run"]
    assert (run["status"], run["checked"], run["total"], len(site.visits)) == ("done", 2, 2, 2)
    del site.pages["a.example/gone"]
    checked(start(shop))
    local.check_once()
    assert set(checker.states().values()) == {"ok"}
    member = shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    assert checker.found(member)["run"] is None


def test_a_restarted_server_goes_on_with_the_check_that_was_asked_for(shop, checker, local):
    checker.add(1, "a.example/fine")
    checked(start(shop))
    restarted = LocalLinkChecker(shop.registry)
    restarted.resume()
    restarted.check_once(0)
    assert checker.found()["run"]["status"] == "done"


def test_a_run_that_fails_or_dies_says_so_and_can_be_started_again(
    shop, checker, local, monkeypatch
):
    def refuse(*_, **__):
        raise StorageError("The store did not answer.")

    checked(start(shop))
    with monkeypatch.context() as patch:
        patch.setattr(on_request, "_SILENT_SECONDS", 0)
        assert checker.found()["run"]["message"] == "The check stopped. Start it again."
    monkeypatch.setattr(runner, "run", refuse)
    local.check_once()
    assert checker.found()["run"]["message"] == "The store did not answer."
    assert checked(start(shop)).json()["status"] == "running"


@pytest.mark.parametrize(
    ("entry", "left"),
    [
        ({"url": "http://shop.example/a"}, {"www.shop.example/b", "doi.org/1", "myshop.example/c"}),
        ({"url": "shop.example/a"}, {"www.shop.example/b", "doi.org/1", "myshop.example/c"}),
        ({"host": "Shop.example"}, {"myshop.example/c"}),
    ],
)
def test_what_is_set_aside_is_not_fetched_listed_or_notified(shop, checker, site, entry, left):
    urls = ["shop.example/a", "www.shop.example/b", "myshop.example/c"]
    site.pages = dict.fromkeys([*urls, "shop.example/d"], page(404))
    site.pages["doi.org/1"] = redirect(302, "http://shop.example/d")
    checker.add(1, *urls, "doi.org/1")
    checker.run()
    checked(shop.root.post(ROUTE, json={"namespace": "gs1", **entry}))
    assert (set(checker.states()), checker.found()["unchecked"]) == (left, 0)
    report = checker.found(route="/admin/checks/report")["content"]
    assert len(base64.b64decode(report).splitlines()) == 1 + len(left)
    for _ in range(2):
        checker.run(after=3 * DAY)
    assert (site.asked.count("shop.example/a"), checker.found()["unchecked"]) == (1, 0)
    ((subject, _),) = checker.notifications
    assert subject.startswith(f"{len(left)} link")
    emptied = checked(shop.root.delete(ROUTE, params={"namespace": "gs1", **entry})).json()
    checker.run()
    assert (emptied, checker.states()["shop.example/a"]) == ({"urls": [], "hosts": []}, "failing")


@pytest.mark.parametrize(
    ("entry", "field"),
    [
        ({}, "url"),
        ({"url": "a b"}, "url"),
        ({"host": "http://a.example/"}, "host"),
        ({"host": "a.example", "url": "http://a.example"}, "url"),
    ],
)
def test_a_bad_entry_is_refused(shop, entry, field):
    assert field in faults(shop.root.post(ROUTE, json={"namespace": "gs1", **entry}))
    assert list(shop.store.keys("_checks/")) == []


def test_the_command_sets_aside_and_brings_back(shop):
    assert "gs1 has set aside: a.example." in shop.idr("check", "--set-aside", "a.example").output
    changed = shop.idr("check", "--set-aside", "b.example/x", "--bring-back", "http://a.example/")
    assert changed.output.splitlines()[-1] == "gs1 has set aside: b.example/x."
