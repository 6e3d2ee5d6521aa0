"""The import functions on moto's S3 and SQS, with the events that moto raises."""

import json
import uuid
from collections import Counter
from datetime import UTC, datetime, timedelta

import boto3
import httpx
import pytest

from idr import clock
from idr.errors import StorageError
from idr.imports.chunking import spool
from idr.repositories.records import RecordStore
from idr.settings import S3Settings
from idr_imports import handler
from tests.support import servers
from tests.support.resolver import Resolver, bearer, checked, counts, metrics
from tests.support.samples import GTIN, G, gtin, registration, url

FILE = "incoming/gs1/gtin/links.csv"


def table(name, count=5):
    return "\n".join(["code,url", *(f"{gtin(n)},{url(name)}" for n in range(count))])


class Stack:
    """Delivers events by hand, so that a test decides their order and which are lost."""

    def __init__(self, resolver, bucket, sqs, queues):
        self.resolver, self.bucket, self._sqs = resolver, bucket, sqs
        self._events, self._chunks = queues

    def upload(self, key, text):
        self.bucket.put(key, text.encode())
        return self.event()

    def event(self):
        """The latest one. This bucket raises events for chunks too."""
        return json.loads(self._drain(self._events)[-1]["body"])

    def messages(self):
        return self._drain(self._chunks)

    def work(self, messages=None):
        records = self.messages() if messages is None else messages
        return handler.work({"Records": records}, None)["batchItemFailures"] if records else []

    def run(self, key, text):
        handler.handle(self.upload(key, text), None)
        assert self.work() == []
        return self.report()

    def reports(self):
        listed = checked(self.resolver.root.get("/admin/imports")).json()["imports"]
        return [self.resolver.root.get(f"/admin/imports/{job['id']}").json() for job in listed]

    def report(self):
        return self.reports()[0]

    def _drain(self, queue):
        found = []
        while batch := self._sqs.receive_message(QueueUrl=queue, MaxNumberOfMessages=10).get(
            "Messages"
        ):
            found += [{"messageId": m["MessageId"], "body": m["Body"]} for m in batch]
        return found


@pytest.fixture
def stack(moto, tmp_path, monkeypatch):
    monkeypatch.setenv("AWS_ENDPOINT_URL", moto)
    monkeypatch.setattr(spool, "CHUNK_ROWS", 3)
    name = uuid.uuid4().hex
    bucket, sqs = servers.new_bucket(moto, name), boto3.client("sqs")
    queues = [sqs.create_queue(QueueName=name + kind)["QueueUrl"] for kind in ("events", "chunks")]
    arn = f"arn:aws:sqs:us-east-1:123456789012:{name}events"
    notifications = {"QueueConfigurations": [{"QueueArn": arn, "Events": ["s3:ObjectCreated:*"]}]}
    bucket.client.put_bucket_notification_configuration(
        Bucket=name, NotificationConfiguration=notifications
    )
    s3 = S3Settings("unused", moto, "us-east-1", "testing", "testing")
    with Resolver.embedded(
        tmp_path, imports_bucket=name, import_queue_url=queues[1], s3=s3
    ) as resolver:
        resolver.registry.uploads = None
        resolver.install("gs1")
        yield Stack(resolver, bucket, sqs, queues)


def test_a_dropped_file_with_an_awkward_name_is_imported(stack):
    report = stack.run("incoming/gs1/gtin/new items (1)+é.csv", table("a") + "\n123,x")
    assert (report["status"], report["file"]) == ("done", "new items (1)+é.csv")
    assert counts(report) == {"created": 5, "refused": 1}
    assert [(p["row"], p["column"]) for p in report["problems"]] == [(7, "code")]
    assert stack.resolver.target(f"/01/{gtin(4)}") == "a"


def test_rows_are_counted_by_outcome(stack, monkeypatch, capsys):
    monkeypatch.setenv("POWERTOOLS_METRICS_NAMESPACE", "stack")
    stack.run(FILE, table("a") + "\n123,x")
    totals = Counter()
    for line in metrics(capsys):
        totals[line["outcome"]] += sum(line["ImportRows"])
    assert totals == {"created": 5, "refused": 1}


def test_test_events_options_files_and_chunks_start_nothing(stack):
    handler.handle({"Service": "Amazon S3", "Event": "s3:TestEvent"}, None)
    for key in ("incoming/gs1/_options.json", "incoming/gs1/folder/", "work/x/0.json.gz"):
        handler.handle(stack.upload(key, "{}"), None)
    assert stack.reports() == []


