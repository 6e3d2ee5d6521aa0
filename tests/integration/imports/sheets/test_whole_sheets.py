"""Whole sheets as packaging managers and registrars keep them, with every link and problem."""

import json

import pytest

from tests.support.samples import url
from tests.support.sheets import A, B, Cell, Sheet, links, ods, said, text, xls, xlsx, zipped

a, b, c = (url(name) for name in "abc")

# By name: the file, its flags, the links by record, and the problems.
PACKAGING = {
    "an artwork tracker under a banner": (
        xlsx(
            Sheet(
                [
                    ["Artwork tracker, spring"],
                    ["Shared folder:", url("folder")],
                    [],
                    ["No.", "SKU", "EAN-13", "Product name", "Landing page", "Approved"],
                    [1, "K-1", Cell(int(A), "0"), "Kettle", Cell("view", link=a), "Y"],
                    [2, "K-2", Cell(int(B), "0"), "Rug", "TBC", "N"],
                    ["Total", None, 2],
                ],
                merged=("A1:F1",),
            )
        ),
        [],
        {A: ["a"]},
        [("Approved", "on/off"), (6, "'TBC' is not"), (7, "totals")],
    ),
    "a German ERP's export": (
        text(
            "Art.-Nr.;EAN-Code;Artikelbezeichnung;Chargen-Nr.;MHD;Ziel-URL;Gesperrt",
            f"4711;{A[1:]};Müsli, süß;L-0042;31.12.2027;www.example.org/a;nein",
        ).encode("cp1252"),
        [],
        {f"{A}/10/L-0042": ["https://www.example.org/a"]},
        [(None, "Windows-1252"), ("Gesperrt", "on/off"), (2, "no https://")],
    ),
    "a recall list, with a product merged over its lots": (
        ods(
            Sheet(
                [
                    ["Code EAN", "N° de lot", "Rappel (FR)", "Rappel (NL)"],
                    [A, Cell(701, "0000", "0701"), a, b],
                    [None, "L2, L3", None, None],
                    [None, "tous", c],
                ],
                merged=("A2:A4", "C2:C3"),
            )
        ),
        [],
        {f"{A}/10/0701": ["a gs1:recallStatus fr", "b gs1:recallStatus nl"]},
        [(3, "not a valid lot"), (4, "stands in for")],
    ),
    "Shopify": (
        text(
            "Handle,Title,Option1 Value,Variant SKU,Variant Barcode,Image Src,Status",
            f"kettle,Kettle,Red,K-1,'{A[1:]},@k.jpg,active",
            f"kettle,,Blue,K-2,'{B[1:]},,",
            "kettle,,,,,@k2.jpg,",
        ),
        ["--url-template", url("products/{Handle}")],
        {A: ["products/kettle"], B: ["products/kettle"]},
        [("Image Src", "addresses"), ("Status", "on/off"), (4, "no key and no URL")],
    ),
    "WooCommerce": (
        text(
            'ID,Type,SKU,"GTIN, UPC, EAN, or ISBN",Name,Published,Images,External URL',
            f'17,external,K-1,{A[1:]},Kettle,1,"@1.jpg, @2.jpg",@a',
        ),
        [],
        {A: ["a"]},
        [("Published", "on/off"), ("Images", "addresses")],
    ),
    "a merchant feed": (
        text(
            "id\ttitle\tdescription\tlink\tmobile_link\tgtin\tcontent_language",
            f"K1\tKettle\t{'Long. ' * 900}\t@a\t@m\t{A[1:]}\ten",
        ),
        [],
        {A: ["a en"]},
        [("mobile_link", "addresses"), (2, "was cut")],
    ),
    "a link shortener's export": (
        text("id,slashtag,shortUrl,destination,clicks", f"f00d,{A[1:]},sho.example/{A[1:]},@a,17"),
        [],
        {A: ["a"]},
        [("shortUrl", "addresses")],
    ),
    "a sheet for each language": (
        xls(*(Sheet([["GTIN", "URL"], [A, url(n)]], n) for n in ("English", "French"))),
        [],
        {A: ["English", "French"]},
        [("English", "name says en"), ("French", "name says fr"), (2, "tied")],
    ),
    "two exports pasted together, with headings": (
        text("UPC,URL", "Kitchen,", f"{A},@a", "", "UPC,URL", "04252614,@b", ",@c"),
        [],
        {A: ["a"], "00042100005264": ["b"]},
        [(2, "not a valid"), (5, "repeats the header"), (6, "UPC-E"), (7, "required")],
    ),
    "units and cases, with last year's pages": (
        text("GTIN,GTIN (case),URL (old),URL", f"{A},{B},@old,@a"),
        [],
        {A: ["a"]},
        [("GTIN (case)", "the key"), ("URL (old)", "addresses")],
    ),
    "a page for each market": (
        text("Barcode,URL (UK),URL (FR),URL (US)", f"{A},@a,@b,@c"),
        ["--link", "URL (US)=en-US"],
        {A: ["a", "b fr", "c en-US"]},
        [("URL (UK)", "names none")],
    ),
    "a Spanish list with lookups, zipped": (
        zipped({"enlaces.csv": text("Código de barras;Lote;Enlace", f"{A};#N/D;@a", f"{B};;@b")}),
        [],
        {B: ["b"]},
        [(2, "the error #N/D")],
    ),
    "a dataframe, saved with its index": (
        text(",gtin,lot,url", f"0,{int(A)}.0,1234.0,@a", f"1,{int(B)}.0,nan,@b"),
        [],
        {f"{A}/10/1234.0": ["a"]},
        [(2, "whole number"), (3, "stands in for")],
    ),
}
REGISTRAR = {
    "a collection system's report": (
        text("ObjectID,ObjectNumber,Title,Dated,OnView,WebLink", "17,1997.10,Bowl,1850,yes,@a"),
        [],
        {"1997.10": ["a"]},
        [("OnView", "on/off")],
    ),
    "a Dutch register in two languages": (
        text("priref;Objectnummer;Titel NL;Titel EN;Link NL;Link EN", "5;SK-A-1;Kom;Bowl;@a;@b"),
        [],
        {"SK-A-1": ["a nl", "b en"]},
        [],
    ),
    "numbers that Excel took for its own": (
        xlsx(
            Sheet(
                [
                    ["Acc. No.", "URL"],
                    [1997.1, a],
                    [Cell(1998.1, "0.00"), b],
                    [Cell(35490, "mmm-yy"), c],
                ]
            )
        ),
        [],
        {"1997.1": ["a"], "1998.10": ["b"]},
        [(2, "lost 0"), (4, "into a date")],
    ),
    "an Italian inventory, filtered": (
        ods(
            Sheet(
                [["N. inv.", "Titolo", "Sito web"], ["12a", "Vaso", a], ["13", "Urna", b]],
                hidden_rows=(3,),
            )
        ),
        [],
        {"12a": ["a"], "13": ["b"]},
        [(3, "hidden")],
    ),
    "deaccessions struck out": (
        xls(
            Sheet(
                [
                    ["Inv.-Nr.", "Objekt", "Link"],
                    ["V 1", "Krug", a],
                    [Cell("V 2", is_struck=True), "Teller", b],
                    ["dito", "Deckel", c],
                ]
            )
        ),
        [],
        {"V 1": ["a"], "V 2": ["b"]},
        [(3, "struck out"), (4, "stands in for")],
    ),
    "a library's shelfmarks": (
        text("Shelfmark,Title,Language,Permalink", "MS 12,Psalter,Old French,@a", "MS 13,Map,,@b"),
        [],
        {"MS 13": ["b"]},
        [("Language", "describes the item"), (2, "describes the item")],
    ),
    "old and new numbers": (
        text("Accession Number (old),Accession Number,Object ID,URL", "X.1,2001.5,17,@a"),
        [],
        {"2001.5": ["a"]},
        [("Accession Number (old)", "the key")],
    ),
    "labels with a page built from the database's id": (
        text("id\tN° d'inventaire\tTitre", "17\tRF 1995.2\tPortrait", "18\ts.n.\tÉtude"),
        ["--url-template", url("oeuvre/{id}")],
        {"RF 1995.2": ["oeuvre/17"]},
        [(3, "stands in for")],
    ),
    "a gallery's list, with the titles as hyperlinks": (
        xlsx(Sheet([["Museum no.", "Title"], ["E.9", Cell("Vase", link=a)], ["E.10", "Jug"]])),
        [],
        {"E.9": ["a"]},
        [(3, "'Jug' is not")],
    ),
    "an API's dump": (
        json.dumps([{"id": 17, "accession_number": "2001.5", "url": a, "images": {"web": b}}]),
        [],
        {"2001.5": ["a"]},
        [("images.web", "addresses")],
    ),
}


def check(resolver, content, flags, expected, problems):
    report = resolver.import_file(content, *flags)
    assert links(resolver) == expected, report["output"]
    said(report, *problems)
    again = resolver.import_file(content, *flags, "--mode", "replace")
    assert (again["created"], again["updated"], links(resolver)) == (0, 0, expected)


@pytest.mark.parametrize("name", PACKAGING)
def test_a_packaging_managers_sheet(shop, name):
    check(shop, *PACKAGING[name])


@pytest.mark.parametrize("name", REGISTRAR)
def test_a_registrars_sheet(city, name):
    check(city, *REGISTRAR[name])
