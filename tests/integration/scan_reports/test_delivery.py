"""From the log to the inbox on moto, which runs a subscription and Firehose, and on to totals."""

import json
import time
import uuid

import boto3

from idr import registry
from idr.observability import SCAN_MEMBER
from idr.scan_reports import inbox
from idr.scan_reports.popularity import scans_by_record
from idr_schedules import scans
from tests.support import servers
from tests.support.samples import G
from tests.support.scans import PHONE

ROLE = "arn:aws:iam::123456789012:role/any"


def test_logged_lines_reach_the_totals_through_a_subscription(shop, capsys, moto, monkeypatch):
    shop.register(G)
    forged = json.dumps({SCAN_MEMBER: {"id": "1", "at": int(time.time()), "namespace": "gs1"}})
    for path in (G, f"{G}/21/A7", f"/qr/{forged}"):
        shop.get(path, user_agent=PHONE)
    lines = capsys.readouterr().out.splitlines(keepends=True)

    name = uuid.uuid4().hex
    bucket = servers.new_bucket(moto, name)
    logs, firehose = (boto3.client(service, endpoint_url=moto) for service in ("logs", "firehose"))
    to = {"BucketARN": f"arn:aws:s3:::{name}", "RoleARN": ROLE, "Prefix": inbox.PREFIX}
    stream = firehose.create_delivery_stream(
        DeliveryStreamName=name, ExtendedS3DestinationConfiguration=to
    )
    logs.create_log_group(logGroupName=name)
    logs.create_log_stream(logGroupName=name, logStreamName="resolve")
    logs.put_subscription_filter(
        logGroupName=name,
        filterName="scans",
        filterPattern=SCAN_MEMBER,
        destinationArn=stream["DeliveryStreamARN"],
        roleArn=ROLE,
    )
    events = [{"timestamp": int(time.time() * 1000), "message": line} for line in lines]
    for _ in range(2):
        logs.put_log_events(logGroupName=name, logStreamName="resolve", logEvents=events)
    assert len(list(bucket.keys(inbox.PREFIX))) == 2

    monkeypatch.setenv("AWS_ENDPOINT_URL", moto)
    monkeypatch.setenv("OBJECT_STORAGE_BUCKET_NAME", name)
    registry.install(None)
    assert [scans.handle({}, None) for _ in range(2)] == [{"scans": 2}, {"scans": 0}]
    assert scans_by_record(bucket, "gs1") == {f"/gs1{G}": 2}
