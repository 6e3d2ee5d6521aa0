"""The checks of GS1's resolver test suite, TS-03 to TS-24, as we understand them.

They run over HTTP against Resolver CE's sample products, and one of ours after ordinary use.
"""

import json
import re
from urllib.parse import quote, urlsplit

import jsonschema
import pytest

from idr.domain.links import vocabulary
from tests.support.resolver import Resolver, checked
from tests.support.samples import LINKSET, VOC, G, link, url

COMPOUND = "/01/09506000134376"
URIS = ["/01/09506000134352", COMPOUND, f"{COMPOUND}/10/LOT1", f"{COMPOUND}/21/S1"]
URIS += ["/8004/0950600013430000001", "/8004/095060001343X9", G, f"{G}/10/LOT1"]
# LS-09: the schemas refuse a relation whose URL has a port, so anchors and relations need a name.
DOMAIN = "https://id.example.com"
OTHER = "https://other.example"


@pytest.fixture(scope="module")
def gs1(tmp_path_factory, fixtures):
    folder = tmp_path_factory.mktemp("gs1")
    with Resolver.served(folder, env={"RESOLVER_DOMAIN": DOMAIN}) as served:
        served.install("gs1")
        samples = sorted((fixtures / "standards/resolver-ce").glob("test_*.json"))
        assert served.import_file(*samples)["exit"] == 0
        edited, _ = served.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"]))
        checked(served.root.put(f"/resolver/links/{edited}", json={"targetUrl": url("new")}))
        served.register(f"{G}/10/LOT1", link("trace", "gs1:traceability"))
        served.public.headers["Origin"] = "https://ref.gs1.org"
        yield served


@pytest.fixture(params=URIS)
def u(request):
    return request.param


@pytest.fixture
def schema(fixtures):
    return lambda name: json.loads((fixtures / f"standards/schemas/{name}.json").read_text())


def relations(context):
    return {k: v for k, v in context.items() if isinstance(v, list) and "defaultLink" not in k}


def variant(target):
    return target.get("type"), target.get("hreflang"), target.get("context")


def ask_for(gs1, u, target, link_type=""):
    """The request that the suite makes for one link among several."""
    query = {"linkType": link_type, "context": target.get("context", [""])[0]}
    headers = {
        "Accept": target.get("type", "undefined"),
        "Accept-Language": target.get("hreflang", [""])[0],
    }
    return gs1.public.get(u, params={k: v for k, v in query.items() if v}, headers=headers)


def without_forwarded(answer):
    return re.split(r"[?&](?:linkType|context)=", answer.headers["Location"])[0]


def preflight(gs1, u):
    return gs1.public.options(u, headers={"Access-Control-Request-Method": "GET,HEAD,OPTIONS"})


@pytest.mark.parametrize("name", ["gs1resolver", "resolver"])
def test_ts03_description_file(gs1, schema, name):
    answer = gs1.get(f"/.well-known/{name}")
    jsonschema.validate(answer.json(), schema("gs1-description-file-schema"))
    assert answer.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize("u", URIS[:2])
def test_ts04_basic_walk_up(gs1, u):
    assert gs1.get(f"{u}/10/KL8G").status_code == 307


def test_ts05_cors(gs1, u):
    assert preflight(gs1, u).headers["Access-Control-Allow-Origin"] == "*"


def test_ts06_methods(gs1, u):
    assert preflight(gs1, u).headers["Access-Control-Allow-Methods"] == "GET, HEAD, OPTIONS"


def test_ts07_link_on_redirect(gs1, u):
    assert 'rel="linkset"' in preflight(gs1, u).headers["Link"]
    assert 'rel="linkset"' in gs1.get(u).headers["Link"]


def test_ts08_no_legacy_link_headers(gs1, u):
    assert 'rel="gs1:' not in preflight(gs1, u).headers["Link"] + gs1.get(u).headers["Link"]


def test_ts09_errors_are_400(gs1, u):
    assert gs1.get(f"{u}/foo").status_code == 400


def test_ts10_trailing_slash(gs1, u):
    assert gs1.location(f"{u}/") == gs1.location(u)


def test_ts11_query_is_passed_on(gs1, u):
    assert gs1.location(f"{u}?foo=bar").endswith(("?foo=bar", "&foo=bar"))


def test_ts12_linkset_does_not_redirect(gs1, u):
    assert gs1.get(f"{u}?linkType=linkset").status_code == 200


def test_ts13_all_with_accept_header(gs1, u):
    assert gs1.get(f"{u}?linkType=all", **LINKSET).status_code == 200


@pytest.mark.parametrize(
    "name", ["gs1-linkset-schema-2025", "gs1-linkset-schema-1.2", "untp-linkset-schema-0.7.0"]
)
def test_ts14_valid_linkset(gs1, u, schema, name):
    jsonschema.validate({"linkset": gs1.linkset(u)}, schema(name))


def test_ts15_declared_content_type(gs1, u):
    assert gs1.get(u, **LINKSET).headers["Content-Type"] == "application/linkset+json"


def test_ts16_json_ld_context_link(gs1, u):
    both = ('rel="http://www.w3.org/ns/json-ld#context"', 'type="application/ld+json"')
    parts = gs1.get(u, **LINKSET).headers["Link"].split(",")
    assert any(all(parameter in part for parameter in both) for part in parts)


