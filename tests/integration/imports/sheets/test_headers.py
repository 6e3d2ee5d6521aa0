"""Recognising column headers as people write them, and reporting what each column became."""

import json

import pytest

from tests.support.resolver import counts
from tests.support.samples import gtin, url
from tests.support.sheets import A, B, links, said, text, uses

LOTS = "Lot No.|Lot #|LotNo|lot_code|Batch ID|Batch/Lot Number|Charge|Chargen-Nr.|Chargennummer"
LOTS += "|Los-Nr.|N° de lot|Numéro de lot|Nº Lote|Número do lote|N. lotto|Partijnummer|AI 10"
SERIALS = "Serial No.|S/N|Seriennummer|N° de série|Número de serie|Numero di serie|Serienummer"
INVENTORY = "Inventarnummer|Inv.-Nr.|Accession No.|Acc. #|N° d'inventaire|Número de inventario"
INVENTORY += "|Numero d'inventario|Inventarisnummer|Objectnummer|Número de inventário|Object No"


@pytest.mark.parametrize(
    ("name", "ai"), [*((n, 10) for n in LOTS.split("|")), *((n, 21) for n in SERIALS.split("|"))]
)
def test_a_recall_lands_on_its_lot_and_the_product_keeps_its_page(shop, name, ai):
    shop.import_file(text("GTIN,URL", f"{A},@kettle"))
    report = shop.import_file(text(f"GTIN,{name},URL", f"{A},L1,@recall"), "--mode", "replace")
    assert (shop.target(f"/01/{A}"), shop.target(f"/01/{A}/{ai}/L1")) == ("kettle", "recall")
    said(report)


@pytest.mark.parametrize(
    ("header", "language", "no"),
    [
        ("EAN Code;Batch No;Product Name;Web Address;Language Code;Enabled", "German", "No"),
        ("EAN;Charge;Bezeichnung;Link;Sprache;Aktiv", "Deutsch", "nein"),
        ("Code-barres;Lot;Désignation;Lien;Langue;Actif", "allemand", "FAUX"),
        ("Código de barras;Lote;Título;Enlace;Idioma;Activo", "Alemán", "falso"),
        ("Codice a barre;Lotto;Titolo;Collegamento;Lingua;Attivo", "tedesco", "no"),
        ("Streepjescode;Partij;Productnaam;Koppeling;Taal;Actief", "ger", "nee"),
        ("Código EAN;Lote;Nome do produto;Ligação;Língua;Ativo", "DEU", "Não"),
    ],
)
def test_seven_languages(shop, header, language, no):
    report = shop.import_file(text(header, f"{A};L1;Größe;@a;{language};{no}"))
    assert list(uses(report).values()) == ["key", "lot", "title", "url", "hreflang", "active"]
    assert links(shop) == {f"{A}/10/L1": ["a de off"]}
    said(report)


@pytest.mark.parametrize("name", INVENTORY.split("|"))
def test_the_inventory_number_is_the_key_and_not_the_databases_id(city, name):
    report = city.import_file(text(f"id,Local,{name},URL", "4825,Hall,1998.1.72,@o"))
    assert city.target("/city/accession/1998.1.72") == "o"
    assert uses(report) == {"id": None, "Local": None, name: "key", "URL": "url"}


def test_an_id_beside_a_number_that_we_do_not_know_is_warned_of(city):
    report = city.import_file(text("id,Stock No.,URL", "1,X.2,@o"), "--key-type", "local")
    said(report, ("Stock No.", "looks like the key"))


@pytest.mark.parametrize("beside", ["id", "SKU", "Code", "Key", "Barcode", "SSCC", "Artikelnummer"])
def test_a_column_of_valid_gtins_is_the_key_whatever_stands_beside_it(shop, beside):
    shop.import_file(text(f"{beside},Pack,URL", f"K-1,{A[1:]},@a", f"K-2,{B[1:]},@b"))
    assert links(shop) == {A: ["a"], B: ["b"]}


