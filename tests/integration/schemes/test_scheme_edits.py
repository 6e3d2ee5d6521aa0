"""A record is stored, and then its scheme is saved again."""

import json

import pytest

from tests.support import pyx
from tests.support.resolver import bearer, checked, faults
from tests.support.samples import BROWSER, GTIN, G, address, link, part, registration, url

EIGHT = r"\d{8}"
COW = "/herd/tag/12345678"
SEASON = part("season", "Q", r"\d{4}")
SHORT = GTIN[1:]


def save(resolver, *parts, **more):
    """Save a scheme, and return the warnings as one text."""
    answer = resolver.add_scheme({"namespace": "herd", "applicationIdentifiers": parts, **more})
    return " ".join(answer.json().get("warnings", []))


def tag(shortcode="tag", regex=EIGHT, **more):
    return part(shortcode, regex=regex, **more)


def titles(resolver, path):
    named = {k: v for k, v in registration(path).items() if k != "responses"}
    return [k["title"] for k in checked(resolver.root.get("/resolver/links", params=named)).json()]


def lax_gs1(resolver, **more):
    resolver.add_scheme(pyx.scheme() | more)


def test_a_tighter_pattern_binds_only_new_identifiers(resolver):
    save(resolver, tag())
    (link_id,) = resolver.register(COW, link("cow"))
    assert "pattern of tag" in save(resolver, tag(regex=r"\d{9}"))
    assert resolver.target(COW) == resolver.target("/api/v4" + COW) == "cow"
    assert resolver.get("/qr" + COW).status_code == 200
    checked(resolver.root.patch(f"/resolver/links/{link_id}", json={"title": "Daisy"}))
    resolver.register(COW, link("vet", "gs1:faqs"))
    assert titles(resolver, COW) == ["Daisy", "vet"]
    assert "must match" in faults(resolver.post("/herd/tag/87654321"))["identificationKey"]
    assert "must match" in faults(resolver.get("/herd/tag/87654321"))["identificationKey"]


def test_a_value_is_looked_up_before_it_is_refused_even_with_no_edition_kept(resolver):
    save(resolver, tag(regex="[a-z]+"))
    resolver.put("herd/tag/123.json", {"responses": [link("old")]})
    assert resolver.target("/herd/tag/123") == resolver.target("/api/v4/herd/tag/123") == "old"
    assert resolver.get("/api/v4/herd/tag/124").status_code == 400


@pytest.mark.parametrize(
    "after",
    [[tag()], [tag(qualifiers=["season"]), part("season", "Q", "[A-Z]")]],
    ids=["dropped", "tightened"],
)
def test_a_qualifier_goes_on_resolving_with_or_without_a_record(resolver, after):
    save(resolver, tag(qualifiers=["season"]), SEASON)
    resolver.register(COW, link("{season}"), link("cow"))
    resolver.register(f"{COW}/season/2024", link("calf"))
    assert "season" in save(resolver, *after)
    assert [resolver.target(f"{COW}/season/{y}") for y in (2024, 2025)] == ["calf", "2025"]
    assert "Season 2024" in resolver.get(f"{COW}/season/2024?linkType=all", **BROWSER).text
    resolver.register(f"{COW}/season/2024", link("more", "gs1:faqs"))
    assert "qualifierPath" in faults(resolver.post(f"{COW}/season/2026"))


@pytest.mark.parametrize(
    ("before", "after"),
    [({}, {}), ({"ai": "03"}, {"ai": "03"}), ({"ai": "03"}, {"ai": "04"})],
    ids=["no ai", "ai kept", "ai changed"],
)
def test_a_renamed_part_is_one_identifier_under_both_names(resolver, before, after):
    save(resolver, tag(qualifiers=["season"], **before), SEASON)
    resolver.register(COW, link("{tag}"))
    assert "is now eartag" in save(resolver, tag("eartag", qualifiers=["season"], **after), SEASON)
    renamed = COW.replace("tag", "eartag")
    assert resolver.target(COW) == resolver.target(renamed) == "12345678"
    resolver.register(renamed, link("vet/{eartag}", "gs1:faqs"))
    resolver.register(COW, link("sale/{tag}", "gs1:promotion"))
    assert len(list(resolver.store.keys("herd/"))) == 1
    assert resolver.target(f"{COW}?linkType=faqs") == "vet/12345678"
    resolver.register(f"{renamed}/season/2025", link("recall"))
    assert resolver.target(f"{COW}/season/2025") == "recall"
    assert resolver.target(f"{renamed}/season/2026") == "12345678"
    listed = resolver.root.get("/admin/records?namespace=herd&prefix=123").json()["records"]
    assert len(listed) == 2


