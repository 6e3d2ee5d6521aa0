"""A recall reaches every code that may be on a recalled pack, and no other."""

import pytest

from idr.web import words
from tests.support import pyx
from tests.support.records import act, effects, gets, messages, named, read, warnings
from tests.support.resolver import BASE, checked, faults, hrefs
from tests.support.samples import BROWSER, GTIN, VOC, G, T, gtin, link, part, url

NEW = f"/01/{gtin(1)}"
L1, L2, UNIT = f"{G}/10/L1", f"{G}/10/L2", f"{G}/21/5"
EVERY_ROUTE = pytest.mark.parametrize("base", ["", "/api/v4/gs1", f"{pyx.V1}/gs1"])


def recall(resolver, path=G, name="notice", **body):
    return act(resolver, "recall", path, targetUrl=url(name), **body)


def end(resolver, path=G):
    return act(resolver, "end-recall", path, id=read(resolver, path)["recalls"][0]["id"])


def switch_off(resolver):
    checked(resolver.root.patch("/admin/records", params=named(), json={"active": False}))


@pytest.fixture
def stocked(shop):
    shop.register(G, link("page"), link("faqs", "gs1:faqs"), description="Tea")
    shop.register(UNIT, link("unit"))
    return shop


@EVERY_ROUTE
def test_a_recalled_lot_gets_the_notice_whatever_links_it_has(stocked, base):
    stocked.register(L1, link("lot"))
    stocked.register(G, link("summer", defaultLinkType=True, validUntil="2999-01-01"))
    checked(recall(stocked, lots=["L1", "L2407"], targets={"fr": url("avis")}))
    for path in (L1, f"{L1}/21/5", f"{G}/22/A/10/L1", f"{G}/10/l2407", f"{G}/10/L2407)."):
        assert stocked.target(base + path, accept_language="de") == "notice"
        assert stocked.target(base + path, accept_language="fr-CA", **BROWSER) == "avis"
    assert stocked.target(f"{base}{L1}?linkType=gs1:faqs") == "faqs"
    assert [stocked.target(base + path, **BROWSER) for path in (L2, f"{L2}/21/5")] == [
        "summer",
        "unit",
    ]
    assert "ends" in warnings(end(stocked))
    assert (stocked.target(base + L1), stocked.target(base + G, **BROWSER)) == ("lot", "summer")


@pytest.mark.parametrize(("path", "onward"), [(G, "page"), (UNIT, "unit")])
def test_a_code_with_no_lot_gets_a_page_in_a_browser_and_what_it_did_in_an_app(
    stocked, path, onward
):
    checked(recall(stocked, lots=["L1", "<b>"]))
    page = stocked.get(f"{path}?17=301231", **BROWSER)
    assert page.status_code == 200
    for text in ("Tea", "L1", "&lt;b&gt;", url("notice"), f"{url(onward)}?17=301231"):
        assert text in page.text
    assert stocked.target(path) == onward
    assert stocked.location(f"/api/v4/gs1{path}", **BROWSER) == f"{BASE}/gs1{path}"


@pytest.mark.parametrize("tag", words.languages())
def test_the_page_is_in_each_of_our_languages(stocked, tag):
    checked(recall(stocked, lots=["L1"], targets={tag: url("translated")}))
    page = stocked.get(G, accept_language=tag, **BROWSER)
    assert (page.headers["Content-Language"], url("translated") in page.text) == (tag, True)
    assert ("have been recalled" in page.text) == (tag == "en")


def test_serial_numbers_match_exactly_and_a_whole_product_has_no_page(stocked):
    checked(recall(stocked, serials=["Ab7"]))
    seen = [gets(stocked, path, **BROWSER) for path in (f"{L1}/21/Ab7", f"{G}/21/ab7", L1)]
    assert seen == ["notice", "page", 200]
    checked(recall(stocked, name="all"))
    assert {gets(stocked, path, **BROWSER) for path in (G, UNIT, L1, f"{G}/21/Ab7")} == {"all"}