def test_a_feeds_options_apply_and_its_folder_confines_it(stack):
    stack.resolver.add_scheme()
    options = {"map": {"key": "Ref", "url": "Seite"}, "linkType": "gs1:faqs", "keyType": "gtin"}
    stack.upload("incoming/gs1/_options.json", "\ufeff" + json.dumps(options))
    text = f"namespace,Ref,Seite\n,{GTIN},{url('a')}\nherd,A,{url('b')}"
    assert counts(stack.run("incoming/gs1/feed.csv", text)) == {"created": 1, "refused": 1}
    assert stack.resolver.target(f"{G}?linkType=gs1:faqs") == "a"


def test_a_feeds_options_say_what_its_columns_hold(stack):
    options = {"link": {"Notice": "gs1:instructions,fr"}, "urlTemplate": url("{Handle}")}
    stack.upload("incoming/gs1/_options.json", json.dumps(options))
    stack.run("incoming/gs1/feed.csv", f"Barcode,Handle,Notice\n{GTIN},a,{url('b')}")
    assert stack.resolver.target(G) == "a"
    assert stack.resolver.target(f"{G}?linkType=gs1:instructions") == "b"


@pytest.mark.parametrize(
    ("key", "options", "cause"),
    [
        ("incoming/links.csv", "{}", "Put the file under"),
        ("incoming/flock/links.csv", "{}", "No scheme"),
        (FILE, '{"dryrun": true}', "_options.json: dryrun"),
    ],
)
def test_a_refused_file_says_why(stack, key, options, cause):
    stack.upload("incoming/gs1/gtin/_options.json", options)
    report = stack.run(key, table("a"))
    assert (report["status"], cause in report["message"]) == ("refused", True)


def test_duplicate_events_and_messages_count_once(stack):
    event = stack.upload(FILE, table("a"))
    handler.handle(event, None)
    handler.handle(event, None)
    messages = stack.messages()
    assert stack.report()["status"] == "running"
    stack.work(messages + messages)
    before = stack.resolver.snapshot()
    handler.handle(event, None)
    assert stack.messages() == []
    (report,) = stack.reports()
    assert (report["status"], counts(report)) == ("done", {"created": 5})
    assert {k: v.body for k, v in stack.resolver.snapshot().items()} == {
        k: v.body for k, v in before.items()
    }


def test_a_late_event_for_an_overwritten_file_writes_nothing(stack):
    late = stack.upload(FILE, table("old"))
    stack.run(FILE, table("new"))
    handler.handle(late, None)
    assert (stack.messages(), stack.report()["status"]) == ([], "superseded")
    assert "old" not in json.dumps(stack.resolver.linkset(f"/01/{gtin(0)}"))


def test_a_file_overwritten_midway_ends_with_the_newer_data(stack):
    stack.upload("incoming/gs1/_options.json", '{"mode": "replace"}')
    handler.handle(stack.upload(FILE, table("old")), None)
    first, second = stack.messages()
    stack.work([first])
    stack.run(FILE, table("new"))
    stack.work([second])
    new, old = stack.reports()
    assert (old["status"], counts(old)) == ("superseded", {"created": 3, "skipped": 2})
    assert (new["status"], counts(new)) == ("done", {"updated": 3, "created": 2})
    assert {stack.resolver.target(f"/01/{gtin(n)}") for n in range(5)} == {"new"}


def test_a_chunk_that_is_already_running_does_not_undo_a_newer_upload(stack, monkeypatch):
    stack.upload("incoming/gs1/_options.json", '{"mode": "replace"}')
    handler.handle(stack.upload(FILE, table("old")), None)
    slow = stack.messages()
    stack.run(FILE, table("new"))
    monkeypatch.setattr("idr.imports.bucket.ImportsBucket.is_overwritten", lambda *_: False)
    stack.work(slow)
    assert {stack.resolver.target(f"/01/{gtin(n)}") for n in range(5)} == {"new"}


def test_a_worker_killed_halfway_is_retried_and_the_report_is_true(stack, monkeypatch):
    handler.handle(stack.upload(FILE, table("a")), None)
    messages = stack.messages()
    update = RecordStore.update

    def dying(records, scheme, identifier, *rest):
        if identifier.key == gtin(2):
            raise StorageError("killed")
        return update(records, scheme, identifier, *rest)

    with monkeypatch.context() as patch:
        patch.setattr(RecordStore, "update", dying)
        assert stack.work(messages) == [{"itemIdentifier": messages[0]["messageId"]}]
    assert stack.resolver.target(f"/01/{gtin(0)}") == "a"
    stack.work(messages[:1])
    assert counts(stack.report()) == {"created": 5}
    assert stack.resolver.stored(f"gs1/01/{gtin(0)}.json")["version"] == 1


def test_a_dead_chunk_shows_as_failed_until_it_is_redriven(stack):
    handler.handle(stack.upload(FILE, table("a")), None)
    first, second = stack.messages()
    stack.work([first])
    handler.bury({"Records": [first, second]}, None)
    report = stack.report()
    assert (report["status"], counts(report)) == ("failed", {"created": 3, "failed": 2})
    assert report["chunks"] == {"total": 2, "done": 1, "failed": 1, "running": 0}
    stack.work([second])
    assert stack.report()["status"] == "done"


