"""Each fast path of an import gives what the general path beside it does."""

from functools import partial

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from idr.domain.identifiers.identifier import Identifier
from idr.errors import InvalidInput
from idr.gs1.syntax import check_digit
from idr.imports.chunking import assign_record
from idr.imports.models import ImportOptions
from idr.imports.rows import ImportContext, Row
from idr.imports.values import key_cells
from idr.imports.write import merge, outcomes, validation
from idr.services import record_refs
from idr.stores.deferred import DeferredStore
from tests.support.resolver import BASE
from tests.support.samples import GTIN, TAG, G, link, part, url

PRODUCT = Identifier("gs1", "01", GTIN)

digits = st.integers(5, 15).flatmap(lambda n: st.text("0123456789", min_size=n, max_size=n))
numbers = digits | digits.map(lambda body: body + check_digit(body))


def full_width(text):
    return text.translate({digit: digit + 0xFEE0 for digit in b"0123456789"})


def one_of(*values):
    return st.sampled_from(values)


def mostly(good, *others):
    """A fast path takes only good rows, so most must be good."""
    return one_of(*[good] * 3 * len(others), *others)


texts = one_of("", " ", "Tea", " Thé ") | mostly("Coffee", "a\nb", "\x00", "x" * 3000, 7, None)
links = st.fixed_dictionaries(
    {"targetUrl": mostly(url("a"), f" {url('b')} ", url("{gtin}"), "mailto:a@example.org", "x", 1)},
    optional={
        "title": texts,
        "linkType": mostly("gs1:pip", "faqs", "", 1),
        "hreflang": mostly(["en"], "fr_CA", "xx", "not a tag!"),
        "active": mostly("no", True, "maybe"),
        "defaultLinkType": one_of(True, "yes", False),
        "accessRole": one_of([" Owner"], []),
        "linkTitle": mostly("", "Another name"),
    },
)


def result_or_faults(function, *arguments):
    try:
        return function(*arguments)
    except InvalidInput as error:
        return error.faults


def test_the_quick_check_of_a_link_equals_the_full_one():
    quick = []

    @given(st.lists(links, min_size=1, max_size=2), mostly("Tea", "", "\x00", "x" * 20_000))
    def check(sent, description):
        data = {"identificationKey": GTIN, "responses": sent}
        if supplied := validation._check_quickly(PRODUCT, data, description, "gs1:pip"):
            quick.append(supplied)
            assert supplied == validation._check_in_full(PRODUCT, data, description, "gs1:pip")[0]

    check()
    assert len(quick) >= 10


@pytest.mark.parametrize("is_stored", [False, True])
def test_a_new_record_of_one_link_has_the_outcome_that_its_changes_give(shop, is_stored):
    if is_stored:
        shop.register(G, link("a"))
    scheme = shop.registry.schemes.get("gs1")
    records = shop.registry.with_store(DeferredStore(shop.store)).records  # it keeps no write
    valid_links = st.builds(link, one_of("a", "b"), active=st.booleans())

    @given(st.lists(valid_links, min_size=1, max_size=2), one_of(None, True, False), st.booleans())
    def check(sent, active, replace):
        data = {"identificationKey": GTIN, "active": active}
        rows = [Row(0, 2, "registration", data | {"responses": [one]}) for one in sent]
        valid = [validation.check(scheme, PRODUCT, row, "gs1:pip") for row in rows]
        edit = partial(merge.merged_record, rows=valid, replace=replace, is_partial=False)
        written = records.update(scheme, PRODUCT, edit, {})
        general = list(outcomes._from_changes(valid, written))
        assert list(outcomes.from_history(valid, written)) == general

    check()


@pytest.mark.parametrize("namespace", ["gs1", "own"])
def test_a_plain_gtin_is_what_reading_its_cell_gives(shop, namespace):
    own = {"namespace": "own", "applicationIdentifiers": [part("gtin", ai="01")]}
    shop.add_scheme(own)
    scheme = shop.registry.schemes.get(namespace)
    context = ImportContext(shop.registry, ImportOptions(keyType="01"))

    def general(key, hint):
        cell = key_cells.read_key(scheme, "01", key, BASE, hint)
        locations = record_refs.write_locations(scheme, cell.key_type, cell.value, cell.qualifiers)
        return locations, [("identificationKey", cell.warning)] if cell.warning else []

    keys = numbers | numbers.map("{}.0".format) | numbers.map(full_width)

    @given(keys, one_of("", key_cells.UPC, key_cells.UPC_E))
    @example(full_width(GTIN), "")
    def check(key, hint):
        data = {"identificationKey": key, key_cells.HINT: hint}
        fast = result_or_faults(assign_record._locations, context, scheme, data)
        assert fast == result_or_faults(general, key, hint)

    check()


@pytest.mark.parametrize("is_edited", [False, True])
@pytest.mark.parametrize(("namespace", "key_type"), [("gs1", "01"), ("herd", "tag")])
def test_the_one_location_is_what_all_editions_give(shop, namespace, key_type, is_edited):
    shop.add_scheme()
    if is_edited:
        shop.register(f"/herd/tag/{TAG}")
        shop.add_scheme({"namespace": "herd", "applicationIdentifiers": [part("tag", regex="X.")]})
    scheme = shop.registry.schemes.get(namespace)
    keys = numbers | one_of(GTIN, GTIN[1:], TAG, f"x{TAG}", "XY", "")
    pairs = st.tuples(one_of("10", "21", "season", "pen"), one_of("2025", "A/1", "é"))

    @given(keys, st.lists(pairs, max_size=2), mostly(False, True))
    def check(key, qualifiers, lax):
        arguments = scheme, key_type, key, qualifiers
        fast = result_or_faults(partial(record_refs.write_locations, lax=lax), *arguments)
        assert fast == result_or_faults(record_refs._in_all_editions, *arguments, lax)

    check()
