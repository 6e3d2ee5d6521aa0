"""Two operations on one record, interleaved at every storage request.

Whatever the order, scans must then get what they would if the operations that were acknowledged
had run one after the other. So nothing acknowledged is lost, and nothing refused leaves a trace.

By default the first is stopped at each request for a record, and the second runs whole.
IDR_INTERLEAVE=all stops the first at every request of any kind. It then also stops both, at each
pair of requests for a record.
"""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import count, permutations, product

import pytest

from idr import deadline
from idr.stores import LostRace, Stored
from tests.support import pyx
from tests.support.minting import mint
from tests.support.records import act, gets, named
from tests.support.resolver import Resolver, bearer
from tests.support.runs import start_run
from tests.support.samples import gtin, link, registration, url

IS_LONG = os.environ.get("IDR_INTERLEAVE") == "all"
A, B, C, OLD, D = (f"/01/{gtin(number)}" for number in range(5))


class PausingStore:
    """In memory. Before a thread's request, it calls what that thread has put in `local.before`."""

    def __init__(self):
        self.objects, self.local, self._etags = {}, threading.local(), count()

    def _request(self, key):
        getattr(self.local, "before", lambda _: None)(key)

    def get(self, key):
        self._request(key)
        return self.objects.get(key)

    def put(self, key, body):
        self._request(key)
        self.objects[key] = Stored(body, str(next(self._etags)))

    def put_if(self, key, body, etag):
        self._request(key)
        if (key in self.objects and self.objects[key].etag) != (etag or False):
            raise LostRace
        self.objects[key] = Stored(body, str(next(self._etags)))

    def delete(self, key):
        self._request(key)
        self.objects.pop(key, None)

    def keys(self, prefix, after=""):
        self._request("")
        return iter(sorted(key for key in self.objects if key.startswith(prefix) and key > after))

    def map(self, work, items):
        return list(map(work, items))


def request(answer):
    assert answer.status_code in (200, 201, 202, 204, 404, 409, 412), answer.text
    return answer.is_success


def job(resolver, started):
    report = resolver.finished(started["id"])
    assert report["status"] == "done", report
    return None if report["refused"] or report["skipped"] else True


def move(source, to):
    return lambda r: request(act(r, "move", source, identificationKey=to.removeprefix("/01/")))


def start(route, body=None):
    return lambda r: job(r, r.root.post(route.format(r.imported), json=body).json())


