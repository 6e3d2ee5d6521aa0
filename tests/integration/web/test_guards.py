"""Guards that nothing else would miss. Each test fails if its guard is removed."""

import json

import pytest

from tests.support import pyx
from tests.support.resolver import bearer, checked, counts
from tests.support.samples import BROWSER, GTIN, G, T, link, part, scheme, url

MARKUP = "<img src=x>"


def test_a_member_cannot_create_a_scheme_by_upload(resolver):
    key = resolver.issue_key("herd")["key"]
    report = resolver.upload(json.dumps(scheme()), key=key, filename="a.json")
    assert (counts(report), "root key" in report["problems"][0]["message"]) == (
        {"refused": 1},
        True,
    )
    assert resolver.root.get("/identifiers").json() == []


def test_a_levels_heading_is_text(herd):
    herd.register(T)
    herd.register(f"{T}/pen/%3Cimg%20src=x%3E")
    page = herd.get(f"{T}/pen/%3Cimg%20src=x%3E?linkType=linkset", **BROWSER).text
    assert "Pen &lt;img src=x&gt;</h2>" in page
    assert MARKUP not in page


@pytest.mark.parametrize("language", ["en", "ar"])
@pytest.mark.parametrize("path", ["/herd/tag/{}", "/herd/{}/1", T + "/{}/1", "/?type=a&key={}"])
def test_the_cause_on_an_error_page_is_text(herd, path, language):
    page = herd.get(path.format("%3Cimg%20src=x%3E"), accept_language=language, **BROWSER)
    assert (page.status_code, "&lt;img src=x&gt;" in page.text) == (400, True)
    assert MARKUP not in page.text


def test_a_report_is_shown_only_to_a_key_that_covers_all_of_its_prefixes(shop):
    wide = shop.issue_key("gs1", keyPrefixes=["9529876", "9521111"])["key"]
    narrow = bearer(shop.issue_key("gs1", keyPrefixes=["9529876"])["key"])
    job_id = shop.upload(f"gtin,url\n{GTIN},{url('a')}", key=wide)["id"]
    assert shop.public.get(f"/admin/imports/{job_id}", headers=narrow).status_code == 403
    assert shop.public.get("/admin/imports", headers=narrow).json()["imports"] == []


@pytest.mark.parametrize("path", [f"{T}/season/12345", f"{T}/season/none"])
def test_a_parent_record_does_not_make_an_invalid_qualifier_valid(herd, path):
    herd.register(T)
    assert herd.get(path).status_code == 400


@pytest.mark.parametrize("base", pyx.ALL)
def test_a_post_under_pyxs_paths_obeys_if_match(shop, base):
    seen = {"If-Match": checked(shop.post(G)).headers["ETag"]}
    shop.register(G, link("faqs", "gs1:faqs"))
    before = shop.snapshot()
    shop.root.headers.update(seen)
    assert pyx.Client(shop, base).post(pyx.link("late")).status_code == 412
    assert shop.snapshot() == before


@pytest.mark.parametrize("language", ["en", "ar"])
def test_all_that_an_operator_wrote_is_text_on_a_page(resolver, language):
    parts = [part("name", title=MARKUP)]
    contact = {"name": MARKUP, "url": f'mailto:"{MARKUP}'}
    resolver.add_scheme(applicationIdentifiers=parts, linkTypes={"own": {"title": MARKUP}})
    resolver.register("/herd/name/a", link(link_type="herd:own", title=MARKUP), description=MARKUP)
    record = resolver.stored("herd/name/a.json")
    record["responses"][0] |= {"hreflang": [f'"{MARKUP}'], "context": MARKUP, "mimeType": MARKUP}
    record["withdrawn"] = {"at": MARKUP, "reason": MARKUP, "successor": url(f'"{MARKUP}')}
    resolver.put("herd/name/a.json", record)
    stored = resolver.stored("identifiers/herd.json")
    resolver.put("identifiers/herd.json", stored | {"contact": contact})
    for path in ("/", "/voc", "/herd/name/a", "/herd/name/a?linkType=linkset", "/herd/name/b"):
        page = resolver.get(path, accept_language=language, **BROWSER).text
        assert ("&lt;img src=x&gt;" in page, MARKUP in page) == (True, False), path
