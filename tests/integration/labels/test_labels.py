"""Label sheets and archives: rendered, decoded and measured."""

import csv
import io
import re
import zipfile

import pytest

from idr.labels import job as labels_job
from idr.labels import models, printed_urls, selection
from tests.support import printing
from tests.support.records import act
from tests.support.resolver import BASE, Resolver, checked, faults
from tests.support.samples import GTIN, G, address, gtin, link

MM = 25.4 / 72
CAPTIONS = [
    "Crème brûlée {nb} (250 g)",
    "Молоко пастеризованное",
    "Ελαιόλαδο παρθένο",
    "زيت الزيتون 500 مل",
    "有机绿茶 500克",
    "抹茶ラテ",
    "유기농 녹차",
    "A description that goes on " * 30,
    "",
]
# The published sizes of the stock, in millimetres: where each column and row starts, and its size.
A4 = [(7.2 + 66.04 * n, 63.5) for n in range(3)], [(15.15 + 38.1 * n, 38.1) for n in range(7)]
LETTER = [(4.76 + 69.85 * n, 66.7) for n in range(3)], [(12.7 + 25.4 * n, 25.4) for n in range(10)]


def stocked(shop, captions):
    for number, caption in enumerate(captions):
        shop.register(f"/01/{gtin(number)}", itemDescription=caption)
    return [f"{BASE}/01/{gtin(number)}" for number in range(len(captions))]


def labels(resolver, **body):
    return printing.run(resolver, "labels", **{"namespace": "gs1"} | body)


def index_of(job):
    archive = zipfile.ZipFile(io.BytesIO(job["content"]))
    return list(csv.DictReader(io.StringIO(archive.read("index.csv").decode("utf-8-sig"))))


def listed(resolver, **body):
    return [row["url"] for row in index_of(labels(resolver, format="svg", **body))]


def characters(job):
    """Each of the first page's, with its left, bottom, right and top in millimetres."""
    text = printing.pages(job["content"])[0].get_textpage()
    return [
        (text.get_text_range(n, 1), *(length * MM for length in text.get_charbox(n)))
        for n in range(text.count_chars())
    ]


def left_edges(job):
    return {character: left for character, left, *_ in reversed(characters(job))}


@pytest.mark.parametrize(
    ("paper", "size", "grid", "symbology", "kind", "modules"),
    [
        ("a4", (210, 297), A4, "qr", "QRCode", 29),
        ("letter", (215.9, 279.4), LETTER, "datamatrix", "DataMatrix", 22),
    ],
)
def test_every_code_on_the_sheets_is_read_at_its_size(
    shop, monkeypatch, paper, size, grid, symbology, kind, modules
):
    monkeypatch.setattr(labels_job, "CHUNK_RECORDS", 7)
    urls = stocked(shop, (CAPTIONS * 4)[:32])
    job = labels(shop, paper=paper, symbology=symbology)
    assert (job["included"], job["problems"], job["warnings"]) == (32, [], [])
    pages = printing.pages(job["content"])
    assert [tuple(round(n * MM, 1) for n in page.get_size()) for page in pages] == [size] * 2
    codes = [code for page in pages for code in printing.codes_on(page, *grid)]
    assert [(code.text, code.format) for code in codes] == [(url, kind) for url in urls]
    assert all(code.side == pytest.approx(modules * 0.495, abs=0.2) for code in codes)
    text = " ".join(pages[0].get_textpage().get_text_range().split())
    assert all(caption in text for caption in [*CAPTIONS[:3], *CAPTIONS[4:7], "…"])
    assert f"(01) {gtin(0)}" in text


