"""What a run asks for, and what it keeps."""

from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from idr import clock
from idr.link_checks import due, runner
from idr.scan_reports import date_ranges
from idr.scan_reports.daily_totals import Day
from idr.stores import LostRace
from tests.integration.link_checks.checker import Checker, to
from tests.integration.link_checks.sites import DAY, page, redirect
from tests.support.resolver import checked
from tests.support.samples import TAG, T, address, gtin, part


def test_each_url_is_fetched_once_and_the_most_scanned_first(shop, site, checker):
    checker.add(1, "a.example/rare", scans=1)
    checker.add(2, "a.example/shared", scans=4)
    checker.add(3, "a.example/shared", "a.example/shared#care", scans=4)
    shop.register(checker.add(4, "a.example/top", scans=5) + "/10/A", to("a.example/top"))
    shop.add_scheme()
    shop.register(T, to("a.example/shared", "describedby"))
    assert checker.run().checked == 5
    assert site.asked == ["a.example/shared", "a.example/top", "a.example/rare"]
    assert [link["scans"] for link in checker.found()["links"]] == [8, 5, 4, 1]
    assert checker.states(namespace="herd") == {"a.example/shared": "ok"}


def test_the_order_comes_from_the_scan_totals_and_outlasts_their_damage(shop, site, network, time):
    checker = Checker(shop, network, time)
    for number in (1, 2):
        checker.add(number, f"a.example/{number}")
    day = Day(shop.store, "gs1", date_ranges.today().isoformat(), False)
    day.count({0: dict.fromkeys(range(3), (f"01/{gtin(2)}", ("people", "outcome:redirect")))})
    checker.run()
    assert site.asked == ["a.example/2", "a.example/1"]
    assert [link["scans"] for link in checker.found()["links"]] == [3, 0]
    for key in list(shop.store.keys("_scans/")):
        shop.store.put(key, b"{")
    assert checker.run().checked == checker.found()["total"] == 2


def test_links_that_the_public_is_not_sent_to_are_skipped(shop, site, checker):
    def days(count):
        return clock.timestamp(datetime.now(UTC) + timedelta(count))

    checker.add(1, "a.example/role", "a.example/both", accessRole=["untp:accessRole#Regulator"])
    checker.add(2, "a.example/both")
    checker.add(3, "a.example/retired", active=False)
    checker.add(4, "a.example/to-come", validFrom=days(1))
    checker.add(5, "a.example/over", validUntil=days(-1))
    checker.add(6, "a.example/now", validFrom=days(-1), validUntil=days(1))
    shop.register(f"/01/{gtin(7)}", to("a.example/inactive"), active=False)
    checker.add(8, "a.example/deleted")
    checked(shop.root.delete("/admin/records", params=address(key=gtin(8))))
    shop.add_scheme(targetSchemes=["mailto", "tel"])
    shop.register(T, to("mailto:vet@a.example", "describedby"), to("tel:5550100", "related"))
    assert checker.run().checked == 2
    assert sorted(site.asked) == ["a.example/both", "a.example/now"]
    assert checker.found()["unchecked"] == checker.found(namespace="herd")["unchecked"] == 0


def test_a_template_is_filled_from_one_real_key_and_is_never_offered_a_move(shop, site, checker):
    for number, scans in ((1, 0), (2, 9), (3, 1)):
        checker.add(number, "a.example/p/{01}", "a.example/lot/{10}", "a.example/{21}", scans=scans)
    shop.register(f"/01/{gtin(3)}/10/A%2F1", to("a.example/lot/{10}"))
    site.pages[f"a.example/p/{gtin(2)}"] = redirect(301, "/kettle")
    checker.run()
    assert sorted(site.asked) == [
        "a.example/kettle",
        "a.example/lot/A%2F1",
        f"a.example/p/{gtin(2)}",
    ]
    (moved,) = checker.found(state="moved")["links"]
    assert (moved["checkedUrl"], moved["movedTo"]) == (f"http://a.example/p/{gtin(2)}", None)
    assert checker.found()["unchecked"] == 1


