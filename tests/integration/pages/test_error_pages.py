"""What a browser gets for a code that leads nowhere."""

import re

import pytest

from idr.errors import StorageError
from tests.integration.pages.test_visitors import read, withdraw
from tests.support.resolver import checked
from tests.support.samples import GTIN, TAG, G, T, address, gtin, scheme

CARE = {"name": "Care & repair", "url": "mailto:care@example.org"}
CONTACT = '<a href="mailto:care@example.org">Care &amp; repair</a>'


@pytest.mark.parametrize(
    ("path", "status", "key"),
    [
        ("/herd/tag/NZ00000001", 404, "NZ00000001"),
        ("/herd/tag/NZ1/pen/7", 400, "NZ1"),
        ("/herd/nothing/1", 400, ""),
        ("/qr/herd/tag/NZ1", 400, "NZ1"),
        ("/linked-art/herd/03/NZ00000001", 404, "NZ00000001"),
        ("/?type=herd/03&key=%22NZ1", 400, "&quot;NZ1"),
        (f"{T}?linkType=gs1:faqs", 404, TAG),
        (T, 410, ""),
    ],
)
def test_an_error_page_offers_the_form_and_the_contact(shop, path, status, key):
    shop.add_scheme(contact=CARE)
    shop.register(T)
    withdraw(shop, address("herd", "03", TAG))
    page = read(shop, path)
    assert (page.status_code, CONTACT in page.text) == (status, True)
    assert f'<form action="{shop.base}/">' in page.text
    assert f'name="key" value="{key}"' in page.text
    assert re.findall('<optgroup label="(.*?)"', page.text) == ["herd"]


@pytest.mark.parametrize("path", [G, "/01/1", "/wp-login.php", "/no/such/thing", "/%FF/%", "/api"])
def test_a_path_without_a_namespace_gets_the_default_schemes(resolver, path):
    resolver.install("gs1")
    stored = resolver.stored("identifiers/gs1.json")
    checked(resolver.root.post("/identifiers", json=stored | {"contact": CARE}))
    assert CONTACT in read(resolver, path).text


@pytest.mark.parametrize("label", ["ark:", "ARK:/", "ark/ark/"])
def test_an_unknown_ark_is_offered_back_as_it_was_scanned(shop, label):
    shop.install("ark")
    shop.register("/ark/ark/99999%2Fknown")
    page = read(shop, f"/{label}99999/fk4-x/y", "ja")
    assert (page.status_code, 'value="99999/fk4-x/y"' in page.text) == (404, True)
    assert '<bdi lang="en">Archival Resource Key</bdi> 99999/fk4-x/y' in page.text


def test_a_stored_contact_cannot_be_a_script(resolver):
    resolver.put("identifiers/herd.json", scheme(contact={"name": "Us", "url": "javascript:f()"}))
    page = read(resolver, T).text
    assert ("Contact Us" in page, "javascript" in page) == (True, False)


def test_with_no_scheme_to_go_by_the_front_page_asks_for_the_kind(herd):
    assert "<select" not in read(herd, "/no/such/thing").text
    page = read(herd, f"/?key={TAG}").text
    assert all(text in page for text in ("Choose which kind", f'value="{TAG}"', 'value="herd/03"'))


@pytest.mark.parametrize("path", [G, "/01/1", "/wp-login.php", "/no/such/thing", T, "/A:b/c"])
def test_an_error_page_lists_nothing_and_reads_at_most_three_objects_more_than_json(shop, path):
    for number in range(5):
        shop.add_scheme(scheme(f"herd{number}"))
    shop.get(path)
    shop.store.reset()
    shop.get(path)
    for_json = shop.store.calls["get"]
    shop.store.reset()
    assert "<form" in read(shop, path).text
    assert shop.store.calls.keys() == {"get"}
    assert shop.store.calls["get"] <= for_json + 3


def test_an_error_page_is_shown_when_its_scheme_cannot_be_read(shop, monkeypatch):
    def fail(key):
        raise StorageError("The store is down.")

    monkeypatch.setattr(shop.store.inner, "get", fail)
    assert read(shop, "/voc/%FF").status_code == 400
    page = read(shop, G, "fr")
    assert (page.status_code, page.headers["Retry-After"]) == (503, "2")
    assert "Veuillez réessayer" in page.text


@pytest.mark.parametrize(
    ("path", "part", "cause"),
    [
        (f"/01/{GTIN[:-1]}0", "Produktnummer", "die Prüfziffer 9 lauten"),
        ("/01/12345", "Produktnummer", "8, 12, 13 oder 14 Ziffern sein, nicht 5"),
        ("/?type=gs1/01&key=12345", "Produktnummer", "nicht 5"),
        ("/414/12345", "Standortnummer", "13 Zeichen sein, nicht 5"),
        (f"{G}/10/{'A' * 21}", "Charge", "1 bis 20 Zeichen sein, nicht 21"),
        (f"/01/{GTIN[:-1]}O", "Produktnummer", "nur Ziffern"),
        (f"{G}/21/a%20b", "Seriennummer", "Zeichen ist nicht erlaubt"),
        (f"{G}/21/a%23b", "Seriennummer", "Zeichen ist nicht erlaubt"),
        ("/herd/tag/1", "Tag", "Format stimmt nicht"),
    ],
)
def test_the_usual_mistakes_are_translated(shop, path, part, cause):
    shop.add_scheme()
    page = read(shop, path, "de").text
    assert re.search(f"<strong>{part}</strong><br>[^<]*{cause}", page)
    assert "is not a valid" not in page


def test_a_rare_mistake_is_marked_as_english(shop):
    page = read(shop, f"{G}/99/x", "ar").text
    assert re.search('lang="en" dir="ltr">[^<]*is not a qualifier', page)


def test_a_missing_type_of_link_leads_to_the_others(shop):
    shop.register(G)
    page = read(shop, f"{G}?linkType=gs1:faqs&language=fr&decryptionKey=s3cret").text
    assert f'href="{shop.base}{G}?linkType=linkset&amp;language=fr"' in page
    assert "s3cret" not in page
    assert "linkType=linkset" not in read(shop, f"/01/{gtin(1)}?linkType=gs1:faqs").text