def test_spoilt_gtins_do_not_hand_the_key_to_the_case_beside_them(shop):
    report = shop.import_file(text("GTIN,Outer,URL", f"9.52988E+12,{B},@a"))
    said(report, (2, "scientific notation"), ("Outer", "looks like the key"))
    assert links(shop) == {}


def test_an_empty_gtin_column_gives_way_only_with_a_warning(shop):
    said(shop.import_file(text("GTIN,Outer,URL", f",{B},@a")), ("Outer", "though 'GTIN'"))


def test_two_columns_of_gtins_need_a_choice(shop):
    table = text("Unit,Outer,URL", f"{A},{B},@a")
    assert "'Unit' and 'Outer' could each be the key" in shop.import_file(table)["message"]
    said(shop.import_file(table, "--map", "key=Unit"))
    assert links(shop) == {A: ["a"]}


def test_a_gln_is_not_taken_for_a_gtin(shop):
    shop.import_file(text("GLN,URL", f"{A[1:]},@depot"))
    assert shop.target(f"/414/{A[1:]}") == "depot"


@pytest.mark.parametrize(
    ("name", "value", "likeness"),
    [
        ("Recalled lots", "L1", "a qualifier"),
        ("Serial from", "1", "a qualifier"),
        ("Variant", "V1", "a qualifier"),
        ("Label language", "x", "a language"),
        ("Store view", "fr_FR", "a language"),
        ("Market", "CH", "the country"),
        ("Status", "draft", "an on/off switch"),
        ("Freigabe", "nein", "an on/off switch"),
        ("Type", "recall", "a link type"),
        ("Old site", url("old"), "holds addresses"),
        ("Old URL (fr)", url("old"), "holds addresses"),
    ],
)
@pytest.mark.parametrize("empty_rows", [0, 250])
def test_an_ignored_column_that_could_matter_is_warned_of(shop, name, value, likeness, empty_rows):
    plain = (f"{gtin(n + 10)},@p," for n in range(empty_rows))
    table = text(f"GTIN,URL,{name}", *plain, f"{A},@a,{value}")
    report = shop.import_file(table, "--dry-run")
    said(report, (name, likeness))
    assert uses(report)[name] is None


def test_other_columns_are_only_listed(shop):
    table = text("GTIN,URL,Price,Size,Is Organic,Lot 2", f"{A},@a,1,S,yes,")
    report = shop.import_file(table)
    said(report)
    line = "Columns: GTIN = key; URL = url. Ignored: Price; Size; Is Organic; Lot 2.\n"
    assert line in report["output"]
    assert report["columns"][:1] == [{"name": "GTIN", "use": "key"}]


def test_a_warned_column_can_be_mapped_or_switched_off(shop):
    table = text("GTIN,URL,Status", f"{A},@a,draft")
    said(shop.import_file(table, "--map", "active=", "--dry-run"))
    said(shop.import_file(table, "--map", "active=Status"))
    assert links(shop) == {A: ["a off"]}


@pytest.mark.parametrize(
    ("cell", "tags"),
    [
        *[("English", "en"), ("fre", "fr"), ("Français", "fr"), ("日本語", "ja")],
        *[("French (Canada)", "fr-CA"), ("Brazilian Portuguese", "pt-BR"), ("eng_GB", "en-GB")],
        *[("Chinese (Traditional)", "zh-Hant"), ("English (UK)", "en-GB"), ("English (en)", "en")],
        *[("English / French", "en fr"), ("en fr", "en fr"), ("es-419", "es-419")],
    ],
)
def test_languages_by_name_or_code(shop, cell, tags):
    said(shop.import_file(text("GTIN,URL,Language", f"{A},@a,{cell}")))
    assert links(shop) == {A: [f"a {tags}"]}


@pytest.mark.parametrize("code", ["UK", "jp", "all"])
def test_a_country_in_place_of_a_language_is_warned_of(shop, code):
    said(shop.import_file(text("GTIN,URL,Language", f"{A},@a,{code}")), (2, "may be a country"))


