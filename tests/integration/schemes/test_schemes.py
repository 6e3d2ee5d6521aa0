"""Creating, reading and deleting schemes through the API."""

import pytest

from tests.support.resolver import faults
from tests.support.samples import G, T, part, scheme, url


def with_parts(*parts):
    return {"namespace": "herd", "applicationIdentifiers": list(parts)}


def test_ai_defaults_to_the_shortcode_and_qualifiers_may_name_either(herd):
    parts = herd.root.get("/identifiers?namespace=herd").json()["applicationIdentifiers"]
    assert [p["ai"] for p in parts] == ["03", "11", "pen", "name", "weight"]
    herd.register(f"{T}/season/2025/pen/A")
    assert herd.target("/herd/03/NZ00412233/11/2025/pen/A") == "page"


@pytest.mark.parametrize(
    ("parts", "field", "cause"),
    [
        ([], "", "at least one identifier"),
        ([part("d", "D")], "", "at least one identifier"),
        ([part("a", ai="1"), part("b", ai="1")], ".1.ai", "not unique"),
        ([part("a", ai="1"), part("a", ai="2")], ".1.shortcode", "not unique"),
        ([part("a", ai="b"), part("b", ai="2")], ".1.shortcode", "not unique"),
        ([part("a", regex="(")], ".0.regex", "not a valid pattern"),
        ([part("a"), part("d", "D", "(?=x)")], ".1.regex", "lookahead"),
        ([part("a", qualifiers=["q"])], ".0.qualifiers", "not a qualifier"),
        ([part("a", qualifiers=["d"]), part("d", "D")], ".0.qualifiers", "not a qualifier"),
        ([part("a"), part("q", "Q")], ".1.qualifiers", "no identifier (type I) lists it"),
        (
            [part("a", qualifiers=["q"]), part("q", "Q", qualifiers=["q"])],
            ".1.qualifiers",
            "cannot",
        ),
        ([part("a"), part("d", "D", qualifiers=["a"])], ".1.qualifiers", "cannot have"),
        ([part("a", "X")], ".0.type", "'I', 'Q' or 'D'"),
        ([part("a/b")], ".0.shortcode", "letters, digits"),
        ([part("a", title=" ")], ".0.title", "must not be empty"),
        ([part(f"a{n}") for n in range(1001)], "", "limit of 1,000"),
    ],
)
def test_each_prerequisite_is_checked(resolver, parts, field, cause):
    answer = resolver.root.post("/identifiers", json=with_parts(*parts))
    assert cause in faults(answer)["applicationIdentifiers" + field]
    assert resolver.snapshot() == {}


def test_every_broken_rule_is_reported_at_once(resolver):
    document = with_parts(part("q", "Q", "(")) | {"namespace": "9"}
    at = "applicationIdentifiers"
    expected = {"namespace", at, f"{at}.0.regex", f"{at}.0.qualifiers"}
    assert faults(resolver.root.post("/identifiers", json=document)).keys() == expected


@pytest.mark.parametrize(
    "name", ["01", "_keys", "a/b", "..", "identifiers", "admin", "voc", "é", "a b"]
)
def test_a_bad_namespace_is_400_in_all_three_flows(resolver, name):
    assert "namespace" in faults(resolver.root.post("/identifiers", json=scheme(name)))
    assert "namespace" in faults(resolver.root.get("/identifiers", params={"namespace": name}))
    assert "namespace" in faults(resolver.root.delete("/identifiers", params={"namespace": name}))


def test_deleting_needs_a_namespace(herd):
    assert faults(herd.root.delete("/identifiers")) == {"namespace": "is required"}


def test_records_outlive_their_scheme(herd):
    herd.register(T)
    herd.root.delete("/identifiers?namespace=herd")
    assert herd.get(T).status_code == 404
    herd.add_scheme()
    assert herd.target(T) == "page"


def test_overwriting_keeps_members_that_we_do_not_know(herd):
    document = herd.stored("identifiers/herd.json") | {"owner": "Herd book", "rules": []}
    document["applicationIdentifiers"][0]["example"] = "NZ1"
    herd.put("identifiers/herd.json", document)
    herd.add_scheme()
    stored = herd.stored("identifiers/herd.json")
    assert (stored["owner"], stored["applicationIdentifiers"][0]["example"]) == ("Herd book", "NZ1")
    assert "rules" not in stored


def test_a_cached_scheme_is_read_again_before_a_refusal(herd):
    herd.register(T)
    herd.target(T)
    document = herd.stored("identifiers/herd.json")
    herd.put("identifiers/herd.json", document | {"rules": [{"target": "https://example.org/r"}]})
    assert herd.target("/herd/name/anything") == "r"


def test_a_stored_pattern_that_cannot_run_still_serves_its_records(herd):
    herd.register(T)
    document = herd.stored("identifiers/herd.json")
    document["applicationIdentifiers"][0]["regex"] = r"^(?!XX)\w+$"
    herd.put("identifiers/herd.json", document)
    assert "lookahead" in faults(herd.post("/herd/tag/NZ1"))["identificationKey"]
    assert herd.target(T) == "page"


def test_adding_a_built_in_scheme_again_keeps_the_operators_rules(shop):
    own = {
        "rules": [{"prefix": "0952", "target": url("ruled")}],
        "linkTypes": {"vet": "Vet record"},
        "fallbackToDefault": True,
    }
    before = shop.add_scheme(shop.install("gs1") | own).json()
    assert shop.install("gs1") == before
    assert shop.idr("scheme", "add", "gs1").exit_code == 0
    assert shop.root.get("/identifiers?namespace=gs1").json() == before
    assert shop.target(G) == "ruled"


def test_a_contacts_email_address_gets_its_mailto(resolver):
    resolver.add_scheme(contact={"name": "Care", "url": " care@example.org"})
    assert resolver.stored("identifiers/herd.json")["contact"]["url"] == "mailto:care@example.org"
