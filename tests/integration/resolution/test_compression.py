"""Compressed Digital Link URIs resolve as their long forms do."""

import json
from contextlib import suppress
from urllib.parse import parse_qsl, urlsplit

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from idr.gs1 import ai_formats, decompression
from idr.gs1.bits import BASE_64
from tests.support.modules import loaded
from tests.support.resolver import BASE, faults
from tests.support.samples import link, url

G = "/01/09521234000013"


def packed(*fields):
    """Build a segment from (value, width) pairs."""
    bits = "".join(format(value, f"0{width}b") for value, width in fields)
    return "".join(BASE_64[int(bits[n : n + 6].ljust(6, "0"), 2)] for n in range(0, len(bits), 6))


def lot(text):
    return [(0x10, 8), (4, 3), (len(text), 5), *((ord(c), 7) for c in text)]


def parsed(location):
    parts = urlsplit(location)
    return parts.path, sorted(parse_qsl(parts.query))


def test_every_recorded_pair_resolves_as_its_long_form(resolver, fixtures):
    resolver.add_scheme(
        resolver.install("gs1") | {"rules": [{"handledBy": "https://other.example"}]}
    )
    cases = json.loads((fixtures / "standards/compression-cases.json").read_text())
    assert len(cases) == 40
    for case in cases:
        short, long = (case[form].removeprefix(BASE) for form in ("compressed", "uncompressed"))
        for stem in ("", "/gs1"):
            assert parsed(resolver.location(stem + short)) == parsed(long), case


def test_the_tables_are_the_toolkits(fixtures):
    tables = json.loads((fixtures / "standards/compression-tables.json").read_text())
    assert {code: list(ais) for code, ais in decompression.SHORTCUTS.items()} == tables["shortcuts"]
    for ai, parts in tables["formats"].items():
        ours = [field[:3] for field in ai_formats.fields_of(decompression.FORMS[ai])]
        assert ours == [field[:3] for field in ai_formats.fields_of(" ".join(parts))], ai
    assert all(len(ai) == tables["ai_length"].get(ai[:2], len(ai)) for ai in decompression.FORMS)


@pytest.mark.parametrize(
    ("short", "long"),
    [
        ("/ARFRq4pxGg?x=1", f"{G}?x=1"),
        (f"/gtin/9521234000013/{packed(*lot('AB12'))}", f"{G}/10/AB12"),
        # From digital-link.js 1.4.3. The last two have its own order of values.
        ("/CxFRq4pxGolWJeIlinkTypegjPzYus2Hjz", f"{G}/10/AB12?linkType=gs1:faqs"),
        ("/GhFRq4pxGolWJIRv7Elq", f"{G}/10/AB12/21/S1?17=271231"),
        ("/nULlio1cU4jQ", "/414/9521234000013/254/E5"),
    ],
)
def test_what_is_compressed_has_its_whole_effect(shop, short, long):
    shop.register(G, link("product"), link("faqs", "gs1:faqs"))
    shop.register(f"{G}/10/AB12", link("lot"))
    shop.register("/414/9521234000013/254/E5", link("door"))
    answer, expected = shop.get(short), shop.get(long)
    assert answer.status_code == 307
    assert answer.headers == expected.headers


def test_a_request_for_a_link_type_beats_the_one_that_is_compressed(shop):
    shop.register(G, link("product"), link("faqs", "gs1:faqs"))
    short = "/CxFRq4pxGolWJeIlinkTypegjPzYus2Hjz"
    assert (shop.target(short), shop.target(f"{short}?linkType=gs1:pip")) == ("faqs", "product")


def test_leading_zeros_are_kept(shop):
    shop.register(G, link("{lot}"))
    assert shop.location(f"{G}/{packed((0x10, 8), (0, 3), (3, 5), (7, 10))}") == url("007")


@pytest.mark.parametrize(
    ("path", "cause"),
    [
        ("/ARFRq4px", "ends too soon"),
        ("/ARFRq4pxGh", "padding"),
        (f"/{packed((0x01, 8), (9521234000014, 47))}", "check digit"),
        (f"/{packed(*lot('AB12'))}", "holds no key"),
        (f"{G}/{packed(*lot('A'), *lot('B'))}", "given twice"),
        (f"{G}/{packed(*lot(''))}", "empty"),
        (f"{G}/{packed(*lot('A B'))}", "not allowed"),
        (f"{G}/{packed((0x10, 8), (5, 3), (1, 5), (0, 8))}", "not a text encoding"),
        (f"{G}/foo", "has no value after it"),
        ("/" + "A" * 2001, "too long"),
    ],
    ids=range(10),
)
def test_what_does_not_decode_is_400_with_the_cause(shop, path, cause):
    shop.register(G)
    assert cause in " ".join(faults(shop.get(path)).values())


starts = st.sampled_from(["", "ARFRq4pxG", "CxFRq4pxG", "GhFRq4pxG", "nU", "8", "_"])


@settings(max_examples=500)
@given(starts, st.text(BASE_64, max_size=60))
def test_any_segment_decodes_or_is_refused(start, rest):
    with suppress(ValueError):
        pairs, query = decompression.decode(start + rest)
        assert pairs
        assert query.isascii()
        assert query.isprintable()


def test_a_scan_loads_no_decoder_and_no_table():
    lazy = {f"idr.gs1.{name}" for name in ("decompression", "epc", "ai_formats", "attributes")}
    lazy |= {"idr.domain.identifiers.scanner_input", "idr.domain.identifiers.url_repair"}
    lazy |= {"idr.domain.cldr"}
    needed = {"idr.services.resolving.read"}
    assert loaded("import idr_resolve.handler", lazy | needed) == needed