def test_a_name_that_passes_to_another_part_keeps_its_old_records(resolver):
    save(resolver, part("a", ai="1"), part("b", ai="2"))
    resolver.register("/herd/a/X", link("first/{a}"))
    resolver.register("/herd/b/X", link("second/{b}"))
    assert "'a' named a (1)" in save(resolver, part("b", ai="1"), part("a", ai="2"))
    assert [resolver.target(f"/herd/{name}/X") for name in "ab"] == ["first/X", "second/X"]
    resolver.register("/herd/a/Y", link("new"))
    resolver.register("/herd/1/Y", link("other"))
    assert [resolver.target(f"/herd/{name}/Y") for name in "a2b"] == ["new", "new", "other"]


def test_a_placeholder_keeps_the_part_that_first_had_its_name(resolver):
    qualifiers = {"qualifiers": ["1", "2"]}
    save(resolver, tag(**qualifiers), part("a", "Q", ai="1"), part("b", "Q", ai="2"))
    resolver.register(COW, link("{a}"))
    save(resolver, tag(**qualifiers), part("b", "Q", ai="1"), part("a", "Q", ai="2"))
    assert resolver.target(f"{COW}/1/one/2/two") == "one"
    assert "use {2}" in faults(resolver.post(COW, link("new/{a}")))["responses.0.targetUrl"]


def test_the_built_in_scheme_goes_over_another_key_type(resolver):
    lax_gs1(resolver)
    resolver.register("/gs1/name/Daisy", link("cow"))
    result = resolver.idr("scheme", "add", "gs1")
    assert "warning: The key type name (90) is gone" in result.output
    assert resolver.target("/gs1/name/Daisy") == resolver.target("/90/Daisy") == "cow"
    assert resolver.get("/linked-art/gs1/90/Daisy").json()["content"] == "Daisy"
    assert "identificationKeyType" in faults(resolver.post("/gs1/name/Rose"))


def test_a_pyx_client_posts_its_smaller_scheme_over_the_built_in(shop):
    shop.register(G, link("page"), link("{ser}", "untp:dpp"))
    shop.register(f"{G}/22/V", link("variant"))
    before, smaller = shop.linkset(G), pyx.scheme()
    smaller["applicationIdentifiers"][2]["shortcode"] = "serial"
    answer = checked(shop.root.post("/api/v4/identifiers", json=smaller))
    assert "cpv (22) no longer follows" in " ".join(answer.json()["warnings"])
    assert shop.target(f"{G}/22/V") == "variant"
    assert shop.target(f"{G}/21/S1?linkType=dpp") == "S1"
    assert shop.linkset(G) == before


def test_a_short_gtin_stays_one_identifier_when_gs1s_rules_come(resolver):
    lax_gs1(resolver)
    resolver.register(f"/01/{SHORT}", link("{gtin}"))
    assert "GS1's rules now apply" in " ".join(resolver.install("gs1")["warnings"])
    assert resolver.target(G) == resolver.target(f"/01/{SHORT}") == SHORT
    printed = resolver.get(f"/01/{SHORT}").links["owl:sameAs"]["url"]
    assert resolver.target(printed) == SHORT
    resolver.register(G, link("faqs", "gs1:faqs"))
    resolver.register(f"{G}/10/L1", link("recall"))
    assert titles(resolver, G) == ["{gtin}", "faqs"]
    assert [resolver.target(f"/01/{SHORT}/10/{lot}") for lot in ("L1", "L2")] == ["recall", SHORT]


def test_twins_from_a_lax_scheme_each_keep_their_own_url(resolver):
    lax_gs1(resolver)
    resolver.register(f"/01/{SHORT}", link("short"))
    resolver.register(G, link("long"))
    resolver.install("gs1")
    assert (resolver.target(f"/01/{SHORT}"), resolver.target(G)) == ("short", "long")


def test_gs1s_spellings_and_levels_outlive_its_rules(shop):
    shop.register(G, link("page"))
    shop.register(f"{G}/21/S", link("item"))
    lax_gs1(shop)
    assert shop.target(f"/01/{SHORT}") == "page"
    assert shop.target(f"{G}/10/L/21/S") == "item"
    shop.register(f"/01/{SHORT}", link("faqs", "gs1:faqs"))
    assert titles(shop, G) == ["page", "faqs"]


def test_an_unpadded_record_from_before_editions_were_kept_gets_no_twin(shop):
    scheme = shop.stored("identifiers/gs1.json")
    shop.put("identifiers/gs1.json", {k: v for k, v in scheme.items() if k != "surveyed"})
    shop.put(f"gs1/01/{SHORT}.json", {"responses": [link("old")]})
    shop.register(G, link("faqs", "gs1:faqs"))
    assert titles(shop, f"/01/{SHORT}") == ["old", "faqs"]
    printed = shop.idr("qr", f"/01/{SHORT}", "-o", shop.folder / "a.svg").stdout.split()[-1]
    assert shop.target(printed) == "old"


