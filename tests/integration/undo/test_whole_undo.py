"""An undo never says `done` with part left, and shows nobody what it took back."""

import pytest

from idr.errors import StorageError
from idr.jobs import undo_journal
from idr.undo import job as undo_job
from idr.undo import journal_search
from idr_cli.local.worker import LocalWorker
from tests.support.resolver import checked, hrefs
from tests.support.samples import GTIN, G, gtin, link, url


@pytest.fixture
def old_import(shop, monkeypatch):
    """The id of an import of 40 records, stored as the first release left one."""
    monkeypatch.setattr(journal_search, "_PAGE", 10)
    job_id = shop.upload("gtin,url\n" + "".join(f"{gtin(n)},{url('a')}\n" for n in range(40)))["id"]
    for key in list(shop.store.keys("_undo/")):
        shop.store.delete(key)
    key = f"_imports/jobs/{job_id}.json"
    shop.put(key, {name: value for name, value in shop.stored(key).items() if name != "columns"})
    return job_id


def undo(resolver, job_id):
    resolver.registry.worker = worker = LocalWorker(resolver.registry)
    started = checked(resolver.root.post(f"/admin/imports/{job_id}/undo")).json()
    worker.drain()
    return resolver.finished(started["id"])


def left(resolver):
    return len(resolver.root.get("/admin/records?namespace=gs1").json()["records"])


@pytest.mark.parametrize("keeps_its_place", [True, False])
def test_a_search_that_dies_after_one_page_is_finished_by_the_next_undo(
    shop, old_import, keeps_its_place
):
    add_records = undo_journal.add_records

    def only_once(store, job_id, identifiers):
        if undo_journal.exists(store, job_id):
            raise StorageError("killed")
        add_records(store, job_id, identifiers)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(undo_journal, "add_records", only_once)
        assert undo(shop, old_import)["status"] == "failed"
    if not keeps_its_place:  # as the second release left it
        shop.store.delete(f"_undo/{old_import}.search.json")
    report = undo(shop, old_import)
    assert (report["status"], report["updated"], left(shop)) == ("done", 40, 0)


def test_a_search_goes_on_in_turns_and_reads_each_record_once(shop, old_import, monkeypatch):
    seen, was_changed_by = [], journal_search.reverting.was_changed_by

    def counted(record, *rest):
        seen.append(record.identifier)
        return was_changed_by(record, *rest)

    monkeypatch.setattr(undo_job, "TURN_SECONDS", 0)
    monkeypatch.setattr(journal_search.reverting, "was_changed_by", counted)
    assert (undo(shop, old_import)["status"], left(shop), len(seen)) == ("done", 0, 40)


def test_a_page_of_the_journal_that_is_gone_fails_the_undo(shop, old_import, monkeypatch):
    monkeypatch.setattr(undo_journal, "read", lambda *_: {})
    assert undo(shop, old_import)["status"] == "failed"


def test_a_wrong_passport_that_was_undone_is_no_predecessor(shop):
    (passport,) = shop.register(G, link("first", "untp:dpp"))
    checked(shop.root.patch(f"/resolver/links/{passport}", json={"targetUrl": url("right")}))
    sheet = f"gtin,url,linkType\n{GTIN},{url('wrong')},untp:dpp"
    undo(shop, shop.import_file(sheet, "--mode", "update")["id"])
    assert hrefs(shop.linkset(G)[0], "dpp") == [url("right"), url("first")]
    assert "wrong" not in shop.get(f"/api/v4/gs1{G}?linkType=all").text
