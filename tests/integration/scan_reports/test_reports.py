"""`GET /admin/scans` and `idr scans`."""

import csv
import io
import json
from datetime import timedelta

import pytest

from idr.domain.identifiers.identifier import Identifier
from idr.scan_reports import daily_totals, date_ranges, unregistered_keys
from idr.scan_reports.models import ScanReport
from idr.scan_reports.popularity import scans_by_record
from idr_cli.local import demo_scans
from tests.support.resolver import BASE, Resolver, bearer, checked, faults
from tests.support.samples import GTIN, G, address, gtin, link
from tests.support.scans import CRAWLER, PHONE, logged
from tests.support.totals import add, made

THEIRS = gtin(1, "9521111")


def ask(resolver, key=None, **params):
    headers = bearer(key) if key else {}
    return resolver.root.get("/admin/scans", params={"namespace": "gs1"} | params, headers=headers)


def report(resolver, key=None, **params):
    answer = checked(ask(resolver, key, **params)).json()
    assert ScanReport.model_validate(answer).model_dump(by_alias=True) == answer
    return answer


def listed(codes):
    return [(code["identificationKey"], code["total"]) for code in codes]


def ago(count):
    return str(date_ranges.today() - timedelta(count))


def test_from_scans_to_a_report(shop, capsys):
    shop.register(G, link(), link("recipe", "gs1:recipeInfo"), description="Coffee")
    french = {"accept_language": "fr-CH", "cloudfront_viewer_country": "CH"}
    shop.get(f"{G}/21/SERIAL7?secret=QUERY8", user_agent=PHONE, **french)
    shop.get(f"{G}?linkType=gs1:recipeInfo", user_agent="okhttp/4.12.0")
    for path in (G, f"/01/{gtin(2)}"):
        shop.get(path, user_agent=CRAWLER)
    for path in (f"/01/{gtin(1)}/21/SERIAL7", "/01/STRANGER9"):
        shop.get(path, user_agent=PHONE)
    add(shop.store, logged(capsys))

    found = report(shop)
    assert (found["total"], found["bots"], found["notes"], len(found["days"])) == (4, 2, [], 30)
    assert found["days"][-1] == {"day": ago(0), "total": 4, "bots": 2}
    assert found["outcomes"] == {"redirect": 2, "unknown": 1, "invalid": 1}
    assert found["linkTypes"] == {"gs1:pip": 1, "gs1:recipeInfo": 1}
    assert found["languages"] == {"unknown": 3, "fr": 1}
    assert found["countries"] == {"unknown": 3, "CH": 1}
    assert found["agents"] == {"browser": 3, "bot": 2, "app": 1}
    assert (listed(found["top"]), found["top"][0]["description"]) == ([(GTIN, 2)], "Coffee")
    assert listed(found["unknown"]) == [(gtin(1), 1)]

    own = report(shop, **address("gs1", "gtin", GTIN[1:], "/10/A"))
    assert (own["total"], own["bots"], own["record"]["resolverUri"]) == (2, 1, f"{BASE}/gs1{G}")
    (day,) = date_ranges.days_of(shop.store, "gs1", date_ranges.today(), date_ranges.today())
    kept = repr([day.summary(), *(day.rows(file) for _, _, file in day.summary().parts)])
    assert not [word for word in ("SERIAL7", "QUERY8", "STRANGER9", "iPhone") if word in kept]


def test_an_unknown_code_leaves_the_list_once_it_is_registered(shop):
    codes = [gtin(n) for n in range(45)]
    add(shop.store, [made(code, outcome="unknown") for code in [*codes, "<b>", "<b>"]])
    assert listed(report(shop, limit=2)["unknown"]) == [(codes[0], 1), (codes[1], 1)]
    for code in codes[:-1]:
        shop.register(f"/01/{code}")
    assert listed(report(shop, limit=2)["unknown"]) == [(codes[-1], 1)]
    assert report(shop, **address(key=codes[0]))["outcomes"] == {"unknown": 1}


