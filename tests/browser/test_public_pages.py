import pytest
from playwright.sync_api import expect

from tests.support.samples import GTIN, G, gtin, link

SCRIPT = "<script>alert(1)</script><img src=x>"


@pytest.fixture(autouse=True)
def _product(site):
    site.install("gs1")
    certificates = [
        link(name, "gs1:certificationInfo", mimeType="application/pdf")
        for name in ("Organic", SCRIPT)
    ]
    pages = [link("Highland coffee", hreflang=["en"]), link("Café", hreflang=["fr"])]
    site.register(G, *pages, *certificates, description="Highland coffee, 500 g")
    site.register(f"{G}/10/L7", link("This lot has been recalled", "gs1:recallStatus"))


@pytest.mark.parametrize(
    ("name", "path", "status", "text"),
    [
        ("linkset", f"{G}/10/L7?linkType=linkset", 200, SCRIPT),
        ("tie", f"{G}?linkType=gs1:certificationInfo", 300, SCRIPT),
        ("unknown", f"/01/{gtin(1)}", 404, "Nothing found"),
        ("mistyped", "/01/09506000134353", 400, "check digit should be 2"),
        ("markup", "/01/%3Cimg%20src=x%3E", 400, "<img src=x>"),
    ],
)
def test_a_page_for_people(page, look, name, path, status, text):
    page.expected_statuses = {status}
    assert page.goto(path).status == status
    expect(page.get_by_text(text)).to_be_visible()
    look(name)


def test_the_front_page_looks_an_identifier_up(page, look):
    page.goto("/")
    look("home")
    page.get_by_label("Identifier", exact=True).fill(GTIN[1:])
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Highland coffee, 500 g")).to_be_visible()


@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_swagger_ui_works_with_nothing_from_another_host(page):
    page.goto("/api-docs")
    page.get_by_text("Register links on an identifier").click()
    expect(page.get_by_text('"identificationKey"').first).to_be_visible()
