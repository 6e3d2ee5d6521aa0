import pytest
from playwright.sync_api import expect

from tests.support.resolver import KEY, bearer
from tests.support.samples import GTIN, G, link, url

SCRIPT = "<script>alert(1)</script><img src=x>"


def press(page, name):
    dialog = page.get_by_role("dialog")
    scope = dialog.last if dialog.count() else page
    scope.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).last.click()


def enter(page, label, text):
    page.get_by_label(label, exact=True).last.fill(text)


def pick(page, label, option):
    page.get_by_label(label, exact=True).last.select_option(label=option)


def unfold(page, summary):
    page.locator("summary").get_by_text(summary, exact=True).last.click()


def sees(page, text):
    expect(page.get_by_text(text).first).to_be_visible()


def is_headed(page, name):
    expect(page.get_by_role("heading", name=name, exact=True)).to_be_visible()


def sign_in(page, key=KEY):
    page.goto("/console")
    expect(page.get_by_label("API key")).to_be_focused()
    page.keyboard.type(key)
    page.keyboard.press("Enter")


def test_from_an_empty_store_to_a_followed_redirect(page, site, look, tmp_path):
    sign_in(page)
    expect(page.get_by_text("Start with a scheme")).to_be_visible()
    look("empty")
    press(page, "Add a built-in scheme")
    press(page, "Add scheme")
    follow(page, "Import a spreadsheet")

    sheet = tmp_path / "products.csv"
    rows = ["Artikel;Seite;Title", f"{GTIN};{url('old')};{SCRIPT}", f"9.50600E+12;{url('b')};Tea"]
    sheet.write_text("\r\n".join(rows), "utf-16")
    page.locator("[name=keyType]").select_option("01", force=True)
    page.get_by_label("Drop a file here").set_input_files(sheet)
    page.locator("[name='map.key']").select_option("Artikel")
    page.locator("[name='map.url']").select_option("Seite")
    expect(page.get_by_role("cell", name=SCRIPT)).to_be_visible()
    press(page, "Dry run")
    expect(page.get_by_text("nothing was written")).to_be_visible()
    assert site.get(G).status_code == 404
    press(page, "Import")
    expect(page.get_by_role("link", name="See the records")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="Row 3")).to_contain_text("scientific notation")
    look("import")

    follow(page, "See the records")
    look("records")
    follow(page, SCRIPT)
    expect(page.get_by_role("heading", name=SCRIPT)).to_be_visible()
    press(page, f"Edit {SCRIPT}")
    enter(page, "Web address", f"{site.base}/health-check")
    look("edit")
    press(page, "Save link")
    expect(page.get_by_text(f"Was {url('old')}")).to_be_visible()
    look("record")

    with page.expect_download() as download:
        follow(page, "PNG")
    assert download.value.path().read_bytes().startswith(b"\x89PNG")
    with page.expect_popup() as popup:
        follow(page, site.base + G)
    expect(popup.value).to_have_url(f"{site.base}/health-check")


def test_links_are_added_tried_retired_and_restored(page, site, look):
    site.install("gs1")
    (link_id,) = site.register(G, link("v1", title="Page", hreflang=["en"]))
    site.root.put(f"/resolver/links/{link_id}", json={"targetUrl": url("v2")})
    sign_in(page)
    follow(page, GTIN)
    press(page, f"Restore {url('v1')}")
    expect(page.get_by_text(f"Was {url('v2')}")).to_be_visible()
    assert site.target(G) == "v1"

    press(page, "Add link")
    enter(page, "Web address", url("fr"))
    enter(page, "Title", SCRIPT)
    pick(page, "Language", "French")
    press(page, "Add link")
    expect(page.get_by_text("Version 4")).to_be_visible()
    follow(page, "Try a scan")
    is_headed(page, "The visitor is redirected (307)")
    pick(page, "Language", "Another, or several…")
    enter(page, "Language tags", "fr-CA")
    press(page, "Scan")
    expect(page.get_by_text("language fr-ca left 1 of 2 links")).to_be_visible()
    expect(page.get_by_text(SCRIPT)).to_be_visible()
    look("scan")

    page.go_back()
    press(page, "Retire Page")
    expect(page.get_by_role("button", name="Reactivate Page")).to_be_visible()
    assert site.target(G) == "fr"


