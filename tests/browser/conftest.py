import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.resolver import Resolver

_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# No name resolves, so the browser can reach nothing but the test's own server.
_FLAGS += ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
_DIALOGS_FIT = "[...document.querySelectorAll('dialog')].every(d => d.scrollWidth <= d.clientWidth)"
SIZES = {"desktop": {"width": 1200, "height": 760}, "phone": {"width": 375, "height": 720}}

expect.set_options(timeout=15_000)


@pytest.fixture(scope="session")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "install Chromium, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS)


@pytest.fixture
def site(tmp_path):
    with Resolver.served(tmp_path) as served:
        yield served


@pytest.fixture(params=SIZES)
def page(request, browser, site):
    """A page that must end with no console error and no request to another host."""
    context = browser.new_context(
        viewport=SIZES[request.param],
        base_url=site.base,
        locale="en-GB",
        timezone_id="Pacific/Auckland",  # far from UTC, so that a date sent unconverted shows
        permissions=["clipboard-read", "clipboard-write"],
    )
    page = context.new_page()
    page.set_default_timeout(15_000)
    page.size, page.errors, page.expected_statuses = request.param, [], set()
    context.on(
        "console", lambda message: message.type == "error" and page.errors.append(message.text)
    )
    context.on("weberror", lambda error: page.errors.append(str(error.error)))
    page.hosts = (site.base, "data:")
    context.on("request", lambda r: r.url.startswith(page.hosts) or page.errors.append(r.url))
    yield page
    context.close()
    expected = [f"status of {status}" for status in page.expected_statuses]
    assert [error for error in page.errors if not any(text in error for text in expected)] == []


@pytest.fixture
def look(page):
    """Check the page as it stands. With IDR_SCREENSHOTS set to a folder, keep a picture too."""

    def check(name):
        page.evaluate("Promise.all([...document.images].map(image => image.decode()))")
        if folder := os.environ.get("IDR_SCREENSHOTS"):
            is_whole = page.get_by_role("dialog").count() == 0
            page.screenshot(path=Path(folder, f"{name}-{page.size}.png"), full_page=is_whole)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "too wide"
        assert page.evaluate(_DIALOGS_FIT), "a dialog is too wide"
        assert page.locator("body script, body img[src=x]").count() == 0
        audit = Axe().run(page)
        assert audit.violations_count == 0, audit.generate_report()

    return check
