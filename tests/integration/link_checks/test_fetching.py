"""What the fetcher refuses, and what it bounds."""

import errno
import gzip
import ssl
import threading
import tracemalloc
from functools import partial
from time import sleep

import pytest
import trustme

from idr.errors import InvalidInput
from idr.link_checks.http import address_guard
from tests.integration.link_checks import sites
from tests.integration.link_checks.sites import PUBLIC, redirect

NOT_PUBLIC = [
    *("127.0.0.1", "127.9.9.9", "0.0.0.0", "10.0.0.1", "172.16.0.1", "192.168.1.1", "169.254.1.1"),
    *("100.64.0.1", "224.0.0.1", "240.0.0.1", "255.255.255.255", "192.0.0.9", "192.88.99.1"),
    *("198.18.0.1", "::", "::1", "fe80::1", "fe80::1%1", "fd00::1", "fec0::1", "ff0e::1"),
    *("::ffff:10.0.0.1", "::10.0.0.1", "64:ff9b::a00:1", "64:ff9b:1::1", "2002:a00:1::1"),
    *("2001::1", "2001:db8::1", "3fff::1"),
]


@pytest.mark.parametrize("address", NOT_PUBLIC)
def test_an_address_that_is_not_public_is_refused_even_beside_a_public_one(network, judge, address):
    network.names["shop.example"] = [PUBLIC, address]
    verdict = judge("http://shop.example/a")
    assert (verdict.state, network.connections) == ("unknown", [])
    assert "not public" in verdict.reason


@pytest.mark.parametrize(
    ("location", "reason"),
    [
        ("http://inner.example/", "not public"),
        ("http://shop.example:8080/", "port"),
        ("http://shop.example:0/", "port"),
        ("http://user:secret@shop.example/b", "credentials"),
        ("ftp://shop.example/b", "not http"),
        ("file:///etc/hostname", "not http"),
        ("http://shop.example:99999/", "no valid host"),
        ("http://a..example/", "no valid host"),
    ],
)
def test_a_refusal_holds_at_first_and_after_a_redirect(site, network, judge, location, reason):
    network.names["inner.example"] = ["10.0.0.1"]
    assert reason in judge(location).reason
    assert network.connections == []
    site.pages["shop.example/a"] = redirect(301, location)
    verdict = judge("http://shop.example/a")
    assert (verdict.state, verdict.has_moved) == ("unknown", False)
    assert reason in verdict.reason
    assert network.connections == [(PUBLIC, 80)]


def test_a_name_is_looked_up_once_for_each_hop_and_that_address_is_used(site, network, judge):
    network.names["shop.example"] = iter([[PUBLIC], ["127.0.0.1"]]).__next__
    site.pages["shop.example/a"] = redirect(302, "/b")
    assert "not public" in judge("http://shop.example/a").reason
    assert (network.lookups, network.connections) == (["shop.example"] * 2, [(PUBLIC, 80)])


@pytest.mark.parametrize(
    ("url", "state"),
    [
        ("http://wiki.example:8080/a", "ok"),
        ("http://WIKI.example:8080/a", "ok"),
        ("http://[fd00::1]/a", "ok"),
        ("http://wiki.example/a", "unknown"),
        ("http://wiki.example:808/a", "unknown"),
        ("http://sub.wiki.example:8080/a", "unknown"),
        ("http://wiki.example.net:8080/a", "unknown"),
        ("http://10.0.0.1:8080/a", "unknown"),
        ("http://user@wiki.example:8080/a", "unknown"),
    ],
)
def test_exactly_the_listed_hosts_and_ports_are_admitted(network, judge, url, state):
    hosts = ("wiki.example", "sub.wiki.example", "wiki.example.net", "10.0.0.1", "fd00::1")
    network.names = dict.fromkeys(hosts, ("10.0.0.1",))
    assert judge(url, "Wiki.example:8080, [fd00::1]:80").state == state
    assert len(network.connections) == (state == "ok")


def test_an_admitted_site_cannot_lead_on_to_another_private_one(site, network, judge):
    network.names = {"wiki.example": ["10.0.0.1"], "inner.example": ["10.0.0.2"]}
    site.pages["wiki.example/a"] = redirect(302, "http://inner.example/")
    assert judge("http://wiki.example/a", "wiki.example:80").state == "unknown"
    assert network.connections == [("10.0.0.1", 80)]