def test_a_rule_is_filled_from_a_key_under_it(shop, site, checker):
    rules = [
        {"prefix": "NZ", "target": "http://a.example/nz/{suffix}"},
        {"prefix": "NZ0", "handledBy": "http://b.example"},
        {"prefix": "AU", "target": "http://a.example/au/{suffix}"},
        {"prefix": "GB", "target": "http://a.example/gb"},
    ]
    shop.add_scheme(rules=rules)
    shop.register(T, to("a.example/gb", "describedby"))
    checker.run()
    assert sorted(site.asked) == ["a.example/gb", f"a.example/nz/{TAG[2:]}", f"b.example/03/{TAG}"]
    found = checker.found(namespace="herd")
    assert [(k["recordCount"], k["ruleCount"]) for k in found["links"]] == [(1, 1), (0, 1), (0, 1)]
    assert found["unchecked"] == 1


def test_a_folded_key_fills_as_it_was_registered(shop, site, checker):
    rules = [{"prefix": "Ab-", "target": "http://a.example/rule/{suffix}"}]
    parts = [part("name", fold=["case", "hyphens"])]
    shop.add_scheme(applicationIdentifiers=parts, rules=rules)
    shop.register("/herd/name/Ab-Cd", to("a.example/own/{name}", "describedby"))
    checker.run()
    assert site.asked == ["a.example/own/Ab-Cd", "a.example/rule/Cd"]


def test_a_result_changes_no_record_and_no_redirect(shop, site, checker):
    path = checker.add(1, "a.example/old", "a.example/gone")
    site.pages = {"a.example/old": redirect(301, "/new"), "a.example/gone": page(404)}
    before = shop.snapshot()
    for _ in range(3):
        checker.run(after=2 * DAY)
    assert checker.states() == {"a.example/gone": "broken", "a.example/old": "moved"}
    written = {key for key, stored in shop.snapshot().items() if before.get(key) != stored}
    assert {key.partition("/")[0] for key in written} == {"_catalogue", "_checks"}
    assert shop.location(path) == "http://a.example/old"


@pytest.mark.parametrize(
    ("checks", "state"),
    [
        ([(0, 404), (2, 500), (2, 404)], "broken"),
        ([(0, 404), (9, 404)], "failing"),
        ([(0, 404), (1, 404), (1, 404), (1.9, 404)], "failing"),
        ([(0, 404), (3, 404), (1, 200), (1, 404), (1, 404)], "failing"),
        ([(0, 404), (3, 403), (3, 404)], "failing"),
        ([(0, 403), (3, 403), (3, 403)], "unknown"),
        ([(0, 404), (2, 404), (2, 404), (1, 200)], "ok"),
    ],
)
def test_broken_takes_three_failures_in_a_row_over_four_days(site, checker, checks, state):
    checker.add(1, "a.example/1")
    for days, status in checks:
        site.pages["a.example/1"] = page(status)
        checker.run(after=days * DAY)
    assert checker.states() == {"a.example/1": state}


@pytest.mark.parametrize("is_thorough", [True, False])
def test_the_next_run_goes_on_where_the_last_stopped(site, checker, is_thorough):
    for number in range(7):
        checker.add(number, f"a.example/{number}", scans=number)
    left = [checker.run(2.5, after=60, is_thorough=is_thorough).left for _ in range(3)]
    assert (left, site.asked) == ([4, 1, 0], [f"a.example/{n}" for n in range(6, -1, -1)])
    assert checker.run(after=60, is_thorough=is_thorough).checked == 7 * is_thorough


def test_a_later_round_that_is_interrupted_goes_on_too(site, checker):
    def interrupt(count, _):
        if count == 2:
            raise KeyboardInterrupt

    for number in range(4):
        checker.add(number, f"a.example/{number}")
    checker.run()
    with pytest.raises(KeyboardInterrupt):
        checker.run(after=60, progress=interrupt)
    site.visits.clear()
    checker.run(after=60)
    assert site.asked == ["a.example/2", "a.example/3"]


def test_a_long_run_saves_as_it_goes(checker, monkeypatch):
    monkeypatch.setattr(runner, "SAVE_EVERY_SECONDS", 2)
    for number in range(5):
        checker.add(number, f"a.example/{number}")
    saved = []
    checker.run(progress=lambda *_: saved.append(checker.found()["total"]))
    assert saved == [0, 0, 0, 0, 3, 3]


def test_the_schedule_asks_daily_for_bad_links_and_weekly_for_good_ones(site, checker):
    checker.add(1, "a.example/good", "a.example/bad")
    site.pages["a.example/bad"] = page(404)
    for _ in range(16):
        checker.run(after=DAY / 2 + 5, is_thorough=False)
    assert (site.asked.count("a.example/good"), site.asked.count("a.example/bad")) == (2, 8)


