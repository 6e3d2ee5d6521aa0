"""Making identifiers and printing them, with no terminal."""

import csv

from playwright.sync_api import expect

from tests.browser.test_console import enter, follow, is_headed, pick, press, sees, sign_in, unfold
from tests.browser.test_files import codes_on, made, open_section, set_up
from tests.integration.labels.test_labels import A4
from tests.support import printing
from tests.support.records import gets, named
from tests.support.samples import GTIN, G, gtin, url


def new_record(page, key, description):
    press(page, "New record")
    page.get_by_role("dialog").locator("[name=identificationKey]").fill(key)
    enter(page, "Description", description)
    enter(page, "Web address", url("page"))
    press(page, "Create record")


def test_a_run_is_printed_on_a_roll_and_its_lot_recalled(page, site, look):
    page.expected_statuses = {404}
    sign_in(page)
    press(page, "Add a built-in scheme")
    press(page, "Add scheme")
    sees(page, "No records yet")
    new_record(page, GTIN, "Green tea")
    is_headed(page, "Green tea")
    press(page, "New run")
    enter(page, "Lot", "L7")
    enter(page, "How many", "500")
    enter(page, "Expiry date", "2030-12-31")
    look("new-run")
    press(page, "Make the run")
    sees(page, "a run of 500 codes")
    pick(page, "Paper", "A roll, or another size")
    enter(page, "Label size in millimetres", "62x29")
    look("roll")
    labels = printing.pages(made(page, "Make labels").read_bytes())
    (code,) = printing.codes_in(printing.rendered(labels[-1]))
    assert (len(labels), code.text.endswith("500?17=301231")) == (500, True)
    assert gets(site, code.text) == "page"

    open_section(page, "Records")
    follow(page, "Green tea")
    press(page, "Recall a lot")
    page.get_by_role("dialog").locator("[name=lots]").fill("L7")
    enter(page, "Web address of the notice", url("notice"))
    press(page, "Open the recall")
    sees(page, "The recall is open.")
    assert gets(site, code.text) == "notice"

    look("runs")
    with page.expect_download() as download:
        press(page, "CSV: 500 codes of lot L7")
    assert [*csv.DictReader(download.value.path().read_text().splitlines())][-1]["url"] == code.text


def test_twenty_arks_are_printed_from_the_seventh_place_and_one_is_linked(page, site, look):
    set_up(page, "ARK: archival resource keys")
    press(page, "Make identifiers")
    enter(page, "NAAN and shoulder", "99999/fk4")
    enter(page, "How many", "20")
    look("mint")
    press(page, "Make them")
    is_headed(page, "20 identifiers reserved")
    arks = page.get_by_label("The new identifiers", exact=True).input_value().split()
    look("minted")
    press(page, "Print labels")
    enter(page, "Start at place", "7")
    look("list")
    first, second = printing.pages(made(page, "Make labels").read_bytes())
    assert printing.codes_on(first, A4[0], A4[1][:2]) == []
    codes = [code.text for sheet in (first, second) for code in printing.codes_on(sheet, *A4)]
    assert codes == [f"{site.base}/{ark}" for ark in arks]

    open_section(page, "Records")
    enter(page, "Search", codes[3])  # as a scanner types it
    sees(page, "1 record")
    follow(page, arks[3])
    sees(page, "Its code leads nowhere")
    look("reserved")
    press(page, "Give it a link")
    enter(page, "Web address", url("bowl"))
    press(page, "Add link")
    sees(page, "The link is added.")
    assert [gets(site, code) for code in codes[2:5]] == [404, "bowl", 404]


def test_records_stay_ticked_across_searches_and_a_list_takes_new_ones(page, site, look):
    page.expected_statuses = {400}
    site.install("gs1")
    for number, name in enumerate(["Tea", "Coffee", "Cocoa"]):
        site.register(f"/01/{gtin(number)}", itemDescription=name)
    sign_in(page)
    page.get_by_label(f"Tick {gtin(2)}").check()
    enter(page, "Search", "Tea")
    sees(page, "1 record")
    page.get_by_label(f"Tick {gtin(0)}").check()
    look("ticked")
    follow(page, "Print 2 ticked records")
    ticked = page.get_by_label("Identifiers", exact=True).input_value()
    enter(page, "Identifiers", f"{ticked}\n123")
    press(page, "Make labels")
    sees(page, "'123'")
    enter(page, "Identifiers", f"{ticked}\n{gtin(9)[1:]}")
    assert codes_on(made(page, "Make labels")) == [f"{site.base}/01/{gtin(n)}" for n in (0, 2, 9)]


def test_a_mint_whose_answer_is_lost_is_not_made_twice(page, site):
    def lose_the_answer(route):
        route.fetch()
        route.fulfill(status=504, body="")

    page.expected_statuses = {504}
    site.install("museum")
    sign_in(page)
    press(page, "Make identifiers")
    enter(page, "Text before the number", "2026.")
    unfold(page, "More options")
    enter(page, "Start at number", "58")
    sees(page, "Next free: 2026.58")
    page.route("**/admin/mint", lose_the_answer, times=1)
    press(page, "Make them")
    sees(page, "The resolver answered 504.")
    press(page, "Make them")
    expect(page.get_by_label("The new identifiers", exact=True)).to_have_value("2026.58")
    assert len(list(site.store.keys("museum/"))) == 1


def test_a_new_record_takes_no_number_that_was_taken_meanwhile_or_once(page, site):
    def take_it_first(route):
        site.register(G, itemDescription="Theirs")
        route.fallback()

    page.expected_statuses = {404, 412}
    site.install("gs1")
    sign_in(page)
    page.route("**/resolver", take_it_first, times=1)
    new_record(page, GTIN, "Ours")
    sees(page, "has a record already")
    site.root.delete("/admin/records", params=named())
    press(page, "Create record")
    sees(page, "had a record, which was deleted")
    assert gets(site, G) == 404
    page.get_by_label("Use it again").check()
    press(page, "Create record")
    is_headed(page, "Ours")
