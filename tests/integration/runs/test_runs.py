"""Production runs: their files, what their codes get, and that no serial comes twice."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest

from idr.domain.runs import serials
from idr.errors import StorageError
from idr.runs import job as runs_job
from idr.runs.models import RunList
from tests.support import printing
from tests.support.minting import restored
from tests.support.records import act, gets, named
from tests.support.resolver import BASE, checked, counts, faults
from tests.support.runs import fetch_again, make_run, start_run
from tests.support.samples import GTIN, G, gtin, link, part, scheme, url


@pytest.fixture
def tea(shop):
    shop.register(G, itemDescription="Green tea")
    return shop


def listed(resolver, path=G, **params):
    page = checked(resolver.root.get("/admin/runs", params=named(path) | params)).json()
    RunList.model_validate(page)
    return page


def farm(resolver, serial=".+", **more):
    below = [part("lot", "Q"), part("serial", "Q", serial), part("expiry", "D", r"\d{6}")]
    parts = [part("name", qualifiers=["lot", "serial"], **more), part("tag"), *below]
    resolver.add_scheme(scheme(applicationIdentifiers=parts))


def test_the_serials_of_a_seed_never_change():
    assert serials.sequential_seed(1_800_000_000_000) == "AYGR3A00"
    assert serials.serial("sequential", "AYGR0000", 7, 500) == "AYGR0000007"
    assert serials.serial("random", "00ff", 7, 500) == "1JER4N3CANFPAH14"


@pytest.mark.parametrize("order", ["sequential", "random"])
def test_each_code_has_the_lot_and_the_date_and_inherits_the_products_links(
    tea, monkeypatch, order
):
    monkeypatch.setattr(runs_job, "CHUNK_SERIALS", 200)
    tea.register(G, link("item/{ser}", "untp:dpp"))
    run = make_run(tea, lot="L/7", count=500, serials=order, expiry="2030-12-31")
    assert len(set(run["serials"])) == 500
    assert all(re.fullmatch("[0-9A-HJKMNP-TV-Z]{1,20}", serial) for serial in run["serials"])
    assert (run["serials"] == sorted(run["serials"])) == (order == "sequential")
    assert run["urls"] == [f"{BASE}{G}/10/L%2F7/21/{serial}?17=301231" for serial in run["serials"]]
    assert gets(tea, run["urls"][0]) == "page"
    assert gets(tea, run["urls"][-1] + "&linkType=untp:dpp") == f"item/{run['serials'][-1]}"
    assert list(tea.store.keys("gs1/")) == [f"gs1{G}.json"]
    assert fetch_again(tea, run["run"])["content"] == run["content"]
    (shown,) = listed(tea)["runs"]
    assert (shown["id"], shown["lastSerial"]) == (run["id"], run["serials"][-1])
    assert tea.stored(f"_runs/gs1/{run['id']}.json")["seed"] not in [*shown.values(), *run.values()]


def test_a_recall_reaches_its_lots_runs_even_after_a_move(tea):
    recalled, other = make_run(tea), make_run(tea, lot="L8")
    checked(act(tea, "move", identificationKey=gtin(1)))
    new = f"/01/{gtin(1)}"
    checked(act(tea, "recall", new, targetUrl=url("notice"), lots=["L7"]))
    assert [gets(tea, run["urls"][0]) for run in (recalled, other)] == ["notice", "page"]
    assert start_run(tea).status_code == 409
    later = make_run(tea, new)
    again = fetch_again(tea, recalled["id"])
    assert again["content"] == recalled["content"]
    assert later["warnings"] == again["warnings"] == ["This run's codes lead to a recall's notice."]
    first = listed(tea, new, limit=2)
    second = listed(tea, new, limit=2, cursor=first["nextCursor"])
    ids = [run["id"] for page in (first, second) for run in page["runs"]]
    assert (ids, second["nextCursor"]) == ([later["id"], other["id"], recalled["id"]], None)


def test_a_product_that_is_gone_gets_no_new_run_but_keeps_its_old_ones(tea):
    run = make_run(tea)
    checked(act(tea, "withdraw"))
    assert start_run(tea).status_code == 409
    assert "withdrawal" in fetch_again(tea, run["id"])["warnings"][0]
    checked(tea.root.delete("/admin/records", params=named()))
    assert (start_run(tea).status_code, len(listed(tea)["runs"])) == (404, 1)
    assert "lead nowhere" in fetch_again(tea, run["id"])["warnings"][0]


def test_another_schemes_run_outlasts_edits_of_that_scheme(resolver):
    farm(resolver)
    resolver.register("/herd/name/AB-1")
    run = make_run(resolver, "/herd/name/AB-1", expiry="301200")
    assert (
        run["urls"][0] == f"{BASE}/herd/name/AB-1/lot/L7/serial/{run['serials'][0]}?expiry=301200"
    )
    farm(resolver, r"\d+", fold=["case", "hyphens"])
    assert (fetch_again(resolver, run["id"])["urls"], gets(resolver, run["urls"][0])) == (
        run["urls"],
        "page",
    )
    assert len(listed(resolver, "/herd/name/ab1")["runs"]) == 1
    assert faults(start_run(resolver, "/herd/name/ab1")).keys() == {"serials"}
    resolver.register("/herd/tag/1")
    assert faults(start_run(resolver, "/herd/tag/1")).keys() == {"identificationKeyType"}


def test_racing_runs_share_no_serial_and_a_repeat_gets_the_same(served):
    served.install("gs1")
    served.register(G)
    with ThreadPoolExecutor(8) as pool:
        runs = list(pool.map(lambda n: make_run(served, once=f"#{n // 2}")["serials"], range(24)))
    assert runs[::2] == runs[1::2]
    assert (len({serial for run in runs for serial in run}), len(listed(served)["runs"])) == (
        36,
        12,
    )


def test_a_clock_that_stands_still_or_goes_back_repeats_no_serial(tea, monkeypatch):
    now = time.time_ns()
    issued = []
    for moment in (now, now, now - 10**9):
        monkeypatch.setattr(time, "time_ns", lambda moment=moment: moment)
        issued += make_run(tea)["serials"]
    assert len(set(issued)) == 9


def test_a_request_that_breaks_at_any_write_is_finished_by_sending_it_again(tea):
    put_if = tea.store.inner.put_if
    for step in count():
        left = iter(range(step, -100, -1))

        def breaking(*arguments, left=left):
            put_if(*arguments)
            if next(left) == 0:
                raise StorageError("It is down.")

        tea.store.inner.put_if = breaking
        assert start_run(tea, once=f"#{step}").status_code in (202, 503)
        tea.store.inner.put_if = put_if
        assert make_run(tea, once=f"#{step}")["serials"][0] == listed(tea)["runs"][0]["firstSerial"]
        if next(left) >= 0:
            break
    assert len(listed(tea)["runs"]) == step + 1 > 5
    assert start_run(tea, once="#0", count=4).status_code == 422


@pytest.mark.parametrize("order", ["sequential", "random"])
def test_a_store_from_an_older_backup_has_its_runs_and_repeats_no_later_one(tea, order):
    kept = make_run(tea, serials=order)
    backup = printing.run(tea, "exports")["content"]
    lost = make_run(tea, serials=order)
    with restored(tea, backup) as other:
        assert fetch_again(other, kept["id"])["content"] == kept["content"]
        new = make_run(other, serials=order)
        assert len({*kept["serials"], *lost["serials"], *new["serials"]}) == 9
    restore = tea.upload(backup, mode="replace")
    assert (counts(restore), len(listed(tea)["runs"])) == ({"unchanged": 3}, 2)


def test_a_scoped_key_reaches_only_its_own_runs(tea):
    theirs = f"/01/{gtin(1, '9521111')}"
    tea.register(theirs)
    key = tea.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    own, other = make_run(tea, serials="random"), make_run(tea, theirs)
    assert printing.start(tea, "labels", key, run=other["id"]).status_code == 403
    backup = printing.run(tea, "exports", key)["content"].decode()
    assert (own["id"] in backup, other["id"] in backup) == (True, False)
    whole = tea.idr("export").stdout
    tea.store.map(tea.store.delete, list(tea.store.keys("_runs/")))
    assert counts(tea.upload(whole, key, dryRun=True)) == counts(tea.upload(whole, key))
    assert list(tea.store.keys("_runs/")) == [f"_runs/gs1/{own['id']}.json"]
    assert fetch_again(tea, own["id"], key)["content"] == own["content"]


@pytest.mark.parametrize(
    "change",
    [
        *({"id": "../../x"}, {"id": "0" * 24}, {"count": 10**7}, {"count": "3"}, {"seed": "=1"}),
        *({"product": "x"}, {"product": None}, {"attributes": {"17": 1}}, {"serials": "odd"}),
        *({"identificationKey": gtin(1, "9521111")}, {"qualifierPath": "/10"}),
        *({"serialQualifier": "x"}, {"namespace": "herd"}),
    ],
)
def test_a_damaged_run_in_a_backup_is_refused(tea, change):
    tea.add_scheme()
    stored = f"_runs/gs1/{make_run(tea)['id']}.json"
    line = json.dumps({"issuedRun": tea.stored(stored) | change})
    assert counts(tea.upload(line)) == {"refused": 1}
    tea.store.delete(stored)
    key = tea.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    assert (counts(tea.upload(line, key)), list(tea.store.keys("_runs/"))) == ({"refused": 1}, [])


def test_a_backup_reports_a_stored_run_that_is_damaged(tea):
    tea.store.put(f"_runs/gs1/{make_run(tea)['id']}.json", b"{")
    assert "Left out" in printing.run(tea, "exports")["problems"][0]["message"]
    assert tea.idr("export").exit_code == 1


@pytest.mark.parametrize(
    ("body", "field"),
    [
        *(({"lot": text}, "lot") for text in ("", "é", "L" * 21, "a\nb")),
        *(({"count": number}, "count") for number in (0, 1_000_001, "3", None)),
        *(
            ({"expiry": text}, "expiry")
            for text in ("31/12/30", "2030-02-30", "309999", "2099-01-01")
        ),
        ({"expiry": "301231", "attributes": {"17": "301231"}}, "expiry"),
        *(({"attributes": {ai: "1"}}, f"attributes.{ai}") for ai in ("11", "21", "linkType")),
        ({"serials": "odd"}, "serials"),
        ({"expires": "2030-12-31"}, "expires"),
        ({"path": f"{G}/10/L7"}, "qualifierPath"),
    ],
)
def test_bad_input_changes_nothing(tea, body, field):
    before = tea.snapshot()
    assert faults(start_run(tea, once="order 1", **body)).keys() == {field}
    assert tea.snapshot() == before


def test_the_command_writes_a_csv_or_labels_and_fetches_either_again(tea):
    csv, pdf = tea.folder / "run.csv", tea.folder / "run.pdf"
    words = ["run", GTIN, "--lot", "L7", "--count", 2, "--idempotency-key", "PO 7"]
    assert tea.idr(*words, "--attribute", "11=260101", "-o", csv).exit_code == 0
    urls = [line.split(",")[1] for line in csv.read_text().split()[1:]]
    assert tea.idr(*words, "--attribute", "11=260101", "-o", csv).exit_code == 0
    run_id, _, *rest = tea.idr("run", GTIN).stdout.split()
    assert (rest, urls[0].endswith("?11=260101")) == (["L7", "2", "sequential", "serials"], True)
    assert tea.idr("run", "--again", run_id, "--label-size", "62x29", "-o", pdf).exit_code == 0
    pages = printing.pages(pdf.read_bytes())
    assert [printing.codes_in(printing.rendered(page))[0].text for page in pages] == urls


@pytest.mark.parametrize(
    "words",
    [
        ["--count", 10_001, "-o", "a.pdf"],
        ["--count", 2, "--label-size", "62", "-o", "a.pdf"],
        ["--count", 2, "--copies", 2, "-o", "a.csv"],
        ["--count", 2, "-o", "a.txt"],
        ["--count", 2, "-o", "no-folder/a.csv"],
        ["--count", 2],
    ],
)
def test_the_command_issues_nothing_for_a_file_that_it_cannot_write(tea, monkeypatch, words):
    monkeypatch.chdir(tea.folder)
    assert tea.idr("run", GTIN, "--lot", "L7", *words).exit_code == 2
    assert listed(tea)["runs"] == []


def test_a_run_of_a_record_that_is_older_than_a_renaming_can_be_scanned(resolver):
    resolver.add_scheme(scheme(applicationIdentifiers=[part("item")]))
    resolver.register("/herd/item/A1")
    resolver.add_scheme(scheme(applicationIdentifiers=[part("thing", title="item", label="item")]))
    parts = [part("thing", qualifiers=["lot", "ser"]), part("lot", "Q"), part("ser", "Q")]
    resolver.add_scheme(scheme(applicationIdentifiers=parts))
    run = make_run(resolver, "/herd/thing/A1")
    assert (gets(resolver, run["urls"][0]), run["warnings"]) == ("page", [])
    assert fetch_again(resolver, run["run"])["urls"] == run["urls"]
    assert len(listed(resolver, "/herd/thing/A1")["runs"]) == 1
    checked(act(resolver, "recall", "/herd/thing/A1", lots=["L7"], targetUrl=url("notice")))
    assert gets(resolver, run["urls"][0]) == "notice"
