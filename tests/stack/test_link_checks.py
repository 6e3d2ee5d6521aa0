"""Link checks in a stack of their own, with IAM enforced.

No other test's stack has the function, so no schedule can fetch another test's sample links.
Every link here leads to a site on 127.0.0.1.
"""

import json
from itertools import compress

import boto3
import pytest

from idr.link_checks import results
from tests.integration.link_checks import sites
from tests.integration.link_checks.checker import to
from tests.stack.deployment import deploy
from tests.stack.test_roles import may
from tests.stack.test_template import parameters, resources, transformed
from tests.support import front, servers
from tests.support.resolver import checked
from tests.support.samples import G, T

__all__ = ["may", "parameters", "resources", "transformed"]


@pytest.fixture(scope="module")
def site():
    with sites.serving(sites.Time()) as found:
        yield found


@pytest.fixture(scope="module")
def deployed(site, tmp_path_factory):
    folder = tmp_path_factory.mktemp
    with (
        servers.ministack(folder("iam"), "ministack-3.13", AUTH="true") as aws,
        front.running() as proxy,
    ):
        topic = boto3.client("sns", endpoint_url=aws).create_topic(Name="alarms")["TopicArn"]
        given = ("CheckLinks=true", f"CheckAllowHosts={site.address}", f"AlarmTopicArn={topic}")
        stack = deploy(aws, proxy, folder("deploy"), *given)
        stack.topic = topic
        yield stack


def test_nothing_is_checked_unless_the_stack_is_told_to(resources, parameters):
    assert (parameters["CheckLinks"]["Default"], parameters["CheckAllowHosts"]["Default"]) == (
        "false",
        "",
    )
    own = {name: found for name, found in resources.items() if name.startswith("ChecksFunction")}
    assert {found["Condition"] for found in own.values()} == {"ChecksLinks"}
    assert own["ChecksFunctionDue"]["Properties"]["ScheduleExpression"] == "rate(1 hour)"
    assert "ApiKey" not in json.dumps(own)
    assert "VpcConfig" not in json.dumps(own)


def test_the_role_can_neither_read_keys_nor_write_records(deployed, may):
    expected = {"gs1": "G", "identifiers": "G", "_index": "G", "_checks": "GP", "_catalogue": "GPD"}
    expected |= dict.fromkeys(("_keys", "_imports", "_undo", "_history"), "")
    found = {}
    for folder in expected:
        deployed.store.put(key := f"{folder}/probe", b"")
        where = {"Bucket": deployed.store.bucket, "Key": key}
        calls = [(f"{verb}_object", where) for verb in ("get", "put", "delete")]
        found[folder] = "".join(compress("GPD", may("Checks", "s3", calls)))
        deployed.store.delete(key)
    assert found == expected
    secrets = deployed.client("secretsmanager")
    secret = secrets.describe_secret(SecretId=deployed.resources["ApiKey"])["ARN"]
    assert may("Checks", "secretsmanager", [("get_secret_value", {"SecretId": secret})]) == [False]
    other = deployed.client("sns").create_topic(Name="other")["TopicArn"]
    calls = [("publish", {"TopicArn": arn, "Message": "A"}) for arn in (deployed.topic, other)]
    assert may("Checks", "sns", calls) == [True, False]


def test_the_built_function_checks_keeps_and_tells_under_its_role(deployed, site):
    def run():
        name = deployed.resources["ChecksFunction"]
        answer = deployed.client("lambda").invoke(FunctionName=name, Payload="{}")
        assert "FunctionError" not in answer, answer["Payload"].read()
        links = checked(deployed.root.get("/admin/checks?namespace=gs1")).json()["links"]
        return {link["url"].rpartition("/")[2]: link["state"] for link in links}

    def three_days_pass(held):
        aged = {
            url: found._replace(
                checked_at=found.checked_at - 3 * sites.DAY,
                failing_since=found.failing_since and found.failing_since - 3 * sites.DAY,
            )
            for url, found in held.by_target.items()
        }
        return held._replace(by_target=aged)

    sqs = deployed.client("sqs")
    inbox = sqs.create_queue(QueueName="inbox")["QueueUrl"]
    arn = sqs.get_queue_attributes(QueueUrl=inbox, AttributeNames=["QueueArn"])["Attributes"][
        "QueueArn"
    ]
    may_send = {
        "Effect": "Allow",
        "Principal": {"Service": "sns.amazonaws.com"},
        "Action": "sqs:SendMessage",
        "Resource": arn,
    }
    sqs.set_queue_attributes(
        QueueUrl=inbox, Attributes={"Policy": json.dumps({"Statement": [may_send]})}
    )
    deployed.client("sns").subscribe(TopicArn=deployed.topic, Protocol="sqs", Endpoint=arn)
    site.pages[f"{site.address}/gone"] = sites.page(404)
    deployed.install("gs1")
    with sites.serving(sites.Time()) as unlisted:
        urls = (f"{site.address}/fine", f"{site.address}/gone", f"{unlisted.address}/unlisted")
        deployed.register(G, *(to(f"http://{url}") for url in urls))
        assert run() == {"fine": "ok", "gone": "failing", "unlisted": "unknown"}
        for state in ("failing", "broken", "broken"):
            results.change(deployed.store, "gs1", three_days_pass)
            assert run()["gone"] == state
    (message,) = sqs.receive_message(QueueUrl=inbox, MaxNumberOfMessages=9)["Messages"]
    assert f"http://{site.address}/gone" in json.loads(message["Body"])["Message"]
    assert unlisted.visits == []


def test_a_check_is_started_through_the_api(deployed, site):
    site.pages[f"{site.address}/lost"] = sites.page(404)
    deployed.add_scheme()
    deployed.register(T, to(f"http://{site.address}/lost"))
    assert (
        checked(deployed.root.post("/admin/checks", json={"namespace": "herd"})).status_code == 202
    )

    def finished():
        page = checked(deployed.root.get("/admin/checks?namespace=herd")).json()
        return page["run"]["status"] != "running" and page

    page = servers.wait_for(finished, what="the check")
    assert (page["run"]["status"], page["counts"]["failing"]) == ("done", 1)
