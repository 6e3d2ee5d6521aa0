"""The deployed stack with IAM enforced: each role can do its work, and no more."""

import io
import json
import zipfile
from itertools import compress

import pytest

from tests.integration.api_keys.test_api_keys import CASES, ROUTES, prepared
from tests.stack.deployment import finished, job_of
from tests.support import events
from tests.support.resolver import bearer, checked, counts
from tests.support.samples import address, gtin, url

_PROBE = """
import botocore.session
from botocore.exceptions import ClientError

def handle(event, context):
    client = botocore.session.get_session().create_client(event["service"])
    def is_allowed(operation, arguments):
        try:
            getattr(client, operation)(**arguments)
        except ClientError as error:
            code = error.response["Error"]["Code"]
            assert "AccessDenied" in code or code == "AuthorizationError", error  # SNS's word
            return False
        return True
    return [is_allowed(*call) for call in event["calls"]]
"""


@pytest.fixture(scope="module")
def may(deployed):
    """Which of some calls succeed, in a function that has the role of one of the stack's."""
    functions, code, made = deployed.client("lambda"), io.BytesIO(), set()
    with zipfile.ZipFile(code, "w") as archive:
        archive.writestr("probe.py", _PROBE)

    def attempt(function, service, calls):
        if function not in made:
            own = deployed.resources[f"{function}Function"]
            role = functions.get_function_configuration(FunctionName=own)["Role"]
            settings = {"Runtime": "python3.13", "Handler": "probe.handle", "Timeout": 60}
            functions.create_function(
                FunctionName=function, Role=role, Code={"ZipFile": code.getvalue()}, **settings
            )
            made.add(function)
        event = json.dumps({"service": service, "calls": calls})
        answer = functions.invoke(FunctionName=function, Payload=event)
        result = json.load(answer["Payload"])
        assert "FunctionError" not in answer, result
        return result

    return attempt


FOLDERS = ("identifiers", "_schemes", "gs1", "_keys", "_imports", "_undo", "_catalogue")
FOLDERS += ("_members", "_changes")


@pytest.mark.parametrize(
    ("function", "in_each_folder"),
    [
        ("Resolve", ["G", "G", "G", "", "", "", "", "", ""]),
        ("Identifiers", ["GP", "GP", "G", "G", "GP", "G", "G", "G", "GP"]),
        ("Links", ["G", "G", "GP", "G", "G", "G", "G", "G", "G"]),
        ("Admin", ["GP", "GP", "GP", "GP", "GP", "GP", "GPD", "GP", "GP"]),
        ("Import", ["GP", "GP", "G", "G", "GP", "GP", "G", "G", "GP"]),
        ("ImportWorker", ["GP", "GP", "GP", "G", "GP", "GP", "GPD", "GP", "GP"]),
        ("ImportFailure", ["", "", "", "", "GP", "", "", "", ""]),
        ("Scans", [""] * 9),
        ("ScanInbox", [""] * 9),
        ("Catalogue", ["G", "G", "G", "", "G", "G", "GPD", "", "G"]),
    ],
)
def test_what_each_role_may_get_put_and_delete(deployed, may, function, in_each_folder):
    found = []
    for key in (f"{folder}/probe" for folder in FOLDERS):
        deployed.store.put(key, b"")
        where = {"Bucket": deployed.store.bucket, "Key": key}
        calls = [(f"{verb}_object", where) for verb in ("get", "put", "delete")]
        found.append("".join(compress("GPD", may(function, "s3", calls))))
        deployed.store.delete(key)
    assert found == in_each_folder


