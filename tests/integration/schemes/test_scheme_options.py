"""Folded keys, keys that are paths, suffixes, other statuses and other kinds of target."""

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from idr.domain.links.link import Link
from idr.domain.resolution import suffixes
from tests.support.resolver import BASE, Resolver, bearer, checked, counts, faults
from tests.support.samples import link, part, registration, url

FOLD = {"fold": ["case", "hyphens"]}
PURL = {"path": True, "passSuffix": True}


def document(regex=".+", options=None, **more):
    is_path = (options or {}).get("path")
    parts = [part("no", regex=regex, qualifiers=[] if is_path else ["part"], **(options or {}))]
    return {
        "namespace": "city",
        "applicationIdentifiers": parts + [part("part", "Q")] * (not is_path),
        **more,
    }


def save(resolver, *arguments, **more):
    return resolver.root.post("/identifiers", json=document(*arguments, **more))


def key(text):
    return "/city/no/" + text.replace("/", "%2F")


def raw_location(resolver, path):
    """Return a scan's Location, past httpx's client, which refuses one that it cannot follow."""
    request = httpx.Request("GET", BASE + path)
    return resolver.public._transport.handle_request(request).headers["Location"]


def test_spellings_that_fold_are_one_record_which_keeps_its_own(resolver):
    save(resolver, r"[A-Z]{2}-\d+", FOLD)
    answer = checked(resolver.post(key("TX-1"), link("{no}"))).json()
    assert answer["resolverUri"] == BASE + key("TX-1")
    resolver.register(key("tx1"), link("faqs", "gs1:faqs"))
    resolver.store.reset()
    assert {resolver.target(key(k)) for k in ("TX-1", "tx1", "T-X-1")} == {"TX-1"}
    assert resolver.store.rounds == 3
    assert resolver.target(key("Tx–1") + "?linkType=faqs") == "faqs"
    assert resolver.get(key("tx2")).status_code == resolver.post(key("--")).status_code == 400
    (listed,) = resolver.root.get("/admin/records?namespace=city&prefix=TX-").json()["records"]
    assert listed["identificationKey"] == "TX-1"
    assert "TX-1" in resolver.idr("export", "--format", "csv").stdout


def test_an_import_makes_one_record_of_two_spellings(resolver):
    save(resolver, options=FOLD)
    resolver.import_file(f"no,url,language\nTX-1,{url('{no}')},en\ntx1,{url('fr')},fr")
    assert (resolver.target(key("TX1")), resolver.target(key("TX1"), accept_language="fr")) == (
        "TX-1",
        "fr",
    )
    assert resolver.linkset(key("tx1"))[0]["itemDescription"] == "TX-1"


def test_folding_is_refused_where_stored_keys_would_collide(resolver):
    save(resolver)
    for text in ("TX-1", "tx1", "AB"):
        resolver.register(key(text), link(text))
    before = resolver.snapshot()
    assert (
        "'TX-1' and 'tx1'" in faults(save(resolver, options=FOLD))["applicationIdentifiers.0.fold"]
    )
    assert resolver.snapshot() == before
    assert resolver.idr("move", key("tx1"), "TX-1").exit_code == 0
    checked(save(resolver, options=FOLD))
    for text in ("TX-1", "TX1", "tx1", "t-x1"):
        hops = [key(text)]
        while hops[-1].startswith(("/", BASE)) and len(hops) < 4:
            hops.append(resolver.location(hops[-1]))
        assert hops[-1] == url("TX-1")


def test_records_from_before_folding_answer_to_every_spelling_and_get_no_twin(resolver, tmp_path):
    save(resolver)
    resolver.register(key("TX-1"), link("{no}"))
    assert "now ignore case and hyphens" in save(resolver, options=FOLD).json()["warnings"][0]
    resolver.register(key("tx1"), link("faqs", "gs1:faqs"))
    resolver.register(key("Tx1") + "/part/a", link("lid", "gs1:relatedImage"))
    report = resolver.import_file(f"no,url,linkType\nTX1,{url('video')},relatedVideo")
    assert (counts(report), len(list(resolver.store.keys("city/")))) == ({"created": 1}, 2)
    backup = resolver.idr("export").stdout

    def check(one):
        for text in ("TX-1", "tx1", "t-X1"):
            assert (one.target(key(text)), one.target(key(text) + "/part/a")) == ("TX-1", "lid")
            assert one.target(key(text) + "/part/a?linkType=faqs") == "faqs"

    check(resolver)
    resolver.store.delete("_index/spellings/city/no/tx1.json")
    assert (resolver.target(key("TX-1")), resolver.idr("doctor").exit_code) == ("TX-1", 1)
    resolver.idr("doctor", "--repair")
    check(resolver)
    (tmp_path / "empty").mkdir()
    with Resolver.embedded(tmp_path / "empty") as empty:
        empty.import_file(backup, name="a.jsonl")
        check(empty)


