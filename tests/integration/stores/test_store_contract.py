"""What every store must do."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from idr.errors import StorageError
from idr.services.maintenance import doctor
from idr.stores import LostRace
from idr.stores.s3 import S3Store
from idr.stores.sqlite import SqliteStore


@pytest.fixture(params=["embedded", "s3"])
def store(request, tmp_path):
    if request.param == "embedded":
        return SqliteStore(tmp_path / "store.sqlite3")
    return request.getfixturevalue("s3")


@pytest.mark.parametrize("key", ["a/b.json", "m/77.9a, b–d+e.json", "m/a%2Fb ?#&=~*.json"])
def test_what_is_put_comes_back_under_the_same_key(store, key):
    assert store.get(key) is None
    store.put(key, b"\xff\x00")
    assert store.get(key).body == b"\xff\x00"
    assert list(store.keys("")) == [key]


def test_create_only_fails_if_the_object_exists(store):
    store.put_if("k", b"1", None)
    with pytest.raises(LostRace):
        store.put_if("k", b"2", None)
    assert store.get("k").body == b"1"


def test_the_conditions_hold_for_a_large_object_too(store):
    store.put_if("k", b"1" * 100_000, None)
    etag = store.get("k").etag
    store.put_if("k", b"2" * 100_000, etag)
    for stale in (etag, None):
        with pytest.raises(LostRace):
            store.put_if("k", b"3" * 100_000, stale)
    assert store.get("k").body == b"2" * 100_000


def test_a_put_on_an_old_etag_fails(store):
    store.put("k", b"1")
    etag = store.get("k").etag
    store.put_if("k", b"2", etag)
    with pytest.raises(LostRace):
        store.put_if("k", b"3", etag)
    assert store.get("k").body == b"2"


def test_a_put_on_the_etag_of_a_deleted_object_fails(store):
    store.put("k", b"1")
    etag = store.get("k").etag
    store.delete("k")
    store.delete("k")
    with pytest.raises(LostRace):
        store.put_if("k", b"2", etag)
    assert store.get("k") is None


def test_keys_are_listed_in_byte_order_by_prefix_and_from_a_point(store):
    keys = ["a/B", "a/a", "a/b%", "a/c/x", "a/é"]
    for key in ["b/a", "A/a", *reversed(keys)]:
        store.put(key, b"")
    assert list(store.keys("a/")) == keys
    assert list(store.keys("a/", "a/a")) == keys[2:]
    assert list(store.keys("a/_")) == []


@pytest.mark.parametrize("first", ["a/a", "a/a.json"])
def test_an_object_is_listed_before_the_folder_of_its_name(store, first):
    for key in ("a/a/x", first, "a"):
        store.put(key, b"")
    assert list(store.keys("a/")) == [first, "a/a/x"]
    assert list(store.keys("a/", first)) == ["a/a/x"]


def test_a_listing_goes_past_one_page(store):
    keys = [f"k/{number:04}" for number in range(1005)]
    store.map(lambda key: store.put(key, b""), keys)
    assert list(store.keys("k/")) == keys


def test_map_keeps_order_and_may_be_nested(store):
    def inner(n):
        return sum(store.map(lambda m: m, [n, n]))

    assert store.map(inner, range(40)) == [2 * n for n in range(40)]


def test_one_of_several_racing_writers_wins(store):
    def wins(number):
        try:
            store.put_if("k", b"%d" % number, None)
        except LostRace:
            return False
        return True

    with ThreadPoolExecutor(8) as pool:
        assert sum(pool.map(wins, range(8))) == 1


def test_the_doctor_finds_the_store_sound_and_leaves_nothing(store):
    assert [result.level for result in doctor.check_conditional_writes(store)] == ["ok"]
    assert list(store.keys("")) == []


def test_a_missing_bucket_is_a_failure_not_a_missing_object(s3):
    with pytest.raises(StorageError, match="refused GetObject on 'k': NoSuchBucket"):
        S3Store(s3.settings._replace(bucket="no-such-bucket")).get("k")


def test_a_refusal_names_the_operation_and_the_key_but_no_secret(s3):
    store = S3Store(s3.settings._replace(bucket="no-such-bucket"))
    with pytest.raises(StorageError, match="refused ListObjectsV2 on 'a/'"):
        list(store.keys("a/"))
    with pytest.raises(StorageError, match=r"refused GetObject on 'a\?decryptionKey\.\.\.':"):
        store.get("a?decryptionKey=secret")
