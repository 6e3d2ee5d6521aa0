"""The search index stays right through changes, interruptions, races and damage."""

import json
import random
from concurrent.futures import ThreadPoolExecutor

import pytest

from idr import registry
from idr.domain.access import ROOT
from idr.errors import StorageError
from idr.search import manifest, reader, refresh, schedule, shard_cache
from idr.search import service as search
from idr.stores import LostRace
from idr.stores.deferred import DeferredStore
from idr_cli.local.search_refresher import SearchRefresher
from idr_schedules import catalogue as scheduled_function
from tests.integration.search.queries import find, names, stock
from tests.support.resolver import Resolver
from tests.support.samples import gtin, link, url

pytestmark = pytest.mark.usefixtures("small_shards")


@pytest.fixture
def reads(shop, monkeypatch):
    """The keys of the records that are read."""
    keys, get = [], shop.store.inner.get

    def noting(key):
        keys.extend([key] * key.startswith("gs1/"))
        return get(key)

    monkeypatch.setattr(shop.store.inner, "get", noting)
    return keys


def files(resolver):
    return [key for key in resolver.store.keys("_catalogue/") if not key.endswith(".json")]


def read_manifest(resolver):
    return manifest.read(resolver.store, "gs1")


def test_a_refresh_reads_only_what_changed(shop, reads):
    stock(shop, range(12))
    find(shop)
    before = files(shop)
    reads.clear()
    find(shop)
    assert (reads, files(shop)) == ([], before)
    shop.register(f"/01/{gtin(4)}", description="Renamed")
    reads.clear()
    assert "Renamed" in names(shop)
    assert reads == [f"gs1/01/{gtin(4)}.json"]
    assert (len(files(shop)), len({*files(shop)} - {*before})) == (len(before), 1)


def test_a_registration_and_a_scan_pay_nothing_for_it(shop):
    def cost(number):
        shop.store.reset()
        stock(shop, [number])
        shop.location(f"/01/{gtin(number)}")
        return dict(shop.store.calls)

    cost(0)
    without = cost(1)
    find(shop)
    assert cost(2) == without


@pytest.mark.parametrize("seed", range(4))
def test_any_run_of_changes_and_cut_refreshes_leaves_it_right(shop, monkeypatch, seed):
    monkeypatch.setattr(refresh, "_READ_AT_ONCE", 2)
    chance, stored = random.Random(seed), set()
    for _ in range(12):
        added = set(chance.sample(range(40), chance.choice([0, 2, 12])))
        erased = {n for n in sorted(stored) if chance.random() < 0.3} - added
        stock(shop, added)
        for n in erased:
            shop.store.delete(f"gs1/01/{gtin(n)}.json")
        stored = stored - erased | added
        for _ in range(chance.randrange(4)):
            refresh.refresh(shop.registry, "gs1", seconds=0)
        with monkeypatch.context() as stale:
            stale.setattr(reader, "SMALL_EMBEDDED", -1)
            assert len(found := names(shop)) == len(set(found))
        if chance.random() < 0.5:
            assert names(shop) == [f"Item {n:02}" for n in sorted(stored)]
    assert len(files(shop)) == len(read_manifest(shop).files)


def test_a_refresh_with_no_time_goes_on_where_the_last_stopped(shop, reads):
    stock(shop, range(12))
    reads.clear()
    dates = [refresh.refresh(shop.registry, "gs1", seconds=0).as_of for _ in range(3)]
    assert [bool(date) for date in dates] == [False, False, True]
    assert len(reads) == 12


def test_a_search_says_when_it_has_seen_only_part(shop, large, monkeypatch):
    stock(shop, range(16))
    monkeypatch.setattr(reader, "_REQUEST_SECONDS", 0)
    answers = [find(shop) for _ in range(5)]
    assert [(a["total"], a["complete"], bool(a["asOf"])) for a in answers] == [
        *((total, False, False) for total in (3, 6, 9, 12)),
        (16, True, True),
    ]


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("harm", [None, b"", b'{"edition": 2, "volumes": [{"after": 5}]}'])
@pytest.mark.parametrize("part", [".json", ".zlib", ""])
def test_deleting_or_damaging_the_index_loses_nothing(shop, request, is_large, harm, part):
    if is_large:
        request.getfixturevalue("large")
    stocked = stock(shop, range(10))
    find(shop)
    for key in [key for key in shop.store.keys("_catalogue/") if key.endswith(part)]:
        shop.store.delete(key) if harm is None else shop.store.put(key, harm)
    shard_cache.clear()
    assert names(shop) == stocked


