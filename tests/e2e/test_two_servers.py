"""Two `idr serve` on one bucket, behind a proxy that sends each request to the other one."""

import uuid

import pytest

from tests.support import servers
from tests.support.balanced import two_servers
from tests.support.doctor import examine
from tests.support.resolver import bearer, checked, counts
from tests.support.samples import G, address, gtin, link, url
from tests.support.scans import PHONE


@pytest.fixture(scope="module")
def both(ministack, tmp_path_factory):
    bucket = servers.new_bucket(ministack, uuid.uuid4().hex)
    with two_servers(bucket, tmp_path_factory.mktemp("two")) as resolver:
        resolver.install("gs1")
        yield resolver


def test_each_sees_the_others_writes_revocations_and_scans(both):
    issued = both.issue_key("gs1")
    (link_id,) = both.register(G, link("a"))
    checked(both.root.patch(f"/resolver/links/{link_id}", json={"targetUrl": url("b")}))
    assert [both.target(G, user_agent=PHONE) for _ in range(4)] == ["b"] * 4
    checked(both.root.delete(f"/admin/keys/{issued['id']}"))
    asked = [both.public.get("/admin/me", headers=bearer(issued["key"])) for _ in range(2)]
    assert [answer.status_code for answer in asked] == [401, 401]
    servers.wait_for(lambda: both.root.get("/admin/scans", params=address()).json()["total"] == 4)


def test_an_upload_is_started_on_one_and_received_by_the_other(both):
    started = checked(both.root.post("/admin/imports", json={"namespace": "gs1"})).json()
    assert started["uploadUrl"].startswith(f"{both.base}/admin/")
    checked(both.public.put(started["uploadUrl"], content=f"gtin,url\n{gtin(1)},{url('c')}"))
    assert counts(both.finished(started["id"])) == {"created": 1}
    undo = checked(both.root.post(f"/admin/imports/{started['id']}/undo")).json()
    assert counts(both.finished(undo["id"])) == {"updated": 1}
    assert both.get(f"/01/{gtin(1)}").status_code == 404


@pytest.mark.parametrize(
    ("route", "body", "start"),
    [
        ("exports", {"format": "jsonl"}, b"{"),
        ("exports", {"format": "xlsx"}, b"PK"),
        ("labels", {"namespace": "gs1"}, b"%PDF"),
    ],
)
def test_either_sends_the_file_that_one_made(both, route, body, start):
    both.register(f"/01/{gtin(2)}")
    job_id = checked(both.root.post(f"/admin/{route}", json=body)).json()["id"]
    assert both.finished(job_id)["status"] == "done"
    jobs = [both.root.get(f"/admin/jobs/{job_id}").json() for _ in range(2)]
    files = [checked(both.public.get(job["downloadUrl"])).content for job in jobs * 2]
    assert {(file[: len(start)], len(file)) for file in files} == {(start, jobs[0]["bytes"])}
    assert both.public.get(jobs[0]["downloadUrl"] + "0").status_code == 403


def test_the_doctor_finds_nothing_wrong(both):
    result = examine(both.base)
    assert (result.exit_code, result.problems) == (0, [])
    assert "An export is made" in result.stdout
