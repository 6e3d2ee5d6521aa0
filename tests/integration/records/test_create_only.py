"""Registering with `If-None-Match: *`, which never merges into a record."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.records import act, gets, named, warnings
from tests.support.resolver import checked
from tests.support.samples import GTIN, G, gtin, link, part, registration, scheme, url


def create(resolver, path=G, name="new", **params):
    body = registration(path, link(name))
    return resolver.root.post("/resolver", json=body, params=params, headers={"If-None-Match": "*"})


def delete(resolver, path=G):
    return checked(resolver.root.delete("/admin/records", params=named(path)))


@pytest.mark.parametrize(
    "then",
    [
        lambda shop: None,
        delete,
        lambda shop: act(shop, "withdraw"),
        lambda shop: act(shop, "move", identificationKey=gtin(1)),
    ],
)
def test_an_identifier_that_ever_had_a_record_is_refused(shop, then):
    assert create(shop, name="first").status_code == 201
    then(shop)
    before = shop.snapshot()
    answers = [create(shop), create(shop, dryRun=True), create(shop, f"/01/{GTIN[1:]}")]
    assert [answer.status_code for answer in answers] == [412] * 3
    assert shop.snapshot() == before
    assert create(shop, f"{G}/10/L1").status_code == 201


def test_a_record_from_before_keys_were_folded_counts(resolver):
    resolver.add_scheme(scheme(applicationIdentifiers=[part("name")]))
    resolver.register("/herd/name/AB-1")
    resolver.add_scheme(scheme(applicationIdentifiers=[part("name", fold=["case", "hyphens"])]))
    assert create(resolver, "/herd/name/ab1").status_code == 412


def test_of_clients_that_pick_one_number_only_one_gets_it(served):
    served.install("gs1")
    with ThreadPoolExecutor(8) as pool:
        statuses = list(pool.map(lambda n: create(served, name=str(n)).status_code, range(8)))
    assert sorted(statuses) == [201] + [412] * 7
    assert gets(served, G) == str(statuses.index(201))


def test_without_the_header_using_a_deleted_identifier_again_warns(shop):
    assert warnings(shop.post(G)) == ""
    delete(shop)
    assert "had a record that was deleted" in warnings(shop.post(G))
    assert warnings(shop.post(G, link("more", "gs1:faqs"))) == ""


def test_the_command(shop):
    results = [shop.idr("link", "add", G, url(name), "--new") for name in "ab"]
    assert [result.exit_code for result in results] == [0, 1]
    assert ("has a record already" in results[1].output, gets(shop, G)) == (True, "a")