def test_codes_go_on_resolving_when_folding_is_turned_off(resolver):
    save(resolver, options=FOLD)
    resolver.register(key("TX-1"), link("{no}"))
    save(resolver)
    assert resolver.target(key("TX-1")) == resolver.target(key("tx-1")) == "TX-1"


def test_a_keys_prefix_folds_only_if_it_did_when_the_key_was_issued(resolver):
    save(resolver)
    resolver.register(key("TX-1"))
    resolver.register(key("TXA"))
    old = bearer(resolver.issue_key("city", keyPrefixes=["TX-"])["key"])
    save(resolver, options=FOLD)
    new = bearer(resolver.issue_key("city", keyPrefixes=["AB-"])["key"])

    def status(headers, text):
        body = registration(key(text), link("more"))
        return resolver.public.post("/resolver", json=body, headers=headers).status_code

    assert [status(old, text) for text in ("TX-1", "TX-A")] == [201, 403]
    assert [status(new, text) for text in ("AB-1", "ab2", "AC-1")] == [201, 201, 403]
    assert (
        len(resolver.public.get("/admin/records?namespace=city", headers=new).json()["records"])
        == 2
    )


@pytest.fixture
def purls(resolver):
    rules = [
        {"prefix": "go/", "target": url("go/{suffix}")},
        {"prefix": "GO_", "target": url("term?id={suffix}")},
    ]
    checked(save(resolver, options=PURL, rules=rules, redirectStatus=303))
    resolver.register(key("ro"), link("ro/"))
    resolver.register(key("ro/releases/2024"), link("archive?v=1#top"))
    return resolver


@pytest.mark.parametrize(
    ("path", "target"),
    [
        ("/city/no/ro", "ro/"),
        ("/city/no/ro/a b/c.owl?x=1", "ro/a%20b/c.owl?x=1"),
        ("/city/no/ro/releases/2024/", "archive?v=1#top"),
        ("/city/no/ro%2Freleases/2024/ro.owl", "archive/ro.owl?v=1#top"),
        ("/city:ro/releases/2023", "ro/releases/2023"),
        ("/CITY:go/subsets/slim.obo", "go/subsets/slim.obo"),
        ("/city/no/GO_0008150", "term?id=0008150"),
        ("/city/no/ro/" + "a/" * 100 + "z", "ro/" + "a/" * 100 + "z"),
    ],
)
def test_the_longest_ancestor_answers_and_gets_the_rest(purls, path, target):
    answer = purls.get(path)
    assert (answer.status_code, answer.headers["Location"]) == (303, url(target))


def test_a_suffix_takes_one_round_trip_and_a_bounded_number_of_reads(purls):
    purls.get("/city/no/ro/a")  # the schemes are now cached
    purls.store.reset()
    assert purls.get("/city/no/ro/" + "a/" * 30 + "z").status_code == 303
    assert (purls.store.rounds, purls.store.calls["get"] <= 18) == (1, True)


@pytest.mark.parametrize("start", ["ro", "go"])
@pytest.mark.parametrize(
    "suffix", ["%2E%2E/x", "a%2F..%2F..%2Fx", "..%5Cx", "..;/x", "%252e%252e/x"]
)
def test_a_suffix_cannot_climb_out_of_the_targets_path(purls, start, suffix):
    assert purls.get(f"/city/no/{start}/{suffix}").status_code == 404


@given(
    st.sampled_from(["https://a.example", "https://a.example/", "https://a.example/b?c#d"]),
    st.sampled_from("/."),
    st.text("/.@:?#\\%2eEx", max_size=12),
)
def test_a_suffix_never_changes_the_host_the_query_or_the_start_of_the_path(target, mark, rest):
    for passed in suffixes.append_to_targets([Link("describedby", target, "A")], mark + rest):
        before, after = httpx.URL(target), httpx.URL(passed.target)
        assert (after.host, after.port, after.query, after.fragment) == (
            "a.example",
            None,
            before.query,
            before.fragment,
        )
        assert after.path.startswith(before.path)


