"""`idr doctor --url` against `idr serve`: sound, and behind a proxy that spoils one thing."""

import base64
import re
from urllib.parse import unquote

import pytest

from idr.registry import Registry
from idr.services.maintenance import doctor
from idr.settings import Settings
from tests.support import front, servers
from tests.support.doctor import examine
from tests.support.resolver import Resolver


def test_a_sound_resolver_passes_and_is_left_with_nothing_that_answers(served):
    result = examine(served.base)
    assert (result.exit_code, result.stderr) == (0, f"Using the resolver at {served.base}.\n")
    levels = [line.split()[0] for line in result.stdout.splitlines()]
    assert levels == ["ok", "warning"] + ["ok"] * 9  # the public URL is not https
    assert served.root.get("/identifiers").json() == []
    stored = Registry(Settings(served.base), served.store)
    markers = [served.stored(key) for key in served.store.keys("doctor-")]
    assert len(markers) == 7
    assert not any(marker["responses"] for marker in markers)
    assert [f for f in doctor.check_contents(stored, repair=False) if f.level == "problem"] == []


@pytest.fixture(scope="module")
def behind(tmp_path_factory):
    with front.running() as proxy:
        env = {"RESOLVER_DOMAIN": proxy.url}
        with Resolver.served(tmp_path_factory.mktemp("behind"), env=env) as resolver:
            proxy.upstream, resolver.proxy = resolver.base, proxy
            yield resolver


def with_path(change):
    def alter(target, headers):
        path, mark, query = target.partition("?")
        return change(path) + mark + query, headers

    return alter


def without(start, headers):
    return {name: value for name, value in headers.items() if not name.startswith(start)}


def as_text(headers, body):
    return headers, base64.b64encode(body) if body.startswith(b"\x89PNG") else body


def scans_lose_their_query(target, headers):
    return target.partition("?")[0] if target.startswith("/doctor-") else target, headers


FAULTS = {
    "a slash (%2F) does not resolve": ("alter", with_path(lambda p: p.replace("%2F", "/"))),
    "a plus sign does not resolve": ("alter", with_path(lambda p: p.replace("+", "%20"))),
    "a percent sign does not": ("alter", with_path(lambda p: unquote(p) if "%25" in p else p)),
    "query does not reach": ("alter", scans_lose_their_query),
    "pass Authorization on": ("alter", lambda t, h: (t, without("Authorization", h))),
    "BinaryMediaTypes": ("spoil", as_text),
    "CORS": ("spoil", lambda h, body: (without("Access-Control-Allow-Origin", h), body)),
}


@pytest.mark.parametrize("named", FAULTS)
def test_a_planted_fault_is_named_and_nothing_else(behind, monkeypatch, named):
    monkeypatch.setattr(behind.proxy, *FAULTS[named])
    result = examine(behind.proxy.url)
    (problem,) = result.problems
    assert (result.exit_code, named in problem) == (1, True), problem
    assert behind.root.get("/identifiers").json() == []


def test_a_public_url_that_is_not_the_one_checked_is_a_problem(behind):
    (problem,) = examine(behind.base).problems
    assert f"name {behind.proxy.url}, not {behind.base}" in problem


def test_what_stops_it_from_starting_is_said_in_one_line(behind):
    url = behind.proxy.url
    cases = [
        (examine(f"{url}/wrong-stage"), "ends in /live"),
        (examine(f"http://127.0.0.1:{servers.free_port()}"), "did not answer"),
        (examine(url, key="wrong"), "The key is refused"),
        (examine(url, key=behind.issue_key("gs1")["key"]), "A scoped key"),
    ]
    for result, message in cases:
        assert (result.exit_code, result.stdout.count("\n")) == (1, 1)
        assert message in result.stdout


@pytest.mark.parametrize(
    ("arguments", "key", "message"),
    [
        (["id.example.org"], "k", "--url: must be a URL"),
        (["http://127.0.0.1:1"], "", "API_KEY: must be set"),
        (["http://127.0.0.1:1"], "clé", "API_KEY: must be one line"),
        (["http://127.0.0.1:1", "--repair"], "k", "--repair works on a store"),
        (["http://127.0.0.1:1", "--data", "."], "k", "not both"),
    ],
)
def test_bad_input_sends_nothing(arguments, key, message):
    result = examine(*arguments, key=key)
    assert (result.exit_code, message in result.stderr, result.stdout) == (2, True, "")


def test_a_download_that_a_proxy_alters_is_named(behind, monkeypatch):
    def cut(headers, body):
        return headers, body[:-1] if "jsonl" in headers.get("Content-Type", "") else body

    monkeypatch.setattr(behind.proxy, "spoil", cut)
    (problem,) = examine(behind.proxy.url).problems
    assert "An export's file is not as it was made" in problem


def test_scans_that_are_never_counted_are_named(behind, monkeypatch):
    def uncounted(headers, body):
        return headers, re.sub(rb'"(total|bots|waiting)":\d+', rb'"\1":0', body)

    monkeypatch.setattr(behind.proxy, "spoil", uncounted)
    monkeypatch.setattr("idr_cli.checkup.reports._SCAN_SECONDS", 1)
    (problem,) = examine(behind.proxy.url).problems
    assert "No scan was counted" in problem
