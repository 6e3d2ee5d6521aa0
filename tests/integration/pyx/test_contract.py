"""What each version answers when all goes well, and what the UNTP reference client reads."""

import ast
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import pyx, servers
from tests.support.pyx import MANAGED, OLD, PATH, V1, V2, V3, V4, link, only
from tests.support.resolver import checked, hrefs
from tests.support.samples import GTIN, part, registration, url


def test_posting_a_scheme_again_merges_by_ai(api):
    first = pyx.scheme() | {"namespaceURI": "https://v.example"}
    assert api.call("POST", "/identifiers", json=first).json().keys() == {"message"}
    again = [part("label", ai="90"), part("gln", ai="414")]
    checked(
        api.call("POST", "/identifiers", json={"namespace": "gs1", "applicationIdentifiers": again})
    )
    stored = api.call("GET", "/identifiers?namespace=gs1").json()
    assert [p["shortcode"] for p in stored["applicationIdentifiers"]] == [
        "gtin",
        "lot",
        "ser",
        "label",
        "gln",
    ]
    assert stored.keys() == {"id", "namespace", "applicationIdentifiers"}
    assert api.call("DELETE", "/identifiers?namespace=gs1").status_code == 200


def test_posting_a_scheme_keeps_the_members_that_pyx_does_not_know(api):
    api.resolver.install("gs1")
    checked(api.call("POST", "/identifiers", json=pyx.scheme()))
    assert api.resolver.stored("identifiers/gs1.json")["standard"] == "gs1"


@only(V1)
def test_version_1_replaces_a_repeat_and_keeps_what_it_cannot_say(api):
    api.resolver.register(PATH, link(accessRole=["untp:accessRole#Owner"]))
    api.register(link(title="New"))
    (stored,) = api.resolver.stored(f"gs1/01/{GTIN}.json")["responses"]
    assert (stored["title"], stored["accessRole"]) == ("New", ["untp:accessRole#Owner"])


@only(*MANAGED)
def test_an_old_identity_is_409_until_its_link_is_hard_deleted(api):
    (link_id,) = api.register(link("v1"))
    api.put(link_id, targetUrl=url("v2"))
    api.call("DELETE", f"/resolver/links/{link_id}")
    assert [api.post(link(v)).status_code for v in ("v1", "v2")] == [409, 409]
    assert api.call("DELETE", f"/resolver/links/{link_id}?hard=1").json().keys() == {"message"}
    assert api.post(link("v1"), link("v2")).status_code == 201


@only(*MANAGED)
def test_flags_go_to_the_first_active_link_of_a_scope_with_none_flagged(api):
    first, _ = api.register(link("a"), link("b"))
    assert [k["defaultLinkType"] for k in api.links().json()] == [True, False]
    api.call("DELETE", f"/resolver/links/{first}")
    assert [(k["defaultLinkType"], k["defaultMimeType"]) for k in api.links().json()] == [
        (False, False),
        (True, True),
    ]


@only(V1)
def test_a_tie_goes_to_the_newest_link(api):
    api.register(link("old"), link("new"))
    assert api.target(f"{PATH}?linkType=gs1:pip") == "new"


@only(*MANAGED)
def test_links_are_shown_and_filtered_in_the_versions_dialect(api):
    api.register(link("en"), link("fr", language="fr"))
    name, value = ("hreflang", ["fr"]) if api.base == V4 else ("ianaLanguage", "fr")
    (shown,) = api.links(**{name: "fr"}).json()
    assert shown[name] == value
    assert {"linkId", "createdAt", "updatedAt"} < shown.keys()
    assert ("hreflang" in shown, "defaultIanaLanguage" in shown) == (api.base == V4, api.base != V4)


def test_the_linkset_of_each_version(api):
    api.register(link(title="Page"), link(title="Seite", language="de"))
    base = api.resolver.base + api.base
    target = {"href": url("page"), "title": "Page", "type": "text/html", "hreflang": ["en", "de"]}
    if api.base != V4:
        target["title*"] = [
            {"value": "Page", "language": "en"},
            {"value": "Seite", "language": "de"},
        ]
    description = {"description": "Coffee"} if api.base in (V3, V4) else {}
    expected = {"anchor": base + PATH, **description, f"{base}/voc/pip": [target]}
    assert api.get(f"{PATH}?linkType=all").json() == {"linkset": [expected]}


def test_the_link_header_of_each_version(api):
    api.register(link("a"), link("b", "gs1:faqs"), path=f"{PATH}/10/L")
    own = api.resolver.base + api.base + PATH
    language = "" if api.base == V4 else ' hreflang="en";'
    a, b = (
        f'<{url(name)}>; rel="gs1:{key}"; type="text/html";{language} title="{name}"'
        for name, key in (("a", "pip"), ("b", "faqs"))
    )
    same_as = f'<{own}/10/L>; rel="owl:sameAs"'
    linkset = '?linkType=all>; rel="linkset"; type="application/linkset+json"'
    entries = (
        [a, b, same_as]
        if api.base == V1
        else [same_as, f"<{own}/10/L{linkset}", f"<{own}{linkset}", a]
    )
    assert api.get(f"{PATH}/10/L").headers["Link"] == ", ".join(entries)


@only(*MANAGED)
def test_a_role_hides_predecessors_and_a_filtered_default_is_404(api):
    (link_id, _) = api.register(
        link("v1", accessRole=["untp:accessRole#Owner"]), link("open", "gs1:faqs")
    )
    api.put(link_id, targetUrl=url("v2"))
    assert url("v1") in api.get(f"{PATH}?linkType=all").text
    assert url("v1") not in api.get(f"{PATH}?linkType=all&accessRole=owner").text
    assert api.get(f"{PATH}?accessRole=customer").status_code == 404


