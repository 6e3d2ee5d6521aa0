"""What a scan logs for reports."""

import base64
import json
import time
from urllib.parse import quote

import pytest

from tests.support.resolver import Resolver, checked
from tests.support.samples import BROWSER, GTIN, TAG, G, T, address, gtin, link, url
from tests.support.scans import CRAWLER, PHONE, logged


@pytest.fixture
def scan(resolver, capsys):
    def one(path, **headers):
        capsys.readouterr()
        resolver.get(path, **{"user_agent": PHONE} | headers)
        (found,) = logged(capsys)
        return found

    return one


def summary(scan):
    return scan.get("key"), scan["outcome"], scan.get("linkType")


def test_the_line_holds_what_reports_count_and_no_more(shop, scan):
    shop.register(G)
    headers = {"accept_language": "fr-CA,en;q=0.5", "cloudfront_viewer_country": "CA"}
    found = scan(f"{G}/21/SERIAL7?buyer=me", x_forwarded_for="192.0.2.7", **headers)
    assert found.pop("id") != scan(G)["id"]
    assert abs(found.pop("at") - time.time()) < 60
    assert found == {
        "namespace": "gs1",
        "keyType": "01",
        "key": GTIN,
        "outcome": "redirect",
        "linkType": "gs1:pip",
        "language": "fr",
        "country": "CA",
        "agent": "browser",
    }


@pytest.mark.parametrize("path", [G, f"{G}?linkType=all", f"/01/{gtin(1)}", "/01/1", "/no/a/b"])
def test_a_scan_logs_one_line_which_is_also_its_entry_and_metric(shop, capsys, monkeypatch, path):
    shop.register(G)
    monkeypatch.setenv("POWERTOOLS_METRICS_NAMESPACE", "stack")
    capsys.readouterr()
    status = shop.get(path, user_agent=PHONE).status_code
    (text,) = capsys.readouterr().out.splitlines()
    line = json.loads(text)
    assert (line["message"], line["status"], line["Scans"]) == ("request", status, [1])
    assert "iPhone" not in text


@pytest.mark.parametrize(
    "path",
    [
        f"/gs1{G}",
        f"/gs1/gtin/{GTIN}",
        f"/01/{GTIN[1:]}",
        f"{G}/10/LOT/21/S1",
        f"{G}.",
        f"/GS1{G}/",
        f"/api/v4/gs1{G}",
        f"/api/1.0.0/gs1/gtin/{GTIN}",
    ],
)
def test_every_spelling_is_counted_under_the_records_key(shop, scan, path):
    shop.register(G)
    shop.register(f"{G}/10/LOT", link("lot"))
    found = scan(path)
    assert (found["keyType"], *summary(found)) == ("01", GTIN, "redirect", "gs1:pip")


def test_a_compressed_path_is_counted_under_its_key(shop, scan):
    shop.register(G)
    # The AI as two hex digits, then the GTIN in 47 bits.
    bits = (0x01 << 47 | int(GTIN)) << 17
    segment = base64.urlsafe_b64encode(bits.to_bytes(9)).decode()[:10]
    assert summary(scan(f"/{segment}")) == (GTIN, "redirect", "gs1:pip")


@pytest.mark.parametrize("base", ["", "/api/v4"])
def test_each_outcome(shop, scan, base):
    gone, moved, new, unknown = (gtin(n) for n in range(4))
    for key in (GTIN, gone, moved):
        shop.register(f"/01/{key}")
    checked(shop.root.post("/admin/records/withdraw", params=address(key=gone)))
    body = {"identificationKey": new}
    checked(shop.root.post("/admin/records/move", params=address(key=moved), json=body))
    expected = {
        f"{GTIN}?linkType=all": (GTIN, "linkset", "linkset"),
        f"{GTIN}?linkType=gs1:pip": (GTIN, "redirect", "gs1:pip"),
        f"{GTIN}?linkType=made-up": (GTIN, "no-link", None),
        gone: (gone, "withdrawn", None),
        moved: (moved, "moved", None),
        f"{unknown[1:]}/21/S1": (unknown, "unknown", None),
        "123": (None, "invalid", None),
    }
    for headers in ({}, BROWSER):
        assert {k: summary(scan(f"{base}/gs1/01/{k}", **headers)) for k in expected} == expected


