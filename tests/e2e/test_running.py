"""`idr serve` as a server for others: its address, read-only mode, its health and its HTTP."""

import json
import re
import socket
from urllib.parse import urlsplit

import pytest

from idr.stores.s3 import S3Store
from idr.stores.s3_errors import CredentialsError
from idr_cli import checkup
from idr_cli.client import Client
from idr_cli.local import _addresses
from tests.integration.api_keys.test_api_keys import CASES, ROUTES
from tests.support import proxy, servers
from tests.support.resolver import KEY, Resolver, checked
from tests.support.samples import G, gtin, registration, url
from tests.support.scans import PHONE


def test_it_listens_only_on_the_address_that_it_is_given(tmp_path):
    with Resolver.served(tmp_path, None, "--host", "127.0.0.2") as served:
        address = urlsplit(served.base)
        checked(served.get("/health-check"))
        assert (address.hostname, servers.is_listening(address.port)) == ("127.0.0.2", False)


@pytest.mark.parametrize("host", ["", "127.0.0.1\0"])
def test_a_bad_address_is_refused(resolver, host):
    result = resolver.idr("serve", "--host", host, "--port", 0)
    assert (result.exit_code > 0, "address" in result.output) == (True, True)


@pytest.mark.parametrize(
    ("public", "headers", "expected"),
    [
        ("https://id.example", {"Host": "localhost:8080"}, "http://localhost:8080"),
        ("https://id.example", {"Host": "upstream"}, "https://id.example"),
        ("https://id.example", {"Host": "127.0.0.1", "X-Forwarded-For": "x"}, "https://id.example"),
        ("", {"Host": "box:3000"}, "http://box:3000"),
        ("", {"Host": "box", "X-Forwarded-Proto": "https"}, "https://box"),
        ("", {"Host": "box/<x>"}, ""),
    ],
)
def test_a_files_url_is_one_that_the_client_can_reach(public, headers, expected):
    assert _addresses.reached_at(public, headers) == expected


def test_a_read_only_server_reads_refuses_every_write_and_puts_nothing(s3, tmp_path):
    with Resolver.served(tmp_path, s3) as primary:
        primary.install("gs1")
        primary.register(G)
        upload = checked(primary.root.post("/admin/imports", json={})).json()["uploadUrl"]
    s3.map(s3.delete, list(s3.keys("_catalogue/")))
    env = {"READ_ONLY": "true", "PRIMARY_URL": "https://main.example"}
    with proxy.running(s3.settings.endpoint) as watching:
        through = S3Store(s3.settings._replace(endpoint=watching.url))
        with Resolver.served(tmp_path, through, env=env) as replica:
            assert replica.target(G, user_agent=PHONE) == "page"
            found = replica.root.get("/admin/records", params={"namespace": "gs1", "q": ""})
            assert checked(found).json()["total"] == 1
            answers = [
                replica.root.request(method, base + path, **CASES[f"{method} {path}"][0])
                for method, base, path in ROUTES
                if method != "GET"
            ]
            answers.append(replica.public.put(upload[upload.index("/admin") :], content="a"))
        assert {(a.status_code, "Retry-After" in a.headers) for a in answers} == {(503, False)}
        assert all("read-only" in a.text and "https://main.example" in a.text for a in answers)
        assert all("error" in a.json() for a in answers if a.url.path.startswith("/api/"))
        assert watching.seen.keys() == {"GET"}


def test_the_doctor_says_only_that_a_read_only_server_takes_no_write(s3, tmp_path):
    with (
        Resolver.served(tmp_path, s3, env={"READ_ONLY": "true"}) as replica,
        Client(replica.base, KEY) as client,
    ):
        problems = [r.message for r in checkup.run_checks(client) if r.level == "problem"]
    assert [text.split(".")[0] for text in problems] == ["Registering failed"]
    assert "read-only" in problems[0]


def test_a_command_on_a_read_only_store_writes_nothing(shop, monkeypatch):
    shop.register(G)
    (shop.folder / "a.csv").write_text(f"gtin,url\n{gtin(1)},{url('a')}")
    before = shop.snapshot()
    monkeypatch.setenv("READ_ONLY", "true")
    for words in (["import", shop.folder / "a.csv"], ["scheme", "add", "museum"]):
        result = shop.idr(*words)
        assert (result.exit_code, "read-only" in result.output) == (3, True)
    assert [shop.idr(name).exit_code for name in ("export", "find", "doctor")] == [0, 0, 0]
    assert shop.snapshot() == before
    monkeypatch.setenv("READ_ONLY", "yes")
    assert "READ_ONLY: must be true or false" in shop.idr("export").output