def test_a_dead_reader_shows_as_failed(stack):
    body = json.dumps({"requestPayload": stack.upload(FILE, table("a"))})
    handler.bury({"Records": [{"messageId": "1", "body": body}]}, None)
    assert stack.report()["status"] == "failed"


def test_an_import_that_has_gone_silent_shows_as_failed(stack):
    handler.handle(stack.upload(FILE, table("a")), None)
    key = f"_imports/jobs/{stack.report()['id']}.json"
    stack.resolver.put(key, stack.resolver.stored(key) | {"updatedAt": "2020-01-01T00:00:00.000Z"})
    assert (stack.report()["status"], counts(stack.report())) == ("failed", {"failed": 5})


def test_a_presigned_upload_runs_within_its_keys_scope(stack):
    issued = stack.resolver.issue_key("gs1", keyPrefixes=["9529876"])
    member = bearer(issued["key"])
    started = stack.resolver.public.post(
        "/admin/imports", json={"filename": "a.jsonl"}, headers=member
    ).json()
    forged = registration(
        G, id=f"gs1/01/{GTIN}.json", formatVersion=1, version=9, versionHistory=[]
    )
    lines = [
        forged,
        registration(f"/01/{gtin(1, '9521111')}"),
        {"namespace": "x", "applicationIdentifiers": []},
    ]
    checked(
        httpx.put(started["uploadUrl"], content="\n".join(map(json.dumps, lines)), trust_env=False)
    )
    handler.handle(stack.event(), None)
    stack.work()
    report = stack.resolver.public.get(f"/admin/imports/{started['id']}", headers=member).json()
    assert counts(report) == {"created": 1, "refused": 2}
    (entry,) = stack.resolver.stored(f"gs1/01/{GTIN}.json")["versionHistory"]
    assert (entry["version"], entry["by"]["id"]) == (1, issued["id"])


def test_an_import_that_waits_long_in_the_queue_is_still_running(stack):
    handler.handle(stack.upload(FILE, table("a")), None)
    key = f"_imports/jobs/{stack.report()['id']}.json"
    earlier = clock.timestamp(datetime.now(UTC) - timedelta(hours=5))
    stack.resolver.put(key, stack.resolver.stored(key) | {"updatedAt": earlier})
    assert stack.report()["status"] == "running"


def test_an_import_that_the_queue_refused_has_failed_until_its_event_is_retried(stack):
    event, wired = stack.upload(FILE, table("a")), stack.resolver.registry
    settings = wired.settings
    wired.settings = settings._replace(import_queue_url=settings.import_queue_url + "-gone")
    with pytest.raises(StorageError):
        handler.handle(event, None)
    assert (stack.report()["status"], counts(stack.report())) == ("failed", {"failed": 5})
    wired.settings = settings
    handler.handle(event, None)
    assert stack.report()["status"] == "running"
    stack.work()
    assert counts(stack.report()) == {"created": 5}


def test_an_undo_goes_through_the_queue_and_counts_each_chunk_once(stack, monkeypatch):
    monkeypatch.setattr("idr.undo.job._QUICK_RECORDS", 0)
    undo = f"/admin/imports/{stack.run(FILE, table('a'))['id']}/undo"
    assert checked(stack.resolver.root.post(undo)).json()["status"] == "running"
    stack.work()
    messages = stack.messages()
    stack.work(messages + messages)
    assert (stack.report()["status"], counts(stack.report())) == ("done", {"updated": 5})
    assert stack.resolver.get(f"/01/{gtin(4)}").status_code == 404
    stack.resolver.root.post(undo)
    handler.bury({"Records": stack.messages()}, None)
    assert stack.report()["status"] == "failed"


@pytest.mark.parametrize("throttled", [0, 50])
def test_a_chunk_is_given_up_after_five_real_tries_however_often_it_was_throttled(
    stack, monkeypatch, throttled
):
    registry = stack.resolver.registry
    dead = boto3.client("sqs").create_queue(QueueName=uuid.uuid4().hex)["QueueUrl"]
    registry.settings = registry.settings._replace(dead_letter_queue_url=dead)
    handler.handle(stack.upload(FILE, table("a")), None)
    failing, sound = stack.messages()

    def received(message, times):
        return [message | {"attributes": {"ApproximateReceiveCount": str(throttled + times)}}]

    assert stack.work(received(sound, 1)) == []
    monkeypatch.setattr(RecordStore, "update", None)
    tries = next(times for times in range(1, 9) if not stack.work(received(failing, times))) - 1
    assert tries == (4 if throttled else 5)
    handler.bury({"Records": stack._drain(dead)}, None)
    assert counts(stack.report()) == {"created": 2, "failed": 3}
