"""Any import can be undone by its id."""

import json

import pytest

from idr.errors import StorageError
from idr.repositories.records import RecordStore
from tests.support.resolver import Resolver, bearer, checked, counts
from tests.support.samples import GTIN, G, address, gtin, link, url

EN, FR = link("en", hreflang=["en"]), link("fr", hreflang=["fr"])
NEW = f"/01/{gtin(1)}"


def table(*rows, header="language"):
    return "\n".join([f"gtin,url,{header}", *(f"{key},{url(rest)}" for key, rest in rows)])


def state(resolver):
    """Return the record, without its dates and history."""
    record = checked(resolver.root.get("/admin/records", params=address())).json()
    links = [{k: v for k, v in one.items() if k != "updatedAt"} for one in record["responses"]]
    return links, record["description"], record["active"]


def by_command(resolver, job_id):
    result = resolver.idr("undo", job_id)
    assert result.exit_code == 0, result.output
    return result.stdout


def by_api(resolver, job_id):
    answer = resolver.root.post(f"/admin/imports/{job_id}/undo")
    assert answer.status_code == 202, answer.text
    return json.dumps(resolver.finished(answer.json()["id"]))


either_way = pytest.mark.parametrize("undo", [by_command, by_api])


@either_way
@pytest.mark.parametrize("mode", ["add", "update", "replace"])
@pytest.mark.parametrize("is_uploaded", [False, True])
def test_undo_puts_back_all_that_an_import_changed(shop, undo, mode, is_uploaded):
    shop.register(G, link("faqs", "gs1:faqs"), EN, FR | {"defaultLinkType": True}, description="A")
    before = state(shop)
    rows = [(GTIN, "en2,en,yes,B,Owner"), (gtin(1), "new,en,,C,")]
    text = table(*rows, header="language,defaultLinkType,description,linkMethod")
    report = shop.upload(text, mode=mode) if is_uploaded else shop.import_file(text, "--mode", mode)
    assert (shop.target(G), shop.target(NEW)) == ("en2", "new")
    undo(shop, report["id"])
    assert (state(shop), shop.target(G), shop.get(NEW).status_code) == (before, "fr", 404)
    assert shop.stored(f"gs1/01/{GTIN}.json")["version"] == 3


@either_way
def test_a_link_that_has_changed_since_is_left_alone_and_reported(shop, undo):
    english, _ = shop.register(G, EN, FR)
    text = table((GTIN, "en2,en"), (GTIN, "fr2,fr"), (gtin(1), "new,en"))
    report = shop.import_file(text, "--mode", "update")
    shop.root.patch(f"/resolver/links/{english}", json={"targetUrl": url("en3")})
    shop.register(NEW, link("faqs", "gs1:faqs"))
    assert f"{url('en3')} has changed since" in undo(shop, report["id"])
    assert (shop.target(G), shop.target(G, accept_language="fr")) == ("en3", "fr")
    assert shop.target(NEW) == "faqs"


def test_imports_are_undone_in_turn_in_either_order(shop):
    shop.register(G, EN)
    first, second = (
        shop.import_file(table((GTIN, f"{name},en")), "--mode", "update")["id"] for name in "ab"
    )
    assert "left 1 alone" in by_command(shop, first)
    by_command(shop, second)
    assert shop.target(G) == "a"
    by_command(shop, first)
    assert shop.target(G) == "en"


def test_undoing_again_does_not_touch_a_later_import_of_the_same_file(shop):
    shop.register(G, EN)
    text = table((GTIN, "a,en"))
    first = shop.import_file(text, "--mode", "update")["id"]
    by_command(shop, first)
    shop.import_file(text, "--mode", "update")
    assert "Put back 0" in by_command(shop, first)
    assert shop.target(G) == "a"


def test_a_default_that_had_no_flag_comes_back_and_one_chosen_since_stays(shop):
    _, _, french = shop.register(G, link("faqs", "gs1:faqs"), EN, FR)
    text = table((GTIN, "de,de,yes"), header="language,defaultLinkType")
    by_command(shop, shop.import_file(text)["id"])
    assert shop.target(G) == "faqs"
    report = shop.import_file(text)
    shop.root.patch(f"/resolver/links/{french}", json={"defaultLinkType": True})
    by_command(shop, report["id"])
    assert (shop.target(G), shop.target(G, accept_language="de")) == ("fr", "fr")


def test_a_link_does_not_go_back_to_what_another_has_become(shop):
    shop.register(G, EN)
    report = shop.import_file(table((GTIN, "a,en")), "--mode", "update")
    shop.register(G, EN)
    assert "left 1 alone" in by_command(shop, report["id"])


def test_an_import_is_found_in_archived_history(shop):
    _, french = shop.register(G, EN, FR)
    report = shop.import_file(table((GTIN, "a,en")), "--mode", "update")
    for number in range(40):
        shop.root.patch(f"/resolver/links/{french}", json={"targetUrl": url(f"fr{number}")})
    by_command(shop, report["id"])
    assert (shop.target(G), shop.target(G, accept_language="fr")) == ("en", "fr39")