def test_text_keeps_within_its_label_and_clear_of_the_quiet_zone(shop):
    shop.register(f"{G}/21/{'W' * 20}", itemDescription="زيت " + "Wide words " * 40)
    job = labels(shop, quietZone=8)
    (code,) = printing.codes_in(printing.rendered(printing.pages(job["content"])[0]))
    inked = [box for character, *box in characters(job) if character.strip() and box[1] > 20]
    assert code.x - 8 * 0.495 > 7.2
    assert min(left for left, *_ in inked) > code.x + code.side + 8 * 0.495
    assert max(right for _, _, right, _ in inked) < 7.2 + 63.5
    assert 15.15 < 297 - max(b[3] for b in inked) < 297 - min(b[1] for b in inked) < 15.15 + 38.1
    assert "".join(c for c, *_ in characters(job) if c.strip()).count("W" * 20) == 1
    assert all(top - bottom >= 2 for c, _, bottom, _, top in characters(job)[-200:] if c == "7")


@pytest.mark.parametrize(
    ("caption", "from_the_left"),
    [("ورد 7 X", "X7درو"), ("X ورد 7 Y", "X7دروY")],
)
def test_arabic_runs_from_right_to_left(shop, caption, from_the_left):
    shop.add_scheme()
    shop.register("/herd/name/k", itemDescription=caption)
    edges = left_edges(labels(shop, namespace="herd"))
    assert "".join(sorted(from_the_left, key=edges.get)) == from_the_left


def test_arabic_letters_join_with_vowel_marks_or_without(shop):
    def width(caption):
        shop.register(G, itemDescription=caption)
        page = printing.rendered(printing.pages(labels(shop)["content"])[0])
        left, _, right, _ = page.crop((330, 180, 830, 400)).point(lambda v: v < 128).getbbox()
        return right - left

    apart, joined = width("س\u200cس\u200cس\u200cس"), width("سسسس")
    assert joined < 0.85 * apart
    assert width("سَسَسَس") == pytest.approx(joined, abs=2)


def test_a_character_that_no_font_has_is_reported(shop):
    urls = stocked(shop, ["Tea", "Olive \U0001fad2\ufe0f \u202eoil\n"])
    job = labels(shop)
    (problem,) = job["problems"]
    assert f"{gtin(1)}': no font has U+1FAD2 OLIVE." in problem["message"]
    page = printing.pages(job["content"])[0]
    assert "Olive \ufffd oil" in page.get_textpage().get_text_range()
    assert [code.text for code in printing.codes_on(page, *A4)] == urls


def test_larger_modules_take_larger_labels(shop):
    urls = stocked(shop, ["Tea"] * 3)
    job = labels(shop, moduleSize=0.99, errorCorrection="H", copies=3, outlines=True)
    first, second = (
        printing.codes_in(printing.rendered(p)) for p in printing.pages(job["content"])
    )
    assert (len(first), len(second)) == (8, 1)
    assert [code.text for code in first + second] == sorted(urls * 3)
    assert (first[0].level, first[0].side) == ("H", pytest.approx(33 * 0.99, abs=0.2))
    crowded = labels(shop, moduleSize=0.99, perSheet=21)
    assert (crowded["status"], crowded["content"]) == ("failed", None)
    assert "36.6 mm" in crowded["message"]


def test_an_archive_has_a_file_for_each_code_and_an_index(herd):
    keys = ["a%2Fb", "A_b", "..", "=1+1", "NUL", "日本"]
    for key in keys:
        herd.register(f"/herd/name/{key}", itemDescription="=cmd()")
    job = labels(herd, namespace="herd", format="png", moduleSize=0.5)
    archive, index = zipfile.ZipFile(io.BytesIO(job["content"])), index_of(job)
    names = [row["file"] for row in index]
    assert sorted(archive.namelist()) == sorted([*names, "index.csv"])
    assert len({name.lower() for name in names}) == len(keys)
    assert all(re.fullmatch(r"(?!nul\.)[a-z0-9][\w~.-]*\.png", n.lower(), re.ASCII) for n in names)
    for row in index:
        (code,) = printing.codes_in(archive.read(row["file"]))
        assert code.text == row["url"]
        assert float(row["sizeMm"]) == int(row["modules"]) * 0.5
        assert not any(cell.startswith("=") for cell in row.values())
    assert all(herd.target(r["url"]) == "page" for r in index if r["identificationKey"] != "..")


