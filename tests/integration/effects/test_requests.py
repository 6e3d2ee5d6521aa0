"""A write says which plain scans it changes, and a dry run says the same and writes nothing."""

import pytest

from idr import limits
from idr.errors import StorageError
from idr.services.effects.watch import Watch
from tests.support import pyx
from tests.support.records import act, effects, named, short, warnings
from tests.support.resolver import checked, faults
from tests.support.samples import G, gtin, link, registration, url

JUNE, JULY = "2990-06-01T00:00:00Z", "2990-07-01T00:00:00Z"
LOT = f"{G}/10/L1"


@pytest.fixture
def stocked(shop):
    shop.ids = shop.register(G, link("en", hreflang="en"), link("fr", hreflang="fr"))
    return shop


def test_effects_name_each_language_and_date_that_changes(stocked):
    campaign = link("summer", defaultLinkType=True, validFrom=JUNE, validUntil=JULY)
    assert effects(stocked.post(G, campaign)) == [
        (G, None, JUNE, "en", "summer"),
        (G, "en", JUNE, "en", "summer"),
        (G, "fr", JUNE, "fr", "summer"),
    ]
    assert effects(stocked.post(G, link("de", hreflang="de"))) == [
        (G, "de", None, "en", "de"),
        (G, "de", JULY, "en", "de"),
    ]
    assert effects(stocked.post(G, link("faqs", "gs1:faqs"))) == []


def test_outcomes_say_what_each_scan_gets(stocked):
    stocked.register(G, link("summer", defaultLinkType=True, validFrom=JUNE))
    answer = checked(stocked.root.get("/admin/records/outcomes", params=named())).json()
    assert [(o["language"], o["from"], short(o["result"])) for o in answer["outcomes"]] == [
        *[(None, None, "en"), ("en", None, "en"), ("fr", None, "fr")],
        *[(language, JUNE, "summer") for language in (None, "en", "fr")],
    ]


def test_a_lot_falls_back_to_its_product_and_does_not_stop(stocked):
    (own,) = stocked.register(LOT, link("own"))
    answer = stocked.root.patch(f"/resolver/links/{own}", json={"active": False})
    assert [e[1:] for e in effects(answer) if e[1] != "en"] == [
        (None, None, "own", "en"),
        ("fr", None, "own", "fr"),
    ]
    assert warnings(answer) == ""


def test_a_new_record_can_hide_a_prefix_rule(shop):
    shop.add_scheme(shop.install("gs1") | {"rules": [{"target": url("ruled")}]})
    answer = shop.post(G, link(validFrom=JUNE))
    assert effects(answer) == [(G, None, None, "ruled", 404), (G, None, JUNE, "ruled", "page")]
    assert "stops answering" in warnings(answer)


def test_a_template_speaks_for_the_codes_that_fill_it(shop):
    (template,) = shop.register(G, link("unit/{ser}"))
    answer = shop.root.patch(f"/resolver/links/{template}", json={"active": False})
    assert effects(answer) == [(G + "/21/{21}", None, None, "unit/{21}", 404)]
    assert "/21/{21} stops answering" in warnings(answer)


WRITES = {
    "register": ("POST", "/resolver", registration(G, link("new", defaultLinkType=True))),
    "create": ("POST", "/resolver", registration(f"/01/{gtin(7)}")),
    "edit": ("PATCH", "/resolver/links/{}", {"targetUrl": url("edited")}),
    "retire": ("DELETE", "/resolver/links/{}", None),
    "switch off": ("PATCH", "/admin/records", {"active": False}),
    "withdraw": ("POST", "/admin/records/withdraw", None),
    "move": ("POST", "/admin/records/move", {"identificationKey": gtin(1)}),
    "delete": ("DELETE", "/admin/records", None),
}


@pytest.mark.parametrize("name", WRITES)
def test_a_dry_run_says_what_the_write_does_and_writes_nothing(stocked, name):
    method, route, body = WRITES[name]

    def send(**more):
        params = (named() if "admin" in route else {}) | more
        return checked(
            stocked.root.request(method, route.format(stocked.ids[0]), params=params, json=body)
        )

    before, dry = stocked.snapshot(), send(dryRun="true")
    assert (dry.status_code, "ETag" in dry.headers, stocked.snapshot()) == (200, False, before)
    assert effects(dry)
    real = send()
    if real.content:
        assert (effects(real), warnings(real)) == (effects(dry), warnings(dry))
    for path, language, _, _, after in effects(dry):
        scan = stocked.get(f"/gs1{path}", accept_language=language or "zu")
        assert short(scan.headers.get("Location", scan.status_code)) == after


