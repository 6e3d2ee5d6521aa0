"""Totals are exact, however the lines arrive and whatever befalls a run."""

import gzip
import json
from collections import Counter
from contextlib import suppress
from datetime import timedelta
from itertools import count

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idr.scan_reports import aggregate, daily_totals, date_ranges, inbox
from idr.scan_reports.popularity import scans_by_record
from idr.stores.sqlite import SqliteStore
from tests.support.samples import GTIN, G
from tests.support.totals import add, made


class Killed(BaseException):
    pass


class Interrupted:
    """A store on which something happens just before its nth request."""

    def __init__(self, store, nth, happening):
        self._store, self._nth, self._happening = store, nth, happening
        self._requests = count()

    def __getattr__(self, name):
        def request(*arguments):
            if next(self._requests) == self._nth:
                self._happening()
            return getattr(self._store, name)(*arguments)

        return request

    def map(self, work, items):
        return list(map(work, items))


def kill():
    raise Killed


def memory():
    return SqliteStore(":memory:")


@pytest.fixture
def store():
    return memory()


@pytest.fixture
def tiny(monkeypatch):
    """So that a few scans fill batches, parts and lists."""
    for module, name in (
        (daily_totals, "_PART_KEYS"),
        (daily_totals, "TOP_KEYS"),
        (date_ranges, "TOP_KEYS"),
    ):
        monkeypatch.setattr(module, name, 2)
    monkeypatch.setattr(aggregate, "_BATCH_SCANS", 3)
    monkeypatch.setattr(aggregate, "_AT_ONCE", 1)


def week(store):
    return date_ranges.days_of(
        store, "gs1", date_ranges.today() - timedelta(6), date_ranges.today()
    )


def assert_counts(store, scans):
    people = [scan for scan in scans if scan["agent"] != "bot"]
    assert scans_by_record(store, "gs1") == Counter(f"/gs1/01/{scan['key']}" for scan in people)
    whole = sum(map(Counter, date_ranges.sums(store, week(store)).days.values()), Counter())
    assert (whole["people"], whole["bots"]) == (len(people), len(scans) - len(people))
    assert list(store.keys(inbox.PREFIX)) == []


def test_a_line_counts_once_however_often_and_late_it_arrives(store):
    first, late = made(), made(days_ago=3)
    add(store, [first, first])
    add(store, [late, first])
    add(store, [late])
    assert_counts(store, [first, late])
    counts = [day.get("people", 0) for day in date_ranges.sums(store, week(store)).days.values()]
    assert counts == [0, 0, 0, 1, 0, 0, 1]
    assert scans_by_record(store, "gs1", days=2) == {f"/gs1{G}": 1}


@pytest.mark.parametrize("is_killed", [True, False], ids=["killed", "overlapped"])
def test_a_run_may_be_killed_or_overlapped_at_any_request(tiny, is_killed):
    for nth in count():
        store, happened = memory(), []
        scans = [made(str(n % 5), n % 2) for n in range(14)]
        add(store, scans[:6])
        inbox.put(store, scans[4:9])
        inbox.put(store, scans[8:12])

        def happening(store=store, happened=happened, scans=scans):
            happened.append(True)
            kill() if is_killed else add(store, scans[10:])

        with suppress(Killed):
            assert aggregate.add_up(Interrupted(store, nth, happening)).failures == []
        if not happened:
            break
        if is_killed:
            add(store, scans[10:])
        assert_counts(store, scans)
    assert nth > 30


def test_a_reader_outlasts_a_rewrite(store, tiny):
    add(store, [made(key) for key in "abc"])
    slow = Interrupted(store, 1, lambda: add(store, [made(key) for key in "abc"]))
    assert scans_by_record(slow, "gs1", days=1) == {f"/gs1/01/{key}": 2 for key in "abc"}


_SCANS = st.tuples(st.sampled_from("abcdefg"), st.integers(0, 2), st.sampled_from(["app", "bot"]))
_STEPS = st.tuples(
    st.lists(st.integers(0, 19), max_size=8),
    st.sampled_from(["wait", "run", "kill", "overlap"]),
    st.integers(0, 40),
)


@settings(max_examples=60)
@given(st.lists(_SCANS, min_size=20, max_size=20), st.lists(_STEPS, max_size=8))
def test_totals_equal_a_plain_count(tiny, pool, steps):
    store, sent = memory(), {}
    scans = [made(key, ago, agent=agent) for key, ago, agent in pool]
    happenings = {"run": lambda: None, "kill": kill, "overlap": lambda: aggregate.add_up(store)}
    for picks, step, nth in steps:
        inbox.put(store, [scans[pick] for pick in picks])
        sent |= {pick: scans[pick] for pick in picks}
        if step != "wait":
            with suppress(Killed):
                aggregate.add_up(Interrupted(store, nth, happenings[step]))
    aggregate.add_up(store)
    assert_counts(store, list(sent.values()))


def test_files_that_no_head_names_are_deleted(store):
    at = made()["at"]
    inbox.put(store, [made(at=at)])
    with pytest.raises(Killed):
        aggregate.add_up(Interrupted(store, 5, kill))
    assert len(list(store.keys("_scans/"))) == 3
    for _ in range(3):
        add(store, [made(at=at)])
    assert [key.split("/")[1] for key in store.keys("_scans/")] == ["days", "parts", "seen"]


def test_only_a_lines_own_member_counts(store):
    forged = json.dumps({"idrScan": made()})
    wrong = [{"at": "x"}, {"at": 10**15}, {"id": "-1"}, {"key": 7}, {"namespace": 7}, {"agent": 7}]
    lines = [json.dumps({"path": forged}), f"ERROR {forged}", "[]", '{"idrScan": 7}']
    lines += [json.dumps({"idrScan": made(**members)}) for members in wrong]
    control = gzip.compress(b'{"messageType":"CONTROL_MESSAGE","logEvents":[]}')
    store.put(inbox.PREFIX + "a", control + inbox.envelope(lines) + inbox.envelope([forged + "\n"]))
    assert aggregate.add_up(store) == (1, [])


def test_an_unreadable_object_is_set_aside(store):
    store.put(inbox.PREFIX + "a", b"not gzip")
    add(store, [made()])
    assert_counts(store, [made()])
    assert store.get(inbox.UNREAD + "a").body == b"not gzip"


def test_a_damaged_day_keeps_its_lines_and_holds_up_no_other(store):
    summary_key = f"_scans/days/herd/{date_ranges.today()}.json"
    store.put(summary_key, b"{}")
    inbox.put(store, [made(namespace="herd"), made()])
    inbox.put(store, [made()])
    added = aggregate.add_up(store)
    assert (added.scans, len(added.failures), store.get(summary_key).body) == (2, 1, b"{}")
    assert len(list(store.keys(inbox.PREFIX))) == 1
    store.delete(summary_key)
    assert aggregate.add_up(store) == (1, [])
    assert scans_by_record(store, "herd") == {f"/herd/01/{GTIN}": 1}
    assert_counts(store, [made(), made()])


def test_a_run_that_is_out_of_time_leaves_the_rest_for_the_next(store, tiny):
    for _ in range(3):
        inbox.put(store, [made()])
    assert [aggregate.add_up(store, seconds).scans for seconds in (0, 60)] == [1, 2]