def test_the_short_form_is_for_the_default_namespace(shop):
    shop.install("gs1", "brand")
    shop.register(G), shop.register(f"/brand{G}")
    assert listed(shop) == [BASE + G]
    assert listed(shop, short=False) == [f"{BASE}/gs1{G}"]
    assert listed(shop, namespace="brand") == [f"{BASE}/brand{G}"]


def test_a_search_or_a_span_chooses_the_records(shop):
    urls = stocked(shop, ["Green tea", "Coffee", "Thé vert, tea", "Milk"])
    assert listed(shop, q="TEA") == [urls[0], urls[2]]
    shop.register(f"/01/{gtin(3)}", itemDescription="Milk tea")
    assert listed(shop, q="tea", offset=1) == [urls[2], urls[3]]
    assert listed(shop, offset=1, limit=2) == urls[1:3]
    assert "No record matches" in labels(shop, q="cocoa")["message"]


def test_deleted_moved_and_withdrawn_records_are_left_out_unless_named(shop):
    urls = stocked(shop, ["Tea"] * 4)
    names = [address(key=gtin(number)) for number in range(3)]
    checked(shop.root.delete("/admin/records", params=names[0]))
    checked(shop.root.post("/admin/records/withdraw", params=names[1], json={}))
    move = {"identificationKey": GTIN}
    checked(shop.root.post("/admin/records/move", params=names[2], json=move))
    assert listed(shop) == listed(shop, q="tea") == [urls[3], BASE + G]
    assert labels(shop, format="svg")["skipped"] == 3
    assert listed(shop, state="withdrawn") == [urls[1]]
    for name, url, end in zip(names, urls, ["deleted", "withdrawn", "moved"], strict=False):
        job = labels(shop, format="svg", **name)
        assert [row["url"] for row in index_of(job)] == [url]
        assert job["problems"][0]["message"].endswith(f"has been {end}.")


def test_labels_keep_to_the_scope(shop):
    own = stocked(shop, ["Tea"])
    other = gtin(1, "9521111")
    shop.register(f"/01/{other}", itemDescription="Tea")
    key = shop.issue_key("gs1", keyPrefixes=["9529876"], readOnly=True)["key"]
    assert listed(shop, key=key) == listed(shop, key=key, q="tea") == own
    assert printing.start(shop, "labels", key, **address(key=other)).status_code == 403
    everyones = labels(shop, format="svg")
    assert (
        shop.public.get("/admin/jobs", headers={"Authorization": f"Bearer {key}"}).text.count(
            everyones["id"]
        )
        == 0
    )


def test_too_many_records_are_refused_with_advice(shop, monkeypatch):
    monkeypatch.setattr(selection, "MAX_ON_SHEETS", 4)
    stocked(shop, ["Tea"] * 3)
    assert "at most 2 records" in labels(shop, copies=2)["message"]
    assert labels(shop, copies=2, limit=2)["included"] == 2


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"query": "tea"}, "query"),
        ({"moduleSize": 0}, "moduleSize"),
        ({"moduleSize": "nan"}, "moduleSize"),
        ({"quietZone": -1}, "quietZone"),
        ({"symbology": "datamatrix", "errorCorrection": "H"}, "errorCorrection"),
        ({"perSheet": 30}, "perSheet"),
        ({"state": "asleep"}, "state"),
        ({"identificationKey": GTIN}, "identificationKeyType"),
        ({"qualifierPath": "/10/A"}, "identificationKey"),
        (address() | {"q": "tea"}, "q"),
    ],
)
def test_bad_options_start_no_job(shop, body, field):
    assert field in faults(printing.start(shop, "labels", **{"namespace": "gs1"} | body))
    assert shop.root.get("/admin/jobs").json()["jobs"] == []


