"""An import as on Lambda: the built functions, an S3 event, and the queue's messages."""

import os
import queue
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import boto3

from bench import functions, scale
from bench.processes import cpu_seconds
from bench.results import Result
from tests.support import latency, servers
from tests.support.resolver import Resolver
from tests.support.runtime import BUILD, Function

_LATENCY = 0.020
_ROWS = 8000


class Cost(NamedTuple):
    """What each row took, in milliseconds."""

    reading: float  # elapsed, in the function that reads the file
    writing: float  # elapsed, until the last worker ended
    cpu: float  # of the workers


def with_latency(folder: Path) -> Iterator[Result]:
    """The rate of a whole import when S3 is 20 ms away, by the number of workers."""
    code, table = BUILD / "ImportWorkerFunction", scale.table(folder, _ROWS)
    with servers.ministack(folder) as url, latency.added(url, _LATENCY) as slow:
        for workers in (1, 2):
            cost = run_import(code, folder, slow, table, workers)
            detail = f"{cost.cpu:.2f} ms of CPU and {cost.reading:.3f} ms of reading for each row"
            yield Result(f"Rows a second, workers: {workers}", 1000 / cost.writing, detail=detail)


def run_import(code: Path, folder: Path, url: str, table: Path, workers: int = 1) -> Cost:
    """Import the table into a new bucket, and check that every row made a record."""
    store, imports = (servers.new_bucket(url, os.urandom(8).hex()) for _ in range(2))
    sqs = boto3.client("sqs", endpoint_url=url)
    queue_url = sqs.create_queue(QueueName=store.bucket)["QueueUrl"]
    env = functions.environment(url) | {"OBJECT_STORAGE_BUCKET_NAME": store.bucket}
    env |= {"IMPORTS_BUCKET_NAME": imports.bucket, "IMPORT_QUEUE_URL": queue_url}
    rows = len(table.read_text().splitlines()) - 1
    with ExitStack() as stack:
        resolver = stack.enter_context(Resolver.embedded(folder, store))
        resolver.install("gs1")
        reader, *started = [
            stack.enter_context(Function(code, f"idr_imports.handler.{name}", env, folder / "log"))
            for name in ("handle", *["work"] * workers)
        ]
        for function in (reader, *started):
            function.wait_until_started()
        event, began = _upload(imports, table), time.perf_counter()
        reader.invoke(event)
        reading, messages = time.perf_counter() - began, _received(sqs, queue_url)
        began = time.perf_counter()
        with ThreadPoolExecutor(workers) as pool:
            cpu = sum(pool.map(lambda function: _work(function, messages), started))
        writing = time.perf_counter() - began
        (report,) = resolver.root.get("/admin/imports").json()["imports"]
        assert (report["status"], report["created"]) == ("done", rows), report
    return Cost(*(seconds * 1000 / rows for seconds in (reading, writing, cpu)))


def _upload(imports, table: Path) -> dict:
    key = "incoming/gs1/rows.csv"
    imports.put(key, table.read_bytes())
    file = {"key": key, "eTag": imports.get(key).etag, "sequencer": "1"}
    return {"Records": [{"eventName": "ObjectCreated:Put", "s3": {"object": file}}]}


def _received(sqs, url: str) -> queue.SimpleQueue:
    messages: queue.SimpleQueue = queue.SimpleQueue()
    while batch := sqs.receive_message(QueueUrl=url, MaxNumberOfMessages=10).get("Messages"):
        for message in batch:
            messages.put({"messageId": message["MessageId"], "body": message["Body"]})
    return messages


def _work(function: Function, messages: queue.SimpleQueue) -> float:
    """Give the function messages until there are none. Return the CPU that it took."""
    before = cpu_seconds(function.process.pid)
    while True:
        try:
            message = messages.get_nowait()
        except queue.Empty:
            return cpu_seconds(function.process.pid) - before
        assert function.invoke({"Records": [message]}) == {"batchItemFailures": []}
