"""A member's own host, and the look of its pages."""

import base64
import io
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from PIL import Image

from tests.support.records import read, warnings
from tests.support.resolver import BASE, KEY, Resolver, bearer, checked, faults
from tests.support.samples import BROWSER, LINKSET, G, gtin, link, part, url

HOST, OTHER = "id.tea.example", f"/01/{gtin(1, '9521111')}"
ROUTE = f"/admin/brands/{HOST}"
APPLE = {"applinks": {"details": []}}


def logo(size=8):
    file = io.BytesIO()
    Image.new("RGB", (size, size)).save(file, "PNG")
    return "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()


BRAND = {"namespace": "gs1", "keyPrefixes": ["9529876"], "name": "Tea <b>", "colour": "#1a7f4b"}
BRAND |= {"logo": logo(), "appLinks": {"apple": APPLE}}


@pytest.fixture
def branded(shop):
    shop.register(G, link("a"), link("b", "gs1:instructions"))
    shop.register(OTHER)
    assert shop.root.put(ROUTE, json=BRAND).status_code == 201
    return shop


def test_its_identifiers_are_anchored_on_its_host_whichever_is_asked(branded):
    for host in (HOST, "unknown.example"):
        (context,) = branded.public.get(G, headers=LINKSET | {"Host": host}).json()["linkset"]
        assert context["anchor"] == f"https://{HOST}{G}"
        assert branded.target(G, Host=host) == "a"
    assert read(branded)["resolverUri"].startswith(f"https://{HOST}/")
    assert branded.linkset(OTHER)[0]["anchor"].startswith(BASE)


def test_its_pages_wear_it_as_text_and_no_others_do(branded):
    page = branded.get(f"{G}?linkType=all", **BROWSER).text
    assert ("Tea &lt;b&gt;" in page, "Tea <b>" in page, "#1a7f4b" in page) == (True, False, True)
    assert "Tea &lt;" not in branded.get(f"{OTHER}?linkType=all", **BROWSER).text


def test_anothers_code_is_sent_on_to_the_main_host(branded):
    assert branded.get(f"{OTHER}?a=b", Host=HOST).headers["Location"] == f"{BASE}{OTHER}?a=b"


def test_a_scan_costs_no_further_read(branded):
    def calls(path, **headers):
        branded.get(path, **headers)
        branded.store.reset()
        branded.get(path, **headers)
        return dict(branded.store.calls)

    assert calls(G, Host=HOST) == calls(G) == calls(OTHER)


def test_its_app_links_are_served_on_its_host_alone(branded):
    path = "/.well-known/apple-app-site-association"
    assert branded.get(path, Host=HOST).json() == APPLE
    assert branded.get(path).status_code == 404
    assert branded.get("/.well-known/assetlinks.json", Host=HOST).status_code == 404


@pytest.mark.parametrize(
    "change",
    [
        {"logo": "data:image/svg+xml;base64," + base64.b64encode(b"<svg/>").decode()},
        {"logo": "data:image/png;base64," + base64.b64encode(b"<svg/>").decode()},
        {"logo": logo(2000)},
        {"logo": url("logo.png")},
        {"colour": "red;background:url(x)"},
        {"keyPrefix": "952"},
    ],
    ids=range(6),
)
def test_a_brand_supplies_only_data(shop, change):
    before = shop.snapshot()
    assert change.keys() == faults(shop.root.put(ROUTE, json=BRAND | change)).keys()
    assert shop.snapshot() == before


def test_a_prefix_has_one_brand(branded):
    assert branded.root.put("/admin/brands/id.other.example", json=BRAND).status_code == 409


def test_changing_or_removing_it_warns_and_breaks_no_code(branded):
    narrower = BRAND | {"keyPrefixes": ["95298761"]}
    assert "printed on" in warnings(branded.root.put(f"{ROUTE}?dryRun=true", json=narrower))
    assert read(branded)["resolverUri"].startswith(f"https://{HOST}/")
    assert "printed on" in warnings(branded.root.delete(ROUTE))
    assert read(branded)["resolverUri"].startswith(BASE)
    assert branded.target(G, Host=HOST) == "a"
    assert "storedBrand" not in branded.idr("export").stdout


def test_it_outlives_a_scheme_edit_and_is_in_a_backup(branded, tmp_path):
    scheme = branded.root.get("/identifiers?namespace=gs1").json()
    assert HOST not in str(scheme)
    branded.add_scheme(scheme | {"namespaceProfile": url("profile")})
    assert read(branded)["resolverUri"].startswith(f"https://{HOST}/")
    backup, brand = branded.idr("export").stdout, branded.root.get(ROUTE).json()
    (tmp_path / "new").mkdir()
    with Resolver.embedded(tmp_path / "new") as new:
        assert new.import_file(backup, name="backup.jsonl")["exit"] == 0
        assert checked(new.root.get(ROUTE)).json() == brand
        assert read(new)["resolverUri"].startswith(f"https://{HOST}/")


def test_of_brands_that_race_for_a_prefix_one_wins(shop):
    with ThreadPoolExecutor(4) as pool:
        routes = [f"/admin/brands/id.tea{n}.example" for n in range(4)]
        statuses = sorted(pool.map(lambda r: shop.root.put(r, json=BRAND).status_code, routes))
    assert (statuses, len(shop.root.get("/admin/brands").json())) == ([201, 409, 409, 409], 1)


def test_another_member_cannot_have_a_removed_brands_host(branded):
    checked(branded.root.delete(ROUTE))
    for prefix, status in (("9521111", 403), ("9529876", 201)):
        admin = bearer(branded.issue_key("gs1", keyPrefixes=[prefix], role="admin")["key"])
        answer = branded.public.put(ROUTE, json=BRAND | {"keyPrefixes": [prefix]}, headers=admin)
        assert answer.status_code == status


def test_folding_gives_nobody_anothers_codes(resolver):
    def put(host, prefix, key=KEY):
        body = {"namespace": "herd", "keyPrefixes": [prefix], "name": "Farm"}
        return resolver.public.put(f"/admin/brands/{host}", json=body, headers=bearer(key))

    resolver.add_scheme(applicationIdentifiers=[part("tag")])
    resolver.register("/herd/tag/AB1")
    admin = resolver.issue_key("herd", keyPrefixes=["ab"], role="admin")["key"]
    checked(put("id.one.example", "AB"))
    time.sleep(0.002)  # so that the change is later than the API key
    resolver.add_scheme(applicationIdentifiers=[part("tag", fold=["case"])])
    assert put("id.two.example", "ab1", admin).status_code == 403
    assert put("id.two.example", "ab").status_code == 409
    later = resolver.issue_key("herd", keyPrefixes=["cd"], role="admin")["key"]
    assert put("id.two.example", "cd", later).status_code == 201
