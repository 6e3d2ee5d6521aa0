"""What a search finds, in what order, and for whom."""

import random
from datetime import UTC, datetime

import pytest

from idr import clock
from idr.domain.access import ROOT, Caller
from idr.search import service as search
from idr.search import shard_cache
from idr.search.models import FoundRecords
from tests.integration.search.queries import ask, find, names, stock
from tests.support import pyx
from tests.support.resolver import BASE, checked, faults
from tests.support.samples import GTIN, G, address, gtin, link, part, url


def test_a_search_answers_with_a_total_and_each_destination(shop):
    shop.register(
        G, link("notice", "gs1:faqs"), link("tea", defaultLinkType=True), description="Tea"
    )
    answer = find(shop)
    FoundRecords.model_validate(answer, strict=True)
    (listed,) = shop.root.get("/admin/records?namespace=gs1").json()["records"]
    assert answer["records"] == [listed | {"destination": url("tea"), "state": "active"}]
    assert (answer["total"], answer["complete"], answer["nextCursor"]) == (1, True, None)
    assert answer["asOf"] >= listed["updatedAt"]


def test_without_q_the_listing_has_no_total_and_writes_nothing(shop):
    shop.register(G)
    before = shop.snapshot()
    assert set(shop.root.get("/admin/records?namespace=gs1").json()) == {"records", "nextCursor"}
    assert shop.snapshot() == before


@pytest.mark.parametrize(
    ("description", "q", "is_found"),
    [
        *(("A blue jug", q, True) for q in ('"blue jug"', "“Blue Jug”", "„blue jug“ a", '"blue j')),
        ('12" record, blue vinyl', '12" record, vinyl', True),
        ("Hawaiʻi", "hawaii", True),
        ("A jug, blue", '"blue jug"', False),
        *(
            ("Potter’s wheel", q, True)
            for q in ("potters", "potter's", '"potters wheel"', "potter")
        ),
        ("Potters wheel", "potter’s", True),
        ('The "Skull" 12" print', '"skull" 12"', True),
        ("Crème Brûlée", "BRULEE creme", True),
        ("Creme brulee", "brûlée", True),
        ("Crème Brûlée", "creme caramel", False),
        ("Großes Smørrebrød, Łódź", "grosses smorrebrod lodz", True),
        ("İSTANBUL Œuvre", "istanbul oeuvre", True),
        ("Ἀθῆναι", "ΑΘΗΝΑΙ", True),
        ("L\u2019Oréal", "l'oreal", True),
        ("宇治の有機抹茶", "抹茶", True),
        ("ｺｰﾋｰ豆", "コーヒー", True),
        ("ガラス", "カラス", False),
        ("한국 녹차", "녹차", True),
        ("한국", "하", False),
        ("قَهْوَة", "قهوة", True),
        ("Pure cotton", "%", False),
        ("100% cotton", "100%", True),
        ("Pure cotton", "p_re", False),
        ("Pure cotton", "' OR 1=1 --", False),
        ("Pure\ncotton", "purecotton", False),
        ("Pure cotton", "pure\0cotton", True),
    ],
)
def test_words_match_in_any_case_and_without_accents(shop, description, q, is_found):
    shop.register(G, description=description)
    assert names(shop, q) == [description] * is_found


def test_titles_and_targets_of_active_links_are_searched(shop):
    links = link("th%C3%A9/vert", title="Brewing guide"), link("gone", "gs1:faqs", active=False)
    shop.register(G, *links, description="Tea")
    for q in ("brewing", "thé", url("thé/vert"), "EXAMPLE.org/th%c3%a9", "tea guide"):
        assert names(shop, q) == ["Tea"], q
    assert names(shop, "gone") == []


@pytest.mark.parametrize(
    "q",
    [GTIN, GTIN[1:], "9 529876 543219", "952-9876-54321-9", f"(01){GTIN}", f"{BASE}{G}.", "6543"],
)
def test_a_key_in_any_spelling_finds_the_product_and_its_lots(shop, q):
    stock(shop, [1])
    shop.register(G, description="Tea")
    shop.register(f"{G}/10/A", description="Lot A")
    assert names(shop, q) == names(shop, q, limit=1) == ["Tea", "Lot A"]


def test_a_lots_code_finds_it_and_its_product_but_no_other_lot(shop):
    for path, description in {G: "Tea", f"{G}/10/A": "Lot A", f"{G}/10/B": "Lot B"}.items():
        shop.register(path, description=description)
    assert names(shop, f"(01){GTIN}(10)A", limit=1) == ["Lot A", "Tea"]


@pytest.mark.parametrize("q", ["ab.12-3", "AB.12\u20133", "ab 12 3", "AB123"])
def test_a_key_of_another_scheme_is_found_however_it_is_punctuated(herd, q):
    herd.register("/herd/name/AB.12\u20133", description="Vase")
    herd.register("/herd/name/AB.45", description="Bowl")
    assert names(herd, q, namespace="herd") == ["Vase"]


