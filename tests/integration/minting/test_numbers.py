"""Minting GTINs and counted numbers: never one that was issued, whatever happened since."""

import re
from concurrent.futures import ThreadPoolExecutor
from itertools import count

import pytest
from stdnum import ean

from idr.errors import StorageError
from idr.stores import LostRace
from idr.stores.sqlite import SqliteStore
from tests.support import printing, pyx
from tests.support.minting import mint, minted, restored
from tests.support.records import act, effects, gets, named, read, warnings
from tests.support.resolver import BASE, checked, counts, faults
from tests.support.samples import G, gtin, link, part, registration, scheme, url

SMALL = "95298760000"  # a range of ten


def registry_of(resolver, regex=".+", **more):
    resolver.add_scheme(scheme(applicationIdentifiers=[part("name", regex=regex, **more)]))


@pytest.mark.parametrize("prefix", ["9521", "9529876", "0614141", "9529876000"])
def test_gtins_count_from_the_start_of_their_range(shop, prefix):
    keys = minted(shop, prefix=prefix, count=30) + minted(shop, prefix=prefix, count=2)
    assert keys == [gtin(number, prefix) for number in range(32)]
    assert all(map(ean.is_valid, keys))


@pytest.mark.parametrize(("key_type", "length"), [("414", 13), ("00", 18)])
def test_other_gs1_keys_get_their_check_digit(shop, key_type, length):
    (key,) = minted(shop, identificationKeyType=key_type)
    assert (len(key), key[-1]) == (length, ean.calc_check_digit(key[:-1]))


def test_a_number_that_was_ever_in_use_is_passed_over_to_the_end_of_the_range(shop):
    assert minted(shop, prefix=SMALL) == [gtin(0)]
    for number in (1, 2, 3):
        shop.register(f"/01/{gtin(number)}")
    shop.register(f"/01/{gtin(5)}/10/L1")
    checked(shop.root.delete("/admin/records", params=named(f"/01/{gtin(1)}")))
    checked(act(shop, "move", f"/01/{gtin(2)}", identificationKey=gtin(9)))
    before = shop.snapshot()
    refused = mint(shop, prefix=SMALL, count=5)
    assert (refused.status_code, "4 numbers left" in refused.text) == (409, True)
    assert shop.snapshot() == before
    assert minted(shop, prefix=SMALL, count=4) == [gtin(n) for n in (4, 6, 7, 8)]
    assert mint(shop, prefix=SMALL).status_code == mint(shop, prefix=SMALL + "9").status_code == 409


def test_a_gtin_that_pyx_stored_without_its_zero_is_passed_over(resolver):
    resolver.add_scheme(pyx.scheme())
    resolver.register(f"/01/{gtin(0)[1:]}")
    assert minted(resolver) == [gtin(1)]


@pytest.mark.parametrize(
    ("regex", "stored", "body", "expected"),
    [
        (".+", [], {"prefix": "2026."}, ["2026.1", "2026.2"]),
        (".+", ["2026.9", "2026.57", "2026.57.1"], {"prefix": "2026."}, ["2026.58", "2026.59"]),
        (".+", ["OBJ-0007"], {"prefix": "OBJ-"}, ["OBJ-0008", "OBJ-0009"]),
        (".+", [], {"prefix": "a/b ", "digits": 3, "startAt": 99}, ["a/b 099", "a/b 100"]),
        (".+", ["7"], {"prefix": ""}, ["8", "9"]),
        (r"NZ\d{8}", [], {"prefix": "NZ004"}, ["NZ00400001", "NZ00400002"]),
    ],
)
def test_a_counter_goes_on_as_the_scheme_and_its_records_do(
    resolver, regex, stored, body, expected
):
    registry_of(resolver, regex)
    for key in stored:
        resolver.register(f"/herd/name/{key}")
    first = minted(resolver, "herd", **body)
    assert first + minted(resolver, "herd", body["prefix"]) == expected


def test_a_counter_outlives_an_import_and_a_change_of_folding(resolver):
    registry_of(resolver)
    assert minted(resolver, "herd", "AB-") == ["AB-1"]
    resolver.upload("\n".join(["name,url", *(f"AB-{n},{url(n)}" for n in (2, 3, 9))]))
    assert minted(resolver, "herd", "AB-") == ["AB-10"]
    registry_of(resolver, fold=["case", "hyphens"])
    assert minted(resolver, "herd", "ab", count=2) == ["ab11", "ab12"]
    assert minted(resolver, "herd", "AB-") == ["AB-13"]
    assert read(resolver, "/herd/name/ab13")["identificationKey"] == "AB-13"


