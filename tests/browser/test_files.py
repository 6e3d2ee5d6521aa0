"""Labels and backups, as files that are downloaded."""

import json

import pypdfium2
import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from tests.browser.test_console import enter, follow, is_headed, pick, press, sees, sign_in
from tests.support.samples import GTIN, G, address, gtin, url

pytestmark = pytest.mark.parametrize("page", ["desktop"], indirect=True)


def set_up(page, scheme):
    sign_in(page)
    press(page, "Add a built-in scheme")
    pick(page, "What do you identify?", scheme)
    press(page, "Add scheme")
    sees(page, "No records yet")


def open_section(page, name):
    page.get_by_role("navigation").get_by_role("link", name=name).click()
    is_headed(page, name)


def made(page, action):
    press(page, action)
    expect(page.get_by_role("heading", name="is ready")).to_be_visible(timeout=90_000)
    with page.expect_download() as download:
        press(page, "Download")
    return download.value.path()


def codes_on(path):
    with pypdfium2.PdfDocument(path) as sheets:
        images = [sheet.render(scale=3).to_pil() for sheet in sheets]
    return sorted(code.text for image in images for code in zxingcpp.read_barcodes(image))


def backed_up(page):
    open_section(page, "Backup")
    lines = map(json.loads, made(page, "Make a backup").read_text("utf-8").splitlines())
    return [line for line in lines if "identificationKey" in line]


def test_an_ark_is_registered_tried_and_printed(page, site, look):
    page.expected_statuses = {404}
    set_up(page, "ARK: archival resource keys")
    press(page, "New record")
    page.get_by_placeholder("99999/fk4abc").fill("99999/fk4-abc")
    enter(page, "Description", "Field notes")
    enter(page, "Web address", url("notes"))
    press(page, "Create record")
    is_headed(page, "Field notes")
    look("ark")
    open_section(page, "Try a scan")
    enter(page, "Identifier", "99999/fk4abc")
    press(page, "Scan")
    sees(page, url("notes"))
    open_section(page, "Print labels")
    (code,) = codes_on(made(page, "Make labels"))
    assert site.target(code) == "notes"


def test_a_read_only_member_prints_and_backs_up_only_its_own(page, site):
    site.install("gs1")
    site.register(G)
    site.register(f"/01/{gtin(1, '9521111')}")
    sign_in(page, site.issue_key("gs1", keyPrefixes=["9529876"], readOnly=True)["key"])
    open_section(page, "Print labels")
    assert codes_on(made(page, "Make labels")) == [site.base + G]
    assert [record["identificationKey"] for record in backed_up(page)] == [GTIN]


def test_a_downloaded_backup_restores_a_deleted_record(page, site, tmp_path):
    site.install("gs1")
    site.register(G)
    sign_in(page)
    open_section(page, "Backup")
    backup = made(page, "Make a backup").rename(tmp_path / "backup.jsonl")
    site.root.delete("/admin/records", params=address())
    assert site.get(G).status_code == 404
    follow(page, "import its file")
    page.get_by_label("Drop a file here").set_input_files(backup)
    press(page, "Import")
    follow(page, "See the records")
    assert site.target(G) == "page"


def test_a_table_of_links_is_not_called_a_backup(page, site, look):
    site.install("gs1")
    site.register(G)
    site.root.post("/admin/records/withdraw", params=address(), json={"reason": "Sold out"})
    sign_in(page)
    open_section(page, "Backup")
    pick(page, "Contents", "Links only, for Excel")
    sees(page, "This is not a backup.")
    made(page, "Export the links")
    sees(page, "leaves out the withdrawal of 1 record")
    expect(page.get_by_text("Not a backup", exact=True)).to_be_visible()
    look("export")


def test_a_records_picture_and_its_label_are_one_code(page, site):
    site.install("gs1")
    site.register(G, description="Kettle")
    sign_in(page)
    follow(page, "Kettle")
    with page.expect_download() as download:
        follow(page, "PNG")
    (picture,) = zxingcpp.read_barcodes(Image.open(download.value.path()))
    expect(page.get_by_role("link", name=picture.text, exact=True)).to_be_visible()
    follow(page, "Print a label")
    assert codes_on(made(page, "Make labels")) == [picture.text] == [site.base + G]