def test_a_suffix_follows_a_move_and_meets_a_withdrawal(purls):
    purls.idr("move", "/city/no/ro", "obo/ro")
    assert purls.get("/city/no/ro/a/b").headers["Location"] == BASE + "/city/no/obo/ro/a/b"
    purls.idr("withdraw", "/city/no/obo/ro")
    assert purls.get("/city/no/obo/ro/a/b").status_code == 410


def test_without_pass_suffix_only_the_whole_key_answers(resolver):
    save(resolver, options={"path": True})
    resolver.register(key("a/b"))
    assert (resolver.target("/city/no/a/b"), resolver.get("/city/no/a/b/c").status_code) == (
        "page",
        404,
    )
    assert "250 bytes" in faults(resolver.post(key("x" * 251)))["identificationKey"]
    assert "qualifierPath" in faults(resolver.post(key("a") + "/b/c"))


def test_old_urls_outlive_a_key_becoming_a_path(resolver):
    save(resolver)
    resolver.register(key("A"), link("whole"))
    resolver.register(key("A") + "/part/1", link("lid"))
    save(resolver, options={"path": True})
    assert [resolver.target(key("A") + f"/part/{n}") for n in (1, 2)] == ["lid", "whole"]


def test_the_compact_form_needs_one_key_type_and_outlives_a_second(resolver):
    resolver.add_scheme()
    resolver.register("/herd/name/A")
    assert resolver.get("/herd:A").status_code == 400
    save(resolver)
    resolver.register(key("A:1") + "/part/2")
    two = document()
    two["applicationIdentifiers"].append(part("other"))
    resolver.add_scheme(two)
    assert resolver.target("/city:A:1/part/2") == "page"


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"passSuffix": True}, "passSuffix"),
        ({"path": True, "qualifiers": ["part"]}, "qualifiers"),
        ({"fold": ["dots"]}, "fold.0"),
    ],
)
def test_options_that_do_not_go_together_are_refused(resolver, options, field):
    scheme = document()
    scheme["applicationIdentifiers"][0] |= options
    assert f"applicationIdentifiers.0.{field}" in faults(
        resolver.root.post("/identifiers", json=scheme)
    )


def test_other_kinds_of_target_need_the_schemes_leave_and_get_no_query(resolver):
    mail = link(targetUrl="mailto:care@example.org?subject={no}")
    save(resolver)
    assert "targetSchemes" in faults(resolver.post(key("A"), mail))["responses.0.targetUrl"]
    checked(save(resolver, targetSchemes=["mailto", "tel"]))
    resolver.register(key("A B"), mail)
    assert raw_location(resolver, key("A B") + "?bcc=x") == "mailto:care@example.org?subject=A%20B"
    assert counts(resolver.import_file("no,url\nB,tel:+6495550100\nC,sms:1")) == {
        "created": 1,
        "refused": 1,
    }
    assert raw_location(resolver, key("B")) == "tel:+6495550100"


@pytest.mark.parametrize(
    "name", ["javascript", "JavaScript", "vbscript", "data", "file", "blob", "ms-msdt", "mailto:"]
)
def test_what_runs_code_is_never_a_target(resolver, name):
    assert "targetSchemes.0" in faults(save(resolver, targetSchemes=[name]))
    resolver.put("identifiers/city.json", document(targetSchemes=[name.lower()]))
    if not name.endswith(":"):
        assert resolver.post(key("A"), link(targetUrl=f"{name}:alert(1)")).status_code == 400
        resolver.put("city/no/A.json", {"responses": [link(targetUrl=f"{name}:alert(1)")]})
        assert raw_location(resolver, key("A")).startswith("https://")


def test_a_default_scheme_that_another_instance_adds_answers_at_once(resolver):
    assert resolver.get("/gtin/09506000134352").status_code in (400, 404)
    resolver.put(
        "identifiers/gs1.json",
        {"namespace": "gs1", "applicationIdentifiers": [part("gtin")]},
    )
    resolver.put("gs1/gtin/09506000134352.json", {"responses": [link("pip")]})
    assert resolver.target("/gtin/09506000134352") == "pip"