def test_a_reserved_record_through_its_life(shop):
    (key,) = minted(shop, description="Next spring's tea")
    path = f"/01/{key}"
    assert (read(shop, path)["reserved"], gets(shop, path)) == (True, 404)
    scanned = shop.root.get("/admin/records", params={"namespace": "gs1", "q": BASE + path}).json()
    assert [record["state"] for record in scanned["records"]] == ["reserved"]
    imported = shop.upload(f"gtin,url\n{key},{url('tea')}")
    assert ("reserved" in read(shop, path), gets(shop, path)) == (False, "tea")
    shop.finished(shop.root.post(f"/admin/imports/{imported['id']}/undo").json()["id"])
    assert (read(shop, path)["reserved"], gets(shop, path)) == (True, 404)
    checked(shop.root.delete("/admin/records", params=named(path)))
    assert minted(shop, startAt=0) == [gtin(1)]


def test_a_dry_run_shows_a_code_that_a_prefix_rule_would_stop_answering(shop):
    rules = [{"companyPrefix": "9529876", "target": url("brand")}]
    shop.add_scheme(shop.root.get("/identifiers?namespace=gs1").json() | {"rules": rules})
    before, tried = shop.snapshot(), mint(shop, count=9, dry=True, once="order 1")
    assert (tried.status_code, shop.snapshot()) == (200, before)
    assert effects(tried)[0] == (f"/01/{gtin(0)}", None, None, "brand", 404)
    assert warnings(tried).endswith("There are 4 more warnings.")
    assert minted(shop, count=9, once="order 1") == tried.json()["keys"]


def test_racing_requests_and_their_repeats_leave_no_gap_and_no_overlap(served):
    served.install("gs1")
    with ThreadPoolExecutor(8) as pool:
        blocks = list(pool.map(lambda n: minted(served, count=3, once=f"#{n // 2}"), range(32)))
    assert blocks[::2] == blocks[1::2]
    assert sorted(key for block in blocks[::2] for key in block) == list(map(gtin, range(48)))
    assert len(list(served.store.keys("gs1/"))) == 48


@pytest.mark.parametrize("fault", ["fails before", "fails after", "loses the reply"])
def test_a_request_that_breaks_at_any_write_is_finished_by_sending_it_again(shop, fault):
    put_if = shop.store.inner.put_if
    for step in count():
        left = iter(range(step, -100, -1))

        def breaking(key, body, etag, left=left):
            is_now = next(left) == 0
            if not (is_now and fault == "fails before"):
                put_if(key, body, etag)
            if is_now:
                raise LostRace(key) if fault == "loses the reply" else StorageError("It is down.")

        shop.store.inner.put_if = breaking
        assert mint(shop, count=2, once=f"#{step}").status_code in (201, 503)
        shop.store.inner.put_if = put_if
        assert minted(shop, count=2, once=f"#{step}") == [gtin(2 * step), gtin(2 * step + 1)]
        if next(left) >= 0:
            break
    assert len(list(shop.store.keys("gs1/"))) == 2 * (step + 1) > 10


def test_an_idempotency_key_is_one_callers_and_one_requests(shop):
    first = minted(shop, once="order 1")
    checked(shop.root.delete("/admin/records", params=named(f"/01/{first[0]}")))
    assert minted(shop, once="order 1") == first
    assert faults(mint(shop, count=2, once="order 1"), 422).keys() == {"Idempotency-Key"}
    assert minted(shop, once="order 1", key=shop.issue_key("gs1")["key"]) == [gtin(1)]


@pytest.mark.parametrize("mode", ["add", "update", "replace"])
def test_an_older_backup_over_the_store_sets_nothing_back(shop, mode):
    (first,) = minted(shop)
    backup = shop.idr("export").stdout
    minted(shop, startAt=50)
    shop.register(f"/01/{first}", link("tea"))
    assert counts(shop.upload(backup, mode=mode)) == {"unchanged": 3}
    answer = mint(shop)
    assert (answer.json()["keys"], warnings(answer)) == ([gtin(51)], "")
    assert gets(shop, f"/01/{first}") == "tea"


def test_a_new_store_goes_on_from_its_backup_and_says_what_that_cannot_know(shop):
    minted(shop, startAt=50)
    with restored(shop, printing.run(shop, "exports")["content"]) as other:
        assert read(other, f"/01/{gtin(50)}")["reserved"]
        answer = mint(other)
        assert (answer.json()["keys"], "restored" in warnings(answer)) == ([gtin(51)], True)
        assert warnings(mint(other)) == ""