def test_much_scanned_links_do_not_starve_the_rest(site, checker):
    for number in range(3):
        checker.add(number, f"a.example/{number}", scans=9 - number)
    for _ in range(4):
        checker.run(0.5, after=8 * DAY, is_thorough=False)
    assert site.asked == [f"a.example/{n}" for n in (0, 1, 2, 0)]


def test_a_pause_that_a_host_asks_for_outlasts_the_run(site, checker):
    checker.add(1, "a.example/1", "a.example/2")
    site.pages["a.example/1"] = page(429, Retry_After="3600")
    assert [checker.run(after=60).left, checker.run(after=60).left] == [1, 2]
    site.pages.clear()
    checker.run(after=3600)
    assert site.asked == ["a.example/1", "a.example/2", "a.example/1"]


def test_a_put_whose_reply_was_lost_counts_one_failure(shop, site, checker, monkeypatch):
    put_if = shop.store.inner.put_if

    def losing(key, body, etag):
        put_if(key, body, etag)
        if key.startswith("_checks/"):
            raise LostRace(key)

    checker.add(1, "a.example/1")
    site.pages["a.example/1"] = page(404)
    monkeypatch.setattr(shop.store.inner, "put_if", losing)
    checker.run()
    assert checker.found()["links"][0]["failures"] == 1


@pytest.mark.parametrize(
    "body", [b"{", b"[]", b'{"edition": 1, "results": {"a": [1]}, "waits": 2}']
)
def test_damaged_results_are_checked_afresh(shop, checker, body):
    checker.add(1, "a.example/1")
    for key in ("_checks/gs1/results.json", "_checks/hosts.json"):
        shop.store.put(key, body)
    assert checker.found()["unchecked"] == 1
    checker.run()
    assert checker.states() == {"a.example/1": "ok"}


def test_results_are_kept_only_for_the_most_scanned_targets_in_use(shop, checker, monkeypatch):
    monkeypatch.setattr(due, "MAX_TARGETS", 2)
    for number in range(3):
        checker.add(number, f"a.example/{number}", scans=number)
    checker.run()
    assert (list(checker.states()), checker.found()["unchecked"]) == (
        ["a.example/2", "a.example/1"],
        1,
    )
    checked(shop.root.delete("/admin/records", params=address(key=gtin(2))))
    checker.run(is_thorough=False)
    kept = shop.stored("_checks/gs1/results.json")["results"]
    assert kept.keys() == {"http://a.example/0", "http://a.example/1"}


def test_links_that_end_at_one_url_are_suspect_even_over_several_runs(checker, site):
    olds = [f"a.example/{name}" for name in ("jug", "bowl", "cup")]
    spellings = ["b.example/x", "www.b.example/x/", "b.example/x?utm_source=qr", "b.example/x#top"]
    site.pages = {old: redirect(301, f"/collection?ref={n}") for n, old in enumerate(olds)}
    variants = [f"c.example/kettle?variant={n}" for n in range(3)]
    site.pages |= dict.fromkeys(variants, redirect(301, "/products/kettle"))
    checker.add(4, *variants)
    site.pages |= dict.fromkeys(spellings, redirect(301, "http://b.example/y"))
    checker.add(1, *spellings)
    checker.add(2, *olds[:2], "a.example/collection")
    checker.run()
    assert Counter(checker.states().values()) == {"moved": 9, "ok": 1}
    checker.add(3, olds[2])
    checker.run(is_thorough=False)
    suspects = checker.found(state="suspect")["links"]
    assert {(k["url"], k["movedTo"]) for k in suspects} == {(f"http://{u}", None) for u in olds}
    body = {"namespace": "gs1", "url": f"http://{olds[0]}"}
    checked(checker.resolver.root.post("/admin/checks/set-aside", json=body))
    checker.run()
    assert [k["movedTo"] for k in checker.found(state="suspect")["links"]] == [None, None]


def test_a_site_is_asked_for_a_links_own_type_and_language_at_each_redirect(checker, site):
    site.pages["a.example/id"] = redirect(303, "/data")
    checker.add(1, "a.example/id", mimeType="application/ld+json", hreflang=["fr"])
    checker.add(2, "a.example/page")
    checker.run()
    asked = {v.url: (v.headers["Accept"], v.headers.get("Accept-Language")) for v in site.visits}
    assert asked == {
        **dict.fromkeys(
            ("a.example/id", "a.example/data"), ("application/ld+json,*/*;q=0.8", "fr")
        ),
        "a.example/page": ("text/html,*/*;q=0.8", None),
    }
