"""A GS1 linkset stays valid after ordinary use, and says what a scan does."""

import json

import jsonschema
import pytest

from tests.support.resolver import checked, faults, hrefs
from tests.support.samples import VOC, G, T, link, scheme, url

MULTI = VOC + "defaultLinkMulti"


def retarget(resolver, link_id, name):
    checked(resolver.root.put(f"/resolver/links/{link_id}", json={"targetUrl": url(name)}))


@pytest.mark.parametrize(
    ("option", "pages"), [(None, ["b", "a"]), ("all", ["b", "a"]), ("credentials", ["b"])]
)
def test_a_scheme_says_whose_earlier_targets_are_shown(resolver, option, pages):
    resolver.add_scheme(earlierTargets=option)
    for link_id in resolver.register(T, link("a"), link("a", "untp:dpp"), link("a", "herd:dcc")):
        retarget(resolver, link_id, "b")
    context = resolver.linkset(T)[0]
    assert hrefs(context, VOC + "pip") == list(map(url, pages))
    assert hrefs(context, "dpp") == [url("b"), url("a")]
    assert hrefs(context, f"{resolver.base}/voc/dcc") == [url("b"), url("a")]


def test_an_unknown_option_is_refused(resolver):
    answer = resolver.root.post("/identifiers", json=scheme(earlierTargets="none"))
    assert "earlierTargets" in faults(answer)


def test_adding_the_built_in_scheme_again_keeps_the_operators_option(resolver):
    resolver.add_scheme(resolver.install("gs1") | {"earlierTargets": "all"})
    assert resolver.install("gs1")["earlierTargets"] == "all"


def test_a_lot_offers_only_the_default_variants_that_a_scan_gets(shop):
    shop.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"]))
    shop.register(f"{G}/10/L", link("trace", "gs1:traceability", hreflang=["de"]))
    assert shop.target(f"{G}/10/L", accept_language="fr") == "trace"
    for query in ("", "?language=fr,en"):
        assert not any(MULTI in context for context in shop.linkset(f"{G}/10/L{query}"))
    assert hrefs(shop.linkset(f"{G}/10/L")[1], VOC + "pip") == [url("en"), url("fr")]
    assert hrefs(shop.linkset(f"{G}/10/other")[0], MULTI) == [url("en"), url("fr")]


@pytest.mark.parametrize("link_type", ["gs1:pip", "gs1:defaultLinkMulti"])
def test_each_default_variant_is_listed_once_and_is_reached(shop, link_type):
    names = ["en", "fr", "en-too"] if link_type == "gs1:pip" else ["en", "fr"]
    shop.register(G, *(link(name, link_type, hreflang=[name[:2]]) for name in names))
    variants = shop.linkset(G)[0][MULTI]
    assert len(variants) == 2
    for variant in variants:
        assert shop.location(G, accept_language=variant["hreflang"][0]) == variant["href"]


def test_of_links_alike_the_default_is_taken(shop):
    shop.register(G, link("a"), link("b", defaultLinkType=True))
    assert shop.target(f"{G}?linkType=gs1:pip") == "b"


def test_gs1s_newest_link_types_stand_beside_untps(shop):
    shop.register(G, link("lost", "gs1:reportFound"), link("a", "gs1:dpp"), link("b", "untp:dpp"))
    assert sum(entry["namespace"] == "gs1" for entry in shop.get("/voc").json()) == 60
    assert shop.get("/voc/dpp").json()["linkType"] == "untp:dpp"
    spellings = ("reportFound", "gs1:dpp", VOC + "dpp", "dpp", "untp:dpp")
    assert [shop.target(f"{G}?linkType={s}") for s in spellings] == ["lost", "a", "a", "b", "b"]


def test_a_forwarded_parameter_follows_the_targets_own(shop):
    shop.register(G, link("p?src=pack"))
    assert shop.location(f"{G}?src=mail") == url("p?src=pack&src=mail")


@pytest.mark.parametrize("name", ["gs1-linkset-schema-2025", "gs1-linkset-schema-1.2"])
def test_an_edited_link_leaves_a_linkset_that_passes_gs1s_schema(shop, fixtures, name):
    for link_id in shop.register(G, link("a"), link("a", "gs1:dpp")):
        retarget(shop, link_id, "b")
    shop.register(f"{G}/10/L", link("trace", "gs1:traceability"))
    linkset = shop.linkset(f"{G}/10/L")
    assert hrefs(linkset[1], VOC + "pip") == [url("b")]
    schema = json.loads((fixtures / f"standards/schemas/{name}.json").read_text())
    jsonschema.validate({"linkset": linkset}, schema)