@EVERY_ROUTE
def test_the_recall_link_type_and_linksets_give_the_notice_wherever_it_may_apply(stocked, base):
    checked(recall(stocked, lots=["L1"]))
    for path in (G, UNIT, L1, f"{L1}/21/5"):
        assert stocked.target(f"{base}{path}?linkType=gs1:recallStatus") == "notice"
        assert url("notice") in stocked.get(f"{base}{path}?linkType=all").text
        assert url("notice") in stocked.get(f"{path}?linkType=linkset", **BROWSER).text
    assert stocked.get(f"{base}{L2}?linkType=gs1:recallStatus").status_code == 404
    assert url("notice") not in stocked.get(f"{base}{L2}?linkType=all").text


def test_a_linksets_default_is_what_a_plain_scan_gets(stocked):
    def defaults(path):
        return [(c["anchor"], *hrefs(c, f"{VOC}defaultLink")) for c in stocked.linkset(path)]

    checked(recall(stocked, lots=["L1"]))
    assert defaults(L1) == [(BASE + L1, url("notice")), (BASE + G, url("page"))]
    assert defaults(G) == [(BASE + G, url("page"))]
    checked(recall(stocked, name="second", lots=["L2"]))
    assert stocked.get(f"{G}?linkType=gs1:recallStatus").status_code == 300


def test_a_recall_costs_a_scan_no_further_read(stocked):
    def requests():
        stocked.get(G)
        stocked.store.reset()
        for path in (G, L1, f"{L1}/21/5"):
            stocked.get(path, **BROWSER)
        return dict(stocked.store.calls), stocked.store.rounds

    before = requests()
    checked(recall(stocked, lots=["L1"]))
    assert requests() == before


def test_its_effects_name_each_lot_and_a_second_request_changes_nothing(stocked):
    stocked.register(L1, link("lot"))
    expected = [(L1, None, None, "lot", "notice"), (L2, None, None, "page", "notice")]
    assert effects(recall(stocked, lots=["L1", "L2"], dry=True)) == expected
    assert effects(recall(stocked, lots=["L1", " L2", "L1"])) == expected
    assert effects(recall(stocked, lots=["L1", "L2"])) == []
    assert effects(end(stocked)) == [(*effect[:3], effect[4], effect[3]) for effect in expected]
    actions = [entry["changes"][0]["action"] for entry in read(stocked)["versionHistory"]]
    assert actions[:2] == ["record_recall_ended", "record_recalled"]


def test_a_recall_outlasts_a_withdrawal(stocked):
    checked(recall(stocked, lots=["L1"]))
    checked(act(stocked, "withdraw", reason="Discontinued"))
    assert [gets(stocked, path) for path in (L1, L2, G)] == ["notice", 410, 410]
    page = stocked.get(G, **BROWSER)
    assert (page.status_code, url("notice") in page.text, "Discontinued" in page.text) == (
        200,
        True,
        True,
    )


@pytest.mark.parametrize("otherwise", [404, "ruled"])
def test_a_recall_outlasts_switching_off_and_shows_nothing_else(stocked, otherwise):
    if otherwise == "ruled":
        stocked.add_scheme(stocked.install("gs1") | {"rules": [{"target": url("ruled")}]})
    checked(recall(stocked, lots=["L1"]))
    switch_off(stocked)
    assert [gets(stocked, path) for path in (L1, L2, G)] == ["notice", otherwise, otherwise]
    for answer in (stocked.get(G, **BROWSER), stocked.get(f"{L1}?linkType=all")):
        assert (url("notice") in answer.text, "Tea" in answer.text, "faqs" in answer.text) == (
            True,
            False,
            False,
        )


@pytest.mark.parametrize("is_moved_first", [True, False])
def test_a_recall_follows_a_move_even_to_a_lot_with_its_own_links(stocked, is_moved_first):
    stocked.register(L1, link("lot"))
    if not is_moved_first:
        checked(recall(stocked, lots=["L1"]))
    checked(act(stocked, "move", identificationKey=gtin(1)))
    if is_moved_first:
        assert recall(stocked, lots=["L1"]).status_code == 409
        checked(recall(stocked, NEW, lots=["L1"]))
    assert {gets(stocked, path) for path in (L1, f"{L1}/21/5", f"{NEW}/10/L1")} == {"notice"}
    assert [gets(stocked, path, **BROWSER) for path in (G, UNIT, L2)] == [200, 200, "page"]
    checked(act(stocked, "reinstate"))
    assert gets(stocked, L1) == gets(stocked, f"{NEW}/10/L1") == "notice"


