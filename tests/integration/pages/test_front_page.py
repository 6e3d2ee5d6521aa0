"""The front page's box takes what a scanner or a person gives."""

import pytest

from tests.integration.resolution.test_scanner_input import GTIN, INPUTS, LOT, G
from tests.support.resolver import BASE
from tests.support.samples import TAG, T


def looked_up(resolver, kind, text):
    """The path of the nearest record on the page that the box leads to."""
    answer = resolver.public.get("/", params={"type": kind, "key": text})
    assert answer.status_code == 303, answer.text
    anchor = resolver.linkset(answer.headers["Location"])[0]["anchor"]
    return anchor.removeprefix(BASE).removeprefix("/gs1")


@pytest.fixture
def both(shop):
    shop.add_scheme()
    for path in (G, LOT, T):
        shop.register(path)
    return shop


@INPUTS
@pytest.mark.parametrize("kind", ["gs1/01", "herd/03", "herd/name", ""])
def test_scanner_input_says_its_own_kind(both, kind, text, path):
    assert looked_up(both, kind, text) == path.partition("?")[0]


def test_data_attributes_go_along(both):
    answer = both.public.get("/", params={"type": "gs1/01", "key": f"(01){GTIN}(17)271231"})
    assert answer.headers["Location"] == f"{BASE}/gs1{G}?17=271231&linkType=linkset"


def test_digits_are_a_key_of_the_chosen_type(both):
    for path in ("/414/9521234000013", "/01/00042100005264", "/herd/name/12345"):
        both.register(path)
    assert looked_up(both, "gs1/414", "9 521234 000013") == "/414/9521234000013"
    assert looked_up(both, "gs1/01", "0 425261 4") == "/01/00042100005264"
    assert looked_up(both, "herd/name", "12 345") == "/herd/name/12345"
    assert looked_up(both, "herd/03", f"]C0{TAG}") == f"/herd/03/{TAG}"


def test_a_stored_key_wins_over_what_it_looks_like(both):
    both.register(f"/herd/name/(01){GTIN}")
    assert looked_up(both, "herd/name", f"(01){GTIN}") == f"/herd/name/%2801%29{GTIN}"


@pytest.mark.parametrize("text", ["123", "(01)5", "https://other.example", "(10)AB12"])
def test_what_names_no_identifier_is_400(both, text):
    assert both.public.get("/", params={"type": "gs1/01", "key": text}).status_code == 400
