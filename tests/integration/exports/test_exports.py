"""Export as a job: here, on a queue with a bucket, and under `idr serve`."""

import io
import json
import os
import time
import uuid
from datetime import UTC, datetime, timedelta

import boto3
import httpx
import openpyxl
import pytest
from click.testing import CliRunner

from idr import clock
from idr.errors import StorageError
from idr.exports import job as export_job
from idr.fileformats import xlsx_writer
from idr.jobs import outputs_interface, runner
from idr.jobs.bucket_outputs import BucketOutputs
from idr.jobs.job import Job
from idr.settings import S3Settings
from idr_cli.main import main
from idr_imports import handler
from tests.support import printing, servers
from tests.support.resolver import KEY, Resolver, bearer, checked, counts, faults
from tests.support.samples import G, T, address, gtin, link, url

OTHER = f"/01/{gtin(1, '9521111')}"


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(export_job, "CHUNK_RECORDS", 2)


def fill(shop):
    """Register eight records, and delete one of them."""
    shop.add_scheme()
    for number in range(5):
        shop.register(f"/01/{gtin(number)}", itemDescription=f"=Thé <&>\n{number} _x0041_ \x0b")
    shop.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"]))
    shop.register(OTHER), shop.register(T)
    checked(shop.root.delete("/admin/records", params=address(key=gtin(4))))


def by_command(shop, kind):
    assert shop.idr("export", "-o", shop.folder / f"all.{kind}").exit_code == 0
    return (shop.folder / f"all.{kind}").read_bytes()