def test_the_language_of_an_object_is_not_its_pages(city):
    table = text("Accession Number,Language,Context,URL", "1,Latin,Burial 4,@a", "2,,Pit 7,@b")
    report = city.import_file(table, "--dry-run")
    way_out = "leave it out (--map language=)"
    said(report, (2, way_out), ("Language", way_out), ("Context", "(--map context=)"))
    said(city.import_file(table, "--map", "language=", "--map", "context="))
    assert links(city) == {"1": ["a"], "2": ["b"]}


@pytest.mark.parametrize(
    ("cell", "link_type"),
    [
        *[(c, "gs1:pip") for c in ("PIP", "GS1:PIP", "Product information page", "Fiche produit")],
        *[(c, "gs1:pip") for c in ("https://gs1.org/voc/pip", "https://www.gs1.org/voc/pip")],
        *[(c, "gs1:instructions") for c in ("gs1:Instructions", "How to use it", "Anleitung")],
        *[("RECALLSTATUS", "gs1:recallStatus"), ("Safety information", "gs1:safetyInfo")],
        *[("DPP", "untp:dpp"), ("DescribedBy", "describedby"), ("help", "help")],
    ],
)
def test_link_types_in_any_case_or_by_title(shop, cell, link_type):
    said(shop.import_file(text("GTIN,URL,Link Type", f"{A},@a,{cell}")))
    assert shop.stored(f"gs1/01/{A}.json")["responses"][0]["linkType"] == link_type


def test_a_schemes_own_link_type_by_its_title(resolver):
    resolver.add_scheme(linkTypes={"vet": {"title": "Vet record", "description": "Treatments"}})
    resolver.import_file(text("name,URL,Link type,Vet record (fr)", "A,@a,VET RECORD,@b"))
    assert links(resolver) == {"A": ["a herd:vet", "b herd:vet fr"]}


def test_a_collections_short_words_are_no_codes(city):
    report = city.import_file(text("Accession Number,Language,Context,URL", "1,lat,Pit,@a"))
    said(report, ("Language", "describes the item"), ("Context", "describes the item"))


def test_a_table_with_no_header_loses_no_row(shop):
    report = shop.import_file(text(f"{A},Kettle,@a", f"{B},Rug,@b"))
    assert links(shop) == {A: ["a"], B: ["b"]}
    assert uses(report) == {"Column 1": "key", "Column 2": None, "Column 3": "url"}


def test_a_name_that_fits_loses_to_the_column_with_the_urls(shop):
    shop.import_file(text("GTIN,Destination,Page", f"{A},France,@a"))
    assert links(shop) == {A: ["a"]}


def test_urls_under_a_name_that_we_do_not_know_are_not_guessed_at(shop):
    report = shop.import_file(text("GTIN,Supplier portal", f"{A},@a"))
    assert "No column holds the url" in report["message"]
    assert uses(report) == {"GTIN": "key", "Supplier portal": None}


def test_nested_json_is_columns_and_never_a_dicts_text(shop):
    objects = [
        {"gtin": A, "url": {"en": url("en"), "fr": url("fr")}, "title": {"en": "K", "fr": "B"}},
        {"gtin": B, "url": [url("a"), url("b")]},
        {"gtin": gtin(3), "url": url("c"), "title": [{"en": "K"}]},
        {"gtin": [A, B], "url": url("d")},
    ]
    report = shop.import_file(json.dumps(objects), name="a.json")
    said(report, (2, "2 addresses"), (2, "tied"), (3, "holds objects"), (4, "holds 2 values"))
    assert links(shop) == {A: ["en en", "fr fr"], B: ["a", "b"]}
    assert [link["title"] for link in shop.stored(f"gs1/01/{A}.json")["responses"]] == ["K", "B"]


@pytest.mark.parametrize("wrap", [lambda context: [context], lambda context: context])
def test_a_linkset_without_its_wrapper(shop, wrap):
    context = {"anchor": f"https://id.example/01/{A}", "gs1:pip": [{"href": url("a")}]}
    assert counts(shop.import_file(json.dumps(wrap(context)), name="a.json")) == {"created": 1}
    assert links(shop) == {A: ["a"]}
