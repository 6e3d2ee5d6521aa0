"""Scripts, likely regions and equivalent codes. The first link of each case is the default."""

import pytest

from tests.support.modules import loaded
from tests.unit.test_selection import chosen, link


@pytest.mark.parametrize(
    ("offered", "header", "expected"),
    [
        ("en zh-Hans zh-Hant", "zh-TW,zh;q=0.9,en;q=0.8", "zh-Hant"),
        ("en zh-Hant zh-Hans", "zh-SG", "zh-Hans"),
        ("en zh-Hant zh-Hans", "zh", "zh-Hans"),
        ("en zh-CN zh-TW", "zh-HK", "zh-TW"),
        ("en zh-CN zh-TW", "zh-HK,zh;q=0.9,en;q=0.8", "zh-TW"),
        ("en zh-CN zh-TW", "zh-Hant,en;q=0.8", "zh-TW"),
        ("en zh-TW zh-CN", "zh-Hans-HK", "zh-CN"),
        ("en zh zh-TW", "zh-HK", "zh-TW"),
        ("en zh-TW zh-HK", "zh-MO", "zh-HK"),
        ("en zh-HK zh-TW", "zh-Hant", "zh-TW"),
        ("en zh-Hant zh-Hant-HK", "zh_HK", "zh-Hant-HK"),
        ("en zh-Hans", "zh-TW,en;q=0.8", "en"),
        ("en zh-Hans", "zh-TW,zh;q=0.9,en;q=0.8", "zh-Hans"),
        ("en zh-Hans", "zh-TW", "zh-Hans"),
        ("en zh", "zh-TW,en;q=0.8", "zh"),
        ("en zh-Hans zh-Hant", "yue-HK", "zh-Hant"),
        ("en zh-Hans zh-Hant", "cmn-Hant", "zh-Hant"),
        ("en sr-Latn sr-Cyrl", "sr-RS", "sr-Cyrl"),
        ("en sr sr-Latn", "sr-ME", "sr-Latn"),
        ("en sr-Cyrl sr-Latn", "sh", "sr-Latn"),
        ("en sr-Latn", "sr-RS,en;q=0.5", "sr-Latn"),
        ("en pa-Guru pa-Arab", "pa-PK", "pa-Arab"),
        ("en uz-Cyrl uz-Latn", "uz-UZ", "uz-Latn"),
        ("fr en-Latn", "en-US", "en-Latn"),
        ("en no", "nb-NO", "no"),
        ("en nn nb", "no,en;q=0.5", "nb"),
        ("en no", "nn-NO,nn;q=0.9,en;q=0.8", "no"),
        ("en no nb", "nb-NO", "nb"),
        ("en he", "iw-IL,en;q=0.5", "he"),
        ("en in", "id", "in"),
        ("en tl", "fil-PH", "tl"),
        ("en ro", "mo", "ro"),
        ("en de", "gsw-CH", "de"),
        ("en no", "sv", "en"),
        ("en pt-PT pt-BR", "pt", "pt-BR"),
        ("en pt-BR pt-PT", "pt-AO,pt;q=0.9", "pt-PT"),
        ("en es es-419", "es-MX,es;q=0.9", "es-419"),
        ("en es-ES es-MX", "es-AR,es;q=0.9", "es-MX"),
        ("fr en-US en-AU en-GB", "en-NZ,en;q=0.9", "en-GB"),
        ("fr en-GB en-US", "en-PH", "en-US"),
        ("en-AU en-GB", "en", "en-AU"),
        ("en fr-CA fr-FR", "fr-BE", "fr-FR"),
        ("en de-CH de-CH-1996", "de-CH-1901", "de-CH"),
        ("no en", "nb;q=0", "en"),
        ("zh-TW zh-CN", "zh-Hant;q=0", "zh-CN"),
        ("en pt-BR pt-PT", "pt,pt-BR;q=0", "pt-PT"),
    ],
)
def test_a_reader_gets_the_form_that_they_can_read(offered, header, expected):
    links = [link(tag, tag) for tag in offered.split()]
    assert chosen(links, header, default=links[0]) == expected


def test_a_context_or_a_media_type_that_is_asked_for_beats_a_likely_region():
    links = [link("us", "en-US", "us", "text/html"), link("gb", "en-GB", "gb", "application/pdf")]
    assert chosen(links, "en") == "us"
    assert chosen(links, "en", context="gb") == "gb"
    assert chosen(links, "en", accept="application/pdf") == "gb"


def test_an_exact_match_loads_no_table():
    program = (
        "from idr.domain import negotiation as n\n"
        "assert n.best_languages(n.parse_ranges('fr,en'), {'en', 'fr'})[0] == {'fr'}"
    )
    assert not loaded(program, ["idr.domain.cldr"])