def test_a_restore_can_be_undone_and_made_again(shop, tmp_path):
    shop.add_scheme(shop.install("gs1") | {"rules": [{"target": url("ruled")}]})
    ids = shop.register(G, EN, FR)
    backup = shop.idr("export").stdout
    (tmp_path / "empty").mkdir()
    with Resolver.embedded(tmp_path / "empty") as empty:
        by_command(empty, empty.import_file(backup, name="a.jsonl")["id"])
        assert empty.get(G).status_code == empty.get(NEW).status_code == 404
        empty.import_file(backup, name="a.jsonl")
        assert [one["linkId"] for one in state(empty)[0]] == ids


def test_a_restore_that_changed_one_record_undoes_only_that(shop):
    shop.register(G, EN)
    backup = shop.idr("export").stdout
    copy = backup.splitlines()[1].replace(GTIN, gtin(1))
    by_command(shop, shop.import_file(backup + copy, name="a.jsonl")["id"])
    assert (shop.target(G), shop.get(NEW).status_code) == ("en", 404)


def test_an_import_that_died_halfway_can_be_undone(shop, monkeypatch):
    update = RecordStore.update

    def dying(records, scheme, identifier, *rest):
        if identifier.key == gtin(2):
            raise StorageError("killed")
        return update(records, scheme, identifier, *rest)

    (shop.folder / "a.csv").write_text(table((gtin(1), "a,en"), (gtin(2), "b,en")))
    with monkeypatch.context() as patch:
        patch.setattr(RecordStore, "update", dying)
        result = shop.idr("import", shop.folder / "a.csv")
    assert (result.exit_code, shop.target(NEW)) == (3, "a")
    by_api(shop, result.stderr.partition("as the import ")[2][:24])
    assert shop.get(NEW).status_code == 404


@pytest.mark.parametrize(("undo", "lost"), [(by_command, "_"), (by_api, "_undo/")])
def test_an_import_with_no_journal_is_found_by_its_mark_in_history(shop, undo, lost):
    report = shop.import_file(table((gtin(1), "a,en")))
    for key in list(shop.store.keys(lost)):
        shop.store.delete(key)
    undo(shop, report["id"])
    assert shop.get(NEW).status_code == 404


def test_a_large_import_on_several_cores_is_undone(shop, monkeypatch):
    monkeypatch.setattr("idr_cli.local.parallel_import.WORTH_IT_FROM_ROWS", 1)
    report = shop.import_file(table(*((gtin(n), "a,en") for n in range(2100))))
    assert "Put back 2,100 records" in by_command(shop, report["id"])
    assert shop.root.get("/admin/records?namespace=gs1&limit=1000").json()["records"] == []


def test_a_large_undo_is_a_job_under_idr_serve(served):
    served.install("gs1")
    report = served.upload(table(*((gtin(n), "a,en") for n in range(150))))
    undone = json.loads(by_api(served, report["id"]))
    assert (undone["status"], counts(undone)) == ("done", {"updated": 150})
    assert served.finished(report["id"])["undoneBy"] == undone["id"]
    assert served.get(NEW).status_code == 404


def test_the_commands_imports_are_listed_with_the_uploads(shop):
    report = shop.import_file(table((gtin(1), "a,en"), ("1", "b,en")))
    listed = shop.finished(report["id"])
    assert (counts(listed), listed["problems"]) == (counts(report), report["problems"])


def test_what_cannot_be_undone_is_refused_and_changes_nothing(shop):
    text = table((gtin(1), "a,en"))
    dry, real = shop.upload(text, dryRun=True)["id"], shop.upload(text, namespace="gs1")["id"]
    waiting = shop.root.post("/admin/imports", json={}).json()["id"]
    scopes = [{"readOnly": True}, {"keyPrefixes": ["9529876"]}]
    keys = [bearer(shop.issue_key("gs1", **scope)["key"]) for scope in scopes]
    before = shop.snapshot()
    for job_id, status in ((dry, 409), (waiting, 409), ("0" * 24, 404), ("..%2Fx", 404)):
        assert shop.root.post(f"/admin/imports/{job_id}/undo").status_code == status
        assert shop.idr("undo", job_id).exit_code == 1
    for key in keys:
        assert shop.public.post(f"/admin/imports/{real}/undo", headers=key).status_code == 403
    assert shop.snapshot() == before


def test_a_member_undoes_its_own_import_and_only_within_its_scope(shop):
    shop.install("gs1", "other")
    member = shop.issue_key("gs1")["key"]
    report = shop.upload(table((gtin(1), "a,en")), key=member)
    outside = f"other/01/{GTIN}.json"
    shop.put(f"_undo/{report['id']}/more-1.json", {"records": [outside]})
    answer = shop.public.post(f"/admin/imports/{report['id']}/undo", headers=bearer(member))
    assert counts(checked(answer).json()) == {"updated": 1, "skipped": 1}