def test_a_scheme_is_written_and_errors_stand_beside_their_fields(page, site, look):
    page.expected_statuses = {400, 404}
    sign_in(page)
    follow(page, "Describe your own")
    given = {"Namespace": "herd", "Title": SCRIPT, "Short code": "tag", "Pattern": r"(?=N)\w+"}
    for label, text in given.items():
        enter(page, label, text)
    press(page, "Save scheme")
    expect(page.get_by_label("Pattern")).to_be_focused()
    expect(page.locator(".field", has=page.get_by_label("Pattern"))).to_contain_text("lookahead")
    look("scheme")
    enter(page, "Pattern", r"NZ\d{4}")
    for value, verdict in (("NZ12", "Does not match"), ("NZ1234", "Matches")):
        enter(page, "Try a value", value)
        expect(page.get_by_text(verdict, exact=True)).to_be_visible()
    press(page, "Save scheme")
    expect(page.get_by_role("cell", name=SCRIPT)).to_be_visible()
    look("schemes")

    follow(page, "Records")
    press(page, "New record")
    for label, text in {SCRIPT: "NZ1", "Web address": url("a")}.items():
        enter(page, label, text)
    press(page, "Create record")
    expect(page.get_by_label(SCRIPT, exact=True)).to_have_attribute("aria-invalid", "true")
    enter(page, SCRIPT, "NZ0001")
    press(page, "Create record")
    expect(page.get_by_role("heading", name="NZ0001")).to_be_visible()
    assert site.target("/herd/tag/NZ0001") == "a"


def test_a_key_is_issued_and_revoked(page, site, look):
    site.install("gs1")
    sign_in(page)
    follow(page, "API keys")
    press(page, "Issue an API key")
    enter(page, "Name", SCRIPT)
    enter(page, "Only identifiers that start with", "9529876")
    look("issue-key")
    press(page, "Issue it")
    key = page.get_by_label("New API key").input_value()
    press(page, "Copy the API key")
    assert page.evaluate("navigator.clipboard.readText()") == key
    look("new-key")
    press(page, "Done")
    assert site.public.get("/admin/me", headers=bearer(key)).json()["keyPrefixes"] == ["9529876"]
    expect(page.get_by_text(SCRIPT)).to_be_visible()
    look("keys")
    press(page, f"Revoke {SCRIPT}")
    press(page, "Revoke it")
    expect(page.get_by_text("No API keys yet")).to_be_visible()
    assert site.public.get("/admin/me", headers=bearer(key)).status_code == 401


@pytest.mark.parametrize("page", ["desktop"], indirect=True)
def test_a_read_only_member_is_offered_no_changes_and_is_signed_out_on_revoking(page, site, look):
    page.expected_statuses = {401}
    site.install("gs1")
    site.register(G)
    issued = site.issue_key("gs1", readOnly=True)
    sign_in(page, issued["key"])
    follow(page, GTIN)
    expect(page.get_by_role("heading", name="Links")).to_be_visible()
    expect(page.locator("button:not(.icon), summary")).to_have_text(["Sign out"])
    site.root.delete(f"/admin/keys/{issued['id']}")
    follow(page, "Schemes")
    expect(page.get_by_label("API key")).to_be_visible()
    look("sign-in")


def test_it_opens_on_the_default_scheme(page, site):
    site.install("ark")
    site.install("gs1")
    site.register(G, description="Tea")
    sign_in(page)
    expect(page.get_by_role("link", name="Tea", exact=True)).to_be_visible()