@pytest.mark.parametrize("part_keys", [2, 4000])
def test_a_key_sees_only_its_own_scans(shop, monkeypatch, part_keys):
    monkeypatch.setattr(daily_totals, "_PART_KEYS", part_keys)
    case = "19529876543216"  # a case of the member's, with an indicator digit
    ours = [made(), made(case), made(gtin(5), outcome="unknown"), made(agent="bot")]
    ours.append(made("9529876543219", keyType="414"))
    theirs = [made(gtin(n, "9521111"), country="NZ") for n in range(9)]
    theirs += [made(THEIRS, outcome="unknown"), made("", outcome="invalid")]
    add(shop.store, ours + theirs)
    key = shop.issue_key("gs1", keyPrefixes=["9529876"], readOnly=True)["key"]
    found = report(shop, key)
    assert (found["total"], found["bots"], found["countries"]) == (4, 1, {"unknown": 4})
    assert (len(found["top"]), listed(found["unknown"])) == (3, [(gtin(5), 1)])
    assert "9521111" not in ask(shop, key, format="csv").text
    assert ask(shop, key, **address(key=THEIRS)).status_code == 403
    assert ask(shop, shop.issue_key("herd")["key"]).status_code == 403
    assert report(shop, shop.issue_key("gs1")["key"])["total"] == 15


def test_a_prefix_of_a_folded_key_finds_its_scans(resolver, monkeypatch):
    monkeypatch.setattr(daily_totals, "_PART_KEYS", 2)
    resolver.install("ark")
    keys = [f"99999/{start}{n}" for start in ("a", "fk4", "z") for n in range(3)]
    add(resolver.store, [made(key, namespace="ark", keyType="ark") for key in keys])
    key = resolver.issue_key("ark", keyPrefixes=["99999/f-k4"])["key"]
    assert report(resolver, key, namespace="ark")["total"] == 3
    assert report(resolver, key, **address("ark", "ark", "99999/fk-41"))["total"] == 1


def test_a_records_report_takes_the_same_requests_however_many_scans_there_are(shop, monkeypatch):
    monkeypatch.setattr(daily_totals, "_PART_KEYS", 10)
    requests = []
    for keys in (1, 200):
        add(shop.store, [made(gtin(n), day) for n in range(keys) for day in range(30)])
        shop.store.reset()
        assert report(shop, **address(key=gtin(0)))["total"] == 30 * (len(requests) + 1)
        requests.append(shop.store.calls.total())
    assert requests[0] == requests[1] < 70


def test_a_ranking_from_each_days_top_keys_says_so(shop, monkeypatch):
    for module in (daily_totals, date_ranges):
        monkeypatch.setattr(module, "TOP_KEYS", 1)
    add(shop.store, [made(), made(), made(days_ago=1), *(made(THEIRS, 1) for _ in "12")])
    assert (listed(report(shop)["top"]), report(shop)["notes"]) == ([(GTIN, 3), (THEIRS, 2)], [])
    monkeypatch.setattr(date_ranges, "_RANKED_PARTS", 1)
    found = report(shop)
    assert (found["total"], dict(listed(found["top"]))[GTIN], len(found["notes"])) == (5, 2, 1)


def test_from_and_to_are_included(shop):
    add(shop.store, [made(days_ago=n) for n in (0, 1, 2, 3, 29, 30)])
    assert report(shop)["total"] == 5
    assert report(shop, **{"from": ago(2), "to": ago(1)})["total"] == 2
    assert report(shop, **{"from": ago(365)})["total"] == 6


@pytest.mark.parametrize(
    "params",
    [
        {"from": "yesterday"},
        {"to": "2026-02-30"},
        {"to": "0001-01-01"},
        {"from": "2026-02-02", "to": "2026-02-01"},
        {"from": "2020-01-01"},
        {"limit": "1001"},
        {"format": "xml"},
        {"identificationKey": "1", "identificationKeyType": "01"},
        {"identificationKeyType": "", "identificationKey": GTIN},
    ],
)
def test_a_bad_request_names_its_fault(shop, params):
    assert list(faults(ask(shop, **params))) == [next(iter(params))]


