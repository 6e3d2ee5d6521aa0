"""Choosing among links of one type."""

import pytest

from idr.domain.links.link import Link
from idr.domain.negotiation import parse_ranges
from idr.domain.resolution import preferences


def link(name, languages="", context="", media_type="", *flags):
    contexts = tuple(context.split())
    languages = tuple(languages.split())
    return Link("gs1:pip", name, name, media_type, languages, contexts, flags=frozenset(flags))


def chosen(links, language="", accept="", context="", default=None):
    wanted = preferences.Preferences(parse_ranges(language), parse_ranges(accept), context)
    return " ".join(k.target for k in preferences.narrow(links, wanted, default).links)


LANGUAGES = [link(tag, tag) for tag in ("en", "en-GB", "pt", "fr-FR", "zh-Hant", "es")]


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("en-GB,en;q=0.9", "en-GB"),
        ("en-AU,en;q=0.9", "en"),
        ("EN-gb", "en-GB"),
        ("pt-BR", "pt"),
        ("fr", "fr-FR"),
        ("fr-CA", "fr-FR"),
        ("fr-CA,es;q=0.5", "es"),
        ("zh-Hant-TW", "zh-Hant"),
        ("es;q=0.1,pt", "pt"),
        ("es;q=0,pt;q=0.2", "pt"),
        ("en-GB;q=0,en-US", "en"),
        ("*,es;q=0.5", "es"),
        ("eng", "pt"),
        ("ko", "pt"),
        ("", "pt"),
        (";;,q=,", "pt"),
    ],
)
def test_language(header, expected):
    assert chosen(LANGUAGES, header, default=LANGUAGES[2]) == expected


def test_a_refused_language_loses_even_as_the_default():
    links = [link("en", "en"), link("fr", "fr")]
    assert chosen(links, "en;q=0", default=links[0]) == "fr"


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        ("text/html,application/pdf;q=0.1", "html"),
        ("application/*", "pdf ld"),
        ("application/*,application/pdf;q=0", "ld"),
        ('application/ld+json;profile="a,b;q=0", text/html;q=0.8', "ld"),
        ("*/*", "html pdf ld"),
        ("undefined", "html pdf ld"),
    ],
)
def test_media_type(accept, expected):
    types = {"html": "text/html", "pdf": "application/pdf", "ld": 'application/ld+json;profile="p"'}
    assert chosen([link(name, "", "", t) for name, t in types.items()], accept=accept) == expected


def test_a_region_serves_as_the_context_unless_one_is_given():
    links = [link("us", "en", "us"), link("nz", "en", "nz")]
    assert chosen(links, "en-NZ") == "nz"
    assert chosen(links, "en-NZ", context="US") == "us"


def test_a_region_does_not_pick_a_language_that_was_not_asked_for():
    links = [link("fr", "fr", "fr"), link("en", "en", "us")]
    assert chosen(links, "ko-US", default=links[0]) == "fr"


def test_language_comes_before_context_and_media_type():
    links = [link("en", "en", "se", "text/html"), link("sv", "sv", "fi", "application/pdf")]
    assert chosen(links, "sv", "text/html,*/*;q=0.1", "se") == "sv"


def test_data_with_no_language_beats_a_page_that_the_client_cannot_use():
    links = [link("page", "en", "", "text/html"), link("data", "", "", "application/json")]
    assert chosen(links, "en", "application/json") == "data"


def test_flags_name_the_default_language_then_context_then_media_type():
    links = [
        link("fr", "fr", "us", "text/html", "defaultContext", "defaultMimeType"),
        link("en-nz", "en", "nz", "text/html", "defaultIanaLanguage", "defaultMimeType"),
        link("en-us-pdf", "en", "us", "application/pdf", "defaultContext"),
        link("en-us", "en", "us", "text/html", "defaultMimeType"),
    ]
    assert chosen(links) == "en-us"


def test_und_is_the_fallback_language():
    assert chosen([link("en", "en"), link("und", "und")], "ko") == "und"


def test_links_alike_are_tied_only_when_a_type_was_requested():
    links = [link("a"), link("b")]
    assert chosen(links) == "a b"
    assert chosen(links, default=links[0]) == "a"