def test_a_scoped_key_mints_backs_up_and_restores_only_within_its_prefixes(shop, tmp_path):
    key = shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    minted(shop, prefix="9521111")
    assert [mint(shop, prefix=p, key=key).status_code for p in ("952987", "9521111")] == [403] * 2
    assert minted(shop, key=key) == [gtin(0)]
    own, whole = (printing.run(shop, "exports", *k)["content"] for k in ([key], []))
    assert (b"9521111" in own, own.count(b"issuedCounter")) == (False, 1)
    shop.store.map(shop.store.delete, [*shop.store.keys("gs1/"), *shop.store.keys("_counters/")])
    assert counts(shop.upload(whole, key)) == {"created": 2, "unchanged": 1, "refused": 2}
    assert read(shop, f"/01/{gtin(0)}")["reserved"]


@pytest.mark.parametrize(
    "counter",
    [
        "7",
        '{"namespace": "gs1", "next": "7"}',
        '{"namespace": "gs1", "identificationKeyType": "01", "next": -1}',
        '{"namespace": "gs1", "identificationKeyType": "../x", "next": 1}',
        '{"namespace": "gs1", "identificationKeyType": "01", "stem": "\\n", "next": 1}',
        '{"namespace": "none", "identificationKeyType": "01", "next": 1}',
    ],
)
def test_a_damaged_counter_in_a_backup_is_refused(shop, counter):
    assert counts(shop.upload(f'{{"issuedCounter": {counter}}}')) == {"refused": 1}
    assert not list(shop.store.keys("_counters/"))


@pytest.mark.parametrize(
    ("body", "field"),
    [
        *(({"prefix": text}, "prefix") for text in ("", "952", "952x876", "9" * 13, "952\n")),
        *(({"count": number}, "count") for number in (0, 1001, 1.5, True)),
        ({"digits": 3}, "digits"),
        ({"identificationKeyType": "10"}, "identificationKeyType"),
        ({"namespace": "herd", "prefix": "NZ"}, "identificationKeyType"),
        ({"namespace": "herd", "identificationKeyType": "tag", "prefix": "nz"}, "prefix"),
        ({"cuont": 2}, "cuont"),
    ],
)
def test_bad_input_changes_nothing(shop, body, field):
    shop.add_scheme()
    before = shop.snapshot()
    assert faults(mint(shop, **body)).keys() == {field}
    assert shop.snapshot() == before


def test_the_command_prints_only_the_keys(shop):
    words = ["mint", "--namespace", "gs1", "--prefix", "9529876", "--idempotency-key", "PO 7"]
    assert shop.idr(*words, "--count", 2).stdout.split() == [gtin(0), gtin(1)]
    assert shop.idr(*words, "--count", 2, "--urls").stdout.split()[1] == f"{BASE}/gs1/01/{gtin(1)}"
    assert shop.idr(*words).exit_code == 2


def test_counting_goes_on_from_a_higher_number_that_was_registered_since(resolver):
    registry_of(resolver)
    assert minted(resolver, "herd", "A") == ["A1"]
    resolver.register("/herd/name/A50")
    assert minted(resolver, "herd", "A") == ["A51"]


def test_a_command_that_is_cut_short_says_how_to_finish(shop, monkeypatch):
    put_if, writes = SqliteStore.put_if, count()

    def breaking(store, key, *rest):
        if key.startswith("gs1/") and next(writes) == 2:
            raise StorageError("It is down.")
        put_if(store, key, *rest)

    monkeypatch.setattr(SqliteStore, "put_if", breaking)
    words = ["mint", "--namespace", "gs1", "--prefix", "9529876", "--count", "5"]
    advice = re.search(r"--idempotency-key \w+", shop.idr(*words).stderr)[0]
    keys = shop.idr(*words, *advice.split()).stdout.split()
    assert len(keys) == len(list(shop.store.keys("gs1/"))) == 5


def test_the_keys_that_the_command_prints_can_be_given_to_labels(resolver, tmp_path):
    resolver.install("ark")
    keys, pdf = tmp_path / "keys.txt", tmp_path / "labels.pdf"
    keys.write_text(resolver.idr("mint", "--namespace", "ark", "--prefix", "99999/fk4").stdout)
    assert (
        resolver.idr("labels", "--namespace", "ark", "--codes-from", keys, "-o", pdf).exit_code == 0
    )
    (code,) = printing.codes_in(printing.rendered(printing.pages(pdf.read_bytes())[0]))
    assert code.text == f"{BASE}/ark:{keys.read_text().strip()}"


@pytest.mark.parametrize("base", ["/api/1.0.0", pyx.V4])
def test_pyxs_routes_honour_create_only(shop, base):
    shop.register(G)
    body = registration(G, pyx.link("new"), **pyx.ENVELOPE)
    answer = shop.root.post(f"{base}/resolver", json=body, headers={"If-None-Match": "*"})
    assert (answer.status_code, gets(shop, G)) == (412, "page")
