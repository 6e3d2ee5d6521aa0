"""/admin/jobs, and joining a job's parts in a bucket."""

import io
import random

import httpx
import pytest

from idr.jobs import models, outputs_interface
from idr.jobs.bucket_outputs import BucketOutputs
from tests.support.resolver import bearer, checked, faults
from tests.support.samples import gtin, url

MB = 1024**2


def test_jobs_are_listed_by_kind_a_page_at_a_time(shop):
    first, second = (shop.upload(f"gtin,url\n{gtin(n)},{url(n)}", namespace="gs1") for n in (1, 2))
    undo = checked(shop.root.post(f"/admin/imports/{first['id']}/undo")).json()

    def listed(**query):
        page = models.JobList.model_validate(shop.root.get("/admin/jobs", params=query).json())
        return [job.id for job in page.jobs], page.next_cursor

    assert listed() == ([undo["id"], second["id"], first["id"]], None)
    assert listed(kind="undo") == ([undo["id"]], None)
    ids, cursor = listed(kind="import", limit=1)
    assert ids == [second["id"]]
    assert listed(kind="import", cursor=cursor) == ([first["id"]], None)
    assert listed(cursor=listed(limit=1)[1])[0] == [second["id"], first["id"]]
    assert "kind" in faults(shop.root.get("/admin/jobs?kind=nap"))
    assert "cursor" in faults(shop.root.get("/admin/jobs?cursor=x"))


def test_an_import_is_read_as_a_job_within_a_scope(shop):
    job = shop.upload(f"gtin,url\n{gtin(1)},{url(1)}\n12,{url(2)}", namespace="gs1")
    answer = checked(shop.root.get(f"/admin/jobs/{job['id']}")).json()
    assert answer["problems"] == job["problems"] != []
    assert models.JobReport.model_validate(answer).download_url is None
    stranger = bearer(shop.issue_key("herd")["key"])
    assert shop.public.get(f"/admin/jobs/{job['id']}", headers=stranger).status_code == 403
    assert shop.public.get("/admin/jobs", headers=stranger).json()["jobs"] == []
    assert shop.root.get("/admin/jobs/nothing").status_code == 404


@pytest.mark.parametrize("sizes", [[], [0, 3, 0], [9, 11 * MB, 2 * MB, 0, 4 * MB, 7]])
def test_parts_of_any_size_are_joined_in_a_bucket(s3, sizes):
    kept = BucketOutputs(s3)
    bodies = [random.Random(size).randbytes(size) for size in sizes]
    parts = [outputs_interface.Part(f"job/parts/{n}", len(body)) for n, body in enumerate(bodies)]
    for part, body in zip(parts, bodies, strict=True):
        kept.keep(part.name, io.BytesIO(body))
    kept.join("job/1/all.csv", parts)
    answer = httpx.get(kept.download_url("job/1/all.csv"), trust_env=False)
    assert hash(answer.content) == hash(b"".join(bodies))
    assert answer.headers["Content-Disposition"] == 'attachment; filename="all.csv"'
