"""Answers that grow stay within what Lambda carries, counted in bytes."""

import base64
import csv
import io
import json

import pytest

from idr import limits
from tests.support.resolver import checked
from tests.support.samples import gtin, url

LONG = "書\U0001f600" * 500


def pages(resolver, path, **params):
    while True:
        answer = checked(resolver.root.get(path, params=params))
        assert len(json.dumps(answer.text)) < limits.ANSWER_BYTES
        yield (page := answer.json())
        if page["nextCursor"] is None:
            return
        params["cursor"] = page["nextCursor"]


def test_every_refused_row_comes_once_in_parts_that_fit(shop):
    rows = [f"x{number},no url,{LONG}" for number in range(2500)]
    job = shop.upload("\n".join(["gtin,url,title", *rows]), namespace="gs1")
    path = f"/admin/imports/{job['id']}"
    parts = [base64.b64decode(p["content"]) for p in pages(shop, f"{path}/refused", format="csv")]
    keys = [r["gtin"] for p in parts for r in csv.DictReader(io.StringIO(p.decode("utf-8-sig")))]
    assert sorted(keys) == sorted(row.partition(",")[0] for row in rows)
    for report in (path, f"/admin/jobs/{job['id']}"):
        problems = [p for page in pages(shop, report) for p in page["problems"] if p["row"]]
        assert {p["row"] for p in problems} == set(range(2, 2502))
        assert len({json.dumps(p) for p in problems}) == len(problems)


@pytest.mark.parametrize("search", [{}, {"q": ""}])
def test_every_record_is_listed_once_in_pages_that_fit(shop, search):
    keys = [gtin(number) for number in range(300)]
    rows = [f"{key},{url(key)},{LONG * 4}" for key in keys]
    assert shop.import_file("\n".join(["gtin,url,description", *rows]))["created"] == 300
    listed = list(pages(shop, "/admin/records", namespace="gs1", limit=1000, **search))
    assert [r["identificationKey"] for page in listed for r in page["records"]] == keys


def test_an_answer_without_pages_is_compressed_or_else_explained(shop, monkeypatch):
    whole = shop.root.get("/identifiers").json()
    monkeypatch.setattr(limits, "ANSWER_BYTES", len(json.dumps(whole)))
    assert "Content-Encoding" not in shop.root.get("/identifiers").headers  # `idr serve` has none
    monkeypatch.setenv("AWS_LAMBDA_FUNCTION_NAME", "identifiers")
    packed = shop.root.get("/identifiers")
    assert (packed.headers["Content-Encoding"], packed.json()) == ("gzip", whole)
    refused = shop.root.get("/identifiers", headers={"Accept-Encoding": "identity"})
    assert (refused.status_code, "6 MB" in refused.text) == (503, True)
