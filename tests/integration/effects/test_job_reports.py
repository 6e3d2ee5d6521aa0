"""A job's report counts the codes that it stopped, and names each."""

import pytest

from idr.imports.job import Importer
from tests.support.records import act, effects, gets, messages, named
from tests.support.resolver import checked, counts
from tests.support.samples import GTIN, G, gtin, link, url

PRICES = f"EAN;Bezeichnung;URL;Preis;Gültig bis\n{GTIN[1:]};Topf;{url('page')};9,50;30.06.2020"


@pytest.mark.parametrize("is_dry", [True, False])
@pytest.mark.parametrize("is_uploaded", [True, False])
def test_a_price_date_that_ends_a_live_link_is_counted_and_named(shop, is_dry, is_uploaded):
    shop.register(G)
    if is_uploaded:
        report = shop.upload(PRICES.encode(), dryRun=is_dry)
    else:
        report = shop.import_file(PRICES, *["--dry-run"] * is_dry)
        assert "1 code" in report["output"]
    assert (report["stopped"], effects(report)) == (1, [(G, None, None, "page", 404)])
    assert [p["row"] for p in report["problems"] if f"{G} stops answering" in p["message"]] == [2]
    assert gets(shop, G) == ("page" if is_dry else 404)


def test_a_chunk_that_runs_again_reports_the_same(shop, monkeypatch):
    write = Importer.write

    def twice(importer, chunk, *rest):
        write(Importer(shop.registry, importer.job), chunk)
        shop.register(G, link("later", "gs1:faqs"))
        write(importer, chunk, *rest)

    shop.register(G)
    monkeypatch.setattr(Importer, "write", twice)
    assert shop.upload(PRICES.encode())["stopped"] == 1


@pytest.mark.parametrize("flags", [[], ["--dry-run"]])
def test_a_lot_stops_only_if_its_product_does_too(shop, flags):
    shop.register(G)
    shop.register(f"{G}/10/L", link("lot"))
    lot = f"gtin,lot,url,Valid until\n{GTIN},L,{url('lot')},2020-01-01\n"
    assert shop.import_file(lot, "--dry-run")["stopped"] == 0
    assert shop.import_file(f"{lot}{GTIN},,{url('page')},2020-01-01", *flags)["stopped"] == 2


def test_an_undo_counts_the_codes_that_it_takes_away(shop):
    report = shop.upload(f"gtin,url\n{gtin(1)},{url('a')}\n{gtin(2)},{url('b')}")
    assert (report["stopped"], report["problems"]) == (0, [])
    undo = shop.finished(
        checked(shop.root.post(f"/admin/imports/{report['id']}/undo")).json()["id"]
    )
    assert (undo["stopped"], len(undo["problems"])) == (2, 2)
    assert gtin(2) in messages(undo)


@pytest.mark.parametrize("is_dry", [True, False])
def test_a_retarget_has_effects(shop, is_dry):
    shop.register(G)
    body = {"old": url("page"), "new": url("other"), "dryRun": is_dry}
    report = shop.finished(checked(shop.root.post("/admin/retargets", json=body)).json()["id"])
    assert (report["stopped"], effects(report)) == (0, [(G, None, None, "page", "other")])
    assert gets(shop, G) == ("page" if is_dry else "other")


@pytest.mark.parametrize(
    ("action", "body", "said"),
    [("withdraw", {}, "The withdrawal of"), ("move", {"identificationKey": gtin(1)}, "had moved")],
)
def test_an_older_backup_that_revives_a_product_says_so(shop, action, body, said):
    shop.register(G)
    backup = shop.idr("export").stdout
    checked(act(shop, action, **body))
    report = shop.import_file(backup, "--mode", "update", name="backup.jsonl")
    assert (said in messages(report), GTIN in messages(report)) == (True, True)
    assert shop.target(G) == "page"


def test_a_newer_backup_withdraws_a_record_that_is_live(shop):
    shop.register(G)
    checked(act(shop, "withdraw", reason="Sold"))
    backup = shop.idr("export").stdout
    checked(act(shop, "reinstate"))
    report = shop.import_file(backup, "--mode", "update", name="backup.jsonl")
    assert (report["stopped"], shop.get(G).json()["reason"]) == (1, "Sold")


def test_a_corrected_first_column_says_that_another_language_stays_the_default(shop):
    sheet = f"GTIN,English page,French page\n{GTIN},{{}},{url('fr')}"
    assert counts(shop.import_file(sheet.format("https://"))) == {"created": 1, "refused": 1}
    report = shop.import_file(sheet.format(url("en")))
    assert effects(report) == [(G, "en", None, "fr", "en")]
    assert f"{url('fr')} stays the default" in messages(report)


def test_a_former_number_stops_with_its_destination(shop):
    shop.register(f"/01/{gtin(1)}")
    checked(act(shop, "move", f"/01/{gtin(1)}", identificationKey=GTIN))
    report = shop.import_file(PRICES)
    assert (report["stopped"], f"{gtin(1)} stops answering" in messages(report)) == (2, True)


@pytest.mark.parametrize("is_dry", [True, False])
def test_an_undo_that_brings_back_a_move_to_nowhere_says_so(shop, is_dry):
    shop.register(G)
    backup = shop.idr("export").stdout
    checked(act(shop, "move", identificationKey=gtin(1)))
    restore = shop.upload(backup, mode="update")
    checked(shop.root.delete("/admin/records", params=named(f"/01/{gtin(1)}")))
    started = shop.root.post(f"/admin/imports/{restore['id']}/undo", params={"dryRun": is_dry})
    undo = shop.finished(checked(started).json()["id"])
    assert (undo["stopped"], "leads nowhere" in messages(undo)) == (1, True)
    assert gets(shop, G) == ("page" if is_dry else 404)
    assert ("undoneBy" in shop.finished(restore["id"])) != is_dry
