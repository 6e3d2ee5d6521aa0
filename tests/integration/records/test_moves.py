"""A move closes its source first, and leaves both codes leading somewhere sensible."""

import pytest

from idr.errors import StorageError
from tests.support.records import act, effects, gets, named, read, warnings
from tests.support.resolver import BASE, checked, counts, hrefs
from tests.support.samples import BROWSER, GTIN, VOC, G, T, gtin, link, url

NEW_KEY = gtin(1)
NEW, THIRD = f"/01/{NEW_KEY}", f"/01/{gtin(2)}"


def move(resolver, path=G, key=NEW_KEY, **more):
    return act(resolver, "move", path, identificationKey=key, **more)


def edit(resolver, link_id, **members):
    return resolver.root.patch(f"/resolver/links/{link_id}", json=members)


@pytest.fixture
def stocked(shop):
    shop.page, shop.passport = shop.register(G, link("page"), link("passport", "untp:dpp"))
    return shop


def interrupt(resolver, write):
    """Start the move, and let it die before its nth write of a record."""
    put_if, calls = resolver.store.inner.put_if, []

    def counted(*arguments):
        calls.append(None)
        if len(calls) == write:
            raise StorageError("killed")
        put_if(*arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(resolver.store.inner, "put_if", counted)
        assert move(resolver).status_code == 503


@pytest.mark.parametrize("write", [2, 3])
def test_a_closed_source_serves_scans_and_refuses_writes_until_the_move_is_sent_again(
    stocked, write
):
    interrupt(stocked, write)
    assert (stocked.target(G), read(stocked)["movingTo"]["identificationKey"]) == ("page", NEW_KEY)
    refused = [
        edit(stocked, stocked.page, targetUrl=url("lost")),
        stocked.post(G, link("lost")),
        act(stocked, "withdraw"),
        move(stocked, key=gtin(2)),
        stocked.root.delete("/admin/records", params=named()),
    ]
    assert [answer.status_code for answer in refused] == [409] * 5
    assert counts(stocked.import_file(f"gtin,url\n{GTIN},{url('lost')}")) == {"refused": 1}
    assert "movingTo" not in stocked.idr("export").stdout
    checked(move(stocked, headers={"If-Match": '"1"'}))
    assert (gets(stocked, G), gets(stocked, THIRD), "movingTo" in read(stocked)) == (
        "page",
        404,
        False,
    )
    before = stocked.snapshot()
    checked(move(stocked))
    assert stocked.snapshot() == before


def test_finishing_a_move_keeps_what_was_done_to_its_copy(stocked):
    interrupt(stocked, 3)
    checked(edit(stocked, read(stocked, NEW)["responses"][0]["linkId"], targetUrl=url("edited")))
    checked(move(stocked, NEW, gtin(2)))
    checked(move(stocked))
    assert gets(stocked, G) == "edited"


@pytest.mark.parametrize("write", [2, 3])
def test_reinstating_an_interrupted_move_opens_the_source(stocked, write):
    interrupt(stocked, write)
    checked(act(stocked, "reinstate"))
    checked(edit(stocked, stocked.page, targetUrl=url("edited")))
    assert stocked.target(G) == "edited"


def test_a_destination_that_is_withdrawn_meanwhile_opens_the_source_again(stocked):
    interrupt(stocked, 2)
    stocked.register(NEW)
    checked(act(stocked, "withdraw", NEW))
    assert move(stocked).status_code == 409
    checked(edit(stocked, stocked.page, title="Open"))


def test_nothing_moves_onto_a_closed_record(stocked):
    interrupt(stocked, 2)
    stocked.register(THIRD, link("third"))
    assert (move(stocked, THIRD, GTIN).status_code, gets(stocked, THIRD)) == (409, "third")


@pytest.mark.parametrize("state", [{"active": False}, {"validUntil": "2001-01-01"}])
def test_a_link_that_the_destination_had_stopped_serving_is_served_again(stocked, state):
    stocked.register(NEW, link("page", **state))
    checked(move(stocked))
    assert gets(stocked, G) == gets(stocked, NEW) == "page"


def test_a_link_that_returns_does_not_take_the_destinations_default(stocked):
    old, _ = stocked.register(NEW, link("page", defaultLinkType=True), link("own", "gs1:faqs"))
    checked(edit(stocked, old, active=False))
    checked(move(stocked))
    assert (gets(stocked, NEW), gets(stocked, f"{G}?linkType=pip")) == ("own", "page")


def test_an_inactive_destination_leads_where_the_source_did_and_shows_nothing_of_its_own(stocked):
    stocked.register(NEW, link("secret", defaultLinkType=True), active=False, description="Secret")
    assert "was inactive" in warnings(move(stocked))
    assert gets(stocked, G) == "page"
    assert "secret" not in stocked.get(f"{NEW}?linkType=all").text.lower()


@pytest.mark.parametrize("has_record", [True, False])
def test_the_links_of_an_inactive_source_stay_unpublished(stocked, has_record):
    checked(stocked.root.patch("/admin/records", params=named(), json={"active": False}))
    if has_record:
        stocked.register(NEW, link("own", "gs1:faqs"))
    checked(move(stocked))
    assert gets(stocked, G) == ("own" if has_record else 404)
    assert url("pa") not in stocked.get(f"{NEW}?linkType=all").text


def test_the_id_of_a_merged_link_finds_it_through_further_moves_and_a_backup(stocked, tmp_path):
    stocked.register(NEW, link("page"))
    checked(move(stocked))
    checked(edit(stocked, stocked.page, targetUrl=url("edited")))
    checked(move(stocked, NEW, gtin(2)))
    (tmp_path / "other").mkdir()
    backup = stocked.idr("export").stdout
    with stocked.embedded(tmp_path / "other") as other:
        other.import_file(backup, name="backup.jsonl")
        checked(edit(other, stocked.page, targetUrl=url("again")))
        assert gets(other, G) == "again"


@pytest.mark.parametrize("target", [BASE + G, f"{BASE}/gs1/gtin/{GTIN[1:]}"])
def test_a_destination_that_links_to_the_source_leads_to_its_page(stocked, target):
    stocked.register(NEW, link(targetUrl=target, defaultLinkType=True))
    checked(move(stocked))
    assert gets(stocked, G) == gets(stocked, NEW) == "page"


@pytest.mark.parametrize("language", [[], ["fr"]])
@pytest.mark.parametrize("leads_back", [True, False])
def test_a_move_after_which_the_old_code_would_loop_or_stop_is_refused(
    stocked, language, leads_back
):
    if leads_back:
        stocked.register(THIRD, link(targetUrl=BASE + G))
    stocked.register(
        NEW, *[link("own")] * bool(language), link(targetUrl=BASE + THIRD, hreflang=language)
    )
    before, answer = stocked.snapshot(), move(stocked)
    assert (answer.status_code, stocked.snapshot()) == (409, before)
    assert ("loop" if leads_back else "stop answering") in answer.json()["detail"]


def test_a_passports_earlier_target_goes_with_it_and_comes_back(stocked):
    def passports(path):
        return hrefs(stocked.linkset(path)[0], "dpp")

    checked(edit(stocked, stocked.passport, targetUrl=url("second")))
    checked(move(stocked))
    assert passports(NEW) == [url("second"), url("passport")]
    checked(act(stocked, "reinstate"))
    assert passports(G) == [url("second"), url("passport")]


def test_a_lot_with_a_record_still_shows_the_products_links(stocked):
    stocked.register(G, link("recall", "gs1:recallStatus"))
    stocked.register(f"{G}/10/L", link("lot", "gs1:faqs"))
    checked(move(stocked))
    checked(move(stocked, NEW, gtin(2)))
    *_, product = stocked.linkset(f"{G}/10/L")
    assert (product["anchor"], hrefs(product, f"{VOC}recallStatus")) == (
        BASE + THIRD,
        [url("recall")],
    )
    page = stocked.get(f"{G}/10/L?linkType=linkset", **BROWSER).text
    assert all(url(name) in page for name in ("lot", "recall", "page"))
    assert gets(stocked, f"{G}/10/L") == "lot"


def test_a_lot_shows_its_product_in_another_scheme_under_that_schemes_url(stocked):
    stocked.add_scheme()
    stocked.register(f"{G}/10/L", link("lot"))
    checked(move(stocked, key="NZ00412233", namespace="herd", identificationKeyType="tag"))
    assert gets(stocked, stocked.linkset(f"{G}/10/L")[-1]["anchor"]) == gets(stocked, T) == "page"


def test_a_default_recall_link_stays_the_default_of_a_merged_record(stocked):
    stocked.register(G, link("recall", "gs1:recallStatus", defaultLinkType=True))
    stocked.register(NEW, link("own", defaultLinkType=True))
    assert (NEW, None, None, "own", "recall") in effects(move(stocked))


def test_moving_again_brings_the_sources_links_as_they_are(stocked):
    checked(move(stocked))
    checked(act(stocked, "reinstate"))
    checked(edit(stocked, stocked.page, targetUrl=url("edited")))
    checked(edit(stocked, read(stocked, NEW)["responses"][0]["linkId"], title="Later"))
    checked(move(stocked))
    assert (gets(stocked, G), len(read(stocked, NEW)["responses"])) == ("edited", 2)


@pytest.mark.parametrize("change", ["delete", "retire"])
def test_an_interrupted_move_whose_copy_was_spoilt_is_cancelled_and_can_be_sent_again(
    stocked, change
):
    interrupt(stocked, 3)
    if change == "delete":
        checked(stocked.root.delete("/admin/records", params=named(NEW)))
    for copy in read(stocked, NEW)["responses"] if change == "retire" else ():
        checked(edit(stocked, copy["linkId"], active=False))
    assert "cancelled" in move(stocked).json()["detail"]
    assert gets(stocked, G) == "page"
    checked(move(stocked))
    assert gets(stocked, G) == gets(stocked, NEW) == "page"


@pytest.mark.parametrize("is_withdrawn", [True, False])
def test_a_move_after_which_an_old_lot_would_loop_or_stop_is_refused(stocked, is_withdrawn):
    stocked.register(f"{NEW}/10/L", link() if is_withdrawn else link(targetUrl=f"{BASE}{G}/10/L"))
    if is_withdrawn:
        checked(act(stocked, "withdraw", f"{NEW}/10/L"))
    assert f"{G}/10/L would" in move(stocked).json()["detail"]


@pytest.mark.parametrize("narrower", [{"validUntil": "2990-01-01"}, {"accessRole": "regulator"}])
def test_of_two_states_of_a_link_the_wider_is_kept(stocked, narrower):
    stocked.register(NEW, link("page", **narrower))
    checked(move(stocked))
    assert narrower.keys().isdisjoint(read(stocked, NEW)["responses"][0])


def test_a_withdrawal_lists_the_serials_under_a_former_number(stocked):
    stocked.register(f"{G}/21/5")
    checked(move(stocked))
    (below,) = checked(act(stocked, "withdraw", NEW)).json()["answeringBelow"]
    assert below["resolverUri"] == f"{BASE}/gs1{G}/21/5"
