"""ARKs: their spellings, their `?info` pages, and those of other authorities."""

import pytest

from tests.support.resolver import BASE, Resolver, checked, counts, hrefs
from tests.support.samples import BROWSER, address, link, url

ARK = "/ark:99999/fk4abc"


@pytest.fixture
def archive(resolver):
    contact = {"name": "City Archive", "url": "mailto:ark@example.org"}
    resolver.add_scheme(resolver.install("ark") | {"contact": contact})
    answer = resolver.post(
        "/ark/ark/99999%2Ffk4abc", link("map", "describedby"), description="A\nwho: map"
    )
    assert checked(answer).json()["resolverUri"] == BASE + ARK
    return resolver


@pytest.mark.parametrize(
    ("path", "target"),
    [
        (ARK, "map"),
        ("/ark:/99999/fk4abc", "map"),
        ("/ARK:/99999/fk4-a-bc", "map"),
        ("/Ark:9-9999//fk4abc./", "map"),
        ("/ark%3A99999/fk4‐abc", "map"),
        ("/ark/ark/99999/fk4abc", "map"),
        (f"{ARK}/sheet-2/Recto.jpg", "map/sheet-2/Recto.jpg"),
        ("/ark:99999/fk4-abc-.pdf", "map.pdf"),
    ],
)
def test_each_way_of_writing_an_ark_resolves(archive, path, target):
    answer = archive.get(path)
    assert (answer.status_code, answer.headers["Location"]) == (302, url(target))


def test_only_the_default_links_type_takes_a_suffix(archive):
    archive.register("/ark/ark/99999%2Ffk4abc", link("cc0", "license"))
    archive.register("/ark/ark/99999%2Ffk4abc%2Fs1", link("cc1", "license"))
    asked = f"{ARK}/sheet-2"
    assert archive.target(asked) == archive.target(f"{asked}?linkType=describedby") == "map/sheet-2"
    assert archive.target(f"{asked}?linkType=license") == "cc0"
    assert archive.get(f"{ARK}/%2E%2E/a").status_code == 404
    own, parent = archive.linkset(archive.get(asked).links["linkset"]["url"])
    assert (own["anchor"], hrefs(own, "describedby")) == (BASE + asked, [url("map/sheet-2")])
    assert (parent["anchor"], hrefs(parent, "describedby")) == (BASE + ARK, [url("map")])
    assert (hrefs(own, "license"), hrefs(parent, "license")) == ([], [url("cc0")])
    assert "map/s1" not in str(archive.linkset(f"{ARK}/s1"))
    assert url("map/sheet-2") in archive.get(f"{asked}?linkType=linkset", **BROWSER).text


def test_a_campaign_leaves_the_usual_page_its_suffix(archive):
    campaign = link("show", "related", defaultLinkType=True, validUntil="2999-01-01T00:00:00Z")
    archive.register("/ark/ark/99999%2Ffk4abc", campaign)
    assert archive.target(f"{ARK}/p1?linkType=describedby") == "map/p1"
    assert archive.target(f"{ARK}/p1") == "show/p1"


def test_listings_and_errors_write_an_ark_in_its_own_form(archive):
    archive.register("/ark/ark/99999%2Fold-1", link("x", "describedby"))
    moved = archive.idr("move", "/ark:99999/old-1", "/ark:99999/new-1")
    answers = [
        archive.root.get("/admin/records?namespace=ark"),
        archive.root.get("/admin/records?namespace=ark&q="),
        archive.root.get("/admin/records", params=address("ark", "ark", "99999/none")),
        archive.post("/ark/ark/99999%2Fold1", link("y", "license")),
        archive.get("/ark:99999/none"),
        archive.get(f"{ARK}?linkType=license"),
    ]
    for said in (moved.output, archive.idr("find", "old").output, *(a.text for a in answers)):
        assert ("ark:99999/" in said, "/ark/ark/" in said) == (True, False), said
    assert answers[1].json()["records"][-1]["resolverUri"] == f"{BASE}/ark:99999/old-1"
    assert "See all its links" in archive.get(f"{ARK}?linkType=license", **BROWSER).text


def test_a_name_keeps_its_case_and_a_naan_does_not(archive):
    archive.register("/ark/ark/B5060%2Fx", link("x"))
    assert archive.target("/ark:b5060/x") == archive.target("/ark:B5060/x") == "x"
    assert archive.get("/ark:99999/FK4ABC").status_code == 404


def test_an_unknown_naan_is_handed_on_and_an_unknown_name_of_ours_is_not(archive):
    assert (
        archive.location("/ark:/12148/bt-v1/f2?info") == "https://n2t.net/ark:12148/bt-v1/f2?info"
    )
    assert archive.get("/ark:99999/other").status_code == 404
    assert archive.get("/ark:99999").status_code == 404
    assert archive.location("/ark:12148") == "https://n2t.net/ark:12148"


@pytest.mark.parametrize("query", ["?info", "?info=", "??"])
def test_info_says_what_it_is_and_who_keeps_it(archive, query):
    answer = archive.get(ARK + query)
    lines = answer.text.splitlines()
    assert answer.headers["Content-Type"] == "text/plain; charset=utf-8"
    assert [line.partition(":")[0] for line in lines[:5]] == ["erc", "who", "what", "when", "where"]
    assert {
        "what: A who: map",
        "who: City Archive",
        f"where: ark:99999/fk4abc ({BASE}{ARK})",
    } < set(lines)


def test_info_outlives_the_object(archive):
    archive.idr("withdraw", ARK, "--reason", "Returned")
    assert archive.get(ARK).status_code == 410
    assert "Returned" in archive.get(ARK + "?info").text


def test_the_well_known_file_gives_the_root_where_there_are_arks(resolver):
    assert resolver.get("/.well-known/ark").status_code == 404
    resolver.install("ark")
    assert resolver.get("/.well-known/ark").text == "/\n"


def test_a_sheet_may_give_arks_with_their_label_or_host(archive):
    rows = ["ark:/99999/a-1", "https://n2t.net/ark:99999/b", "99999/c", f"{BASE}/ark:99999/d"]
    report = archive.import_file("ARK,url\n" + "".join(f"{row},{url('x')}\n" for row in rows))
    assert (counts(report), report["problems"]) == ({"created": 4}, [])
    assert {archive.target(f"/ark:99999/{name}") for name in ("a1", "b", "c", "d")} == {"x"}


def test_the_code_that_is_printed_has_the_arks_own_form(archive, tmp_path):
    assert archive.idr("qr", ARK, "-o", tmp_path / "a.svg").stdout.split()[-1] == BASE + ARK


def test_a_strangers_ark_costs_no_listing_and_a_restore_knows_our_naans(archive, tmp_path):
    archive.store.reset()
    assert archive.get("/ark:12345/x").status_code == 302
    assert set(archive.store.calls) == {"get"}
    backup = archive.idr("export").stdout
    (tmp_path / "new").mkdir()
    with Resolver.embedded(tmp_path / "new") as restored:
        restored.import_file(backup, name="backup.jsonl")
        assert restored.get("/ark:99999/other").status_code == 404