@pytest.mark.parametrize(
    ("base", "reason"),
    [
        ("http://127.0.0.1:3000", "only this machine"),
        ("https://[::1]", "only this machine"),
        ("https://localhost", "only this machine"),
        ("https://192.0.2.7", "machine's number"),
        ("https://printer.local", "your own network"),
        ("https://abc.execute-api.eu-west-1.amazonaws.com/live", "AWS gave"),
        ("https://d111.cloudfront.net", "AWS gave"),
        ("http://id.example.org", "not HTTPS"),
    ],
)
def test_a_url_that_will_not_last_gets_a_warning(base, reason):
    (warning,) = printed_urls.warnings(base)
    assert reason in warning


def test_the_warning_comes_before_the_job_and_with_it(tmp_path):
    with Resolver.embedded(tmp_path, resolver_domain="http://localhost:3000") as local:
        local.install("gs1")
        local.register(G)
        choices = models.LabelChoices.model_validate(local.root.get("/admin/labels/options").json())
        assert len(choices.warnings) == 1
        assert labels(local, format="eps")["warnings"] == choices.warnings


def test_the_command_makes_sheets_and_archives(shop, tmp_path):
    urls = stocked(shop, ["Tea", "Coffee \u05d0"])
    sheet, archive = tmp_path / "labels.pdf", tmp_path / "codes.zip"
    result = shop.idr("labels", "--namespace", "gs1", "--paper", "letter", "-o", sheet)
    assert (result.exit_code, result.stdout) == (0, f"{sheet}: 2 codes.\n")
    assert "Warning" in result.stderr
    assert "HEBREW LETTER ALEF" in result.stderr
    (page,) = printing.pages(sheet.read_bytes())
    assert [code.text for code in printing.codes_on(page, *LETTER)] == urls
    for choice in (["--namespace", "gs1", "--query", "tea"], [f"(01){gtin(0)}"]):
        assert shop.idr("labels", *choice, "--format", "eps", "-o", archive).exit_code == 0
        assert zipfile.ZipFile(archive).namelist() == [f"{gtin(0)}.eps", "index.csv"]
    kept = sheet.read_bytes()
    assert shop.idr("labels", "--namespace", "gs1", "--query", "cocoa", "-o", sheet).exit_code
    assert sheet.read_bytes() == kept
    assert shop.idr("labels", "--namespace", "gs1", "-o", tmp_path / "labels.doc").exit_code == 2


def test_a_folded_key_is_printed_as_it_was_registered(resolver):
    resolver.install("ark")
    resolver.register("/ark/ark/99999%2Ffk4-abc")
    (url,) = listed(resolver, namespace="ark")
    assert url == f"{BASE}/ark:99999/fk4-abc"
    assert resolver.target(url) == "page"


def test_inactive_and_recalled_records_are_skipped_and_named(shop):
    shop.register(G)
    shop.register(f"/01/{gtin(1)}", active=False)
    shop.register(f"{G}/10/A")
    shop.register(f"{G}/10/B", link("recall", "gs1:recallStatus"))
    shop.register(f"{G}/10/C")
    checked(act(shop, "recall", targetUrl="https://example.org/notice", lots=["a"]))
    job = labels(shop, format="svg")
    assert [row["url"] for row in index_of(job)] == [BASE + G, f"{BASE}{G}/10/C"]
    assert [problem["message"] for problem in job["problems"]] == [
        f"Skipped: /gs1/01/{gtin(1)} is inactive.",
        f"Skipped: /gs1{G}/10/A has been recalled.",
        f"Skipped: /gs1{G}/10/B has been recalled.",
    ]


def test_labels_are_in_order_of_number_with_each_lot_after_its_product(shop):
    shop.install("museum")
    keys = ["1950.2.1", "1950.19.1", *(f"A-{number}" for number in range(1, 13))]
    for key in keys:
        shop.register(f"/museum/accession/{key}", link("a", "describedby"))
    assert listed(shop, namespace="museum") == [f"{BASE}/museum/accession/{key}" for key in keys]
    paths = [G, f"{G}/10/L2", f"{G}/10/L10"]
    for path in paths:
        shop.register(path)
    assert listed(shop) == [BASE + path for path in paths]