@pytest.mark.parametrize("fault", ["stall", "reset", "slow down"])
def test_the_health_check_fails_with_the_store_while_scans_still_wait(s3, tmp_path, fault):
    with proxy.running(s3.settings.endpoint) as faulty:
        through = S3Store(s3.settings._replace(endpoint=faulty.url))
        with Resolver.served(tmp_path, through) as served:
            assert served.get("/health-check?store=true").json() == {"status": "OK"}
            assert served.get("/health-check?store=maybe").status_code == 400
            faulty.odds = {fault: 1}
            waiting = [connected(served, f"GET {G} HTTP/1.1\r\nHost: a\r\n\r\n") for _ in range(70)]
            answer = served.get("/health-check?store=true")
            assert (answer.status_code, answer.headers["Cache-Control"]) == (503, "no-store")
            if fault == "stall":  # it waited neither for its read, nor behind the scans
                assert "within 1.5 seconds" in answer.text
                waiting[0].setblocking(False)
                with pytest.raises(BlockingIOError):
                    waiting[0].recv(1)
            checked(served.get("/health-check"))
            faulty.odds = {}
            for connection in waiting:
                connection.close()


def connected(resolver, request):
    connection = socket.create_connection(("127.0.0.1", urlsplit(resolver.base).port), 30)
    connection.sendall(request.encode())
    return connection


BODY = json.dumps(registration(G))
POST = f"POST /resolver HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer {KEY}\r\n"
WRITE = f"{POST}Content-Length: {len(BODY)}\r\n\r\n{BODY}"
SCAN = f"GET {G} HTTP/1.1\r\nHost: a\r\n\r\n"
UPGRADE = WRITE.replace("Host:", "Connection: Upgrade\r\nUpgrade: h2c\r\nHost:")


@pytest.fixture(scope="module")
def scanned(tmp_path_factory):
    with Resolver.served(tmp_path_factory.mktemp("http")) as resolver:
        resolver.install("gs1")
        resolver.register(G)
        yield resolver


@pytest.mark.parametrize(
    ("packets", "statuses"),
    [
        ([SCAN, SCAN, UPGRADE, SCAN], [307, 307, 201, 307]),
        ([SCAN + UPGRADE + SCAN], [307, 201, 307]),
        ([SCAN[:-3], SCAN[-3:]], [307]),
        ([SCAN.replace("\r", "")], [307]),
        ([SCAN.replace("Host: a", "Host: a\r\nUser-Agent: x\x7f\r\n y")], [307]),
        ([SCAN.replace("GET", "BREW")], [405]),
        ([SCAN.replace(G, f"{G}?{''.join(map(chr, range(33, 127)))}")], [307]),
        ([SCAN.replace(G, "/" + "".join(map(chr, range(38, 63))) + "@[\\]^`{|}")], [404]),
        ([SCAN[:-2] + "X: " + "a" * 70_000], [400]),
    ],
    ids=range(9),
)
def test_whatever_is_not_a_plain_read_is_parsed_as_leniently_as_ever(scanned, packets, statuses):
    heard = ""
    with connected(scanned, "") as connection:
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        for packet in packets:
            connection.sendall(packet.encode())
        while len(found := re.findall(r"HTTP/1.1 (\d+)[^{]*?\r\n\r\n", heard)) < len(statuses):
            heard += connection.recv(65536).decode() or pytest.fail(heard)
    assert list(map(int, found)) == statuses
    assert 307 not in statuses or "\r\nLocation: " in heard


@pytest.mark.parametrize("path", [G, f"/api/v4/gs1{G}", "/health-check?store=true"])
def test_a_visitor_is_not_told_why_the_credentials_failed(shop, monkeypatch, path):
    def fail(*_):
        raise CredentialsError("The profile operators-own could not be found")

    monkeypatch.setattr(shop.store.inner, "get", fail)
    answer = shop.get(path)
    assert (answer.status_code, "operators-own" in answer.text) == (503, False)
    assert "credentials" in answer.text