def test_a_small_namespace_shows_each_change_at_once(shop):
    assert names(shop) == []
    (link_id,) = shop.register(G, description="Tea")
    assert names(shop) == ["Tea"]
    checked(shop.root.patch(f"/resolver/links/{link_id}", json={"targetUrl": url("moved")}))
    assert find(shop, "moved")["records"][0]["destination"] == url("moved")
    shop.upload(f"gtin,url,description\n{gtin(1)},{url(1)},Coffee", namespace="gs1")
    assert names(shop) == ["Coffee", "Tea"]
    checked(shop.root.delete("/admin/records", params=address()))
    assert names(shop) == ["Coffee"]


def test_a_key_is_looked_up_live_in_a_large_namespace(shop, large):
    stock(shop, range(8))
    as_of = find(shop)["asOf"]
    stock(shop, [9])
    checked(shop.root.delete("/admin/records", params=address(key=gtin(2))))
    shop.register(f"/01/{gtin(3)}", description="Renamed")
    assert (find(shop)["asOf"], names(shop, "renamed")) == (as_of, [])
    assert [names(shop, gtin(n)[1:]) for n in (9, 2, 3)] == [["Item 09"], [], ["Renamed"]]


def test_states_filter_and_count(shop):
    stock(shop, [1])
    shop.register(f"/01/{gtin(2)}", description="Off", active=False)
    shop.register(f"/01/{gtin(3)}", link(active=False), description="Bare")
    shop.store.put(f"gs1/01/{gtin(4)}.json", b"{")
    FoundRecords.model_validate(find(shop), strict=True)
    states = [record["state"] for record in find(shop)["records"]]
    assert states == ["active", "inactive", "no-links", "damaged"]
    assert names(shop, state="inactive,no-links") == ["Off", "Bare"]
    assert names(shop, gtin(1), state="inactive") == []


def test_withdrawn_and_moved_records_say_so(shop):
    stock(shop, [1, 2])
    find(shop)
    withdrawn, moved = address(key=gtin(1)), address(key=gtin(2))
    checked(shop.root.post("/admin/records/withdraw", params=withdrawn, json={"reason": "Ended"}))
    checked(shop.root.post("/admin/records/move", params=moved, json={"identificationKey": GTIN}))
    assert names(shop, state="withdrawn") == ["Item 01"]
    (record,) = find(shop, state="moved")["records"]
    assert (record["identificationKey"], record["destination"]) == (gtin(2), f"{BASE}/gs1{G}")
    checked(shop.root.post("/admin/records/reinstate", params=withdrawn))
    assert names(shop, state="active") == ["Item 01", "Item 02"]


def test_a_destination_follows_dates_though_nothing_is_written(shop, monkeypatch):
    sale = {"validFrom": "2990-01-01T00:00:00Z", "validUntil": "2991-01-01T00:00:00Z"}
    shop.register(G, link("usual"), link("sale", defaultLinkType=True, **sale))
    shop.register(f"/01/{gtin(1)}", link("last", validUntil="2991-01-01T00:00:00Z"))
    shop.register(f"/01/{gtin(2)}", link("ever", validUntil="9999-12-31T23:59:59-12:00"))
    timestamp, seen = clock.timestamp, []
    for year in (2989, 2990, 2991):
        today = datetime(year, 6, 1, tzinfo=UTC)
        monkeypatch.setattr(
            clock, "timestamp", lambda moment=None, now=today: timestamp(moment or now)
        )
        last, _, tea = find(shop)["records"]
        seen.append((tea["destination"], last["state"]))
    usual = url("usual")
    assert seen == [(usual, "active"), (url("sale"), "active"), (usual, "no-links")]


def test_a_key_type_narrows_a_search(herd):
    herd.register("/herd/name/Daisy", description="By name")
    herd.register("/herd/tag/NZ00412233", description="By tag")
    assert names(herd, "by", namespace="herd", identificationKeyType="tag") == ["By tag"]