def test_a_recall_that_ended_after_a_move_stays_ended_on_reinstating(stocked):
    checked(recall(stocked, lots=["L1"]))
    checked(act(stocked, "move", identificationKey=gtin(1)))
    checked(end(stocked, NEW))
    checked(act(stocked, "reinstate"))
    assert gets(stocked, L1) == "page"


def test_moving_a_recalled_lot_warns_that_the_recall_stays(stocked):
    stocked.register(L1, link("lot"))
    checked(recall(stocked, lots=["L1"]))
    assert "goes on reaching" in warnings(act(stocked, "move", L1, identificationKey=gtin(1)))
    assert gets(stocked, L1) == "notice"


@pytest.mark.parametrize("mode", ["add", "update", "replace"])
@pytest.mark.parametrize("is_moved", [True, False])
def test_no_older_backup_ends_a_recall(stocked, mode, is_moved):
    backup = stocked.idr("export").stdout
    if is_moved:
        checked(act(stocked, "move", identificationKey=gtin(1)))
    checked(recall(stocked, NEW if is_moved else G, lots=["L1"]))
    stocked.import_file(backup, "--mode", mode, name="backup.jsonl")
    stocked.import_file(f"gtin,url\n{GTIN},{url('new')}", "--mode", mode)
    assert gets(stocked, L1) == "notice"


def test_backups_carry_a_recall_and_its_end(stocked, tmp_path):
    checked(recall(stocked, lots=["L1"]))
    during = stocked.idr("export").stdout
    checked(end(stocked))
    after = stocked.idr("export").stdout
    (tmp_path / "other").mkdir()
    with stocked.embedded(tmp_path / "other") as other:
        other.import_file(during, name="backup.jsonl")
        assert gets(other, L1) == "notice"
        report = other.import_file(after, name="backup.jsonl")
        assert (gets(other, L1), "The recall" in messages(report)) == ("page", True)
        other.idr("undo", report["id"])
        assert gets(other, L1) == "notice"


def test_undoing_the_import_that_made_a_product_leaves_its_recall(shop):
    report = shop.import_file(f"gtin,url\n{GTIN},{url('page')}")
    checked(recall(shop, lots=["L1"]))
    shop.idr("undo", report["id"])
    assert (gets(shop, L1), gets(shop, L2)) == ("notice", 404)


def test_deleting_the_product_warns_that_its_recall_ends(stocked):
    checked(recall(stocked, lots=["L1"]))
    assert "The recall" in warnings(
        stocked.root.delete("/admin/records", params=named() | {"dryRun": True})
    )
    checked(stocked.root.delete("/admin/records", params=named()))
    stocked.register(G)
    assert gets(stocked, L1) == "page"


def test_a_recall_survives_edits_of_its_scheme(resolver):
    def define(name, ai, regex, **more):
        parts = [
            part("item", qualifiers=[name], **more),
            part(name, "Q", regex, ai=ai, title="Run"),
        ]
        resolver.add_scheme({"namespace": "farm", "applicationIdentifiers": parts})

    define("batch", None, "[A-Z0-9]+")
    resolver.register("/farm/item/AB-1")
    checked(recall(resolver, "/farm/item/AB-1", lots=["L1"]))
    assert gets(resolver, "/farm/item/AB-1/batch/l1") == "notice"
    define("run", "77", r"\d+", fold=["case", "hyphens"])
    for path in ("/farm/item/AB-1/batch/L1", "/farm/item/ab1/run/L1"):
        assert gets(resolver, path) == "notice"


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"lot": "L1"}, "lot"),
        ({"lots": ""}, "lots.0"),
        ({"lots": [" "]}, "lots.0"),
        ({"lots": ["L 1"]}, "lots"),
        ({"serials": ["x" * 21]}, "serials"),
        ({"targets": {"French!": url("a")}}, "targets.French!.[key]"),
        ({"targetUrl": "javascript:alert(1)"}, "targetUrl"),
        ({"targetUrl": url("{lot}")}, "targetUrl"),
        ({"targetUrl": f"{BASE}{G}/10/l1", "lots": ["L1"]}, "targetUrl"),
        ({"targetUrl": f"{BASE}{G}?linkType=gs1:recallStatus", "lots": ["L1"]}, "targetUrl"),
    ],
)
def test_a_bad_recall_is_refused_and_changes_nothing(stocked, body, field):
    before = stocked.snapshot()
    assert field in faults(act(stocked, "recall", **{"targetUrl": url("notice")} | body))
    assert stocked.snapshot() == before