def test_a_tie_and_a_revalidated_linkset_are_scans(shop, scan):
    shop.register(G, link("a", "gs1:recipeInfo"), link("b", "gs1:recipeInfo"))
    assert summary(scan(f"{G}?linkType=gs1:recipeInfo")) == (GTIN, "tie", None)
    assert scan(f"{G}?linkType=all", if_none_match="*")["outcome"] == "linkset"


def test_a_prefix_rule_counts_the_key_that_it_answered(resolver, scan):
    resolver.add_scheme(rules=[{"prefix": "NZ", "target": url("{suffix}")}])
    assert summary(scan(f"{T}/pen/7"))[:2] == (TAG, "redirect")


@pytest.mark.parametrize("base", ["", "/api/v4"])
@pytest.mark.parametrize("text", ['"}}\n{"idrScan":{"key":"', "<b>", "=1+1", "\u2028"])
def test_a_strangers_text_is_in_no_scan(resolver, scan, base, text):
    resolver.add_scheme(rules=[{"prefix": "AU", "target": url("{suffix}")}])
    resolver.register(T)
    sent = quote(text, safe="")
    for path in (f"NZ00000001{sent}x", f"AU00000001{sent}x", f"{TAG}?linkType={sent}"):
        headers = dict.fromkeys(("accept_language", "cloudfront_viewer_country"), sent)
        found = scan(f"{base}/herd/tag/{path}", user_agent=sent, **headers)
        assert found.get("key") in (None, TAG)
        assert not found.keys() & {"language", "country"}
        assert found.get("linkType") in (None, "gs1:pip", "describedby")


def test_what_is_not_a_scan(herd, capsys):
    herd.register(T)
    herd.public.head(T)
    herd.public.options(T)
    herd.public.post(T)
    for path in (f"/qr{T}", f"/linked-art{T}", "/", "/wp-admin/a/b.php", "/wp-login.php"):
        herd.get(path)
    checked(herd.root.get("/admin/trials/scan", params={"path": T}))
    assert "idrScan" not in herd.idr("resolve", T).output
    assert logged(capsys) == []


def test_reports_can_be_turned_off(tmp_path, capsys):
    with Resolver.embedded(tmp_path, scan_reports=False) as herd:
        herd.add_scheme()
        herd.register(T)
        capsys.readouterr()
        assert herd.target(T) == "page"
    (line,) = map(json.loads, capsys.readouterr().out.splitlines())
    assert (line["path"], "idrScan" in line) == (T, False)


ANDROID = "Mozilla/5.0 (Linux; Android 14; {}) AppleWebKit/537.36 Chrome/131.0.0.0 Safari/537.36"
AGENTS = {
    PHONE: "browser",
    ANDROID.format("CUBOT X70"): "browser",
    ANDROID.format("Pixel 8; wv") + " Instagram 350.0 (34/14; Google/google; Pixel 8)": "browser",
    PHONE + " MicroMessenger/8.0.50 NetType/WIFI Language/zh_CN": "browser",
    "Mozilla/5.0 (X11; Linux x86_64; rv:133.0) Gecko/20100101 Firefox/133.0": "browser",
    "okhttp/4.12.0": "app",
    "Dart/3.5 (dart:io)": "app",
    "Scanner/41 CFNetwork/1568.200.51 Darwin/24.1.0": "app",
    "PriceChecker/2.0 (com.example.prices; build:7; iOS 18.1.0) Alamofire/5.9.1": "app",
    CRAWLER: "bot",
    PHONE + " (compatible; Googlebot/2.1)": "bot",
    ANDROID.format("K").replace("Chrome", "HeadlessChrome"): "bot",
    "WhatsApp/2.24.20 A": "bot",
    "Amazon CloudFront": "bot",
    "axios/1.7.7": "bot",
    "curl/8.5.0": "bot",
    "": "bot",
}


def test_agents_are_told_apart(herd, scan):
    assert {agent: scan(T, user_agent=agent)["agent"] for agent in AGENTS} == AGENTS


def test_a_folded_key_and_a_suffix_are_counted_under_the_record(resolver, scan):
    resolver.install("ark")
    resolver.register("/ark/ark/99999%2Ffk4-abc")
    paths = ("/ark:99999/fk4abc", "/ark:/99999/fk4-a-bc/page/7", "/ark:99999/fk4abc?info")
    assert [scan(path)["key"] for path in paths] == ["99999/fk4abc"] * 3
