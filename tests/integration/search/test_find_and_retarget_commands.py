"""`idr find` and `idr retarget`."""

import json
import re

from click.testing import CliRunner

from idr_cli.commands import find
from idr_cli.main import main
from tests.integration.search.queries import stock
from tests.support.resolver import BASE, KEY
from tests.support.samples import GTIN, G, T, gtin, link, url

OLD, NEW = "https://example.org", "https://example.net"


def test_find_searches_every_namespace_and_keeps_text_to_its_column(shop):
    shop.add_scheme()
    shop.register(G, description="Green\ttea")
    shop.register(T, link("cow", "describedby"), description="Tea, green", active=False)
    assert shop.idr("find", "GREEN", "tea").stdout.splitlines() == [
        f"{BASE}/gs1{G}\tactive\tGreen\\ttea\t{url('page')}",
        f"{BASE}/herd/03/NZ00412233\tinactive\tTea, green\t{url('cow')}",
        "Found 2 records.",
    ]
    assert shop.idr("find", "--state", "inactive").stdout.endswith("Found 1 record.\n")
    assert shop.idr("find", "--namespace", "nowhere").exit_code == 1


def test_find_pages_and_is_never_stale_on_a_store(shop, large, monkeypatch):
    monkeypatch.setattr(find, "_PAGE", 3)
    for numbers in (range(8), [8]):
        rows = "".join(f"{gtin(n)},{url(n)}\n" for n in numbers)
        shop.import_file(f"gtin,url\n{rows}")
        found = json.loads(shop.idr("find", "--limit", 0, "--json").stdout)
        assert found["total"] == len(found["records"]) == numbers[-1] + 1
    assert shop.idr("find", "--limit", 4).stdout.endswith("Found 9 records, and showed 4.\n")


def test_retarget_previews_moves_and_names_its_undo(shop):
    shop.add_scheme(rules={"AU": url("au")})
    stock(shop, [1])
    assert shop.idr("retarget", OLD, NEW, "--dry-run").stdout.splitlines() == [
        f"/gs1/01/{gtin(1)}  {OLD}/p/1 -> {NEW}/p/1",
        f"/herd  {OLD}/au -> {NEW}/au",
        "Would move 1 link in 1 record, and 1 rule.",
    ]
    output = shop.idr("retarget", OLD, NEW, "--namespace", "gs1").stdout
    assert "Moved 1 link in 1 record." in output
    assert "No target" in shop.idr("retarget", OLD, NEW, "--namespace", "gs1").stdout
    assert shop.idr("undo", re.search(r"idr undo (\w+)", output)[1]).exit_code == 0
    assert url("p/1") in shop.idr("find").stdout


def test_retarget_fails_if_a_link_stays(shop):
    shop.register(G, link("a"), link(targetUrl=f"{NEW}/a"))
    result = shop.idr("retarget", OLD, NEW)
    assert (result.exit_code, "has that link already" in result.stdout) == (1, True)
    assert shop.idr("retarget", "example.org", NEW).exit_code == 2


def test_both_work_on_a_running_resolver(served):
    def idr(*arguments):
        words = [*arguments, "--url", served.base]
        return CliRunner().invoke(main, words, env={"API_KEY": KEY}, catch_exceptions=False).stdout

    served.install("gs1")
    served.register(G, description="Thé vert")
    assert "Moved 1 link in 1 record." in idr("retarget", OLD, NEW)
    assert f"Thé vert\t{NEW}/page\nFound 1 record." in idr("find", GTIN[1:])
    assert served.location(G) == f"{NEW}/page"
