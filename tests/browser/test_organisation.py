"""An organisation's day, with people who sign in at npm's oidc-provider."""

import base64
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.test_console import enter, follow, is_headed, press, sees, unfold
from tests.browser.test_files import codes_on, made
from tests.integration.brands.test_brands import HOST, logo
from tests.support import servers
from tests.support.records import gets
from tests.support.resolver import KEY, Resolver
from tests.support.samples import G, gtin, link, url

_PROVIDER = Path(__file__).parents[2] / ".venvs/oidc-provider/server.mjs"
_AUDIENCE = "https://id.example.org/api"
COFFEE = f"/01/{gtin(1)}"


@pytest.fixture
def site(tmp_path):
    port = servers.free_port()
    issuer = f"http://127.0.0.1:{port}"
    env = {"OIDC_ISSUER": issuer, "OIDC_CLIENT_ID": "console", "OIDC_AUDIENCE": _AUDIENCE}
    with Resolver.served(tmp_path, env=env) as served:
        command = ["node", _PROVIDER, str(port), f"{served.base}/console", _AUDIENCE]
        with servers.process(command, tmp_path / "provider.log"):
            servers.wait_for(lambda: servers.is_listening(port), what="oidc-provider")
            served.issuer = issuer
            yield served


def go_to(page, section):
    page.get_by_role("navigation").get_by_role("link", name=section).click()
    is_headed(page, section)


def become(page, email):
    press(page, "Sign out")
    page.context.clear_cookies()
    press(page, "Sign in")
    page.locator("[name=login]").fill(email)
    page.locator("[name=password]").fill("any")
    press(page, "Sign-in")
    press(page, "Continue")


def add_person(page, name, email, role, prefix=None):
    go_to(page, "People")
    press(page, "Add someone")
    enter(page, "Name", name)
    enter(page, "Email, group or subject", email)
    page.get_by_label("Role").select_option(role)
    if prefix:
        enter(page, "Only identifiers that start with", prefix)
    press(page, "Add them")
    expect(page.get_by_role("row").filter(has_text=email)).to_be_visible()


def open_record(page, description):
    go_to(page, "Records")
    follow(page, description)
    is_headed(page, description)


def test_a_member_company_runs_its_own_part(page, site, look, tmp_path):
    page.hosts += (site.issuer,)
    page.expected_statuses = {403, 404}
    site.install("gs1")
    site.register(G, link("tea", title="Leaflet"), description="Green tea")
    site.register(COFFEE, link("coffee"), description="Coffee")

    page.goto("/console")
    look("sign-in")
    enter(page, "API key", KEY)
    press(page, "Use this API key")
    add_person(page, "Tea's administrator", "admin@tea.example", "admin", "9529876")
    add_person(page, "Rye's administrator", "admin@rye.example", "admin", "9521111")
    look("people")
    go_to(page, "Brands")
    press(page, "Add a brand")
    enter(page, "Name", "Hill Tea")
    enter(page, "Domain", HOST)
    enter(page, "Only identifiers that start with", "9529876")
    (tmp_path / "logo.png").write_bytes(base64.b64decode(logo().partition(",")[2]))
    page.get_by_label("Logo").set_input_files(tmp_path / "logo.png")
    enter(page, "Colour", "#ffee00")
    look("brand")
    press(page, "Save brand")
    sees(page, "The brand is saved.")

    become(page, "admin@tea.example")
    add_person(page, "Tea's editor", "editor@tea.example", "editor")
    add_person(page, "Tea's manager", "manager@tea.example", "manager")
    go_to(page, "Print labels")
    assert codes_on(made(page, "Make labels")) == sorted(f"https://{HOST}{p}" for p in (G, COFFEE))

    become(page, "editor@tea.example")
    open_record(page, "Coffee")
    expect(page.get_by_role("button", name="Recall a lot")).to_be_visible()
    expect(page.get_by_role("button", name="Delete", include_hidden=True)).to_have_count(0)
    expect(page.get_by_role("link", name="People")).to_have_count(0)

    become(page, "manager@tea.example")
    open_record(page, "Green tea")
    press(page, "Edit Leaflet")
    enter(page, "Web address", url("wrong"))
    press(page, "Save link")
    servers.wait_for(lambda: gets(site, G) == "wrong", what="the change")
    open_record(page, "Coffee")
    unfold(page, "More")
    press(page, "Delete record")
    press(page, "Delete record")
    servers.wait_for(lambda: gets(site, COFFEE) == 404, what="the deletion")

    become(page, "admin@rye.example")
    go_to(page, "Activity")
    expect(page.get_by_role("main")).to_contain_text("Added Rye's administrator")
    for section in ("Activity", "People", "Brands", "Records"):
        go_to(page, section)
        expect(page.get_by_role("main")).not_to_contain_text("Tea")
        expect(page.get_by_role("main")).not_to_contain_text("Coffee")

    become(page, "admin@tea.example")
    go_to(page, "Activity")
    follow(page, "Tea's manager")
    expect(page.locator("tbody tr")).to_have_count(2)
    page.get_by_title("Show the changes from here on").last.click()
    look("activity")
    press(page, "Roll these back")
    sees(page, "2 records would be put back.")
    look("rollback")
    assert gets(site, G) == "wrong"
    press(page, "Roll back")
    is_headed(page, "Put back 2 records")
    assert [gets(site, path) for path in (G, COFFEE)] == ["tea", "coffee"]

    become(page, "stranger@example.org")
    sees(page, "have no membership")
    page.goto(f"{G}?linkType=all")
    sees(page, "Hill Tea")
    look("branded-page")
