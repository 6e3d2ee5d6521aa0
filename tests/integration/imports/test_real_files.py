"""Real files import and resolve: the Met's, Open Food Facts', Resolver CE's and GS1's linksets."""

import csv
import json
from urllib.parse import quote

import pytest

from tests.support.resolver import counts, hrefs
from tests.support.samples import VOC

RISOTTO, COMPOUND = "/01/09506000134352", "/01/09506000134376"
SITE = "https://dalgiardino.com"


def rows(path, **options):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, **options))


def test_the_met(resolver, fixtures):
    path = fixtures / "catalogues/met-highlights.csv"
    resolver.install("museum", "met")
    report = resolver.import_file(path, "--key-type", "accession")
    assert (counts(report), report["exit"]) == ({"created": 1500}, 0)
    assert [problem["row"] for problem in report["problems"]] == [547, 1301]
    first = {row["Object Number"]: row["Link Resource"] for row in reversed(rows(path))}
    for key, page in first.items():
        assert resolver.location(f"/met/accession/{quote(key, safe='')}") == page


def test_open_food_facts(shop, fixtures):
    path = fixtures / "catalogues/openfoodfacts-products.csv"
    report = shop.import_file(path, "--key-type", "gtin")
    by_row = {problem["row"]: problem["message"] for problem in report["problems"]}
    pictures = [problem["column"] for problem in report["problems"] if problem["row"] is None]
    assert counts(report) == {"created": 703, "refused": 97}
    assert (len(pictures), all(name.startswith("image_") for name in pictures)) == (8, True)
    kinds = ("lost leading zeros", "read as a UPC-E", "As a UPC-E it would", "check digit should")
    assert [sum(kind in message for message in by_row.values()) for kind in kinds] == [
        1,
        78,
        92,
        74,
    ]
    for number, row in enumerate(rows(path, delimiter="\t", quoting=csv.QUOTE_NONE), 2):
        message = by_row.get(number, "")
        if "is not a valid" not in message:
            key = message[-14:] if "read as a UPC-E" in message else row["code"].zfill(14)
            assert shop.location(f"/01/{key}") == row["url"]


@pytest.mark.parametrize(
    ("name", "scan", "target"),
    [
        (
            "data_entry_v2_format.json",
            f"{RISOTTO}?linkType=gs1:recipeInfo&language=ja",
            "/mushroom-squash-risotto/index.html.ja",
        ),
        ("v2-resolverdata.csv", RISOTTO, "/risotto-rice-with-mushrooms/"),
        ("v2-DalGiardino.xlsx", RISOTTO, "/where-to-buy/"),
        (
            "data_entry_v3_format.json",
            f"{COMPOUND}/21/A1",
            "/medicinal-compound/pil.html?serial=A1",
        ),
        ("test_01_09506000134352.json", RISOTTO, "/about/?"),
        ("test_01_09506000134376.json", f"{COMPOUND}/10/L", "/medicinal-compound/pil.html?lot=L"),
        (
            "test_01_09506000134376.json",
            f"{COMPOUND}/10/L/21/S",
            "/medicinal-compound/pil.html?serial=S",
        ),
        (
            "test_8004_095060001343.json",
            "/8004/095060001343X9",
            "/medicinal-compound/assets?giai=095060001343X9",
        ),
        (
            "test_8004_0950600013430000001.json",
            "/8004/0950600013430000001",
            "/medicinal-compound/assets/8004/",
        ),
    ],
)
def test_resolver_ce_samples(shop, fixtures, name, scan, target):
    path = fixtures / "standards/resolver-ce" / name
    report = shop.import_file(path)
    assert report["exit"] == 0, report["output"]
    assert shop.location(scan).startswith(SITE + target)
    assert counts(shop.import_file(path)) == {"unchanged": report["rows"]}


def test_every_sheet_of_resolver_ces_workbook_is_read(shop, fixtures):
    shop.import_file(fixtures / "standards/resolver-ce/v2-DalGiardino.xlsx")
    assert "plymouth" in shop.location("/414/5055208414475?linkType=gs1:pip")
    assert "/de/" in shop.location("/8003/0426021063111198765?linkType=gs1:pip&language=de")
    assert shop.location(f"{RISOTTO}/10/ABC?linkType=gs1:traceability")


@pytest.mark.parametrize("name", ["modelLinkset.json", "valid-gs1-example.json"])
def test_gs1s_linksets(shop, fixtures, name):
    path = fixtures / "standards/linksets" / name
    report = shop.import_file(path)
    assert report["exit"] == 0, report["output"]
    for context in json.loads(path.read_text())["linkset"]:
        ours = shop.linkset("/01/" + context["anchor"].partition("/01/")[2])[0]
        for relation, targets in context.items():
            if isinstance(targets, list) and not relation.endswith("Multi"):
                name = VOC + relation.rpartition("/")[2] if "/" in relation else relation
                assert set(hrefs(ours, name)) >= {target["href"] for target in targets}
