"""The handlers as Lambda calls them: real events, settings from the environment, S3 on moto."""

import base64
import json
import os
import re
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

import boto3
import pytest

from idr import registry
from idr_cli.local.gateway import HANDLERS, function_for
from idr_imports import handler as imports
from tests.support import events, samples, servers
from tests.support.modules import loaded
from tests.support.resolver import Resolver, metrics
from tests.support.samples import link, registration, url

KEY = {"Authorization": "Bearer your-api-key"}


@pytest.fixture
def bucket(moto, monkeypatch):
    store = servers.new_bucket(moto, uuid.uuid4().hex)
    settings = {"AWS_ENDPOINT_URL": moto, "OBJECT_STORAGE_BUCKET_NAME": store.bucket}
    for name, value in (settings | {"API_KEY": "your-api-key"}).items():
        monkeypatch.setenv(name, value)
    yield store
    registry.install(None)


def invoke(event):
    registry.install(None)  # each function is a process of its own
    return HANDLERS[function_for(event.get("path") or event["rawPath"])](event, None)


@pytest.fixture(params=[events.rest, events.function_url])
def event(request, bucket):
    assert invoke(request.param("POST", "/identifiers", KEY, samples.scheme()))["statusCode"] == 201
    return request.param


def test_the_sample_events(bucket, monkeypatch):
    names = ("identifiers", "links", "resolve", "resolve-function-url", "admin")
    results = [invoke(events.sample(name)) for name in names]
    assert [result["statusCode"] for result in results] == [201, 201, 307, 307, 200]
    assert results[2]["headers"]["Location"] == "https://example.org/animals/412233?source=label"
    assert (
        "<https://abc123defg.execute-api.us-east-1.amazonaws.com/live/herd/"
        in results[2]["headers"]["Link"]
    )
    assert "<https://abc123defg.lambda-url.us-east-1.on.aws/herd/" in results[3]["headers"]["Link"]

    monkeypatch.setenv("IMPORTS_BUCKET_NAME", bucket.bucket)
    registry.install(None)
    imports.handle(events.sample("imports-upload"), None)
    (job,) = json.loads(invoke(events.rest("GET", "/admin/imports", KEY))["body"])["imports"]
    assert (job["file"], job["status"]) == ("new items (1).csv", "superseded")
    # No import has the samples' id, so each message is handed back.
    for handle, name in ((imports.work, "imports-chunk"), (imports.bury, "imports-dead-letter")):
        assert len(handle(events.sample(name), None)["batchItemFailures"]) == 1


def test_a_path_is_decoded_exactly_once(event, bucket):
    keys = {"a%2Fb": "a%2Fb", "a%252Fb": "a%252Fb", "50%25": "50%25", "a%3Fb+c%20": "a?b+c "}
    for sent in keys:
        invoke(event("POST", "/resolver", KEY, registration(f"/herd/name/{sent}", link(sent))))
    assert set(bucket.keys("herd/")) == {f"herd/name/{stored}.json" for stored in keys.values()}
    for sent in keys:
        assert invoke(event("GET", f"/herd/name/{sent}"))["headers"]["Location"] == url(sent)


def test_a_query_keeps_its_meaning(event):
    invoke(event("POST", "/resolver", KEY, registration(samples.T)))
    query = "a=x%26b%3Dy%23%2B&r=1&r=2&linkType=gs1:pip"
    assert invoke(event("GET", f"{samples.T}?{query}"))["headers"]["Location"] == url(
        f"page?{query}"
    )


def test_bytes_pass_as_base64_both_ways(event):
    body = base64.b64encode(json.dumps(registration(samples.T)).encode("utf-16")).decode()
    assert (
        invoke(event("POST", "/resolver", KEY) | {"body": body, "isBase64Encoded": True})[
            "statusCode"
        ]
        == 201
    )
    png = invoke(event("GET", f"/qr{samples.T}?format=png"))
    assert (png["isBase64Encoded"], base64.b64decode(png["body"])[:4]) == (True, b"\x89PNG")


def test_a_named_stage_is_not_part_of_the_path(bucket):
    staged = events.function_url("GET", "/live/health-check")
    staged["requestContext"]["stage"] = "live"
    assert invoke(staged)["statusCode"] == 200


def test_the_root_key_comes_from_secrets_manager(bucket, monkeypatch):
    arn = boto3.client("secretsmanager").create_secret(Name=bucket.bucket, SecretString="s3cret")[
        "ARN"
    ]
    monkeypatch.setenv("API_KEY", "")
    monkeypatch.setenv("API_KEY_SECRET_ARN", arn)
    headers = ({"Authorization": "Bearer s3cret"}, KEY)
    assert [invoke(events.rest("GET", "/identifiers", h))["statusCode"] for h in headers] == [
        200,
        401,
    ]


