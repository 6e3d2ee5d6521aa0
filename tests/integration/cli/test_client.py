"""The client on the handlers in process, and the doctor on faults that lie behind them."""

import time

import httpx
import pytest

from idr import errors
from idr.registry import Registry
from idr.settings import Settings
from idr.stores.s3 import Refusal
from idr.stores.sqlite import SqliteStore
from idr_cli import checkup
from idr_cli.client import Client
from idr_cli.local import in_process
from idr_cli.local.uploads import LocalUploads
from tests.support import samples


@pytest.fixture
def store(tmp_path):
    return SqliteStore(tmp_path / "store.sqlite3")


@pytest.fixture
def client(store):
    with in_process.client(Registry(Settings("https://id.example.com/live"), store)) as opened:
        yield opened


def problems(client):
    return [result.message for result in checkup.run_checks(client) if result.level != "ok"]


def test_in_process_it_answers_as_a_server_does_and_prints_nothing(client, capfd, caplog):
    assert problems(client) == []
    assert (capfd.readouterr().out, caplog.messages) == ("", [])


def test_in_process_jobs_run_to_their_end(client):
    client.call("POST", "/identifiers/built-in/gs1")
    started = client.call("POST", "/admin/imports", json={})
    client.upload(started["uploadUrl"], f"gtin,url\n{samples.GTIN},{samples.url('a')}".encode())
    assert client.wait(f"/admin/imports/{started['id']}")["created"] == 1
    assert client.send("GET", client.url + samples.G).status_code == 307
    undo = client.call("POST", f"/admin/imports/{started['id']}/undo")
    assert client.wait(f"/admin/imports/{undo['id']}", 10)["status"] == "done"
    assert client.send("GET", client.url + samples.G).status_code == 404


def test_a_refusal_is_raised_as_the_error_that_caused_it(client):
    with pytest.raises(errors.NotFound, match="No scheme is registered"):
        client.call("GET", "/identifiers", params={"namespace": "herd"})
    with pytest.raises(errors.InvalidInput) as refused:
        client.call("POST", "/identifiers", json=samples.scheme("admin"))
    assert [fault.field for fault in refused.value.faults] == ["namespace"]


@pytest.mark.parametrize(
    ("status", "body", "kind"),
    [
        (429, '{"message": "Too Many Requests"}', errors.StorageError),
        (502, "<html>", errors.StorageError),
        (403, "[]", errors.Forbidden),
        (301, "", errors.IdrError),
        (200, "<html>", errors.IdrError),
    ],
)
def test_an_answer_that_is_not_ours_is_still_one_clear_error(status, body, kind):
    transport = httpx.MockTransport(lambda _: httpx.Response(status, content=body))
    with pytest.raises(errors.IdrError) as raised:
        Client("https://id.example.com", "k", transport).call("GET", "/admin/me")
    assert type(raised.value) is kind


def test_the_key_is_not_sent_with_an_upload():
    sent = []
    transport = httpx.MockTransport(lambda request: sent.append(request) or httpx.Response(200))
    client = Client("https://id.example.com", "k", transport)
    client.call("GET", "/admin/me")
    client.upload("https://bucket.example.com/upload", b"")
    assert [request.headers.get("Authorization") for request in sent] == ["Bearer k", None]


def test_the_doctor_catches_a_store_that_loses_a_racing_write(client, store, monkeypatch):
    def careless(key, body, etag):
        time.sleep(0.02)  # a round trip
        store.put(key, body)

    monkeypatch.setattr(store, "put_if", careless)
    monkeypatch.setattr(checkup.imports, "_PATIENCE_SECONDS", 5)
    assert "Racing writes lost" in problems(client)[0]


def test_the_doctor_names_a_missing_grant(client, store, monkeypatch):
    def refuse(key, body, put=store.put):
        if key.startswith("_schemes/"):
            raise Refusal("AccessDenied", f"PutObject on {key!r}")
        put(key, body)

    monkeypatch.setattr(store, "put", refuse)
    (problem,) = problems(client)
    assert "PutObject on '_schemes/doctor-" in problem
    assert problem.endswith("Grant that to the function's role.")


def test_the_doctor_catches_an_upload_that_starts_nothing(client, monkeypatch):
    monkeypatch.setattr(LocalUploads, "_receive", lambda *_: None)
    monkeypatch.setattr(checkup.imports, "_PATIENCE_SECONDS", 0)
    (problem,) = problems(client)
    assert "never started. Check the imports bucket's event" in problem


def test_the_doctor_cleans_up_when_it_is_interrupted(client):
    results = checkup.run_checks(client)
    next(result for result in results if "registered" in result.message)
    assert len(client.call("GET", "/identifiers")) == 1
    results.close()
    assert client.call("GET", "/identifiers") == []