def writes(resolver, key, gtin):
    answer = resolver.public.post("/resolver", json=registration(f"/01/{gtin}"), headers=key)
    return answer.status_code == 201


def test_a_keys_scope_stays_as_it_was_when_gs1s_rules_come(resolver):
    own, other = "09521234000013", "00952123400000"
    lax_gs1(resolver)
    old = bearer(resolver.issue_key("gs1", keyPrefixes=["09521234"])["key"])
    resolver.register(f"/01/{own}")
    resolver.register(f"/01/{other}")
    resolver.install("gs1")
    assert (writes(resolver, old, own), writes(resolver, old, other)) == (True, False)
    listed = resolver.public.get("/admin/records?namespace=gs1", headers=old).json()["records"]
    assert [record["identificationKey"] for record in listed] == [own]
    new = bearer(resolver.issue_key("gs1", keyPrefixes=["9521234"])["key"])
    assert (writes(resolver, new, own), writes(resolver, new, other)) == (True, False)


@pytest.mark.parametrize("is_deleted_first", [False, True])
def test_a_keys_scope_stays_as_it_was_when_gs1s_rules_go(shop, is_deleted_first):
    key = bearer(shop.issue_key("gs1", keyPrefixes=["9521234"])["key"])
    if is_deleted_first:
        shop.root.delete("/identifiers?namespace=gs1")
    lax_gs1(shop)
    assert [writes(shop, key, g) for g in ("09521234000013", "95212340000004")] == [True, False]


def test_a_scheme_that_is_deleted_and_made_again_keeps_its_past(resolver):
    save(resolver, tag())
    resolver.register(COW, link("cow"))
    resolver.root.delete("/identifiers?namespace=herd")
    assert "tag is gone" in save(resolver, part("brand"))
    assert resolver.target(COW) == "cow"


def test_a_rule_goes_on_serving_the_keys_that_it_served(resolver):
    rules = [{"prefix": "12", "target": url("ruled/{suffix}")}]
    save(resolver, tag(), rules=rules)
    save(resolver, tag("eartag", r"\d{9}", title="Tag"), rules=rules)
    assert resolver.target(COW) == "ruled/345678"
    assert "prefix '12' is gone" in save(resolver, tag())


def test_a_draft_leaves_no_past_and_a_harmless_edit_no_warning(resolver):
    save(resolver, tag(qualifiers=["season"]), SEASON)
    assert save(resolver, tag()) == ""
    resolver.register(COW)
    assert save(resolver, tag(title="Ear tag")) == ""
    assert resolver.get(f"{COW}/season/2024").status_code == 400


def test_two_clients_that_take_turns_do_not_grow_the_scheme(resolver):
    save(resolver, tag())
    resolver.register(COW)
    sizes = set()
    for _ in range(3):
        save(resolver, tag("eartag"))
        save(resolver, tag())
        sizes.add(len(json.dumps(resolver.stored("identifiers/herd.json"))))
    assert len(sizes) == 1


def test_a_scan_of_an_edited_scheme_is_still_one_round_trip(resolver):
    lax_gs1(resolver)
    resolver.register(f"/01/{SHORT}")
    resolver.install("gs1")
    resolver.target(G)
    resolver.store.reset()
    resolver.target(f"{G}/10/L/21/S")
    assert resolver.store.rounds == 1


def test_a_dropped_link_type_leaves_its_links_editable(resolver):
    save(resolver, tag(), linkTypes=["vet"])
    (link_id,) = resolver.register(COW, link("vet", "herd:vet"))
    assert "'vet' is gone" in save(resolver, tag())
    whole = resolver.root.get(f"/resolver/links/{link_id}").json() | {"targetUrl": url("new")}
    checked(resolver.root.put(f"/resolver/links/{link_id}", json=whole))
    assert resolver.target(f"{COW}?linkType=herd:vet") == "new"


@pytest.mark.parametrize("base", ["", "/api/v4"])
def test_of_two_people_who_save_one_scheme_the_second_is_told(shop, base):
    read = shop.root.get(f"{base}/identifiers?namespace=gs1")
    seen = {"If-Match": read.headers["ETag"]}
    ruled = read.json() | {"rules": [{"target": url("ruled")}]}
    checked(shop.root.post("/identifiers", json=ruled, headers=seen))
    assert shop.root.post(f"{base}/identifiers", json=read.json(), headers=seen).status_code == 412
    assert shop.root.delete(f"{base}/identifiers?namespace=gs1", headers=seen).status_code == 412
    assert shop.root.post("/identifiers/built-in/gs1", headers=seen).status_code == 412
    assert shop.target(G) == "ruled"


def test_a_record_can_be_deleted_under_a_name_that_is_gone(resolver):
    save(resolver, tag())
    resolver.register(COW)
    save(resolver, part("brand"))
    checked(resolver.root.delete("/admin/records", params=address("herd", "tag", "12345678")))
    assert resolver.get(COW).status_code == 400