def test_scans_are_counted_by_namespace_and_outcome(herd, monkeypatch, capsys):
    herd.register(samples.T)
    monkeypatch.setenv("POWERTOOLS_METRICS_NAMESPACE", "stack")
    for path in (samples.T, "/herd/name/a", "/herd/tag/a", "/made-up/tag/a"):
        herd.get(path)
    lines = metrics(capsys)
    assert [(line["namespace"], line["outcome"]) for line in lines] == [
        ("herd", "redirect"),
        ("herd", "unknown"),
        ("herd", "invalid"),
        ("(none)", "unknown"),
    ]
    (declared,) = lines[0]["_aws"]["CloudWatchMetrics"]
    assert sorted(declared["Dimensions"][0]) == ["namespace", "outcome", "service"]


def test_a_write_conflict_is_counted(herd, monkeypatch, capsys):
    put_if = herd.store.put_if

    def after_a_rival(*write):
        monkeypatch.setattr(herd.store, "put_if", put_if)
        herd.register(samples.T, link("rival"))
        put_if(*write)

    monkeypatch.setenv("POWERTOOLS_METRICS_NAMESPACE", "stack")
    monkeypatch.setattr(herd.store, "put_if", after_a_rival)
    herd.register(samples.T)
    assert [line["WriteConflicts"] for line in metrics(capsys)] == [[1]]


def test_files_left_by_a_timeout_are_cleared_and_no_others(monkeypatch, tmp_path):
    monkeypatch.setenv("AWS_LAMBDA_FUNCTION_NAME", "imports")
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", None)
    (tmp_path / "not ours").touch()
    cut_short = "from idr_imports import handler; import tempfile; handler.handle({}, None); "
    subprocess.run([sys.executable, "-c", cut_short + "tempfile.mkstemp()"], check=True)
    for _ in "12":
        assert sum(path.is_file() for path in tmp_path.rglob("*")) == 2
        imports.handle({}, None)
        assert [path.name for path in tmp_path.rglob("*") if path.is_file()] == ["not ours"]
        Path(tempfile.mkdtemp(), "upload").touch()


def test_behind_a_cdn_only_the_cdn_keeps_an_answer(tmp_path):
    with Resolver.embedded(tmp_path, resolve_cache_seconds=60, behind_cdn=True) as herd:
        herd.add_scheme()
        herd.register(samples.T)
        for path in (samples.T, f"{samples.T}?linkType=all", f"/qr{samples.T}"):
            kept = herd.get(path).headers["Cache-Control"]
            assert kept == "public, max-age=0, s-maxage=60, stale-if-error=86400"
        assert herd.get("/herd/name/unknown").headers["Cache-Control"] == "no-store"
        assert herd.root.get("/identifiers").headers["Cache-Control"] == "no-store"


HEAVY = ("aws_lambda_powertools", "aws_xray_sdk", "boto3", "botocore", "http.client", "pydantic")
HEAVY += ("zint", "openpyxl", "ijson", "idr._old_names.adapters", "idr.domain.text")
HEAVY += ("idr.models", "idr.imports", "idr.gs1.epc", "idr.web.pages", "idr_resolve.qr", "sqlite3")


@pytest.mark.parametrize("base", ["", "/api/v4"])
def test_a_redirect_loads_nothing_heavy(bucket, monkeypatch, base):
    invoke(events.sample("identifiers"))
    invoke(events.sample("links"))
    monkeypatch.setenv("AWS_LAMBDA_FUNCTION_NAME", "resolve")
    scan = events.rest("GET", base + events.sample("resolve")["path"])
    program = f"""
from idr_resolve.handler import handle
assert handle({scan!r}, None)["statusCode"] == {302 if base else 307}
"""
    assert loaded(program, [*HEAVY, "idr.pyx"]) == ({"idr.pyx"} if base else set())


def printed_by_a_redirect(**env):
    script = f"""
from types import SimpleNamespace
from idr_resolve.handler import handle
handle({events.sample("resolve")!r}, SimpleNamespace(aws_request_id="r1"))
"""
    env |= {"_X_AMZN_TRACE_ID": "Root=1-abc;Parent=2;Sampled=0"}
    output = subprocess.check_output([sys.executable, "-c", script], env=os.environ | env)
    return list(map(json.loads, output.splitlines()))


def test_a_redirects_one_line_says_all_that_powertools_would(bucket):
    invoke(events.sample("identifiers"))
    invoke(events.sample("links"))
    on = {"POWERTOOLS_METRICS_NAMESPACE": "stack"}
    (ours,) = printed_by_a_redirect(**on)
    metric, entry, scan = printed_by_a_redirect(**on, POWERTOOLS_LOG_LEVEL="INFO")
    theirs = metric | entry | scan
    for line in (ours, theirs):
        assert line["_aws"].pop("Timestamp") > 1.7e12
        assert line.pop("ms") > 0
        assert line.pop("idrScan")["outcome"] == "redirect"
        line["timestamp"] = re.sub(r"\d", "0", line["timestamp"])
    assert ours == theirs
    assert (ours["xray_trace_id"], ours["request_id"], ours["Scans"]) == ("1-abc", "r1", [1])

    (quiet,) = printed_by_a_redirect(**on, LOG_LEVEL="warn")
    assert quiet.keys() == metric.keys() | scan.keys()
    assert printed_by_a_redirect(LOG_LEVEL="warn", SCAN_REPORTS="false") == []