@pytest.mark.parametrize("limit", [1, 4, 100])
def test_every_order_pages_across_shards(shop, small_shards, limit):
    numbers = random.Random(1).sample(range(14), 14)
    for turn, n in enumerate(numbers):
        shop.register(f"/01/{gtin(n)}", description=f"{'aÉf'[n % 3]} {n:02}")
        key = f"gs1/01/{gtin(n)}.json"
        shop.put(key, shop.stored(key) | {"updatedAt": f"2026-01-0{1 + turn // 4}T00:00:00.000Z"})
    orders = {
        "key": sorted(numbers),
        "description": sorted(numbers, key=lambda n: (n % 3, n)),
        "updated": sorted(numbers, key=lambda n: (numbers.index(n) // 4, n)),
    }
    for sort, order in orders.items():
        assert [int(name[2:]) for name in names(shop, sort=sort, limit=limit)] == order
        assert [int(name[2:]) for name in names(shop, sort=f"-{sort}", limit=limit)] == order[::-1]


def test_results_and_totals_keep_to_a_keys_scope(shop):
    shop.register(f"/01/{gtin(1)}", description="Our tea")
    shop.register(f"/01/{gtin(1, '9521111')}", description="Their tea")
    key = shop.issue_key("gs1", keyPrefixes=["9529876"], readOnly=True)["key"]
    assert names(shop, "tea", key=key) == names(shop, key=key) == ["Our tea"]
    assert names(shop, gtin(1, "9521111"), key=key) == []
    assert ask(shop, key=shop.issue_key("herd")["key"]).status_code == 403


@pytest.mark.parametrize("is_gs1", [False, True])
@pytest.mark.parametrize("prefixes", [("9529876",), ("0952",), ("952", "09521"), ("%", "'")])
def test_a_scope_is_what_the_caller_reaches(resolver, is_gs1, prefixes):
    resolver.add_scheme(pyx.scheme())
    for key in (gtin(1), gtin(2)[1:], gtin(3, "9521111")):
        resolver.register(f"/gs1/gtin/{key}")
    if is_gs1:
        resolver.install("gs1")
    registry, caller = resolver.registry, Caller("member", "Member", ("gs1",), prefixes)
    scheme = registry.schemes.get("gs1")
    reached = [
        i for i in registry.records.in_namespace("gs1") if caller.covers_identifier(scheme, i)
    ]
    assert [i for i, _ in search.matches(registry, caller, search.SearchQuery("gs1"))] == reached


@pytest.mark.parametrize("is_folded_first", [True, False])
def test_a_scope_folds_as_its_key_type_did_when_the_key_was_issued(resolver, is_folded_first):
    def define(*fold):
        resolver.add_scheme(applicationIdentifiers=[part("name", fold=list(fold)), part("code")])

    define(*["case", "hyphens"] * is_folded_first)
    key = resolver.issue_key("herd", keyPrefixes=["AB-"])["key"]
    for path in ("name/AB-1", "name/ab2", "name/XY-3", "code/AB-4", "code/ab5"):
        resolver.register(f"/herd/{path}", description=path)
    define("case", "hyphens")
    expected = ["code/AB-4", "name/AB-1", *["name/ab2"] * is_folded_first]
    assert names(resolver, namespace="herd", key=key) == expected


def test_an_ark_is_found_in_any_spelling_and_shown_in_its_own(resolver):
    resolver.install("ark")
    resolver.register("/ark/ark/99999%2Ffk4-abc", link(link_type="describedby"))
    for q in ("ark:/99999/fk4abc", f"{BASE}/ark:99999/fk-4abc", "fk4-ab"):
        (record,) = find(resolver, q, namespace="ark")["records"]
        assert record["identificationKey"] == "99999/fk4-abc"


def test_matches_are_every_one_in_key_order_however_stale_the_index(shop, large):
    stock(shop, range(0, 16, 2))
    find(shop)
    stock(shop, range(1, 16, 2))
    found = search.matches(shop.registry, ROOT, search.SearchQuery("gs1", "item"))
    assert [(i.key, text) for i, text in found] == [(gtin(n), f"Item {n:02}") for n in range(16)]
    assert len(list(search.matches(shop.registry, ROOT, search.SearchQuery("gs1", gtin(5))))) == 1


@pytest.mark.parametrize(
    "given",
    [
        {"state": "lost"},
        {"sort": "colour"},
        {"cursor": "nonsense"},
        {"prefix": "09"},
        {"q": "x" * 5000},
        {"q": " ".join(map(str, range(40)))},
    ],
)
def test_a_bad_search_is_refused(shop, given):
    assert faults(ask(shop, **given)).keys() == given.keys()


def test_an_unknown_namespace_gets_no_index(shop):
    assert ask(shop, namespace="nowhere").status_code == 404
    assert list(shop.store.keys("_catalogue/")) == []


def test_past_what_lambda_can_hold_only_keys_are_found(shop, monkeypatch):
    stock(shop, [1, 2])
    monkeypatch.setattr(shard_cache, "capacity", lambda: 100)
    assert names(shop, "item") == ["Item 01", "Item 02"]
    monkeypatch.setenv("AWS_LAMBDA_FUNCTION_NAME", "admin")
    assert "too large to search" in ask(shop, "item").json()["detail"]
    assert (names(shop, gtin(1)), find(shop, gtin(1))["complete"]) == (["Item 01"], False)


NUMBERED = ["1950.2.1", "1950.2.10", "1950.19.1", "A-1", "a-2", "A-2a", "A-010", "A-12", "B"]


@pytest.mark.parametrize("limit", [2, 100])
def test_keys_sort_by_number_on_request_and_otherwise_as_text(resolver, limit):
    resolver.install("museum")
    for key in sorted(NUMBERED):
        resolver.register(f"/museum/accession/{key}", link("a", "describedby"), description=key)
    orders = {"number": NUMBERED, "-number": NUMBERED[::-1], "key": sorted(NUMBERED)}
    assert {s: names(resolver, namespace="museum", sort=s, limit=limit) for s in orders} == orders
