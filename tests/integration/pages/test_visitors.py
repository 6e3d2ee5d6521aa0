"""The pages that a visitor reads: their language, and an identifier's links."""

import re

import pytest

from idr.web import words
from tests.support.resolver import checked
from tests.support.samples import BROWSER, GTIN, G, T, address, gtin, link, part, scheme, url

LINKS = f"{G}?linkType=linkset"
LOT = f"{G}/10/L7"


def read(resolver, path, language="en"):
    return resolver.get(path, accept_language=language, **BROWSER)


def listed(page):
    return re.findall(f'<li><a href="{url("")}([^"]*)"', page.text)


def withdraw(resolver, where, **body):
    checked(resolver.root.post("/admin/records/withdraw", params=where, json=body))


@pytest.mark.parametrize(
    ("header", "query", "tag"),
    [
        ("", "", "en"),
        ("fr-CA,en;q=0.8", "", "fr"),
        ("sv,de;q=0.5,en;q=0.4", "", "de"),
        ("sv", "", "en"),
        ("fr;q=0,*", "", "en"),
        ("pt-BR", "", "pt"),
        ("zh", "", "zh-Hans"),
        ("zh-CN", "", "zh-Hans"),
        ("zh-TW", "", "zh-Hant"),
        ("zh-HK,zh;q=0.9", "", "zh-Hant"),
        ("ar-EG", "", "ar"),
        ("de,ja;q=0", "ja", "ja"),
        ("de", "sv", "de"),
        ("de", "../en%22%3E", "de"),
    ],
)
def test_the_language_is_the_best_that_we_have(shop, header, query, tag):
    page = read(shop, f"/?language={query}", header)
    assert page.headers["Content-Language"] == tag
    assert f'<html lang="{tag}" dir="{"rtl" if tag == "ar" else "ltr"}">' in page.text


@pytest.mark.parametrize("tag", words.languages())
def test_every_page_says_its_language_and_what_it_varies_by(shop, tag):
    shop.register(G, link("a"), link("b"))
    shop.register(f"/01/{gtin(2)}")
    withdraw(shop, address(key=gtin(2)), reason="Sold out", successor=GTIN)
    shop.store.put(f"gs1/01/{gtin(3)}.json", b"{")
    paths = {"/": 200, "/voc": 200, LINKS: 200, f"{G}?linkType=pip": 300, "/01/1": 400}
    paths |= {f"/01/{gtin(n)}": status for n, status in enumerate((404, 410, 503), 1)}
    for path, status in (paths | {"/identifiers": 401}).items():
        page = read(shop, path, tag)
        headers = (page.headers["Content-Language"], page.headers["Vary"])
        assert (page.status_code, headers) == (status, (tag, "Accept, Accept-Language"))
        assert "serverless-idr" not in page.text


def test_json_is_in_no_visitors_language(shop):
    for path in ("/01/1", G, "/voc/pip"):
        plain, french = shop.get(path), shop.get(path + "?language=fr", accept_language="fr")
        assert (french.content, french.headers) == (plain.content, plain.headers)
        assert (plain.headers["Vary"], "Content-Language" in plain.headers) == ("Accept", False)


def test_the_front_page_has_the_operators_name_if_there_is_one(shop):
    assert "<title>Code nachschlagen</title>" in read(shop, "/", "de").text
    shop.registry.settings = shop.registry.settings._replace(app_name="Acme & Co")
    assert "<title>Acme &amp; Co</title>" in read(shop, "/", "de").text


def test_links_in_the_visitors_languages_come_first(shop):
    pages = [link(tag, hreflang=[tag]) for tag in ("sv", "en", "fr-FR", "ja")]
    shop.register(G, link("faqs", "gs1:faqs", hreflang=["sv"]), link("any"), *pages)
    assert listed(read(shop, LINKS, "fr-CA,ja;q=0.5")) == ["fr-FR", "ja", "any", "sv", "en", "faqs"]
    assert listed(read(shop, LINKS, "sv"))[:3] == ["faqs", "sv", "en"]
    assert listed(read(shop, f"{LINKS}&language=ja", "fr"))[:2] == ["ja", "fr-FR"]


def test_a_recall_comes_first_from_any_level_and_in_any_language(shop):
    shop.register(G, link("a"), link("b"), link("recall", "gs1:recallStatus", hreflang=["sv"]))
    shop.register(LOT, link("lot", "gs1:faqs"))
    for query in ("linkset", "linkset&language=ja", "gs1:pip"):
        page = read(shop, f"{LOT}?linkType={query}")
        assert (listed(page)[0], listed(page).count("recall")) == ("recall", 1)
        assert '<section class="recall">' in page.text
    withdraw(shop, address(qualifier_path="/10/L7"))
    assert listed(read(shop, LOT)) == ["recall", "lot", "a", "b"]