def test_a_dry_run_is_refused_as_the_write_would_be(stocked):
    assert act(stocked, "withdraw", headers={"If-Match": '"9"'}, dry=True).status_code == 412
    assert "successor" in faults(act(stocked, "withdraw", dry=True, successor="123"))


@pytest.mark.parametrize(
    ("route", "more"),
    [
        ("/resolver?dryrun=true", {}),
        ("/resolver?dry_run=1", {}),
        ("/resolver?dryRun", {}),
        ("/resolver?dryRun=perhaps", {}),
        ("/resolver", {"dryRun": True}),
        ("/identifiers/built-in/museum?dryRun=true", {}),
    ],
)
def test_a_dry_run_that_would_be_ignored_is_refused(stocked, route, more):
    before = stocked.snapshot()
    assert faults(stocked.root.post(route, json=registration(G, link("new"), **more)))
    assert stocked.snapshot() == before


@pytest.mark.parametrize(
    ("members", "expected"),
    [
        ({"defaultLinkType": True}, "is not reached in en, fr"),
        ({"validUntil": "2001-01-01"}, "is served to nobody: it ended"),
        ({"hreflang": "de"}, ""),
        ({"hreflang": "de", "defaultLinkType": True}, ""),
    ],
)
def test_a_new_link_that_misses_its_visitors_gets_a_warning(stocked, members, expected):
    said = warnings(stocked.post(G, link("new", **members)))
    assert expected in said if expected else not said


def test_a_link_behind_the_default_is_served_to_nobody(shop):
    shop.register(G, link("old", defaultLinkType=True))
    assert f"gets {url('old')}" in warnings(shop.post(G, link("new")))


def test_a_warning_says_when_a_code_will_stop(shop):
    (only,) = shop.register(G)
    answer = shop.root.patch(f"/resolver/links/{only}", json={"validUntil": JULY})
    assert f"stops answering at {JULY}" in warnings(answer)


def test_the_end_of_a_withdrawal_or_of_a_recall_link_gets_a_warning(stocked):
    assert "gets 410" in warnings(act(stocked, "withdraw"))
    assert "withdrawal" in warnings(act(stocked, "reinstate"))
    (recall,) = stocked.register(LOT, link("recall", "gs1:recallStatus"))
    answer = stocked.root.patch(f"/resolver/links/{recall}", json={"active": False})
    assert "no longer leads to its recall link" in warnings(answer)


def test_too_many_scans_are_cut_short_with_a_warning(stocked, monkeypatch):
    monkeypatch.setattr(limits, "TRIED_SCANS", 2)
    answer = act(stocked, "withdraw")
    assert (len(effects(answer)), "Only the first 2 scans" in warnings(answer)) == (2, True)


def test_a_write_is_acknowledged_even_if_its_effects_cannot_be_read(stocked, monkeypatch):
    def fail(_):
        raise StorageError("down")

    monkeypatch.setattr(Watch, "effects", fail)
    assert "The change is stored" in warnings(act(stocked, "withdraw"))
    assert act(stocked, "reinstate", dry=True).status_code == 503


def test_pyx_routes_answer_as_they_did(shop):
    assert "effects" not in checked(pyx.Client(shop, pyx.V4).post()).json()


def test_the_commands_print_effects(stocked):
    before = stocked.snapshot()
    assert stocked.idr("link", "retire", stocked.ids[0], "--dry-run").stdout.splitlines() == [
        f"scan: /gs1{G} in en and other languages: {url('en')} -> {url('fr')}",
        "Dry run: nothing was written.",
    ]
    for command in (["withdraw", G], ["move", G, gtin(1)], ["link", "add", G, url("a")]):
        assert "Dry run" in stocked.idr(*command, "--dry-run").stdout
    assert stocked.snapshot() == before
    assert f"in fr: {url('fr')} -> 410" in stocked.idr("withdraw", G).stdout


def test_a_redirect_to_another_code_of_ours_is_followed(shop):
    (own,) = shop.register(LOT, link("own"))
    shop.register(G, link(targetUrl=shop.base + LOT))
    answer = shop.root.patch(f"/resolver/links/{own}", json={"active": False})
    assert "which goes round in a loop" in warnings(answer)
    assert answer.json()["stopsAnswering"] is True


def test_plain_english_is_tried_between_two_regions(shop):
    answer = shop.post(G, link("gb", hreflang="en-GB"), link("us", hreflang="en-US"))
    assert (G, "en", None, 404, shop.target(G, accept_language="en")) in effects(answer)