@pytest.mark.parametrize(
    ("function", "reads_the_key", "sends_work"),
    [("Resolve", False, False), ("Admin", True, True), ("ImportWorker", False, True)],
)
def test_who_may_read_the_root_key_and_send_work(
    deployed, may, function, reads_the_key, sends_work
):
    secret = deployed.client("secretsmanager").describe_secret(
        SecretId=deployed.resources["ApiKey"]
    )
    read = ("get_secret_value", {"SecretId": secret["ARN"]})
    assert may(function, "secretsmanager", [read]) == [reads_the_key]
    message = {"QueueUrl": deployed.resources["ImportQueue"], "MessageBody": "{}"}
    assert may(function, "sqs", [("send_message", message | {"DelaySeconds": 900})]) == [sends_work]


def status_of(resolver, method, base, path, is_scoped):
    resolver.store.map(resolver.store.delete, list(resolver.store.keys("")))
    resolver.install("gs1")
    issued = resolver.issue_key("gs1")
    options, _ = CASES[f"{method} {path}"]
    path = prepared(resolver, path)
    headers = bearer(issued["key"] if is_scoped else resolver.key)
    answer = resolver.public.request(method, base + path, headers=headers, **options)
    if answer.status_code == 202:  # a job, which must end before the bucket is emptied
        assert resolver.finished(answer.json()["id"])["status"] == "done"
    return answer.status_code


@pytest.mark.parametrize(("method", "base", "path"), ROUTES)
def test_every_keyed_route_answers_under_its_role(deployed, method, base, path):
    """With a scoped key where one will do, since that takes a grant more."""
    is_scoped = "member" in CASES[f"{method} {path}"][1]
    status = status_of(deployed, method, base, path, is_scoped)
    # This stack checks no links. `test_link_checks.py` starts a check in one that does.
    assert status == 409 if (method, path) == ("POST", "/admin/checks") else 200 <= status < 300


def test_a_files_rules_and_records_are_written_and_undone(deployed):
    deployed.install("gs1")
    targets = {gtin(6): url("own"), "09523333": url("rule?rest={1}")}  # as Resolver CE has them
    rows = [
        {"anchor": f"/01/{key}", "links": [{"linktype": "gs1:pip", "href": href, "title": "Page"}]}
        for key, href in targets.items()
    ]
    report = deployed.upload(json.dumps(rows), deployed.key)
    assert sum(counts(report).values()) == report["created"] + report["updated"] == 2
    ruled = f"/01/{gtin(1, '9523333')}"
    assert [deployed.target(path) for path in (f"/01/{gtin(6)}", ruled)] == ["own", "rule"]
    undo = checked(deployed.root.post(f"/admin/imports/{report['id']}/undo")).json()
    assert deployed.finished(undo["id"])["status"] == "done"
    assert not deployed.root.get("/identifiers?namespace=gs1").json().get("rules")
    assert deployed.root.get("/admin/records", params=address(key=gtin(6))).status_code == 404


def test_a_dropped_file_is_read_with_its_feeds_options(deployed):
    deployed.install("gs1")
    deployed.imports.put("incoming/gs1/01/feed/_options.json", b'{"linkType": "gs1:instructions"}')
    deployed.imports.put("incoming/gs1/01/feed/a.csv", f"key,url\n{gtin(7)},{url('a')}".encode())
    assert counts(finished(deployed, job_of(deployed, "a.csv")["id"])) == {"created": 1}
    assert deployed.location(f"/01/{gtin(7)}?linkType=gs1:instructions").startswith(url("a"))


def test_an_upload_with_a_scoped_key_is_imported(deployed):
    deployed.install("gs1")
    report = deployed.upload(f"gtin,url\n{gtin(8)},{url('b')}", deployed.issue_key("gs1")["key"])
    assert counts(report) == {"created": 1}


def test_a_dead_letter_marks_its_import_as_failed(deployed):
    event = events.sample("imports-upload")
    event["Records"][0]["s3"]["object"]["key"] = "incoming/gs1/01/dead.csv"
    deployed.client("sqs").send_message(
        QueueUrl=deployed.resources["DeadLetterQueue"],
        MessageBody=json.dumps({"requestPayload": event}),
    )
    assert finished(deployed, job_of(deployed, "dead.csv")["id"])["status"] == "failed"
