"""A process is killed while it writes. The store opens, and a second run completes the work."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count

import httpx

from tests.support import servers
from tests.support.minting import minted
from tests.support.resolver import Resolver, checked, counts
from tests.support.runs import start_run
from tests.support.samples import G, address, gtin, url

ROWS = 20_000
TABLE = "\n".join(["gtin,url", *(f"{gtin(n)},{url(n)}" for n in range(ROWS))])


def records(resolver):
    return sum(1 for _ in resolver.store.keys("gs1/"))


def test_idr_import(shop, tmp_path):
    (tmp_path / "links.csv").write_text(TABLE)
    command = [
        sys.executable,
        "-m",
        "idr_cli",
        "import",
        tmp_path / "links.csv",
        "--data",
        tmp_path,
    ]
    with servers.process(command, tmp_path / "log", {"TMPDIR": str(tmp_path)}) as process:
        servers.wait_for(lambda: records(shop))
        process.kill()
    written = records(shop)
    assert written < ROWS
    assert shop.idr("doctor").exit_code == 0
    assert counts(shop.import_file(TABLE)) == {"created": ROWS - written, "unchanged": written}


def test_idr_serve_during_an_upload(tmp_path):
    with Resolver.served(tmp_path, env={"TMPDIR": str(tmp_path)}) as first:
        first.install("gs1")
        started = first.root.post("/admin/imports", json={}).json()
        checked(first.public.put(started["uploadUrl"], content=TABLE))
        servers.wait_for(lambda: records(first))
        first.process.kill()
    assert records(first) < ROWS
    with Resolver.served(tmp_path) as second:
        path = f"/admin/imports/{started['id']}"
        servers.wait_for(lambda: second.root.get(path).json()["status"] == "done")
        assert counts(second.root.get(path).json()) == {"created": ROWS}
        assert records(second) == ROWS


def test_idr_serve_during_registrations(tmp_path):
    acknowledged, numbers = [], count()

    def register(server):
        try:
            for number in numbers:
                server.register(f"/01/{gtin(number)}")
                acknowledged.append(number)
        except httpx.TransportError:
            return

    with Resolver.served(tmp_path) as first, ThreadPoolExecutor(8) as pool:
        first.install("gs1")
        writers = [pool.submit(register, first) for _ in range(8)]
        try:
            servers.wait_for(lambda: len(acknowledged) >= 100)
        finally:
            first.process.kill()
        for writer in writers:
            writer.result()
    with Resolver.served(tmp_path) as second:
        assert {second.target(f"/01/{gtin(number)}") for number in acknowledged} == {"page"}
        assert second.idr("doctor").exit_code == 0


def test_idr_serve_during_moves_withdrawals_and_reinstatements(tmp_path):
    things, ended = 400, set()

    def act(server, action, number, **body):
        named = address(key=gtin(number))
        checked(server.root.post(f"/admin/records/{action}", params=named, json=body))

    def live(server, number):
        with suppress(httpx.TransportError):
            for action in ("withdraw", "reinstate"):
                act(server, action, number)
            act(server, "move", number, identificationKey=gtin(things + number))
            ended.add(number)

    def leads_to(server, number):
        """Its link is served, whichever step the kill came after."""
        return server.public.get(f"/01/{gtin(number)}?linkType=pip").headers.get("Location", "")

    with Resolver.served(tmp_path) as first, ThreadPoolExecutor(16) as pool:
        first.install("gs1")
        first.upload("\n".join(TABLE.splitlines()[: things + 1]))
        lives = [pool.submit(live, first, number) for number in range(things)]
        try:
            servers.wait_for(lambda: len(ended) >= 40)
        finally:
            first.process.kill()
        for life in lives:
            life.result()
    assert len(ended) < things
    with Resolver.served(tmp_path) as second:
        for number in range(things):
            own, onward = f"{url(number)}?", f"{second.base}/01/{gtin(things + number)}?"
            found = leads_to(second, number)
            assert found.startswith(onward if number in ended else (own, onward))
            if found.startswith(own):
                act(second, "reinstate", number)
            act(second, "move", number, identificationKey=gtin(things + number))
            assert leads_to(second, number).startswith(onward)
            assert leads_to(second, things + number).startswith(own)
        assert second.idr("doctor").exit_code == 0


def test_idr_serve_during_mints_and_runs(tmp_path):
    requests, answered = 200, {}

    def issue(server, number):
        keys = minted(server, count=5, once=f"mint {number}")
        return keys, checked(start_run(server, once=f"run {number}")).json()["run"]

    def try_to_issue(server, number):
        with suppress(httpx.TransportError):
            answered[number] = issue(server, number)

    with Resolver.served(tmp_path) as first, ThreadPoolExecutor(8) as pool:
        first.install("gs1")
        first.register(G)
        tries = [pool.submit(try_to_issue, first, number) for number in range(requests)]
        try:
            servers.wait_for(lambda: len(answered) >= 20)
        finally:
            first.process.kill()
        for one in tries:
            one.result()
    assert len(answered) < requests
    with Resolver.served(tmp_path) as second:
        again = {number: issue(second, number) for number in range(requests)}
        assert again | answered == again
        keys = sorted(key for block, _ in again.values() for key in block)
        assert (keys, records(second)) == (list(map(gtin, range(5 * requests))), len(keys) + 1)
        seeds = {second.stored(key)["seed"] for key in second.store.keys("_runs/")}
        assert len(seeds) == requests
        assert second.idr("doctor").exit_code == 0
