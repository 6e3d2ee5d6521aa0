"""Where shops and catalogues keep their titles."""

import json

import pytest

from tests.support.samples import url
from tests.support.sheets import A, B, C, said, text, uses


def titles(resolver):
    keys = resolver.store.keys("gs1/")
    return [link["title"] for key in keys for link in resolver.stored(key)["responses"]]


TABLES = {
    "the first that is there": (
        ["code,product_name_ar,product_name_en,link", f"{A},,Kettle,@a", f"{B},غلاية,Pot,@b"],
        ["Kettle", "غلاية"],
    ),
    "an empty plain column": (
        ["code,product_name,generic_name_fr,product_name_fr,url", f"{A},,Boisson,Thé vert,@a"],
        ["Thé vert"],
    ),
    "a generic name": (["code,generic_name,product_name_fr,url", f"{A},Drink,Thé,@a"], ["Thé"]),
    "a lesser name": (
        ["GTIN,Object Name,Title,URL", f"{A},Coin,,@a", f"{B},Jug,The Blue Jug,@b"],
        ["Coin", "The Blue Jug"],
    ),
    "the language of the column": (
        ["GTIN,Name (de),Name (fr),URL (fr-CA),URL (it)", f"{A},Kessel,Bouilloire,@a,@b"],
        ["Bouilloire", "Kessel"],
    ),
    "the language of the row": (
        ["GTIN,lang,Produktname de,item_name_fr,URL", f"{A},fr,Tee,Thé,@a", f"{B},de,Tee,Thé,@b"],
        ["Thé", "Tee"],
    ),
    "a stand-in": (["GTIN,name-de_DE,name-en_US,URL", f"{A},n/a,Kettle,@a"], ["Kettle"]),
    "a long stand-in": (["GTIN,Title,Title en,URL", f"{A},unknown,Kettle,@a"], ["Kettle"]),
    "a column that is always empty": (["GTIN,Title,Name,URL", f"{A},,Kettle,@a"], ["Kettle"]),
    "a name that is somebody's": (
        ["GTIN,Title,Name,URL", f"{A},,Unknown potter,@a", f"{B},Jug,Potter,@b"],
        [A, "Jug"],
    ),
    "a product's first row": (
        ["Handle,Title,Barcode,URL", f"k,Kettle,{A},@a", f"k,,{B},@b", f"rug,,{C},@c"],
        ["Kettle", "Kettle", C],
    ),
    "a sorted shop": (
        ["Handle,Title,Barcode,URL", f"k,Kettle,{A},@a", f"rug,Rug,{B},@b", f"k,,{C},@c"],
        ["Kettle", "Rug", "Kettle"],
    ),
    **{
        name: ([f"GTIN,{name},URL", f"{A},Kettle,@a"], ["Kettle"])
        for name in ("translations.DEFAULT.name", "name-en_US-ecommerce", "title.rendered")
    },
    "Dublin Core": (["GTIN,dc.title[en_US],URL", f"{A},Kettle,@a"], ["Kettle"]),
    "WordPress": (["GTIN,post_title,URL", f"{A},Kettle,@a"], ["Kettle"]),
}


@pytest.mark.parametrize(("lines", "expected"), TABLES.values(), ids=TABLES)
def test_a_title_is_found(shop, lines, expected):
    said(shop.import_file(text(*lines)))
    assert titles(shop) == expected


def test_a_title_in_json_is_found(shop):
    row = {"gtin": A, "url": url("a"), "title": {"ar": None, "en": "Kettle"}}
    shop.import_file(json.dumps([row]), name="a.json")
    assert titles(shop) == ["Kettle"]


def test_a_mapped_column_is_the_only_one(shop):
    table = text("GTIN,Shelf,Title,Name (en),URL", f"{A},,Kettle,Kettle,@a")
    report = shop.import_file(table, "--map", "title=Shelf")
    assert (titles(shop), uses(report)["Title"], uses(report)["Name (en)"]) == ([A], None, None)


def test_an_update_mends_a_title_and_keeps_one_whose_own_cell_is_empty(shop):
    shop.import_file(text("GTIN,URL", f"{A},@a"))
    shop.import_file(text("GTIN,Name (ar),Name (en),URL", f"{A},,Kettle,@a"), "--mode", "update")
    header = "GTIN,Title (en),Title (fr),URL (fr)"
    shop.import_file(text(header, f"{B},Rug,Tapis,@b"))
    shop.import_file(text(header, f"{B},Rug,,@b2", f"{C},Mat,,@c"), "--mode", "update")
    assert titles(shop) == ["Kettle", "Tapis", "Mat"]
