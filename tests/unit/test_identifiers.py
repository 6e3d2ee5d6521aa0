"""Identifiers as URL paths and object keys, and the link ids that lead back to them."""

from uuid import UUID

import pytest
from hypothesis import given
from hypothesis import strategies as st

from idr.domain.identifiers import parsing
from idr.domain.identifiers.identifier import Identifier, pair_up, split_path
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_ids
from idr.errors import InvalidInput
from tests.support import samples

HERD = Scheme.from_document(samples.scheme())

awkward = st.sampled_from(["/", "%", "\\", ".", "..", "%2F", "%25", "%2E", ".json", "?", "#", "+"])
printable = st.characters(exclude_categories=["C"])
values = st.lists(awkward | printable, min_size=1, max_size=8).map("".join)
identifiers = st.builds(
    lambda key, pen: Identifier("herd", "name", key, (("pen", pen),) if pen else ()),
    values,
    st.none() | values,
)


@given(identifiers)
def test_identifier_to_url_to_identifier_is_a_round_trip(identifier):
    namespace, *rest = split_path(identifier.path)
    (key_type, key), *qualifiers = pair_up(rest)
    assert identifier.path.isascii()
    assert namespace == "herd"
    assert parsing.parse_new(HERD, key_type, key, qualifiers) == identifier


@given(identifiers)
def test_an_object_key_belongs_to_one_identifier_and_stays_in_its_namespace(identifier):
    segments = identifier.object_key.split("/")
    assert Identifier.from_object_key(identifier.object_key) == identifier
    assert segments[0] == "herd"
    assert not {"", ".", ".."} & set(segments)


@pytest.mark.parametrize(
    ("key", "object_key"),
    [
        ("77.9a, b", "m/a/77.9a, b.json"),
        ("1990.226a–d", "m/a/1990.226a–d.json"),
        ("a/b", "m/a/a%2Fb.json"),
        ("a%2Fb", "m/a/a%252Fb.json"),
        ("a\\b", "m/a/a%5Cb.json"),
        ("..", "m/a/%2E%2E.json"),
    ],
)
def test_an_object_key_is_raw_text_but_for_a_few_escapes(key, object_key):
    assert Identifier("m", "a", key).object_key == object_key


def test_a_path_is_split_first_and_decoded_once():
    assert split_path("/a%2Fb/%252F/c+d/") == ["a/b", "%2F", "c+d"]


@pytest.mark.parametrize("path", ["/a%", "/a%2", "/%zz", "/%ff", "/%C3"])
def test_bad_percent_encoding_is_refused(path):
    with pytest.raises(InvalidInput):
        split_path(path)


def test_a_link_id_is_a_version_8_uuid_that_holds_its_records_hash():
    link_id = link_ids.mint("gs1/01/1.json", ())
    assert UUID(link_id).version == 8
    assert link_ids.hash_in(link_id) == link_ids.record_hash("gs1/01/1.json")
    assert link_ids.hash_in("438bde9d-6ae8-4fe6-a710-e45da2652850") is None
