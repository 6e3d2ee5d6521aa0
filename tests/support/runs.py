"""Production runs, and the rows of their files."""

import csv
import io

from tests.support import printing
from tests.support.records import named
from tests.support.resolver import KEY, bearer
from tests.support.samples import G


def start_run(resolver, path=G, key=KEY, once=None, **body):
    """`once` is the Idempotency-Key."""
    headers = bearer(key) | ({"Idempotency-Key": once} if once else {})
    body = {"lot": "L7", "count": 3, **body}
    return resolver.public.post("/admin/runs", params=named(path), json=body, headers=headers)


def make_run(resolver, path=G, key=KEY, **body):
    """The job once it has ended, with its file's `serials` and `urls`."""
    return with_rows(printing.finish(resolver, start_run(resolver, path, key, **body), key))


def fetch_again(resolver, run_id, key=KEY):
    answer = resolver.public.post(f"/admin/runs/{run_id}/file", headers=bearer(key))
    return with_rows(printing.finish(resolver, answer, key))


def with_rows(job):
    header, *rows = csv.reader(io.StringIO(job["content"].decode()))
    assert (header, len(rows)) == (["serial", "url"], job["included"])
    return job | {"serials": [row[0] for row in rows], "urls": [row[1] for row in rows]}
