"""S3 slows down, resets, stalls and loses replies. No acknowledged write may be lost or doubled."""

import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from idr.stores import LostRace
from idr.stores.s3 import S3Store
from tests.support import proxy, pyx, samples
from tests.support.resolver import Resolver, hrefs
from tests.support.samples import VOC, G, link

ODDS = {"slow down": 0.05, "reset": 0.03, "stall": 0.005, "late": 0.005, "lost reply": 0.4}
GATEWAY_SECONDS = 29


def test_fifty_writers_in_several_processes_with_readers_running(s3, tmp_path):
    with ExitStack() as stack:
        faulty = stack.enter_context(proxy.running(s3.settings.endpoint))
        through = S3Store(s3.settings._replace(endpoint=faulty.url))
        servers = [stack.enter_context(Resolver.served(tmp_path, through)) for _ in range(4)]
        for server in servers:
            # The gateway's own limit: a request that outlasts it fails the test.
            server.root.timeout = server.public.timeout = GATEWAY_SECONDS
        servers[0].install("gs1")
        servers[0].register(G, link("first"))
        reader = stack.enter_context(Resolver.embedded(tmp_path, S3Store(through.settings)))
        faulty.odds = ODDS
        is_done, reads = threading.Event(), Counter()

        def read():
            most = 0
            while not is_done.wait(0.02):
                answer = reader.get(G, **samples.LINKSET)
                reads[answer.status_code] += 1
                if answer.status_code == 200:
                    found = len(hrefs(answer.json()["linkset"][0], VOC + "pip"))
                    assert found >= most
                    most = found

        def write(number):
            # Under Pyx's path, a write that is not recognised on retry would come back as 409.
            client = pyx.Client(servers[number % 4], pyx.V4 if number % 3 else "")
            for attempt in range(10):
                answer = client.post(pyx.link(f"{number}-{attempt}"))
                if answer.status_code != 503:
                    assert answer.status_code == 201, answer.text
                    return answer.json()["responses"][0]["linkId"]
                assert answer.headers["Retry-After"]
            return pytest.fail("a writer never got through")

        with ThreadPoolExecutor(52) as pool:
            readers = [pool.submit(read) for _ in range(2)]
            try:
                acknowledged = list(pool.map(write, range(50)))
            finally:
                is_done.set()
        for finished in readers:
            finished.result()
        faulty.odds = {}
        record = servers[0].root.get("/admin/records", params=samples.address()).json()

    history = record["versionHistory"]
    created = Counter(
        c["linkId"] for e in history for c in e["changes"] if c["action"] == "created"
    )
    stored = Counter(found["linkId"] for found in record["responses"])
    assert all(stored[link_id] == created[link_id] == 1 for link_id in acknowledged)
    assert len({found["targetUrl"] for found in record["responses"]}) == len(stored) == len(history)
    assert [entry["version"] for entry in history] == list(range(record["version"], 0, -1))
    assert reads[200]
    assert reads.keys() <= {200, 503}
    assert all(faulty.seen[fault] for fault in ("slow down", "reset", "lost reply")), faulty.seen
    assert faulty.seen["stall"] + faulty.seen["late"]


def test_a_store_that_only_stalls_gives_503_before_the_gateway_gives_up(s3, tmp_path):
    with proxy.running(s3.settings.endpoint, {"stall": 1}) as faulty:
        store = S3Store(s3.settings._replace(endpoint=faulty.url))
        with Resolver.embedded(tmp_path, store) as resolver, ThreadPoolExecutor() as pool:
            answer = pool.submit(resolver.get, G).result(GATEWAY_SECONDS)
    assert (answer.status_code, answer.headers["Retry-After"]) == (503, "2")


@pytest.mark.parametrize("writes_since", [0, 40])
def test_a_lost_reply_is_recognised_even_after_its_entry_was_archived(
    shop, monkeypatch, writes_since
):
    (link_id,) = shop.register(G)
    store = shop.store.inner
    put_if = store.put_if

    def landed_unheard(*arguments):
        monkeypatch.undo()
        put_if(*arguments)
        for number in range(writes_since):
            shop.register(G, link(str(number)))
        raise LostRace

    monkeypatch.setattr(store, "put_if", landed_unheard)
    answer = shop.root.delete(f"/resolver/links/{link_id}?hard=true", headers={"If-Match": '"1"'})
    assert (answer.status_code, answer.headers["ETag"]) == (204, '"2"')
