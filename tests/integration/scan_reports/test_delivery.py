"""From the log subscription to the inbox, and on to the totals."""

import base64
import json
import time
import uuid

from idr import registry
from idr.observability import SCAN_MEMBER
from idr.scan_reports import inbox
from idr.scan_reports.popularity import scans_by_record
from idr_schedules import scan_inbox, scans
from tests.support import servers
from tests.support.resolver import bearer
from tests.support.samples import G
from tests.support.scans import PHONE


def test_logged_lines_reach_the_totals_through_a_subscription(shop, capsys, moto, monkeypatch):
    shop.register(G)
    forged = json.dumps({SCAN_MEMBER: {"id": "1", "at": int(time.time()), "namespace": "gs1"}})
    for path in (G, f"{G}/21/A7", f"/qr/{forged}"):
        shop.get(path, user_agent=PHONE)
    lines = capsys.readouterr().out.splitlines(keepends=True)

    name = uuid.uuid4().hex
    bucket = servers.new_bucket(moto, name)
    monkeypatch.setenv("AWS_ENDPOINT_URL", moto)
    monkeypatch.setenv("OBJECT_STORAGE_BUCKET_NAME", name)
    registry.install(None)
    for _ in range(2):
        scan_inbox.handle({"awslogs": {"data": base64.b64encode(inbox.envelope(lines))}}, None)
    assert [inbox.just_arrived(bucket, namespace) for namespace in ("gs1", "other")] == [4, 0]
    assert [scans.handle({}, None) for _ in range(2)] == [{"scans": 2}, {"scans": 0}]
    assert scans_by_record(bucket, "gs1") == {f"/gs1{G}": 2}


def test_an_object_that_firehose_left_is_still_counted(shop, capsys):
    """It joined several envelopes into one object."""
    shop.register(G)
    for _ in range(2):
        shop.get(G, user_agent=PHONE)
    envelopes = [inbox.envelope([line]) for line in capsys.readouterr().out.splitlines()]
    shop.store.put(f"{inbox.PREFIX}2026/01/01/00/stream-1", b"".join(envelopes))
    assert scans.handle({}, None) == {"scans": 2}


def test_only_the_root_key_may_look_in_the_inbox(shop):
    shop.registry.scan_sink = [].append
    params, member = {"namespace": "gs1", "waiting": "true"}, bearer(shop.issue_key("gs1")["key"])
    assert shop.root.get("/admin/scans", params=params).json()["waiting"] == 0
    assert shop.public.get("/admin/scans", params=params, headers=member).status_code == 403
