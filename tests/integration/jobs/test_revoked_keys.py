"""Every kind of job stops at its next chunk once its API key is revoked."""

from urllib.parse import urlencode

import pytest

from idr.imports.chunking import spool
from idr.jobs.job import Job
from idr.jobs.kinds import KINDS
from idr_cli.local.worker import LocalWorker
from tests.support.records import gets
from tests.support.resolver import bearer, checked
from tests.support.samples import address, gtin, url

ROWS = "gtin,url\n" + "".join(f"{gtin(n)},{url('page')}\n" for n in range(150))
STARTS = {
    "undo": ("/admin/imports/{}/undo", None),
    "retarget": ("/admin/retargets", {"namespace": "gs1", "old": url("page"), "new": url("new")}),
    "rollback": ("/admin/rollbacks", {"namespace": "gs1", "since": "2020-01-01"}),
    "export": ("/admin/exports", {}),
    "labels": ("/admin/labels", {"namespace": "gs1"}),
    "run": (f"/admin/runs?{urlencode(address(key=gtin(0)))}", {"lot": "L7", "count": 1}),
}


@pytest.mark.parametrize("kind", sorted(KINDS.keys() - {"import", "folding"}))  # root's alone
def test_a_queued_job_does_not_run(shop, kind):
    issued = shop.issue_key("gs1")
    route, body = STARTS[kind]
    route = route.format(shop.upload(ROWS, issued["key"])["id"])
    shop.registry.worker = worker = LocalWorker(shop.registry)
    started = checked(shop.public.post(route, json=body, headers=bearer(issued["key"]))).json()
    checked(shop.root.delete(f"/admin/keys/{issued['id']}"))
    worker.drain()
    job = shop.finished(started["id"])
    assert (job["status"], "revoked" in job["message"]) == ("failed", True)
    assert gets(shop, f"/01/{gtin(0)}") == "page"


def test_an_import_stops_after_the_chunk_that_it_is_writing(shop, monkeypatch):
    issued, count_chunk = shop.issue_key("gs1"), Job.count_chunk

    def then_revoke(*arguments, **more):
        count_chunk(*arguments, **more)
        shop.store.delete(f"_keys/{issued['id']}.json")

    monkeypatch.setattr(spool, "CHUNK_ROWS", 50)
    monkeypatch.setattr(Job, "count_chunk", then_revoke)
    job = shop.upload(ROWS, issued["key"])
    assert (job["status"], job["created"], job["failed"]) == ("failed", 50, 100)
    assert gets(shop, f"/01/{gtin(149)}") == 404