def test_a_stream_outlives_the_files_that_it_began_with(shop):
    stock(shop, range(12))
    stream = search.matches(shop.registry, ROOT, search.SearchQuery("gs1"))
    first = next(stream)
    list(schedule.rebuild(shop.registry))
    assert [i.key for i, _ in [first, *stream]] == [gtin(n) for n in range(12)]


def test_a_repair_trusts_nothing_that_the_index_held(shop, reads):
    stocked = stock(shop, range(8))
    find(shop)
    before = files(shop)
    shop.store.put(stray := "_catalogue/gs1/1-0123456789abcdef.sqlite3.zlib", b"")
    reads.clear()
    (result,) = schedule.rebuild(shop.registry)
    assert (result.message, len(reads)) == ("Rebuilt the catalogue of gs1 from 8 objects.", 8)
    assert not {stray, *before} & {*files(shop)}
    assert names(shop) == stocked


def test_a_save_whose_reply_was_lost_keeps_its_files(shop, monkeypatch):
    stocked, put_if = stock(shop, range(8)), shop.store.inner.put_if

    def lose_the_reply(*arguments):
        put_if(*arguments)
        raise LostRace

    monkeypatch.setattr(shop.store.inner, "put_if", lose_the_reply)
    assert names(shop) == stocked
    assert len(files(shop)) == len(read_manifest(shop).files) == 2


def test_writers_who_search_at_once_on_s3_each_find_their_own(tmp_path, s3):
    with Resolver.embedded(tmp_path, s3) as shop:
        shop.install("gs1")

        def write_and_find(number):
            (name,) = stock(shop, [number])
            return name in [record["description"] for record in find(shop)["records"]]

        with ThreadPoolExecutor(3) as pool:
            assert all(pool.map(write_and_find, range(12)))
        assert len(names(shop)) == 12
        assert len(files(shop)) == len(read_manifest(shop).files)


def test_a_store_that_cannot_list_etags_is_searched_too(shop):
    stock(shop, [1])
    plain = DeferredStore(shop.store, lambda call: getattr(shop.store, call[0])(*call[1]))
    assert not hasattr(plain, "etags")
    registry.install(registry.Registry(shop.registry.settings, plain))
    assert names(shop) == ["Item 01"]
    stock(shop, [2])
    assert names(shop) == ["Item 01", "Item 02"]


def test_another_writers_record_is_found_once_even_after_we_rewrite_it(herd):
    document = {"itemDescription": "Half \ud83d", "responses": [link()]}
    herd.store.put("herd/name/50%.json", json.dumps(document).encode())
    herd.store.put("herd/notes.txt", b"no record")
    assert names(herd, namespace="herd") == ["Half ?"]
    herd.register("/herd/name/50%25", description="Whole")
    assert names(herd, namespace="herd") == ["Whole"]


def test_the_schedule_refreshes_a_large_namespace_when_it_is_due(shop, large, monkeypatch):
    stock(shop, range(8))
    scheduled_function.handle({}, None)
    stock(shop, [9])
    assert find(shop)["total"] == 8
    pause = schedule._PAUSE_FOR_A_MILLION_EMBEDDED
    monkeypatch.setattr(schedule, "_PAUSE_FOR_A_MILLION_EMBEDDED", pause * 1e6)
    scheduled_function.handle({}, None)
    assert find(shop)["total"] == 8
    monkeypatch.setattr(schedule, "_PAUSE_FOR_A_MILLION_EMBEDDED", pause * 0)
    scheduled_function.handle({}, None)
    assert find(shop)["total"] == 9


def test_one_namespace_that_fails_does_not_hold_up_the_rest(shop, monkeypatch):
    shop.add_scheme()
    stock(shop, [1])
    shop.register("/herd/name/Daisy")
    put = shop.store.inner.put

    def refuse_gs1(key, body):
        if key.startswith("_catalogue/gs1/"):
            raise StorageError("No.")
        put(key, body)

    monkeypatch.setattr(shop.store.inner, "put", refuse_gs1)
    with pytest.raises(StorageError, match="not refreshed: gs1"):
        scheduled_function.handle({}, None)
    assert manifest.read(shop.store, "herd").objects == 1


def test_a_large_namespace_is_refreshed_after_a_job(shop, large):
    stock(shop, range(8))
    find(shop)
    report = shop.upload(f"gtin,url\n{gtin(9)},{url(9)}", namespace="gs1")
    assert find(shop)["total"] == 8
    refresher = SearchRefresher(shop.registry)
    refresher.after(report["id"])
    refresher.refresh_once()
    assert find(shop)["total"] == 9
