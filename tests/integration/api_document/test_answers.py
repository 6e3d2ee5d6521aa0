"""Answers that the examples do not reach. The contract checks each one as it arrives."""

import io
import json

import pytest
from openpyxl import Workbook

from idr.domain import Identifier
from idr_cli.local import demo
from tests.integration.api_document.contract import Contract, ended
from tests.release.record import body_from_json
from tests.support import servers
from tests.support.resolver import bearer, checked
from tests.support.samples import BROWSER, GTIN, G, address, gtin, link, part, scheme, url
from tests.support.sheets import zipped

STORES = sorted((servers.ROOT / "tests/release").glob("*/store.json"))
COFFEE = "09521234000013"
EVERY_MEMBER = {
    "mimeType": "text/html",
    "hreflang": ["en", "fr"],
    "context": ["au", "nz"],
    "fwqs": False,
    "accessRole": ["untp:accessRole#Anonymous"],
    "encryptionMethod": "AES-128",
    "method": ["GET", "POST"],
    "rel": ["edit"],
    "public": False,
    "validFrom": "2020-01-01T00:00:00Z",
    "validUntil": "2999-01-01T00:00:00Z",
}


@pytest.fixture
def contract(resolver):
    return Contract(resolver)


@pytest.fixture
def api(shop, contract):
    def send(method, path, body=None, /, **query):
        return checked(shop.root.request(method, path, json=body, params=query or None)).json()

    return send


def read_everything(resolver):
    """Each scheme, job, key and record, in every way. Returns how many records there were."""

    def get(path, **query):
        return checked(resolver.root.get(path, params=query)).json()

    get("/admin/keys")
    for job in get("/admin/jobs")["jobs"] + get("/admin/imports")["imports"]:
        get(f"/admin/jobs/{job['id']}"), get(f"/admin/imports/{job['id']}")
    count = 0
    for namespace in [found["namespace"] for found in get("/identifiers")]:
        get("/admin/records", namespace=namespace, q="")
        for record in get("/admin/records", namespace=namespace)["records"]:
            name = {member: record[member] for member in address()}
            get("/admin/records", **name), get("/admin/records/history", **name)
            path = record["resolverUri"].removeprefix(resolver.base)
            if path.startswith("/ark:"):  # the document describes only an ARK's long form
                path = Identifier("ark", "ark", record["identificationKey"]).path
            resolver.get(path), resolver.get(path + "?linkType=linkset")
            resolver.get("/linked-art" + path)
            count += 1
    return count


def test_the_contract_refuses_a_member_that_is_not_declared(shop, api):
    shop.register(G)
    key = f"gs1/01/{GTIN}.json"
    stored = shop.stored(key)
    shop.put(key, stored | {"responses": [stored["responses"][0] | {"colour": "red"}]})
    with pytest.raises(AssertionError, match="'colour' was unexpected"):
        api("GET", "/resolver/links", **address())


def test_the_demo(resolver, contract):
    demo.load(resolver.registry)
    assert read_everything(resolver) >= 6
    assert {("resolve", "410"), ("resolve", "307"), ("readLinkedArt", "307")} <= contract.seen


@pytest.mark.parametrize("path", STORES, ids=lambda path: path.parent.name)
def test_what_each_release_stored(resolver, contract, path):
    for key, body in json.loads(path.read_text()).items():
        resolver.store.put(key, body_from_json(body))
    assert read_everything(resolver) > 0
    assert contract.seen


@pytest.mark.parametrize("version", ["1.1.3", "3.0.1", "4.0.0"])
def test_what_pyx_stored_has_the_declared_types_among_members_of_its_own(
    resolver, fixtures, version
):
    Contract(resolver, is_closed=False)
    folder = fixtures / "pyx-buckets" / version
    for path in set(folder.rglob("*.json")) - {folder / "answers.json"}:
        resolver.store.put(path.relative_to(folder).as_posix(), path.read_bytes())
    assert read_everything(resolver) > 0


def test_a_link_with_every_member_and_the_history_of_each(shop, api):
    first, second = shop.register(G, link("a", "untp:dpp"), link("b"))
    api("PATCH", f"/resolver/links/{first}", EVERY_MEMBER | {"targetUrl": url("c")})
    assert shop.linkset(G)
    assert api("GET", "/admin/trials/scan", path=G)["links"]
    emptied = {"method": "GET", "context": "au", "rel": [], "public": None, "validUntil": None}
    api("PUT", f"/resolver/links/{first}", emptied | {"title": "New", "defaultContext": True})
    checked(shop.root.delete(f"/resolver/links/{second}"))
    checked(shop.root.delete(f"/resolver/links/{first}?hard=true"))
    assert len(api("GET", "/admin/records", **address())["versionHistory"]) == 5


def test_a_record_through_its_life(shop, api):
    art = {"type": "Identifier", "content": GTIN}
    shop.register(G), shop.register(G, linkedArt=art), shop.register(f"{G}/10/A")
    shop.register(G, linkedArt=art | {"_label": "GTIN"})
    api("PATCH", "/admin/records", {"description": "Tea"}, **address())
    api("POST", "/admin/records/withdraw", {"reason": "Old", "successor": gtin(2)}, **address())
    assert shop.get(G).json()["successor"]
    api("POST", "/admin/records/reinstate", **address())
    api("POST", "/admin/records/move", {"identificationKey": gtin(1)}, **address())
    assert read_everything(shop) >= 3
    api("POST", "/admin/records/reinstate", **address())
    checked(shop.root.delete("/admin/records", params=address()))
    assert api("GET", "/admin/records/history", **address())["versionHistory"]