def test_a_report_says_when_a_cache_hides_scans_or_counting_is_off(tmp_path, capsys):
    with Resolver.embedded(tmp_path, resolve_cache_seconds=60) as shop:
        shop.install("gs1")
        assert "cache" in report(shop)["notes"][0]
        shop.get(G)
        add(shop.store, logged(capsys))
    with Resolver.embedded(tmp_path, scan_reports=False) as shop:
        found = report(shop)
        assert (found["cached"], found["counting"], len(found["notes"])) == (True, False, 2)
        assert not report(shop, to=ago(1))["cached"]


def test_csv_cells_stay_text(shop):
    shop.register(G, description='=HYPERLINK("x"), café')
    add(shop.store, [made(), made(agent="bot")])
    answer = checked(ask(shop, format="csv"))
    assert answer.headers["Content-Type"] == "text/csv; charset=utf-8"
    rows = list(csv.reader(io.StringIO(answer.content.decode("utf-8-sig"))))
    assert rows[1] == ["total", "gs1", f"{ago(29)} to {ago(0)}", "1", "1", "real"]
    assert rows[-1] == ["top", f"{BASE}/gs1{G}", '\'=HYPERLINK("x"), café', "1", "", "real"]
    assert shop.idr("scans", "--csv").stdout_bytes == answer.content


def test_the_command(shop):
    shop.register(G, description="Coffee")
    add(shop.store, [made(), made(days_ago=1), made(gtin(1), outcome="unknown")])
    text = shop.idr("scans").stdout
    assert "3 scans by people, and 0 by bots." in text
    assert f"not registered:\n        1  {BASE}/gs1/01/{gtin(1)}\n" in text
    one = json.loads(shop.idr("scans", f"(01){GTIN}(10)A", "--from", ago(0), "--json").stdout)
    assert one["total"] == 1
    assert shop.idr("scans", "--namespace", "nowhere").exit_code != 0


def test_sample_data_is_marked_and_never_mixed_with_real_scans(shop):
    shop.register(G)
    keys = [Identifier("gs1", "01", GTIN)]
    demo_scans.load(shop.registry, keys)
    sample = report(shop)
    assert (sample["sample"], "sample data" in sample["notes"][0]) == (True, True)
    assert all(day["total"] for day in sample["days"])
    assert sample["top"][0]["registered"]
    assert sample["unknown"]
    assert shop.idr("scans").stdout.startswith("This is sample data.")
    assert all(row.endswith(",sample") for row in ask(shop, format="csv").text.splitlines()[1:])
    assert report(shop, sample="false")["total"] == 0
    assert scans_by_record(shop.store, "gs1") == {}
    add(shop.store, [made()])
    demo_scans.load(shop.registry, keys)
    real = report(shop)
    assert (real["total"], real["sample"], real["hasSample"], real["notes"]) == (1, False, True, [])
    assert report(shop, sample="true") == sample


@pytest.mark.parametrize(
    "how", [{"outcome": "unknown"}, {"outcome": "unknown", "agent": "bot"}, {"rule": True}]
)
def test_a_day_keeps_only_so_much_of_keys_that_have_no_record(shop, monkeypatch, how):
    caps = dict.fromkeys(unregistered_keys.KEPT_BYTES, 3 * len(f"01/{GTIN}"))
    monkeypatch.setattr(unregistered_keys, "KEPT_BYTES", caps)
    add(shop.store, [made(gtin(number), **how) for number in (1, 2, 3, 4, 4, 4)])
    add(shop.store, [made(gtin(4), **how), made(gtin(5), **how), made(gtin(6))])
    day = daily_totals.Day(shop.store, "gs1", ago(0))
    kept = {name[3:] for _, _, file in day.summary().parts for name in day.rows(file)}
    assert (len(kept), gtin(5) in kept, gtin(6) in kept) == (4, False, True)
    found = report(shop)
    assert found["total"] + found["bots"] == 9
    if "agent" not in how:
        assert (gtin(4), 4) in listed(found["top"] + found["unknown"])
        assert "The lists leave out 2 scans" in found["notes"][-1]
