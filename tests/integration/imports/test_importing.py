"""Importing with `idr import`: modes, limits, refused files, and round trips through an export."""

import csv
import gzip
import io
import json
import zipfile

import pytest

from idr import limits
from idr.stores.sqlite import SqliteStore
from tests.support.resolver import Resolver, counts, hrefs
from tests.support.samples import GTIN, VOC, G, address, gtin, link, registration, url

RECORD = f"gs1/01/{GTIN}.json"


def table(*rows, header="gtin,url,title,linkType,language"):
    lines = [",".join([key, url(name) if name else "", name, *rest]) for key, name, *rest in rows]
    return "\n".join([header, *lines])


def active(resolver):
    return [k["title"] for k in resolver.stored(RECORD)["responses"] if k["active"]]


def test_rows_of_a_record_may_be_anywhere_and_it_is_written_once(shop):
    rows = [(GTIN, "a"), *((gtin(n), "x") for n in range(2100)), (GTIN, "b", "faqs")]
    assert counts(shop.import_file(table(*rows))) == {"created": 2102}
    assert (active(shop), shop.stored(RECORD)["version"]) == (["a", "b"], 1)


@pytest.mark.parametrize("mode", ["add", "replace"])
def test_importing_again_writes_nothing(shop, mode):
    text = table((GTIN, "a"), (GTIN, "a"), (GTIN, "b", "gs1:faqs", "fr_CA"), (gtin(1), "c"))
    assert counts(shop.import_file(text, "--mode", mode)) == {"created": 3, "unchanged": 1}
    before = shop.snapshot()
    assert counts(shop.import_file(text, "--mode", mode)) == {"unchanged": 4}
    assert shop.snapshot() == before


def test_a_dry_run_reports_the_same_and_writes_nothing(shop):
    shop.register(G, link("a", title="Old"))
    text, before = table((GTIN, "a"), (gtin(1), "b"), ("123", "c")), shop.snapshot()
    dry = shop.import_file(text, "--dry-run")
    assert shop.snapshot() == before
    real = shop.import_file(text)
    assert counts(dry) == counts(real) == {"created": 1, "updated": 1, "refused": 1}
    assert dry["problems"] == real["problems"]


def test_add_removes_nothing_and_warns_of_a_tie(shop):
    shop.register(G, link("a", fwqs=False, accessRole=["Owner"]), description="Coffee")
    report = shop.import_file(f"gtin,url\n{GTIN},{url('a')}\n{GTIN},{url('b')}")
    stored = shop.stored(RECORD)
    first = stored["responses"][0]
    assert (first["title"], first["fwqs"], first["accessRole"]) == ("a", False, ["Owner"])
    assert (active(shop), stored["description"]) == (["a", GTIN], "Coffee")
    assert [(p["row"], "tied" in p["message"]) for p in report["problems"]] == [(3, True)]
    assert report["exit"] == 0


def test_replace_changes_only_the_types_given_and_keeps_history(shop):
    links = [link("fr", hreflang=["fr"], defaultLinkType=True), link("en", hreflang=["en"])]
    _, _, english = shop.register(G, link("faqs", "gs1:faqs"), *links)
    report = shop.import_file(table((GTIN, "new", "gs1:pip", "en")), "--mode", "replace")
    assert (counts(report), active(shop), shop.target(G)) == (
        {"updated": 1},
        ["faqs", "new"],
        "new",
    )
    assert shop.root.get(f"/resolver/links/{english}").json()["targetUrl"] == url("new")
    assert hrefs(shop.linkset(G)[0], VOC + "pip") == [url("new")]
    assert url("en") in json.dumps(shop.stored(RECORD)["versionHistory"])
    assert url("fr") in json.dumps(shop.stored(RECORD)["responses"])


def test_replace_retires_nothing_for_want_of_a_refused_row(shop):
    shop.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"]))
    text = table((GTIN, "new", "", "en"), (GTIN, "", "", "fr"))
    assert counts(shop.import_file(text, "--mode", "replace")) == {"updated": 1, "refused": 1}
    assert active(shop) == ["new", "fr"]