# Each returns True if it was acknowledged, and False if it was refused. A job that reports a
# record as left gives None, since it may have done the others.
OPERATIONS = {
    "add": lambda r: request(r.post(A, link("added", "gs1:faqs"))),
    "add by Pyx": lambda r: request(
        r.root.post(
            f"{pyx.V4}/resolver",
            json=registration(
                A, pyx.link("pyx", "gs1:epil", defaultLinkType=False), **pyx.ENVELOPE
            ),
        )
    ),
    "edit": lambda r: request(
        r.root.patch(f"/resolver/links/{r.page}", json={"targetUrl": url("edited")})
    ),
    "remove": lambda r: request(r.root.delete(f"/resolver/links/{r.passport}?hard=true")),
    "switch off": lambda r: request(
        r.root.patch("/admin/records", params=named(A), json={"active": False})
    ),
    "delete": lambda r: request(r.root.delete("/admin/records", params=named(A))),
    "withdraw": lambda r: request(act(r, "withdraw", A)),
    "recall": lambda r: request(act(r, "recall", A, targetUrl=url("second"), lots=["L2"])),
    "end recall": lambda r: request(act(r, "end-recall", A, id=r.recall)),
    "move onto a record": move(A, B),
    "move to a new number": move(A, C),
    "move here": move(B, A),
    "create the new number": lambda r: request(
        r.root.post("/resolver", json=registration(C, link("c")), headers={"If-None-Match": "*"})
    ),
    "mint": lambda r: request(mint(r)),  # the new number, or else D
    "run": lambda r: request(start_run(r, A)),
    "reinstate its former number": lambda r: request(act(r, "reinstate", OLD)),
    "import": lambda r: job(r, r.upload(f"gtin,url,linkType\n{gtin(0)},{url('sheet')},gs1:review")),
    "restore": lambda r: job(r, r.upload(r.backup, mode="update")),
    "undo": start("/admin/imports/{}/undo"),
    "roll back": lambda r: job(r, r.root.post("/admin/rollbacks", json=r.rollback).json()),
    "bring back": lambda r: request(act(r, "restore", A)),
    "retarget": start("/admin/retargets", {"old": url("passport"), "new": url("moved")}),
}


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    """A has links, a recall and a former number. B has a link of its own."""
    store = PausingStore()
    with (
        Resolver.embedded(tmp_path_factory.mktemp("world"), store) as r,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setattr(deadline.random, "uniform", lambda *_: 0)
        r.install("gs1")
        r.register(OLD, link("older"))
        r.register(B, link("b", "gs1:instructions"))
        move(OLD, A)(r)
        r.page = r.root.get("/resolver/links", params=named(A)).json()[0]["linkId"]
        (r.passport,) = r.register(A, link("passport", "untp:dpp"))
        r.recall = act(r, "recall", A, targetUrl=url("first"), lots=["L1"]).json()["recallId"]
        r.backup = store.objects[f"gs1{A}.json"].body
        other = r.issue_key("gs1")
        edit = {"json": {"targetUrl": url("page")}, "headers": bearer(other["key"])}
        r.root.patch(f"/resolver/links/{r.page}", **edit)
        r.rollback = {"namespace": "gs1", "since": "2020-01-01", "by": other["id"]}
        r.imported = r.upload(f"gtin,url,linkType\n{gtin(0)},{url('undone')},gs1:recipeInfo")["id"]
        r.memory, r.start = store, dict(store.objects)
        yield r


def observed(resolver):
    """What scans get, and whether each record takes writes or was minted, and the runs."""
    seen = []
    for path in (A, B, C, OLD, D):
        contexts = resolver.get(f"{path}?linkType=all")
        listed = contexts.json()["linkset"][0] if contexts.status_code == 200 else {}
        targets = {
            t["href"]
            for items in listed.values()
            if type(items) is list
            for t in items
            if "rel" not in t
        }
        scans = [gets(resolver, path + lot) for lot in ("", "/10/L1", "/10/L2")]
        stored = resolver.memory.objects.get(f"gs1{path}.json")
        marks = [bool(stored and name in stored.body) for name in (b"movingTo", b"minted")]
        seen.append((scans, sorted(targets), marks))
    seeds = {resolver.stored(key)["seed"] for key in resolver.memory.keys("_runs/")}
    return [*seen, len(seeds)]


def serially(resolver, names):
    resolver.memory.objects = dict(resolver.start)
    for name in names:
        OPERATIONS[name](resolver)
    return observed(resolver)


class Paused:
    """Runs an operation on a thread, as far as its nth request that counts."""

    def __init__(self, pool, resolver, name, requests, counts):
        self._stopped, self._released, self.was_paused = threading.Event(), threading.Event(), False
        self._left, self._counts = requests, counts
        self._result = pool.submit(self._run, resolver, name)
        assert self._stopped.wait(30)

    def _run(self, resolver, name):
        resolver.memory.local.before = self._before
        try:
            return OPERATIONS[name](resolver)
        finally:
            self._stopped.set()

    def _before(self, key):
        if self._counts(key):
            self._left -= 1
            if self._left == -1:
                self.was_paused = True
                self._stopped.set()
                assert self._released.wait(30)

    def finish(self):
        self._released.set()
        return self._result.result(30)


def is_for_a_record(key):
    return key.startswith(("gs1/", "_counters/", "_index/run-clock"))


def interleavings(pool, resolver, first, second):
    """Run each schedule, and yield it with the result of each operation."""
    operations = pool, resolver, first, second
    if IS_LONG:
        yield from schedules(*operations, lambda _: True, pauses_second=False)
    yield from schedules(*operations, is_for_a_record, pauses_second=IS_LONG)


def schedules(pool, resolver, first, second, counts, pauses_second):
    for early in count(1):
        for late in count(1) if pauses_second else [-1]:
            resolver.memory.objects = dict(resolver.start)
            one = Paused(pool, resolver, first, early, counts)
            other = Paused(pool, resolver, second, late, is_for_a_record)
            results = one.finish(), other.finish()
            yield (early, late), list(zip((first, second), results, strict=True))
            if not (one.was_paused and other.was_paused):
                break
        if not one.was_paused:
            return


@pytest.mark.parametrize(("first", "second"), list(product(OPERATIONS, repeat=2)))
def test_nothing_acknowledged_is_lost_and_nothing_refused_is_left(world, first, second):
    expected = {}
    with ThreadPoolExecutor(2) as pool:
        for schedule, results in interleavings(pool, world, first, second):
            seen = observed(world)
            acknowledged = [name for name, result in results if result]
            perhaps = [name for name, result in results if result is not False]
            orders = {*permutations(acknowledged), *permutations(perhaps)}
            expected |= {order: serially(world, order) for order in orders if order not in expected}
            assert seen in [expected[order] for order in orders], (schedule, results)
    assert expected