def test_a_lots_page_names_its_product(shop):
    shop.register(G, description="Coffee")
    shop.register(LOT, link("a"), link("b"), description="July roast")
    for query in ("linkset", "gs1:pip"):
        page = read(shop, f"{LOT}?linkType={query}", "de").text
        assert "<title>Coffee</title>" in page
        assert "<h1>Coffee</h1><p>July roast</p>" in page
        assert "Charge L7" in page


def test_a_page_with_no_description_is_titled_by_its_key(shop):
    shop.register(G)
    assert f"<title>Numéro de produit {GTIN}</title>" in read(shop, LINKS, "fr").text


def test_english_is_marked_and_an_operators_words_are_kept(resolver):
    resolver.add_scheme(scheme(linkTypes={"pip": {"title": "Stamboom"}}))
    resolver.register(T, link("a"), link("b", "gs1:jws"), link("c", "herd:pip"))
    page = read(resolver, f"{T}?linkType=linkset", "nl").text
    headings = ["Productpagina", '<bdi lang="en">Signature</bdi>', "Stamboom"]
    assert re.findall("<h3>(.*?)</h3>", page) == headings
    resolver.install("gs1")
    assert 'lang="en">Global Coupon Number</option>' in read(resolver, "/", "nl").text


def test_a_withdrawn_item_says_so_on_its_links_page_until_it_is_reinstated(shop):
    shop.register(G, description="Coffee")
    withdraw(shop, address(), reason="<Sold> {out}", successor=url("new"))
    for path in (G, LINKS, f"{LOT}?linkType=linkset"):
        page = read(shop, path, "de")
        assert "<title>Coffee</title>" in page.text
        assert "nicht mehr geführt" in page.text
        assert "Grund: &lt;Sold&gt; {out}" in page.text
        assert f'href="{url("new")}">Zum Nachfolger' in page.text
        assert ("<time " in page.text, listed(page)) == (True, ["page"])
    checked(shop.root.post("/admin/records/reinstate", params=address()))
    assert "nicht mehr geführt" not in read(shop, LINKS, "de").text


def test_a_lot_that_stayed_behind_points_to_its_products_new_number(shop):
    shop.register(G)
    shop.register(LOT)
    body = {"identificationKey": gtin(1)}
    checked(shop.root.post("/admin/records/move", params=address(), json=body))
    page = read(shop, f"{LOT}?linkType=linkset").text
    assert f'href="{shop.base}/gs1/01/{gtin(1)}">See it under its new number' in page


def test_a_folded_key_is_shown_as_it_was_registered(resolver):
    parts = [part("code", fold=["case", "hyphens"], qualifiers=["pen"]), part("pen", "Q")]
    resolver.add_scheme(scheme(applicationIdentifiers=parts))
    resolver.register("/herd/code/AB-12")
    resolver.register("/herd/code/ab12/pen/7")
    page = read(resolver, "/herd/code/aB1-2/pen/7?linkType=linkset").text
    assert "<h1>Code AB-12</h1>" in page
    assert "<h2>Code AB-12</h2>" in page


def test_a_child_of_an_ark_has_its_own_name_and_state(resolver):
    resolver.install("ark")
    resolver.register("/ark/ark/99999%2Fbox-1", description="A box")
    resolver.register("/ark/ark/99999%2Fbox-1%2Fletter", description="A letter")
    withdraw(resolver, address("ark", "ark", "99999/box-1"))
    letter = read(resolver, "/ark:99999/box1/letter/p2?linkType=linkset").text
    assert "<h1>A letter</h1>" in letter
    assert ("99999/box-1/letter/p2</span>" in letter, "withdrawn</h2>" in letter) == (True, False)
    other = read(resolver, "/ark:99999/box1/other").text
    assert "withdrawn</h2><p>Archival Resource Key 99999/box-1</p>" in other


def test_our_own_titles_for_rules_are_marked_as_english(resolver):
    resolver.install("ark")
    resolver.add_scheme(rules=[{"keyType": "tag", "handledBy": "https://other.example"}])
    for path in ("/ark:12345/x", T):
        assert '"><bdi lang="en">The ' in read(resolver, f"{path}?linkType=linkset", "fr").text


def test_a_link_may_be_an_address_or_a_telephone_number(resolver):
    resolver.add_scheme(targetSchemes=["mailto", "tel"])
    targets = {"mailto:care@example.org?subject=Hi": "care@example.org", "tel:+1555": "+1555"}
    resolver.register(T, *(link(targetUrl=target) for target in targets))
    page = read(resolver, f"{T}?linkType=linkset", "ar").text
    for target, shown in targets.items():
        assert f'<a href="{target}"><bdi>page</bdi><small><bdi>{shown}</bdi></small>' in page
