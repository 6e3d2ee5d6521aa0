"""`idr check` and the scheduled function, on the real network stack and a site on 127.0.0.1."""

import json
from types import SimpleNamespace

import boto3
import pytest
from click.testing import CliRunner

from idr.link_checks import runner
from idr_cli.main import main
from idr_schedules import checks
from tests.integration.link_checks.checker import to
from tests.integration.link_checks.sites import DAY, page, redirect
from tests.support.modules import loaded
from tests.support.resolver import KEY, Resolver
from tests.support.samples import G, T, gtin


@pytest.fixture
def add(shop, site, time, monkeypatch):
    monkeypatch.setenv("CHECK_ALLOW_HOSTS", site.address)
    monkeypatch.setattr(runner, "Clock", lambda: time.clock)

    def register(name, answer, path=None, link_type="gs1:pip"):
        site.pages[f"{site.address}/{name}"] = answer
        link = to(f"http://{site.address}/{name}", link_type)
        shop.register(path or f"/01/{gtin(len(site.pages))}", link)

    return register


@pytest.mark.parametrize(
    ("answer", "state", "status"),
    [
        (page(), "ok", 0),
        (redirect(301, "/new"), "moved", 0),
        (page(403), "unknown", 0),
        (page(title="Not found"), "suspect", 0),
        (page(404), "failing", 1),
    ],
)
def test_it_shows_progress_and_exits_1_if_a_link_fails(shop, add, answer, state, status):
    add("a", answer)
    result = shop.idr("check")
    assert (result.exit_code, result.stdout.splitlines()[-1]) == (status, f"gs1: 1 {state}.")
    assert "Checked 0 of 1 link.\nChecked 1 of 1 link.\n" in result.stderr


def test_a_broken_link_exits_1_until_it_works(shop, site, time, add):
    add("a", page(404))
    for _ in range(3):
        time.sleep(2 * DAY)
        result = shop.idr("check")
    assert (result.exit_code, result.stdout.split()[0]) == (1, "broken")
    site.pages.clear()
    assert shop.idr("check").exit_code == 0


def test_loopback_is_refused_unless_it_is_listed(shop, site, add, monkeypatch):
    add("a", page())
    monkeypatch.delenv("CHECK_ALLOW_HOSTS")
    assert "CHECK_ALLOW_HOSTS does not list it" in shop.idr("check").stdout
    assert site.visits == []


def test_a_sites_text_cannot_steer_the_terminal(shop, add):
    add("a", page(title="\x1b]0;x\x07\u202e\nok  not found"))
    add("b", redirect(301, "/\x1b[2J\x9b"))
    output = shop.idr("check").stdout
    assert output.replace("\n", "").isprintable()
    assert "/%1B[2J%9B" in output
    assert "']0;x ok not found'" in output


def test_it_stops_in_time_and_says_what_is_left(shop, add):
    for name in "abc":
        add(name, page())
    result = shop.idr("check", "--seconds", 2)
    assert "1 link left for the next run" in result.stderr
    assert result.stdout == "gs1: 2 ok, 1 not checked.\n"
    assert "Checked 1 of 1 link." in shop.idr("check").stderr


def test_a_discarded_run_exits_3(shop, network, checker, monkeypatch):
    monkeypatch.setattr(runner, "real_dependencies", lambda *_: checker.means)
    checker.add(1, "a.example/", "b.example/", "c.example/")
    network.lose("a.example", "b.example", "c.example")
    result = shop.idr("check")
    assert (result.exit_code, "discarded" in result.stderr) == (3, True)


def test_one_report_covers_every_namespace(shop, add, tmp_path):
    shop.add_scheme()
    add("a", page(404))
    add("b", page(410), T, "describedby")
    add("c", page())
    shop.idr("check", "--report", tmp_path / "bad.csv")
    report = shop.import_file(tmp_path / "bad.csv", "--mode", "update")
    assert (report["rows"], report["unchanged"], report["problems"]) == (2, 2, [])
    shop.idr("check", "--namespace", "gs1", "--report", tmp_path / "all.json")
    links = json.loads((tmp_path / "all.json").read_text())["links"]
    assert [link["state"] for link in links] == ["failing", "ok"]


def test_bad_arguments_are_refused_before_anything_is_fetched(shop, site, add, monkeypatch):
    add("a", page())
    assert shop.idr("check", "--report", shop.folder / "none/a.csv").exit_code == 2
    assert "No scheme" in shop.idr("check", "--namespace", "gs1", "--namespace", "x").stderr
    monkeypatch.setenv("CHECK_ALLOW_HOSTS", "wiki")
    assert (shop.idr("check").exit_code, site.visits) == (2, [])


def test_neither_a_server_nor_a_command_with_a_url_checks_anything(site, tmp_path):
    allowed = {"CHECK_ALLOW_HOSTS": site.address}
    with Resolver.served(tmp_path, env=allowed) as served:
        served.install("gs1")
        served.register(G, to(f"http://{site.address}/a"))
        served.location(G)
        env = allowed | {"API_KEY": KEY}
        result = CliRunner().invoke(main, ["check", "--url", served.base], env=env)
    assert (result.exit_code, result.stdout, site.visits) == (0, "gs1: 1 not checked.\n", [])


@pytest.mark.parametrize(
    ("module", "absent"),
    [
        ("idr_resolve.handler", "idr.link_checks"),
        ("idr_cli.commands.serve", "idr.link_checks.runner"),
    ],
)
def test_what_serves_scans_cannot_run_a_check(module, absent):
    assert not loaded(f"import {module}", [absent])


def test_the_function_keeps_to_its_time_and_tells_the_topic_once(
    site, time, add, moto, monkeypatch
):
    monkeypatch.setenv("AWS_ENDPOINT_URL", moto)
    sns, sqs = boto3.client("sns"), boto3.client("sqs")
    topic, queue = sns.create_topic(Name="alarms")["TopicArn"], sqs.create_queue(QueueName="inbox")
    named = sqs.get_queue_attributes(QueueUrl=queue["QueueUrl"], AttributeNames=["QueueArn"])
    sns.subscribe(TopicArn=topic, Protocol="sqs", Endpoint=named["Attributes"]["QueueArn"])
    monkeypatch.setenv("ALARM_TOPIC_ARN", topic)
    for name in "abc":
        add(name, page(404))
    checks.handle({}, SimpleNamespace(get_remaining_time_in_millis=lambda: 3000))
    assert len(site.visits) == 2
    for _ in range(5):
        checks.handle({}, None)
        time.sleep(2 * DAY + 9)
    (message,) = sqs.receive_message(QueueUrl=queue["QueueUrl"], MaxNumberOfMessages=9)["Messages"]
    published = json.loads(message["Body"])
    assert published["Subject"] == "3 links newly broken"
    assert f"http://{site.address}/a\n  In gs1: it answered 404." in published["Message"]