def sheets(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return [[[(c.value, c.value and c.number_format) for c in row] for row in s] for s in book]


def keys_in(content):
    return [line["id"] for line in map(json.loads, content.splitlines()) if "responses" in line]


class PausedWorker:
    """A worker that does nothing until it is told to."""

    def __init__(self, resolver):
        self._registry = resolver.registry
        self._registry.worker = self

    def submit(self, job_id):
        self.job = Job.find(self._registry.store, job_id)

    def do(self, step, *number):
        getattr(runner.steps_of(self.job), step)(self._registry, self.job, *number)

    def complete(self):
        runner.complete(self._registry, self.job, runner.steps_of(self.job))


@pytest.mark.parametrize(("kind", "included"), [("jsonl", 8), ("csv", 7)])
def test_the_file_is_the_one_that_the_command_writes(shop, kind, included):
    fill(shop)
    job = printing.run(shop, "exports", format=kind)
    assert job["content"] == by_command(shop, kind)
    assert (job["included"], job["skipped"]) == (included, 8 - included)
    assert (job["bytes"], job["chunks"]["total"]) == (len(job["content"]), 5)
    assert shop.root.get("/admin/imports").json()["imports"] == []
    assert not list(shop.folder.glob("downloads/*/parts"))


def test_a_workbook_has_the_cells_of_the_commands_and_imports_unchanged(shop, monkeypatch):
    fill(shop)
    (whole,) = sheets(by_command(shop, "xlsx"))
    assert sheets(printing.run(shop, "exports", format="xlsx")["content"]) == [whole]
    monkeypatch.setattr(xlsx_writer, "ROWS_PER_SHEET", 3)
    content = printing.run(shop, "exports", format="xlsx")["content"]
    assert sheets(content) == [[whole[0], *whole[n : n + 3]] for n in (1, 4, 7)]
    assert counts(shop.upload(content, filename="all.xlsx")) == {"unchanged": 8}


@pytest.mark.parametrize("kind", ["csv", "xlsx", "jsonl"])
def test_a_table_counts_what_it_cannot_hold(shop, kind):
    fill(shop)
    assert printing.run(shop, "exports", format=kind)["warnings"] == []
    shop.add_scheme(rules=[{"prefix": "AU", "target": url("au")}])
    for number, (action, body) in enumerate(
        [
            ("withdraw", {"reason": "Sold out"}),
            ("withdraw", {"reason": "Sold out"}),
            ("move", {"identificationKey": gtin(9)}),
            ("recall", {"targetUrl": url("notice")}),
        ]
    ):
        checked(
            shop.root.post(f"/admin/records/{action}", params=address(key=gtin(number)), json=body)
        )
    (only,) = shop.register(f"/01/{gtin(8)}")
    checked(shop.root.delete(f"/resolver/links/{only}", params={"hard": "true"}))
    job = printing.run(shop, "exports", format=kind)
    said = shop.idr("export", "-o", shop.folder / f"all.{kind}").stderr
    assert not any(name.startswith("_") for name in job)
    if kind == "jsonl":
        assert (job["warnings"], "Warning" in said) == ([], False)
        return
    (warning,) = job["warnings"]
    assert f"Warning: {warning}" in said
    assert (
        "leaves out the withdrawal of 2 records; the move of 1 record; the open recalls of 1 "
        "record; 1 record with no links; 1 prefix rule."
    ) in warning


def test_a_backup_restores_a_deleted_scheme_and_every_record(shop, tmp_path):
    fill(shop)
    checked(shop.root.delete("/identifiers", params={"namespace": "herd"}))
    backup = printing.run(shop, "exports")["content"]
    (tmp_path / "new").mkdir()
    with Resolver.embedded(tmp_path / "new") as new:
        assert new.upload(backup, filename="backup.jsonl")["refused"] == 0
        assert printing.run(new, "exports")["content"] == backup
    assert len(keys_in(backup)) == 8


def test_an_empty_namespace_is_exported_but_an_empty_store_is_not(resolver):
    assert printing.start(resolver, "exports").status_code == 404
    resolver.install("gs1")
    assert json.loads(printing.run(resolver, "exports")["content"])["namespace"] == "gs1"
    assert len(sheets(printing.run(resolver, "exports", format="xlsx")["content"])[0]) == 1
    assert printing.start(resolver, "exports", namespaces=["_keys"]).status_code == 404
    assert "namespace" in faults(printing.start(resolver, "exports", namespace="gs1"))


def test_what_is_damaged_is_reported_and_the_rest_is_kept(shop):
    fill(shop)
    shop.store.put(f"gs1{G}.json", b"{")
    shop.store.put("identifiers/herd.json", b"{")
    job = printing.run(shop, "exports")
    assert (job["status"], job["refused"], len(keys_in(job["content"]))) == ("done", 1, 6)
    first, second = (problem["message"] for problem in job["problems"])
    assert "identifiers/herd.json" in first
    assert G in second


def test_an_export_keeps_to_the_scope(shop):
    fill(shop)
    key = shop.issue_key("gs1", keyPrefixes=["9521111"], readOnly=True)["key"]
    job = printing.run(shop, "exports", key)
    assert (keys_in(job["content"]), job["rows"]) == ([f"gs1{OTHER}.json"], 1)
    assert b"herd" not in job["content"]
    assert printing.start(shop, "exports", key, namespaces=["gs1", "herd"]).status_code == 403


def test_no_key_downloads_what_a_wider_scope_made(shop):
    fill(shop)
    keys = {
        "root": KEY,
        "both": shop.issue_key("gs1", "herd")["key"],
        "gs1": shop.issue_key("gs1")["key"],
        "prefix": shop.issue_key("gs1", "herd", keyPrefixes=["952"])["key"],
    }

    def readers(job):
        def get(path, key):
            return shop.public.get(path, headers=bearer(key))

        found = {n for n, key in keys.items() if get(f"/admin/jobs/{job['id']}", key).is_success}
        assert found == {n for n, key in keys.items() if job["id"] in get("/admin/jobs", key).text}
        return found

    assert readers(printing.run(shop, "exports")) == {"root", "both"}
    assert readers(printing.run(shop, "exports", keys["gs1"])) == {"root", "both", "gs1"}
    assert readers(printing.run(shop, "exports", keys["prefix"])) == {"root", "both", "prefix"}


@pytest.mark.parametrize("route", ["exports", "labels"])
@pytest.mark.parametrize("steps", [[], [("plan",)], [("plan",), ("run", 0)]])
def test_a_key_that_is_revoked_meanwhile_gets_no_file(shop, route, steps):
    shop.register(G)
    worker, issued = PausedWorker(shop), shop.issue_key("gs1")
    body = {"namespace": "gs1"} if route == "labels" else {}
    job = checked(printing.start(shop, route, issued["key"], **body)).json()
    for step in steps:
        worker.do(*step)
    assert printing.read(shop, job)["status"] == "running"
    checked(shop.root.delete(f"/admin/keys/{issued['id']}"))
    worker.complete()
    job = printing.read(shop, job)
    assert (job["status"], job.get("downloadUrl")) == ("failed", None)
    assert "revoked" in job["message"]


def test_a_download_url_is_signed_and_expires(shop, monkeypatch):
    first, second = (printing.run(shop, "exports", format="csv") for _ in range(2))
    url = first["downloadUrl"]
    assert shop.get(url).headers["Content-Disposition"] == f'attachment; filename="{first["file"]}"'
    borrowed = second["downloadUrl"].partition("?")[0] + "?" + url.partition("?")[2]
    for bad in (url.partition("?")[0], url.replace("expires=", "expires=9"), borrowed):
        assert shop.get(bad).status_code == 403
    monkeypatch.setattr(outputs_interface, "DOWNLOAD_SECONDS", -5)
    assert shop.get(printing.read(shop, first)["downloadUrl"]).status_code == 403


def test_files_are_kept_for_a_week(shop):
    old = printing.run(shop, "exports")
    key, folder = f"_imports/jobs/{old['id']}.json", shop.folder / "downloads" / old["id"]
    then = datetime.now(UTC) - timedelta(days=8)
    shop.put(key, shop.stored(key) | {"createdAt": clock.timestamp(then)})
    expired = printing.read(shop, old)
    assert (expired["status"], expired.get("downloadUrl")) == ("expired", None)
    os.utime(folder, (time.time(), then.timestamp()))
    assert printing.run(shop, "exports")["content"]
    assert not folder.exists()


class Queued:
    """The worker function on moto's SQS and S3. A test delivers each message by hand."""

    def __init__(self, resolver, sqs, queue):
        self.resolver, self._sqs, self._queue = resolver, sqs, queue

    def messages(self):
        found = self._sqs.receive_message(QueueUrl=self._queue, MaxNumberOfMessages=10)
        return [{"messageId": m["MessageId"], "body": m["Body"]} for m in found.get("Messages", ())]

    def drain(self, copies=1):
        """Deliver every message, last first, and return those that failed."""
        failed = []
        while messages := self.messages():
            for message in messages[::-1] * copies:
                if handler.work({"Records": [message]}, None)["batchItemFailures"]:
                    failed.append(message)
        return failed

    def content(self, job):
        url = printing.read(self.resolver, job)["downloadUrl"]
        return checked(httpx.get(url, trust_env=False)).content


@pytest.fixture
def queued(moto, tmp_path, monkeypatch):
    monkeypatch.setenv("AWS_ENDPOINT_URL", moto)
    name, sqs = uuid.uuid4().hex, boto3.client("sqs")
    servers.new_bucket(moto, name)
    queue = sqs.create_queue(QueueName=name)["QueueUrl"]
    s3 = S3Settings("unused", moto, "us-east-1", "testing", "testing")
    with Resolver.embedded(tmp_path, imports_bucket=name, import_queue_url=queue, s3=s3) as shop:
        shop.registry.uploads = None
        shop.install("gs1")
        fill(shop)
        yield Queued(shop, sqs, queue)


def test_on_a_queue_a_plan_is_resumed_and_messages_may_repeat(queued, monkeypatch):
    monkeypatch.setattr(export_job, "LISTING_SECONDS", 0)
    job = checked(printing.start(queued.resolver, "exports")).json()
    for copies in (1, 2):
        handler.work({"Records": queued.messages() * copies}, None)
        assert printing.read(queued.resolver, job)["chunks"]["total"] == 0
    assert queued.drain() == []
    assert queued.content(job) == by_command(queued.resolver, "jsonl")


def test_on_a_queue_workbooks_and_labels_are_finished(queued):
    book = checked(printing.start(queued.resolver, "exports", format="xlsx")).json()
    labels = checked(printing.start(queued.resolver, "labels", **address())).json()
    assert queued.drain(copies=2) == []
    assert sheets(queued.content(book)) == sheets(by_command(queued.resolver, "xlsx"))
    (page,) = printing.pages(queued.content(labels))
    assert printing.codes_in(printing.rendered(page))[0].text == queued.resolver.base + G


def test_a_file_that_cannot_be_made_fails_the_job(queued, monkeypatch):
    def refuse(*_):
        raise StorageError("The store did not answer.")

    monkeypatch.setattr(BucketOutputs, "join", refuse)
    job = checked(printing.start(queued.resolver, "exports")).json()
    (message,) = queued.drain()
    assert printing.read(queued.resolver, job)["status"] == "running"
    handler.bury({"Records": [message]}, None)
    assert printing.read(queued.resolver, job)["status"] == "failed"


def test_idr_serve_gives_files_to_a_browser_and_to_the_command(served, tmp_path):
    served.install("gs1")
    served.register(G)
    assert keys_in(printing.run(served, "exports")["content"]) == [f"gs1{G}.json"]
    words = ["labels", "--namespace", "gs1", "--url", served.base, "-o", str(tmp_path / "a.pdf")]
    result = CliRunner().invoke(main, words, env={"API_KEY": KEY})
    assert result.stderr.count("only this machine can reach") == 1
    (page,) = printing.pages((tmp_path / "a.pdf").read_bytes())
    assert printing.codes_in(printing.rendered(page))[0].text == served.base + G


def test_the_command_exports_from_a_url(served, tmp_path):
    served.install("gs1")
    served.register(G)
    words = ["export", "--url", served.base, "-o", str(tmp_path / "all.csv")]
    result = CliRunner().invoke(main, words, env={"API_KEY": KEY})
    assert (result.exit_code, result.stderr.splitlines()[-1]) == (0, "Exported 1 record.")
    expected = printing.run(served, "exports", format="csv")["content"]
    assert (tmp_path / "all.csv").read_bytes() == expected