def test_lots_need_a_scheme_that_has_them_and_a_product_that_has_a_record(stocked):
    stocked.add_scheme()
    stocked.register(T)
    assert "no qualifier named lot" in faults(recall(stocked, T, lots=["L1"]))["lots"]
    assert recall(stocked, NEW).status_code == act(stocked, "end-recall", id="x").status_code == 404
    checked(recall(stocked, T))
    assert gets(stocked, f"{T}/pen/3") == "notice"


def test_another_programs_member_of_the_same_name_is_kept(stocked):
    key = f"gs1/01/{GTIN}.json"
    stocked.put(key, stocked.stored(key) | {"recalls": "none"})
    stocked.register(G, link("more", "gs1:epil"))
    assert (stocked.target(G, **BROWSER), stocked.stored(key)["recalls"]) == ("page", "none")


def test_the_command(stocked):
    opened = stocked.idr("recall", L1, "--to", url("notice"), "--language", f"fr={url('avis')}")
    assert f"scan: /gs1{L1} in fr: {url('page')} -> {url('avis')}" in opened.stdout
    recall_id, *rest = stocked.idr("recall", GTIN).stdout.split()
    assert rest == [url("notice"), "(lot", "L1)"]
    assert "lists the recalled lots" in stocked.idr("resolve", G).stdout
    assert stocked.idr("recall", G, "--lot", "L2").exit_code == 2
    assert (
        "one value"
        in stocked.idr("recall", G, "--to", url("a"), "--lot", "A,B", "--dry-run").stdout
    )
    assert stocked.idr("recall", L1, "--end", recall_id).exit_code == 0
    assert (gets(stocked, L1), read(stocked)["recalls"]) == ("page", [])


@EVERY_ROUTE
def test_a_second_language_does_not_beat_the_main_notice(stocked, base):
    checked(recall(stocked, lots=["L1"], targets={"fr": url("avis")}))
    assert stocked.target(base + L1, accept_language="en-CA,en;q=0.9,fr;q=0.8") == "notice"
    assert stocked.target(base + L1, accept_language="fr-CA,en;q=0.9") == "avis"


@pytest.mark.parametrize(
    "to",
    [
        {"identificationKey": gtin(1), "qualifierPath": "/10/X"},
        {"identificationKey": "9529876A1", "identificationKeyType": "8004"},
    ],
)
def test_a_move_that_drops_the_lot_is_refused_while_it_is_recalled(shop, to):
    shop.register(G)
    checked(recall(shop, lots=["L1"]))
    assert "recall notice" in act(shop, "move", **to).json()["detail"]
    checked(end(shop))
    checked(act(shop, "move", **to))
    checked(recall(shop, lots=["L1"]))
    assert (gets(shop, L1), gets(shop, L2), gets(shop, G, **BROWSER)) == ("notice", "page", 200)


def test_deleting_a_moved_product_warns_that_its_lots_lose_their_recall(stocked):
    stocked.register(L1, link("lot"))
    checked(recall(stocked, lots=["L1"]))
    checked(act(stocked, "move", identificationKey=gtin(1)))
    answer = stocked.root.delete("/admin/records", params=named() | {"dryRun": True})
    assert f"{L1} no longer leads to its recall" in warnings(answer)


def test_a_search_shows_the_notice_of_a_product_that_is_all_recalled(stocked):
    checked(recall(stocked))
    found = stocked.root.get("/admin/records", params={"namespace": "gs1", "q": "tea"}).json()
    assert found["records"][0]["destination"] == url("notice")