def test_discovery(api):
    assert '"status":"OK"' in api.get("/health-check").text
    described = api.get("/.well-known/resolver").json()
    assert described["resolverRoot"] == api.resolver.base + api.base
    prefixes = [entry["prefix"] for entry in described["supportedLinkType"]]
    assert prefixes == (["gs1:"] if api.base == V1 else ["gs1:", "untp:"])
    listed = api.get("/voc?show=LinkTypes").json()
    assert len(listed) == {V1: 58, V2: 65}.get(api.base, 2)
    assert api.get("/voc/pip").json().keys() == {"title", "description"}


@only(V3, V4)
def test_the_vocabulary_by_prefix(api):
    assert api.get("/voc?show=linktypes&prefix=untp").json().keys() == {"untp"}
    assert api.get("/voc?show=linktypes&prefix=x").json() == {}


def test_a_preflight_needs_no_key(api):
    asked = {"Access-Control-Request-Headers": "authorization,x-trace"}
    answer = api.resolver.public.options(f"{api.base}/resolver", headers=asked)
    assert (answer.status_code, answer.headers["Access-Control-Allow-Headers"]) == (
        204,
        "authorization,x-trace",
    )
    assert "DELETE" in answer.headers["Access-Control-Allow-Methods"]


@only(V1, V2)
@pytest.mark.parametrize("is_built_in", [False, True])
def test_untps_older_service_issues_and_its_scanner_finds_the_passport(api, is_built_in):
    if is_built_in:
        api.resolver.install("gs1")
    claims = dict.fromkeys(("defaultLinkType", "defaultIanaLanguage", "defaultMimeType"), True)
    links = [
        link(name, link_type, context=context, mimeType=media_type, linkTitle=name, **flags)
        for name, link_type, media_type, flags in [
            ("verify", "gs1:verificationService", "text/plain", {}),
            ("credential", "gs1:sustainabilityInfo", "application/json", {}),
            ("view?q=%7B%22a%22%7D", "gs1:sustainabilityInfo", "text/html", claims),
        ]
        for context in ("us", "au")
    ]
    api.register(*links, qualifierPath="/10/LOT7?17=270101")
    api.register(link("second", "gs1:serviceInfo"))
    voc = f"{api.resolver.base}{api.base}/voc/"
    first = api.get(f"{PATH}?linkType=all").json()["linkset"][0]
    assert hrefs(first, voc + "serviceInfo") == [url("second")]
    second = api.get(f"/gs1/gtin/{GTIN}/lot/LOT7/ser/1?linkType=all").json()["linkset"][0]
    pages = [t["href"] for t in second[voc + "sustainabilityInfo"] if t["type"] == "text/html"]
    assert pages[0] == url("view?q=%7B%22a%22%7D")
    assert api.target(f"{PATH}/10/LOT7/?linkType=gs1:sustainabilityInfo") == "view"


@only(*OLD[1:])
def test_untps_newer_adapter_gets_what_it_reads(api):
    sent = [link(name, "untp:dpp", linkTitle=name) for name in ("b", "a")]
    sent = [{k: v for k, v in one.items() if k not in ("title", "active")} for one in sent]
    body = api.post(*sent, itemDescription="").json()
    assert [one["targetUrl"] for one in body["responses"]] == [url("b"), url("a")]
    assert api.resolver.target(body["resolverUri"]) == "b"
    link_id = body["responses"][1]["linkId"]
    read = {
        "targetUrl": url("a"),
        "linkType": "untp:dpp",
        "mimeType": "text/html",
        "linkTitle": "a",
        "ianaLanguage": "en",
    }
    assert api.call("GET", f"/resolver/links/{link_id}").json().items() > read.items()
    assert api.put(link_id, linkTitle="New").json().items() > (read | {"linkTitle": "New"}).items()
    assert api.resolver.get("/.well-known/resolver").json()["name"]


@only(V2)
def test_a_namespace_prefixes_its_own_link_types_and_may_reuse_ai_01(api):
    checked(api.call("POST", "/identifiers", json=pyx.scheme("ato")))
    api.register(link("a", "ato:registryEntry"), path="/ato/01/09359502000035")
    assert api.target("/ato/01/09359502000035?linkType=ato:registryEntry") == "a"


def test_a_query_on_the_qualifier_path_is_dropped_on_our_own_route_too(shop):
    checked(shop.root.post("/resolver", json=registration(PATH, qualifierPath="/10/L?17=270101")))
    assert shop.target(f"{PATH}/10/L") == "page"


def test_nothing_outside_the_package_imports_it_but_the_entry():
    entry = servers.ROOT / "layers/idr/entry.py"  # it looks for the package first
    for folder in ("layers", "functions", "cli"):
        for path in (servers.ROOT / folder).rglob("*.py"):
            imports = [
                n
                for n in ast.walk(ast.parse(path.read_text()))
                if isinstance(n, ast.Import | ast.ImportFrom)
            ]
            is_importer = any(re.search(r"\bpyx\b", ast.unparse(n)) for n in imports)
            assert "pyx" in path.parts or is_importer == (path == entry), path


def test_without_the_package_the_resolver_is_complete(tmp_path):
    shutil.copytree(
        servers.ROOT / "layers/idr", tmp_path / "idr", ignore=shutil.ignore_patterns("pyx")
    )
    script = f"""
import pathlib, sys
sys.path[:0] = [{str(tmp_path)!r}, {str(servers.ROOT)!r}]
from tests.support.resolver import Resolver
with Resolver.embedded(pathlib.Path({str(tmp_path)!r})) as resolver:
    resolver.install("gs1")
    resolver.register({PATH!r})
    print("statuses", [resolver.get(base + {PATH!r}).status_code for base in ("", "/api/v4")])
"""
    output = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "statuses [307, 404]" in output.stdout
