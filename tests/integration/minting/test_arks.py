"""Minting ARKs, and scans of those that are mistyped."""

import re

import pytest

from idr.domain.identifiers import minted_arks
from tests.support.minting import mint, minted, restored
from tests.support.records import gets
from tests.support.resolver import BASE, checked, faults
from tests.support.samples import BROWSER, address, link


@pytest.fixture
def archive(resolver):
    resolver.install("ark")
    return resolver


def link_to(archive, key, name="page"):
    body = address("ark", "ark", key) | {"responses": [link(name, "describedby")]}
    return checked(archive.root.post("/resolver", json=body))


# The first is from NOID's manual. The others are the Internet Archive's, by way of arklet.
@pytest.mark.parametrize(
    "key",
    [
        "13030/xf93gt2q",
        *(f"13960/{name}" for name in ("t3mv1j04r", "t6s363150", "t5n960f7n", "t00000018")),
        "13960/fk3ws8hp67",
    ],
)
def test_the_check_character_agrees_with_arks_that_others_minted(key):
    assert minted_arks.check_character(key[:-1]) == key[-1]


def test_an_ark_whose_check_leaves_out_its_naan_fails():
    assert not minted_arks.passes_check("12148/bpt6k65358454")


@pytest.mark.parametrize("prefix", ["99999/fk4", "ark:/99999/fk4", "ark:99999/fk-4"])
def test_a_name_is_reserved_until_it_gets_a_link(archive, prefix):
    answer = mint(archive, "ark", prefix, count=20, description="Loan 7").json()
    keys = answer["keys"]
    assert len(set(keys)) == 20
    assert all(re.fullmatch("99999/fk4[0-9bcdfghjkmnpqrstvwxz]{9}", key) for key in keys)
    assert all(map(minted_arks.passes_check, keys))
    assert [r["resolverUri"] for r in answer["records"]] == [f"{BASE}/ark:{key}" for key in keys]
    assert (answer["effects"], "warnings" in answer) == ([], False)
    assert gets(archive, f"/ark:{keys[0]}") == 404
    link_to(archive, keys[0])
    assert [gets(archive, f"/ark:{key}") for key in keys[:2]] == ["page", 404]
    search = {"namespace": "ark", "q": "loan", "state": "reserved"}
    assert archive.root.get("/admin/records", params=search).json()["total"] == 19


def slips(key):
    """Each character of the name changed, dropped, doubled, and swapped with the next."""
    for at in range(len("99999/"), len(key)):
        start, letter, rest = key[:at], key[at], key[at + 1 :]
        yield start + ("b" if letter != "b" else "c") + rest
        if at >= len("99999/fk4"):
            yield from (start + rest, start + letter * 2 + rest)
        if at >= len("99999/fk4") and rest and rest[0] != letter:
            yield start + rest[0] + letter + rest[1:]


def test_a_slip_in_a_minted_name_gets_the_mistyped_page(archive):
    (key,) = minted(archive, "ark", "99999/fk4")
    link_to(archive, key)
    assert {gets(archive, f"/ark:{slip}") for slip in slips(key)} == {400}
    slip = next(slips(key))
    assert gets(archive, f"/ark:{slip}/page/2") == gets(archive, f"/ark:{key.upper()}") == 400
    page = archive.public.get(f"/ark:{slip}", headers=BROWSER | {"Accept-Language": "en"})
    assert "It may have been mistyped" in page.text
    assert [gets(archive, f"/ark:{key}{end}") for end in (".", ")")] == ["page"] * 2


def test_no_other_ark_is_called_mistyped(archive):
    minted(archive, "ark", "99999/fk4")
    link_to(archive, "99999/fk4imported1", "imported")
    assert gets(archive, "/ark:99999/fk4imported1") == "imported"
    unissued = "99999/fk400000000" + minted_arks.check_character("99999/fk400000000")
    others = (unissued, "99999/fk4x", "99999/b7123456789")
    assert [gets(archive, f"/ark:{key}") for key in others] == [404] * 3


def test_a_slip_is_noticed_after_a_restore_and_after_a_repair(archive):
    slip = next(slips(minted(archive, "ark", "99999/fk4")[0]))
    with restored(archive, archive.idr("export").stdout) as other:
        assert gets(other, f"/ark:{slip}") == 400
    archive.store.delete("_index/shoulders/ark/ark/99999.json")
    assert "is not listed" in archive.idr("doctor").output
    archive.idr("doctor", "--repair")
    assert gets(archive, f"/ark:{slip}") == 400


def test_a_name_that_comes_up_again_is_passed_over(archive, monkeypatch):
    letters = iter("0" * 24 + "1" * 8 + "2" * 8)
    monkeypatch.setattr("secrets.choice", lambda _: next(letters))
    keys = minted(archive, "ark", "99999/fk4") + minted(archive, "ark", "99999/fk4", count=2)
    assert [key[9:-1] for key in keys] == ["0" * 8, "1" * 8, "2" * 8]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        *(({"prefix": text}, "prefix") for text in ("", "99999/a/b", "99999/é", "9/" + "b" * 18)),
        ({"prefix": "9" * 17 + "/"}, "identificationKey"),
        ({"prefix": "99999/fk4", "startAt": 0}, "startAt"),
    ],
)
def test_bad_input_changes_nothing(archive, body, field):
    before = archive.snapshot()
    assert faults(mint(archive, "ark", **body)).keys() == {field}
    assert archive.snapshot() == before