def default_link(gs1, u):
    by_anchor = {context["anchor"]: context for context in gs1.linkset(u)}
    anchor = DOMAIN + u
    while anchor not in by_anchor and anchor.count("/") > 4:
        anchor = anchor.rsplit("/", 2)[0]
    return by_anchor[anchor][VOC + "defaultLink"]


def test_ts17_exactly_one_default_link(gs1, u):
    assert [target.keys() for target in default_link(gs1, u)] == [{"href", "title"}]


def test_ts18_default_target(gs1, u):
    assert gs1.location(u) == default_link(gs1, u)[0]["href"]


def groups(gs1):
    """Each URI's most granular links, by type. A template stands for a finer level."""
    for u in URIS:
        for relation, targets in relations(gs1.linkset(u)[0]).items():
            finer = [t for t in targets if u.count("/") > 2 and u.rpartition("/")[2] in t["href"]]
            yield u, "gs1:" + relation.removeprefix(VOC), finer or targets


def test_ts19_one_link_of_a_type(gs1):
    single = [
        (u, link_type, targets[0]) for u, link_type, targets in groups(gs1) if len(targets) == 1
    ]
    assert len(single) >= 5
    for u, link_type, target in single:
        assert without_forwarded(gs1.get(f"{u}?linkType={link_type}")) == target["href"]


def test_ts20_several_links_of_a_type(gs1):
    distinct = [
        (u, link_type, target)
        for u, link_type, targets in groups(gs1)
        for target in targets
        if len(targets) > 1 and list(map(variant, targets)).count(variant(target)) == 1
    ]
    assert len(distinct) >= 20
    for u, link_type, target in distinct:
        assert without_forwarded(ask_for(gs1, u, target, link_type)) == target["href"]


def test_ts21_links_alike_give_300(gs1):
    alike = [
        g
        for g in groups(gs1)
        if len(g[2]) > 1 and all(variant(t) == variant(g[2][0]) for t in g[2])
    ]
    assert alike
    for u, link_type, targets in alike:
        assert ask_for(gs1, u, targets[0], link_type).status_code == 300


def test_ts22_default_link_multi(gs1):
    offered = [
        (u, target)
        for u in URIS
        for context in gs1.linkset(u)
        for target in context.get(VOC + "defaultLinkMulti", [])
    ]
    assert len(offered) >= 4
    for u, target in offered:
        assert without_forwarded(ask_for(gs1, u, target)) == target["href"]


def test_ts23_link_types_are_defined(gs1, u):
    names = {name for context in gs1.linkset(u) for name in context} - {"anchor", "itemDescription"}
    assert names <= {VOC + key for key in vocabulary.GS1}


def test_ts24_an_unknown_link_type_is_404(gs1, u):
    assert gs1.get(f"{u}?linkType=gs1:nosuchlt").status_code == 404


def test_a_linkset_passes_the_rfc_9264_schema_but_for_gs1s_two_extensions(gs1, u, schema):
    def without_extensions(members):
        return {k: v for k, v in members.items() if k not in ("itemDescription", "context")}

    bare = gs1.get(u, **LINKSET).json(object_hook=without_extensions)
    jsonschema.validate(bare, schema("rfc9264-linkset-schema"))


def test_untps_attributes_pass_untps_schema(gs1, schema):
    attributes = {
        "accessRole": ["untp:accessRole#Owner"],
        "encryptionMethod": "AES-128",
        "public": True,
    }
    (link_id,) = gs1.register(
        "/414/9529876543219", link("a", "untp:dte", method="POST", rel=["edit"], **attributes)
    )
    gs1.root.put(f"/resolver/links/{link_id}", json={"targetUrl": "https://example.org/b"})
    linkset = gs1.linkset("/414/9529876543219")
    assert len(linkset[0]["dte"]) == 2
    jsonschema.validate({"linkset": linkset}, schema("untp-linkset-schema-0.7.0"))


@pytest.fixture
def catch_all(resolver):
    """Hands every valid identifier over, so that `Location` shows how it was read."""
    document = resolver.install("gs1") | {"rules": [{"handledBy": OTHER}]}
    resolver.add_scheme(document)
    return resolver


def test_digital_link_cases(catch_all, fixtures):
    cases = json.loads((fixtures / "standards/digital-link-cases.json").read_text())
    assert len(cases) == 132
    for case in cases:
        parts = urlsplit(case["uri"])
        answer = catch_all.get(quote(parts.path, safe="/%") + "?" + parts.query)
        is_refused = case["group"] == "path" and not case["valid"]
        assert answer.status_code == (400 if is_refused else 307), case
        if case["group"] == "legacy" and parts.path.startswith("/01/"):
            assert answer.headers["Location"] == f"{OTHER}/01/{parts.path[4:].zfill(14)}"


def test_epc_binary_cases(catch_all, fixtures):
    cases = json.loads((fixtures / "standards/epc-binary-cases.json").read_text())
    assert len(cases) == 96
    for case in cases:
        expected = case["uncompressed"].replace(DOMAIN, OTHER)
        assert catch_all.location(case["compressed"]) == expected, case["scheme"]
