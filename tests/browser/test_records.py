"""Forms that lose nothing, and a list that keeps its place."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_console import (
    SCRIPT,
    enter,
    follow,
    is_headed,
    pick,
    press,
    sees,
    sign_in,
    unfold,
)
from tests.support.samples import GTIN, G, address, gtin, link, part, scheme, url

pytestmark = pytest.mark.parametrize("page", ["desktop"], indirect=True)
BARCODE = "Barcode number (GTIN)"


@pytest.fixture
def kettle(page, site):
    site.install("gs1")
    site.register(G, link("page", title="Page"), description="Kettle")
    sign_in(page)
    expect(page.get_by_role("link", name="Kettle")).to_be_visible()


def stored(site):
    return site.root.get("/admin/records", params=address()).json()


def test_a_new_record_on_a_taken_identifier_changes_nothing(page, site, look, kettle):
    before = stored(site)
    press(page, "New record")
    enter(page, BARCODE, GTIN[1:])
    enter(page, "Description", "Toaster")
    enter(page, "Web address", url("toaster"))
    press(page, "Create record")
    sees(page, "has a record already")
    look("taken")
    assert stored(site) == before
    follow(page, "Kettle")
    is_headed(page, "Kettle")
    expect(page.get_by_role("dialog")).to_have_count(0)


def test_an_error_stands_beside_the_page_that_has_it(page, site, kettle):
    page.expected_statuses = {400, 404}
    press(page, "New record")
    press(page, "Create record")
    expect(page.get_by_text("Fill this in")).to_have_count(2)
    enter(page, BARCODE, gtin(2))
    enter(page, "Web address", url("en"))
    for _ in range(2):
        press(page, "Add another language")
    enter(page, "Web address", "soon")
    press(page, "Create record")
    expect(page.locator("[aria-invalid]")).to_have_value("soon")


def test_a_description_is_edited_and_restored(page, site, kettle):
    follow(page, "Kettle")
    press(page, "Edit description")
    enter(page, "Description", SCRIPT)
    press(page, "Save")
    is_headed(page, SCRIPT)
    press(page, "Restore Kettle")
    is_headed(page, "Kettle")
    assert stored(site)["description"] == "Kettle"


def test_escape_keeps_what_was_typed_and_back_closes_the_dialog(page, kettle):
    follow(page, "Kettle")
    press(page, "Add link")
    expect(page.get_by_label("Web address")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    press(page, "Add link")
    enter(page, "Web address", url("half"))
    for _ in range(3):
        page.keyboard.press("Escape")
    sees(page, "Cancel discards what you typed.")
    expect(page.get_by_label("Web address")).to_have_value(url("half"))
    page.go_back()
    expect(page.get_by_role("dialog")).to_have_count(0)


@pytest.mark.parametrize("way_back", ["browser", "link"])
def test_the_way_back_keeps_the_search_the_page_and_the_scroll(page, site, way_back):
    site.install("gs1")
    rows = [f"{gtin(n)},{url(n)},{'Tea' if n else 'Rug'} {n:03}" for n in range(121)]
    site.upload("\n".join(["gtin,url,description", *rows]))
    sign_in(page)
    enter(page, "Search", "tea")
    sees(page, "120 records")
    press(page, "Next")
    (row := page.get_by_role("link", name="Tea 095")).scroll_into_view_if_needed()
    follow(page, "Tea 095")
    is_headed(page, "Tea 095")
    page.go_back() if way_back == "browser" else follow(page, "← Records")
    expect(page.get_by_label("Search")).to_have_value("tea")
    expect(row).to_be_in_viewport()
    press(page, "Previous")
    sees(page, "1 to 50")


def test_a_link_is_dated_in_the_browsers_zone_and_undated_again(page, site, look, kettle):
    follow(page, "Kettle")
    press(page, "Add link")
    enter(page, "Web address", url("offer"))
    pick(page, "Link type", "Offer")
    unfold(page, "Only for a time")
    enter(page, "Starts", "2099-07-01T09:00")
    look("dated-link")
    press(page, "Add link")
    sees(page, "Scheduled")
    assert stored(site)["responses"][1]["validFrom"].startswith("2099-06-30T21:00:00")
    assert site.get(f"{G}?linkType=gs1:promotion").status_code == 404

    press(page, "Edit Offer")
    expect(page.get_by_label("Starts")).to_have_value("2099-07-01T09:00")
    enter(page, "Starts", "")
    press(page, "Save link")
    sees(page, "The link is saved.")
    assert site.target(f"{G}?linkType=gs1:promotion") == "offer"


def test_editing_a_link_keeps_a_type_and_languages_that_no_list_offers(page, site):
    site.install("gs1")
    site.register(G, link("a", "author", hreflang=["fr-CA", "de"]))
    sign_in(page)
    follow(page, GTIN)
    sees(page, "French (Canada)")
    press(page, "Edit a")
    enter(page, "Web address", url("b"))
    press(page, "Save link")
    sees(page, "The link is saved.")
    (saved,) = stored(site)["responses"]
    assert (saved["linkType"], saved["hreflang"]) == ("author", ["fr-CA", "de"])
    assert saved["targetUrl"] == url("b")


def test_a_warning_in_an_answer_is_shown(page, site, kettle):
    follow(page, "Kettle")
    unfold(page, "More")
    press(page, "Switch off")
    press(page, "Stop it")
    sees(page, "A scan passes over this record.")
    press(page, "Add link")
    enter(page, "Web address", url("other"))
    press(page, "Add link")
    sees(page, "The record is inactive")
    sees(page, "example.org/other")  # until the page is redrawn, its buttons hold the old version
    press(page, "Switch on")
    expect(page.get_by_text("The record is inactive")).to_have_count(0)
    assert site.target(G) == "page"


def test_a_record_lists_only_its_own_qualified_records_in_any_spelling(page, site):
    parts = [part("cow", qualifiers=["pen"], fold=["case"]), part("pen", "Q")]
    site.add_scheme(scheme(applicationIdentifiers=parts))
    neighbours = [f"Bo-{n}" for n in range(120)] + ["Bob"]
    rows = ["Bo,,", "BO,a/b,", *(f"{key},x," for key in neighbours)]
    site.upload("\n".join(["cow,pen,url", *(row + url("p") for row in rows)]), namespace="herd")
    sign_in(page)
    sees(page, "123 records")
    page.goto("/console#/record?namespace=herd&identificationKeyType=cow&identificationKey=bO")
    card = page.locator(".card", has_text="Under this identifier")
    expect(card.get_by_role("link")).to_have_text(["Pen a/b"])


def test_another_screen_can_open_the_form_with_an_identifier_in_it(page, site, kettle):
    page.expected_statuses = {404}
    script = "given => import('/console/records/new-record.js').then(m => m.newRecordDialog(given))"
    page.evaluate(script, address(key=gtin(7), qualifier_path="/10/A%2FB"))
    expect(page.get_by_label("Batch or lot number")).to_be_visible()
    enter(page, "Web address", url("lot"))
    press(page, "Create record")
    is_headed(page, f"Lot A/B of {gtin(7)}")
    assert site.target(f"/01/{gtin(7)}/10/A%2FB") == "lot"


def test_a_record_is_deleted(page, site, look, kettle):
    follow(page, "Kettle")
    unfold(page, "More")
    press(page, "Delete record")
    look("delete")
    press(page, "Delete record")
    sees(page, "No records yet")
    assert site.get(G).status_code == 404


def test_a_lot_with_no_active_link_is_not_said_to_lead_nowhere(page, site, kettle):
    site.register(f"{G}/10/L1", link("ended", active=False))
    page.reload()

    sees(page, "The level above it")
    assert site.location(f"{G}/10/L1") == url("page")
