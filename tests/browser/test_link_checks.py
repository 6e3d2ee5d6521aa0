"""The console's page of link checks. The checks themselves go through a stub network."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from idr.link_checks import runner
from idr.registry import Registry
from idr.settings import Settings
from tests.browser.test_console import SCRIPT, follow, is_headed, pick, press, sees, sign_in
from tests.integration.link_checks import sites
from tests.integration.link_checks.checker import to
from tests.support.resolver import Resolver
from tests.support.samples import gtin

TITLE = SCRIPT.replace("<", "&lt;") + " not found"
PAGES = {
    "shop.example/kettle": sites.redirect(301, "/products/kettle"),
    "shop.example/toaster": sites.page(404),
    "shop.example/teapot": sites.page(title=TITLE),
    "shop.example/mug": sites.redirect(302, "javascript:alert(1)"),
}
URLS = [*PAGES, "shop.example/kettle/manual", "shop.example/toaster", "shop.example/toaster"]


@pytest.fixture
def check(site):
    site.install("gs1")
    for number, url in enumerate(URLS):
        site.register(f"/01/{gtin(number)}", to(url))

    def run():
        time, registry = sites.Time(), Registry(Settings(site.base), site.store)
        with sites.serving(time) as web:
            web.pages = PAGES
            means = runner.Dependencies(sites.StubNetwork(web).fetcher(), time.clock)
            runner.run(registry, registry.schemes.all(), means)

    return run


def test_a_move_is_applied_in_one_click_and_undone(page, site, look, check):
    sign_in(page)
    follow(page, "Link checks")
    is_headed(page, "Nothing has been checked")
    look("checks-none")
    check()
    page.reload()
    sees(page, "5 of 5 links checked")
    expect(page.locator("tbody .badge")).to_have_text(["Failing", "Suspect", "Moved"])
    sees(page, SCRIPT)
    look("checks")

    press(page, "Use the new address for http://shop.example/kettle")
    sees(page, "1 link moved")
    assert site.location(f"/01/{gtin(0)}") == "http://shop.example/products/kettle"
    assert site.location(f"/01/{gtin(4)}") == "http://shop.example/kettle/manual"
    press(page, "Undo")
    press(page, "Undo it")
    sees(page, "1 record put back")
    assert site.location(f"/01/{gtin(0)}") == "http://shop.example/kettle"


@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_a_reader_filters_downloads_and_goes_on_to_a_record(page, site, check):
    check()
    sign_in(page, site.issue_key("gs1", readOnly=True)["key"])
    follow(page, "Link checks")
    sees(page, "It redirects permanently.")
    expect(page.get_by_role("button", name="Use the new address")).to_have_count(0)
    with page.expect_download() as started:
        press(page, "Download as CSV")
    assert len(Path(started.value.path()).read_text().splitlines()) == 1 + 6
    pick(page, "Show", "Unknown")
    sees(page, "javascript:alert(1)")
    expect(page.locator("a[href^=javascript]")).to_have_count(0)
    follow(page, gtin(3))
    sees(page, "shop.example/mug")
    assert "#/record?" in page.url


@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_a_long_list_grows_on_request(page, site, check):
    site.register(f"/01/{gtin(9)}", *(to(f"shop.example/{n}") for n in range(60)))
    check()
    sign_in(page)
    follow(page, "Link checks")
    pick(page, "Show", "Working")
    expect(page.locator("tbody tr")).to_have_count(50)
    press(page, "Show more")
    expect(page.locator("tbody tr")).to_have_count(61)


class TestWhereChecksAreOn:
    @pytest.fixture
    def web(self):
        with sites.serving(sites.Time()) as found:
            yield found

    @pytest.fixture
    def site(self, tmp_path, web):
        env = {"CHECK_ALLOW_HOSTS": web.address}
        with Resolver.served(tmp_path, None, "--check-links", env=env) as served:
            yield served

    def test_a_registrar_checks_now_and_sets_a_site_aside(self, page, site, web, look):
        web.pages[f"{web.address}/shut"] = sites.page(503)
        site.install("gs1")
        site.register(
            f"/01/{gtin(1)}",
            to(f"http://{web.address}/shut"),
            to(f"http://{web.address}/open", "gs1:faqs"),
        )
        sign_in(page)
        follow(page, "Link checks")
        press(page, "Check now")
        sees(page, "2 of 2 links checked")
        press(page, f"Set aside http://{web.address}/shut")
        pick(page, "What to set aside", "Every link to 127.0.0.1")
        look("set-aside")
        page.get_by_role("dialog").get_by_role("button", name="Set aside").click()
        is_headed(page, "No links to check")
        look("checks-aside")
        press(page, "Check 127.0.0.1 again")
        expect(page.locator("tbody .badge")).to_have_text(["Failing"])