def test_a_record_takes_the_rows_that_fit(shop):
    report = shop.import_file(table(*((GTIN, str(n)) for n in range(1002))))
    assert counts(report) == {"created": 1000, "refused": 2}
    assert [p["row"] for p in report["problems"] if p["severity"] == "error"] == [1002, 1003]


def test_qualifier_columns_and_a_serial_with_its_lot(shop):
    rows = [(GTIN, "lot", "", "A/1"), (GTIN, "item", "S1", "A/1")]
    report = shop.import_file(table(*rows, header="gtin,url,title,Serial number,Batch"))
    assert (shop.target(f"{G}/10/A%2F1"), shop.target(f"{G}/21/S1")) == ("lot", "item")
    assert "moved to /21/S1" in report["problems"][0]["message"]


def test_mapping_and_the_default_link_type(herd):
    text = f"Ref,Alt,Page,Home\nA,B,{url('a')},{url('b')}"
    flags = ["--key-type", "name", "--map", "key=alt", "--map", "url=Home"]
    assert herd.import_file(text, *flags)["exit"] == 0
    (stored,) = herd.stored("herd/name/B.json")["responses"]
    assert (stored["targetUrl"], stored["title"], stored["linkType"]) == (
        url("b"),
        "B",
        "describedby",
    )


def zipped(name, data):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as file:
        file.writestr(name, data)
    return archive.getvalue()


GOOD = table((GTIN, "a"))


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("", [], "is empty"),
        (
            "gtin,Seite\n1,2",
            [],
            "No column holds the url. Map one (--map url=COLUMN). The columns are: 'gtin', 'Seite'",
        ),
        ("EAN,Barcode,url\n1,2,3", [], "'EAN' and 'Barcode' could each be the key column"),
        ("code,url\n1,2", [], "names no key type"),
        (GOOD, ["--map", "key=Nummer"], "no column 'Nummer'"),
        (GOOD, ["--map", "colour=url"], "cannot be mapped"),
        (GOOD, ["--namespace", "flock"], "No scheme is registered"),
        (GOOD, ["--key-type", "lot"], "not a key type"),
        (GOOD, ["--link-type", "nonsense"], "not a link type"),
        (json.dumps([registration(G)] * 2)[:-30], [], "not valid JSON after item 1"),
        ('{\n"a": }', [], "line 2"),
        (gzip.compress(GOOD.encode())[:-10], [], "damaged or cut short"),
        (gzip.compress(b"a" * 20_000_000), [], "250 times its size"),
        (zipped("xl/a.xml", "a" * 20_000_000), [], "250 times its size"),
        (zipped("_rels/.rels", GOOD), [], "not an .xlsx workbook"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), [], "it is damaged"),
        (bytes(range(8)) * 100, [], "not a text file"),
    ],
    ids=range(17),
)
def test_a_refused_file_writes_nothing(shop, content, flags, cause):
    before = shop.snapshot()
    report = shop.import_file(content, *flags)
    assert (report["exit"], cause in report["message"]) == (2, True), report
    assert shop.snapshot() == before


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize(("limit", "value"), [("IMPORT_ROWS", 50), ("IMPORT_BYTES", 5000)])
def test_limits_hold_for_compressed_files(shop, monkeypatch, limit, value, quote):
    monkeypatch.setattr(limits, limit, value)
    text = table(*((quote + gtin(n) + quote, "a") for n in range(200)))
    report = shop.import_file(gzip.compress(text.encode()))
    assert (report["exit"], "over the limit" in report["message"]) == (2, True)
    assert list(shop.store.keys("gs1/")) == []


def test_one_refused_file_stops_the_others(shop, tmp_path):
    (tmp_path / "good.csv").write_text(GOOD)
    assert shop.import_file("nothing,here", tmp_path / "good.csv")["exit"] == 2
    assert shop.get(G).status_code == 404


def test_our_own_linkset_imports(shop, tmp_path):
    links = [link("en", hreflang=["en"]), link("fr", hreflang=["fr"], defaultLinkType=True)]
    shop.register(G, *links, link("p", "untp:dpp", method="POST"), description="Coffee")
    shop.register(f"{G}/10/A%2FB", link("lot", "describedby"))
    linkset = shop.linkset(f"/gs1{G}/10/A%2FB")
    (tmp_path / "other").mkdir()
    with Resolver.embedded(tmp_path / "other") as other:
        other.install("gs1")
        assert counts(other.import_file(json.dumps({"linkset": linkset}))) == {"created": 4}
        assert other.linkset(f"/gs1{G}/10/A%2FB") == linkset


