"""Jobs under `idr serve`, while the store is down for longer than a request retries."""

import pytest

from idr.errors import StorageError
from idr_cli.local import worker
from idr_cli.local.worker import LocalWorker
from tests.support import servers
from tests.support.resolver import checked
from tests.support.samples import GTIN, G, url


def upload(shop):
    started = checked(shop.root.post("/admin/imports", json={})).json()
    checked(shop.public.put(started["uploadUrl"], content=f"gtin,url\n{GTIN},{url('new')}"))
    return started["id"], shop.registry.uploads


def export(shop):
    shop.registry.worker = LocalWorker(shop.registry)
    return checked(shop.root.post("/admin/exports", json={})).json()["id"], shop.registry.worker


@pytest.mark.parametrize("start", [upload, export])
def test_a_job_goes_on_once_the_store_is_back(shop, monkeypatch, start):
    def down(*_):
        raise StorageError("The store did not answer.")

    def is_done():
        doer.drain()
        return shop.root.get(f"/admin/jobs/{job_id}").json()["status"] == "done"

    monkeypatch.setattr(worker, "_RETRY_SECONDS", 0.2)
    job_id, doer = start(shop)
    with monkeypatch.context() as outage:
        outage.setattr(shop.store.inner, "get", down)
        doer.drain()
    servers.wait_for(is_done)
    assert shop.get(G).status_code == (307 if start is upload else 404)
