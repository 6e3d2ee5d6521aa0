"""The console says who gets what, and phones then get just that."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from playwright.sync_api import expect

from tests.browser.test_console import enter, follow, is_headed, pick, press, sees, sign_in, unfold
from tests.support.records import act, gets, read
from tests.support.resolver import Resolver, checked
from tests.support.samples import G, gtin, link

on_a_desktop = pytest.mark.parametrize("page", ["desktop"], indirect=True)


@pytest.fixture
def shop(site):
    """A page's address. It is on the resolver's own host, so that a phone may open it."""
    return lambda name: f"{site.base}/health-check?page={name}"


@pytest.fixture
def kettle(page, site, shop):
    site.install("gs1")
    links = (link(tag, hreflang=tag, targetUrl=shop(tag)) for tag in ("en", "fr"))
    site.register(G, *links, description="Kettle")
    site.register(f"{G}/21/5", link("unit", targetUrl=shop("unit")))
    sign_in(page)
    page.get_by_role("link", name="Kettle").first.click()
    is_headed(page, "Who gets what")


@pytest.fixture
def phone(browser, site):
    contexts = []

    def scan(path, locale):
        contexts.append(browser.new_context(locale=locale, base_url=site.base, is_mobile=True))
        tab = contexts[-1].new_page()
        tab.goto(path)
        return tab

    yield scan
    for context in contexts:
        context.close()


def who_gets_what(page):
    return page.locator("section").filter(has_text="Who gets what").locator("tbody tr")


def test_a_recall_reaches_the_phones_that_the_console_named(page, site, shop, phone, look, kettle):
    press(page, "Recall a lot")
    enter(page, "Lot numbers", "L1,L2")
    enter(page, "Web address of the notice", shop("notice"))
    press(page, "Add another language")
    enter(page, "Web address in that language", shop("avis"))
    pick(page, "Language", "French")
    rows = page.get_by_role("dialog").locator("tbody tr")
    expect(rows.filter(has_text="/10/L2").filter(has_text="French")).to_contain_text("page=avis")
    expect(rows.filter(has_text="/10/L1").filter(has_text="English")).to_contain_text("page=notice")
    sees(page, "A code with no lot, such as this product's label, shows a page that lists them.")
    look("recall-preview")
    assert read(site)["recalls"] == []
    press(page, "Open the recall")
    sees(page, "A browser first gets a page that lists what is recalled.")
    look("recalled")

    assert phone(f"{G}/10/l2", "fr-FR").url == shop("avis")
    assert phone(f"{G}/10/L1/21/5", "en-GB").url == shop("notice")
    assert phone(f"{G}/10/L3", "fr-FR").url == shop("fr")
    for name, target in (("Lire l’avis de rappel", "avis"), ("continuer", "fr")):
        label = phone(G, "fr-FR")
        expect(label.get_by_text("L1 · L2")).to_be_visible()
        label.get_by_role("link", name=name).click()
        expect(label).to_have_url(shop(target))

    press(page, "End recall of Lot L1, Lot L2")
    press(page, "End it")
    sees(page, "Nothing is recalled.")
    assert phone(G, "fr-FR").url == shop("fr")


@pytest.mark.parametrize("language", ["en", "ar"])
def test_the_page_for_a_code_with_no_lot(page, site, look, language):
    site.install("gs1")
    site.register(G, description="Kettle")
    checked(act(site, "recall", targetUrl="https://example.org/notice", lots=["L1", "<img/src=x>"]))
    page.goto(f"{G}?language={language}")
    expect(page.get_by_role("link").first).to_be_in_viewport(ratio=1)
    look(f"possible-recall-{language}")


def test_a_campaign_reaches_the_phones_that_the_console_named(page, shop, phone, look, kettle):
    end = (datetime.now(UTC) + timedelta(days=30)).astimezone(ZoneInfo("Pacific/Auckland"))
    press(page, "Add link")
    enter(page, "Web address", shop("summer"))
    page.get_by_label("Send a plain scan here").check()
    sees(page, "is not reached in en, fr")
    unfold(page, "Only for a time")
    enter(page, "Ends", f"{end:%Y-%m-%dT%H:%M}")
    rows = page.get_by_role("dialog").locator("tbody tr")
    expect(rows.filter(has_text="French")).to_contain_text("page=summer")
    look("campaign-preview")
    press(page, "Add link")
    expect(who_gets_what(page).first).to_contain_text("Everyone")
    expect(who_gets_what(page)).to_contain_text(["page=summer", "page=en", "page=fr"])
    look("campaign")
    assert {phone(G, locale).url for locale in ("en-GB", "fr-FR", "ja-JP")} == {shop("summer")}


@on_a_desktop
def test_it_asks_before_a_code_stops_answering(page, site, shop, look, kettle):
    press(page, "Retire fr")
    expect(page.get_by_role("button", name="Reactivate fr")).to_be_visible()
    press(page, "Retire en")
    sees(page, "stops answering")
    look("stop")
    press(page, "Cancel")
    press(page, "Edit en")
    unfold(page, "Only for a time")
    enter(page, "Ends", "2001-01-01T00:00")
    sees(page, "stops answering")
    page.get_by_role("button", name="Save link").dblclick(delay=150)
    expect(page.get_by_role("button", name="Save link anyway")).to_be_visible()
    assert site.location(G) == shop("en")
    press(page, "Save link anyway")
    expect(who_gets_what(page)).to_contain_text(["Nothing found"])


@on_a_desktop
def test_a_withdrawal_offers_to_take_the_serials_and_leaves_no_default(page, site, look, kettle):
    expect(page.get_by_text("Default", exact=True)).to_have_count(1)
    unfold(page, "More")
    press(page, "Withdraw")
    page.get_by_label("Also withdraw the 1 record below it").check()
    look("withdraw-preview")
    press(page, "Withdraw")
    expect(who_gets_what(page)).to_contain_text(["Withdrawn"])
    expect(page.get_by_text("Default", exact=True)).to_have_count(0)
    expect(page.get_by_text("can still answer")).to_have_count(0)
    assert gets(site, f"{G}/21/5") == 410


@on_a_desktop
def test_an_interrupted_move_is_finished(page, site, shop, kettle):
    key, new = f"gs1{G}.json", f"gs1/01/{gtin(1)}.json"
    site.put(key, site.stored(key) | {"movingTo": {"id": new, "key": gtin(1), "writeId": "w"}})
    page.reload()
    press(page, "Finish")
    sees(page, "Its codes now lead to")
    assert site.location(f"/01/{gtin(1)}") == shop("en")


@on_a_desktop
@pytest.mark.parametrize("section", ["Backup", "Import"])
def test_a_backup_restores_into_an_empty_store(page, site, look, tmp_path, section):
    (tmp_path / "old").mkdir()
    with Resolver.embedded(tmp_path / "old") as old:
        old.add_scheme(
            old.install("gs1") | {"contact": {"name": "Help", "url": "https://example.org"}}
        )
        old.install("museum")
        old.register(G)
        old.register("/museum/accession/7", link("vase", "describedby"))
        old.idr("export", "-o", tmp_path / "backup.jsonl")
    sign_in(page)
    follow(page, section)
    page.get_by_label("Backup file").set_input_files(tmp_path / "backup.jsonl")
    press(page, "Restore")
    expect(page.get_by_role("link", name="See the records")).to_be_visible()
    look("restored")
    assert (site.target(G), site.target("/museum/accession/7")) == ("page", "vase")
    assert site.root.get("/identifiers?namespace=gs1").json()["contact"]["name"] == "Help"


@on_a_desktop
def test_cancel_stops_a_write_that_is_still_being_checked(page, site, shop, kettle):
    held = []
    page.route("**/recall?*dryRun*", lambda route: held.append(route))
    press(page, "Recall a lot")
    pick(page, "What is recalled", "The whole product")
    enter(page, "Web address of the notice", shop("notice"))
    with page.expect_request("**/recall?*dryRun*"):
        press(page, "Open the recall")
    press(page, "Cancel")
    page.unroute("**/recall?*dryRun*")
    follow(page, "Serial number 5")
    sees(page, "page=unit")
    assert read(site)["recalls"] == []


@on_a_desktop
def test_an_undo_says_first_how_many_codes_would_stop(page, site, look, kettle):
    job = site.upload(f"gtin,url\n{gtin(1)},https://example.org/new")
    page.goto(f"/console/#/report?id={job['id']}")
    press(page, "Undo")
    sees(page, "1 code would stop answering.")
    look("undo-preview")
    assert gets(site, f"/01/{gtin(1)}") == "new"