def test_a_scheme_with_every_member_and_a_folded_key(shop, api, contract):
    parts = [part("tag", fold=["case"]), part("page", path=True, passSuffix=True)]
    more = {
        "linkTypes": ["vet"],
        "rules": {"X": url("{tag}")},
        "redirectStatus": 303,
        "targetSchemes": ["mailto"],
        "contact": {"name": "Care", "url": "mailto:care@example.org"},
    }
    shop.add_scheme(applicationIdentifiers=parts, **more)
    shop.register("/herd/tag/Ab", link("vet", "herd:vet"))
    assert read_everything(shop) == 1
    assert ("resolve", "303") in contract.seen
    assert api("POST", "/identifiers", scheme(applicationIdentifiers=[part("other")]))["warnings"]


def test_each_form_of_a_scan(shop, contract):
    shop.register(G, link("a"), link("b", "gs1:faqs"), link("c", "gs1:faqs"))
    for accept in ("application/json", "application/ld+json", "application/linkset", "text/html"):
        answer = shop.get(G + "?linkType=linkset", accept=accept)
        assert answer.headers["Content-Type"].startswith(accept)
    shop.get(G + "?linkType=linkset", accept=accept, if_none_match=answer.headers["ETag"])
    shop.get(G), shop.get(G + "?linkType=gs1:faqs"), shop.get(G + "?linkType=gs1:faqs", **BROWSER)
    shop.get("/01/1"), shop.get(f"/01/{gtin(9)}"), shop.get(f"/01/{gtin(9)}", **BROWSER)
    statuses = {status for name, status in contract.seen if name == "resolveShort"}
    assert statuses == {"200", "300", "304", "307", "400", "404"}
    for kind in ("svg", "png", "eps"):
        checked(shop.get(f"/qr/gs1{G}?format={kind}"))


def test_jobs_with_previews_and_problems(shop, api):
    rows = f"gtin,url en,url fr,notes\n{gtin(1)},{url('a')},{url('b')},x\n12,{url('c')},,y\n"
    imported = shop.upload(zipped({"a.csv": rows, "b.csv": rows}), namespace="gs1")
    assert imported["problems"]
    assert shop.upload(rows, namespace="gs1", dryRun=True)["preview"]["link"]
    assert shop.upload("nothing,useful\n1,2\n", namespace="gs1")["status"] == "refused"
    assert api("GET", f"/admin/imports/{imported['id']}/refused")["rows"]
    started = api("POST", "/admin/retargets", {"old": url("a"), "new": url("z")})
    assert ended(shop, started["id"])["links"] == 1
    ended(shop, api("POST", f"/admin/imports/{started['id']}/undo")["id"])
    assert ended(shop, api("POST", "/admin/exports", {})["id"])["downloadUrl"]
    assert read_everything(shop) == 1


def test_a_workbook_names_its_sheets(shop, api):
    book, content = Workbook(), io.BytesIO()
    for sheet in (book.active, book.create_sheet("More")):
        for row in (["gtin", "url"], [gtin(1), url("a")], ["12", url("b")]):
            sheet.append(row)
    book.save(content)
    report = shop.upload(content.getvalue(), namespace="gs1", filename="a.xlsx")
    assert report["preview"]["sheets"]
    assert report["problems"][0]["sheet"]


def test_damaged_objects_in_lists(shop, api):
    shop.store.put(f"gs1/01/{GTIN}.json", b"{")
    shop.store.put(f"_keys/{'0' * 16}.json", b"{")
    assert api("GET", "/admin/records", namespace="gs1")["records"][0]["damaged"]
    assert api("GET", "/admin/records", namespace="gs1", q="")["records"][0]["damaged"]
    assert api("GET", "/admin/keys")[0]["name"] == "(damaged)"
    assert ended(shop, api("POST", "/admin/exports", {})["id"])["problems"]


def test_a_report_of_one_keys_scans(resolver, contract):
    demo.load(resolver.registry)
    name = {"namespace": "gs1", "identificationKeyType": "01", "identificationKey": COFFEE}
    assert checked(resolver.root.get("/admin/scans", params=name)).json()["record"]
    checked(resolver.root.get("/admin/scans", params=name | {"format": "csv"}))


def test_refusals(shop, contract):
    path = f"/resolver/links/{shop.register(G)[0]}"
    key = shop.issue_key("gs1", readOnly=True, expiresAt="2999-01-01T00:00:00Z")["key"]
    checked(shop.public.get("/admin/me", headers=bearer(key)))
    body = {"title": "New"}
    shop.root.put(path, json={})
    shop.public.put(path, json=body)
    shop.public.put(path, json=body, headers=bearer(key))
    shop.root.put("/resolver/links/none", json=body)
    shop.root.put(path, json=body, headers={"If-Match": '"stale"'})
    shop.root.put(path, json={"title": "x" * 1_100_000})
    statuses = {status for name, status in contract.seen if name == "updateLink"}
    assert statuses == {"400", "401", "403", "404", "412", "413"}


def test_an_export_names_a_damaged_scheme(shop, api):
    shop.add_scheme()
    (key,) = [key for key in shop.store.keys("") if key.endswith("herd.json")]
    shop.store.put(key, b"{")
    export = ended(shop, api("POST", "/admin/exports", {})["id"])
    assert export["problems"][0]["namespace"] == "herd"
