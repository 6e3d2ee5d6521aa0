"""The console of two servers behind a proxy, and a save that becomes a job."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_console import press, sees, sign_in
from tests.browser.test_files import backed_up
from tests.support.balanced import two_servers
from tests.support.samples import GTIN, G, url

pytestmark = pytest.mark.parametrize("page", ["desktop"], indirect=True)


@pytest.fixture
def site(s3, tmp_path):
    with two_servers(s3, tmp_path) as resolver:
        yield resolver


def test_a_file_goes_in_and_a_backup_comes_out(page, site, tmp_path):
    site.install("gs1")
    (tmp_path / "links.csv").write_text(f"gtin,url\n{GTIN},{url('uploaded')}")
    sign_in(page)
    page.get_by_role("navigation").get_by_role("link", name="Import").click()
    page.locator("input[type=file]").set_input_files(tmp_path / "links.csv")
    page.get_by_role("button", name="Import", exact=True).click()
    sees(page, "See the records")
    assert site.target(G) == "uploaded"
    assert [line["identificationKey"] for line in backed_up(page)] == [GTIN]


@pytest.mark.parametrize("status", ["done", "refused"])
def test_a_scheme_that_a_job_saves_is_waited_for(page, site, status):
    """The answers are made up: a real job needs more keys than a request can list."""
    site.add_scheme()
    job = {"id": "1", "kind": "folding", "warnings": ["Keys now ignore case."], "problems": []}
    job["chunks"] = {"done": 0, "total": 0}
    now = {"status": "running", "message": "The scheme was not saved."}
    page.route(
        "**/identifiers",
        lambda r: r.fulfill(status=202, json=job) if r.request.method == "POST" else r.fallback(),
    )
    page.route("**/admin/jobs/1", lambda route: route.fulfill(json=job | now))
    sign_in(page)
    page.get_by_role("navigation").get_by_role("link", name="Schemes").click()
    page.get_by_role("link", name="herd").click()
    press(page, "Save scheme")
    sees(page, "Preparing the stored keys")
    now["status"] = status
    sees(page, "The scheme is saved." if status == "done" else now["message"])
    expect(page.get_by_text("Keys now ignore case.")).to_have_count(int(status == "done"))
