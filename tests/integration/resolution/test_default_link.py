"""The default link moves only when asked to, and stays within its link type."""

import pytest

from tests.support import pyx
from tests.support.resolver import checked, hrefs
from tests.support.samples import GTIN, VOC, G, address, link, url

RECALL = link("recall", "gs1:recallStatus")
ENGLISH, FRENCH = link("en", hreflang=["en"]), link("fr", hreflang=["fr"])
DEFAULT = {"defaultLinkType": True}


def patch(resolver, link_id, **members):
    checked(resolver.root.patch(f"/resolver/links/{link_id}", json=members))


def default(resolver):
    """Return where a plain scan goes, once every view of the record is seen to agree."""
    name = resolver.target(G)
    record = resolver.root.get("/admin/records", params=address()).json()
    (shown,) = (k for k in record["responses"] if k["linkId"] == record["defaultLinkId"])
    assert resolver.target(f"/api/v4/gs1{G}") == name == shown["title"]
    assert hrefs(resolver.linkset(G)[0], VOC + "defaultLink") == [url(name)]
    return name


WAYS = {
    "retire": lambda r, id_: r.root.delete(f"/resolver/links/{id_}"),
    "remove": lambda r, id_: r.root.delete(f"/resolver/links/{id_}?hard=true"),
    "post as inactive": lambda r, _: r.post(G, ENGLISH | {"active": False}),
    "Pyx retire": lambda r, id_: r.root.delete(f"/api/v4/resolver/links/{id_}"),
    "Pyx remove": lambda r, id_: r.root.delete(f"/api/2.0.0/resolver/links/{id_}?hard=true"),
    "import": lambda r, _: r.import_file(f"gtin,url,language,active\n{GTIN},{url('en')},en,no"),
    "replace": lambda r, _: r.import_file(
        f"gtin,url,language\n{GTIN},{url('fr')},fr", "--mode", "replace"
    ),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    "links", [[RECALL, ENGLISH | DEFAULT, FRENCH], [ENGLISH, RECALL, FRENCH]], ids=["flag", "first"]
)
def test_the_default_stays_within_its_link_type(shop, links, way):
    ids = dict(zip((k["title"] for k in links), shop.register(G, *links), strict=True))
    WAYS[way](shop, ids["en"])
    assert default(shop) == "fr"


def test_the_default_returns_with_its_flagged_link(shop):
    english, _, _ = shop.register(G, ENGLISH, RECALL, FRENCH)
    patch(shop, english, active=False)
    patch(shop, english, active=True)
    assert default(shop) == "en"


def test_a_link_that_goes_live_does_not_take_the_default_by_standing_first(shop):
    recall, _ = shop.register(G, RECALL | {"active": False}, ENGLISH)
    patch(shop, recall, active=True)
    assert default(shop) == "en"


def test_a_staged_claim_waits_until_its_link_is_live(shop):
    shop.register(G, ENGLISH, RECALL)
    (staged,) = shop.register(G, link("staged", "gs1:recallStatus", active=False, **DEFAULT))
    assert default(shop) == "en"
    patch(shop, staged, active=True)
    assert default(shop) == "staged"


def test_posting_the_default_again_leaves_it_the_default_unless_it_says_not(shop):
    shop.register(G, RECALL, ENGLISH | DEFAULT)
    shop.register(G, ENGLISH | {"fwqs": False})
    assert default(shop) == "en"
    shop.register(G, ENGLISH | {"defaultLinkType": False})
    assert default(shop) == "recall"


def test_the_default_does_not_pass_to_another_audience(shop):
    restricted = link("regulator", "untp:dpp", accessRole=["regulator"])
    _, public, _ = shop.register(G, restricted, link("public", "untp:dpp", **DEFAULT), ENGLISH)
    patch(shop, public, active=False)
    assert default(shop) == "en"


@pytest.mark.parametrize(
    ("flagged", "query"),
    [(link("{ser}"), ""), (link("trade", accessRole=["Auditor"]), "?accessRole=customer")],
    ids=["template", "role"],
)
def test_a_flagged_link_that_a_request_passes_over_has_a_fallback_of_its_type(shop, flagged, query):
    shop.register(G, RECALL, flagged | DEFAULT, FRENCH)
    assert shop.target(G + query) == "fr"


def test_a_linkset_in_one_language_keeps_the_default_type(shop):
    shop.register(G, RECALL, ENGLISH | DEFAULT, FRENCH)
    assert hrefs(shop.linkset(f"{G}?language=fr")[0], VOC + "defaultLink") == [url("fr")]


def test_a_write_under_pyxs_paths_does_not_move_a_default_that_has_a_fallback(shop):
    _, english, _ = shop.register(G, RECALL, ENGLISH | DEFAULT, FRENCH)
    patch(shop, english, active=False)
    pyx.Client(shop, pyx.V4).register(pyx.link("faqs", "gs1:faqs"))
    assert default(shop) == "fr"


@pytest.mark.parametrize("stored", ["regulator", "untp:accessRole#Regulator"])
@pytest.mark.parametrize("asked", ["REGULATOR", "untp:accessRole%23Regulator"])
def test_short_and_long_role_names_are_equal(shop, stored, asked):
    shop.register(G, link("passport", "untp:dpp", accessRole=[stored]))
    assert shop.target(f"{G}?linkType=dpp&accessRole={asked}") == "passport"
    assert shop.get(f"{G}?linkType=dpp&accessRole=owner").status_code == 404


def test_a_fallback_of_another_type_is_not_displaced_either(shop):
    links = [RECALL | {"active": False}, ENGLISH | DEFAULT, link("faqs", "gs1:faqs")]
    recall, english, _ = shop.register(G, *links)
    patch(shop, english, active=False)
    patch(shop, recall, active=True)
    assert default(shop) == "faqs"
    patch(shop, english, active=True)
    assert default(shop) == "en"