@pytest.fixture
def stocked(shop):
    shop.add_scheme()
    (link_id,) = shop.register(G, link("v0", hreflang=["en", "fr"], context=["a b", "c"]))
    for version in range(1, 40):
        shop.root.put(f"/resolver/links/{link_id}", json={"targetUrl": url(f"v{version}")})
    for text in ("=1+1", "+x", "-1", "@a", "'=x", "'Tis", "3-Jan", "1E+5", "'3-Jan", '="a"', "007"):
        more = {
            "fwqs": False,
            "accessRole": ["Owner"],
            "method": ["POST", "X-Key"],
            "public": False,
        }
        body = registration("/herd/name/x", link(title=text, **more), description=text)
        assert shop.root.post("/resolver", json=body | {"identificationKey": text}).is_success
    shop.register(f"/01/{gtin(1)}")
    shop.root.delete("/admin/records", params=address(key=gtin(1)))
    shop.put("herd/name/old.json", {"responses": [link(linkId="from-elsewhere")], "owner": "x"})
    return shop


def test_json_lines_restore_schemes_records_ids_and_history(stocked, tmp_path):
    exported = stocked.idr("export").stdout
    record = stocked.root.get("/admin/records", params=address()).json()
    (tmp_path / "empty").mkdir()
    with Resolver.embedded(tmp_path / "empty") as empty:
        assert counts(empty.import_file(exported, "--dry-run", name="a.jsonl")) == {"created": 16}
        assert empty.snapshot() == {}
        assert counts(empty.import_file(exported, name="a.jsonl")) == {"created": 16}
        assert empty.idr("export").stdout == exported
        restored = empty.root.get("/admin/records", params=address()).json()
        assert restored["versionHistory"] == record["versionHistory"]
        assert len(record["versionHistory"]) == 40
        for link_id in (record["responses"][0]["linkId"], "from-elsewhere"):
            assert empty.root.get(f"/resolver/links/{link_id}").status_code == 200
        before = empty.snapshot()
        assert counts(empty.import_file(exported, name="a.jsonl")) == {"unchanged": 16}
        assert empty.snapshot() == before


def test_csv_holds_no_formula_and_survives_the_round_trip(stocked, tmp_path):
    stocked.idr("export", "-o", tmp_path / "all.csv")
    text = (tmp_path / "all.csv").read_text("utf-8-sig")
    assert not any(
        cell[:1] in tuple("=+-@") for row in csv.reader(io.StringIO(text)) for cell in row
    )
    assert counts(stocked.import_file(tmp_path / "all.csv")) == {"unchanged": 13}
    (tmp_path / "empty").mkdir()
    with Resolver.embedded(tmp_path / "empty") as empty:
        empty.install("gs1")
        empty.add_scheme()
        empty.import_file(tmp_path / "all.csv")
        again = empty.idr("export", "--format", "csv").stdout.lstrip("\ufeff")
    assert again == text


def test_a_write_that_lands_while_helpers_build_records_is_not_lost(shop, monkeypatch):
    monkeypatch.setattr("idr_cli.local.parallel_import.WORTH_IT_FROM_ROWS", 1)
    batch = SqliteStore.map

    def after_a_rival(store, work, items):
        monkeypatch.undo()
        shop.register(G, link("rival", "gs1:faqs"))
        return batch(store, work, items)

    monkeypatch.setattr(SqliteStore, "map", after_a_rival)
    assert counts(shop.import_file(table((gtin(1), "a"), (GTIN, "b")))) == {"created": 2}
    assert active(shop) == ["rival", "b"]


def test_helpers_tell_new_records_from_stored_ones(shop, monkeypatch):
    monkeypatch.setattr("idr_cli.local.parallel_import.WORTH_IT_FROM_ROWS", 1)
    rows = [(gtin(n), "a") for n in range(1500)]
    shop.import_file(table(rows[0], rows[-1]))
    report = shop.import_file(table(*rows), "--dry-run")
    assert counts(report) == {"created": 1498, "unchanged": 2}