@pytest.mark.parametrize("entry", ["wiki.example", "*:80", "http://a.example:80", "a:0", "a:70000"])
def test_an_entry_must_be_a_host_and_a_port(entry):
    with pytest.raises(InvalidInput, match="CHECK_ALLOW_HOSTS"):
        address_guard.allowed_hosts(f"b.example:80,{entry}")


def test_it_names_itself_and_ignores_proxies_and_netrc(site, time, judge, monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("default login user password secret")
    monkeypatch.setenv("NETRC", str(tmp_path / "netrc"))
    with sites.serving(time) as proxy:
        for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
            monkeypatch.setenv(name, f"http://{proxy.address}")
        assert judge("http://shop.example/a?b=1#c").state == "ok"
    ((url, _, headers),) = site.visits
    assert (url, proxy.visits) == ("shop.example/a?b=1", [])
    assert headers.keys() == {"Host", "User-Agent", "Accept", "Accept-Encoding", "Connection"}
    assert headers["User-Agent"].startswith("serverless-idr-linkbot/")
    assert headers["User-Agent"].endswith("(+https://id.example.com)")


def drip(start, finished, out):
    out.write(start)
    for _ in range(300):
        out.write(b"H")
        sleep(0.01)
    finished.append(True)


@pytest.mark.parametrize(
    "start",
    [b"", b"HTTP/1.1 200 OK\r\nX-Slow: ", b"HTTP/1.1 200 OK\r\nContent-Type: text/html\r\n\r\n"],
)
def test_a_server_that_drips_is_cut_off(site, judge, start):
    finished = []
    site.pages["shop.example/a"] = partial(drip, start, finished)
    verdict = judge("http://shop.example/a", seconds=0.2)
    assert (verdict.state, verdict.reason, finished) == ("failing", "it did not answer in time", [])


def test_a_lookup_that_hangs_is_given_up(network, judge):
    released = threading.Event()
    network.names["shop.example"] = lambda: released.wait(5) and [PUBLIC]
    assert judge("http://shop.example/", seconds=0.05).reason == "it did not answer in time"
    released.set()


def test_only_the_start_of_a_page_is_unpacked(site, judge):
    packed = gzip.compress(b"<title>Not found</title>" + bytes(30_000_000))
    site.pages["shop.example/a"] = (200, {"Content-Encoding": "gzip"}, packed)
    tracemalloc.start()
    verdict = judge("http://shop.example/a")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (verdict.title, peak < 3_000_000) == ("Not found", True)


def test_a_page_without_end_is_left(site, judge):
    def flood(out):
        out.write(b"HTTP/1.1 200 OK\r\n\r\n")
        while True:
            out.write(bytes(8192))

    site.pages["shop.example/a"] = flood
    assert judge("http://shop.example/a", seconds=5).state == "ok"


def test_tls_is_checked_against_the_name_and_not_the_address(network, time, judge):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("shop.example").configure_cert(context)
    with sites.serving(time, context) as network.site:
        assert judge("https://shop.example/").reason == "its certificate is not valid"
        authority.configure_trust(network.tls)
        assert judge("https://shop.example/").state == "ok"
        assert judge("https://other.example/").reason == "its certificate is not valid"
        network.site.pages["shop.example/"] = partial(drip, b"", [])
        assert judge("https://shop.example/", seconds=0.3).reason == "it did not answer in time"
    assert set(network.connections) == {(PUBLIC, 443)}


def test_each_kind_of_silence_is_named(site, network, judge):
    network.lose("gone.example")
    network.names |= {"shut.example": ["1.2.3.5"], "half.example": ["1.2.3.5", PUBLIC]}
    network.names["six.example"] = ["2600::1"]
    network.faults = {
        "1.2.3.5": ConnectionRefusedError(),
        "2600::1": OSError(errno.ENETUNREACH, ""),
    }
    site.pages["odd.example/"] = lambda out: out.write(b"\x1b[2Jhello\r\n") and None
    found = {h: judge(f"http://{h}.example/")[:2] for h in ("gone", "shut", "half", "six", "odd")}
    assert found == {
        "gone": ("failing", "its host was not found"),
        "shut": ("failing", "it refused the connection"),
        "half": ("ok", ""),
        "six": ("unknown", "it was not followed: it has only IPv6, and the checker has none"),
        "odd": ("failing", "it did not speak HTTP"),
    }
