"""Every language has the same words, with the same places to fill."""

import tomllib
from pathlib import Path
from string import Formatter

import pytest

from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_types
from idr.web import words
from idr.web.words import PageLanguage

FOLDER = Path(words.__file__).parent
every_language = pytest.mark.parametrize("tag", words.languages())


def entries(tag):
    document = tomllib.loads((FOLDER / f"{tag}.toml").read_text(encoding="utf-8"))
    document["months"] = dict(enumerate(document["months"]))
    tables = {k: v if isinstance(v, dict) else {"": v} for k, v in document.items()}
    return {(table, name): text for table in tables for name, text in tables[table].items()}


def placeholders(tag):
    return {
        name: sorted(field for _, field, _, _ in Formatter().parse(text) if field is not None)
        for name, text in entries(tag).items()
    }


def test_the_promised_languages_are_there():
    promised = {"ar", "de", "en", "es", "fr", "it", "ja", "nl", "pt", "zh-Hans", "zh-Hant"}
    assert promised <= set(words.languages())


@every_language
def test_a_language_has_the_words_and_placeholders_of_english(tag):
    assert placeholders(tag) == placeholders("en")
    assert all(text.strip() for text in entries(tag).values())
    assert PageLanguage(tag).direction in ("ltr", "rtl")


@every_language
def test_a_file_says_who_made_it(tag):
    assert "model-made" in (FOLDER / f"{tag}.toml").read_text(encoding="utf-8").splitlines()[0]


def test_english_headings_are_the_vocabularys():
    """A heading that differs is taken for an operator's own, and is never translated."""
    scheme = Scheme.from_document({"namespace": "herd"})
    headings = {key: text for (table, key), text in entries("en").items() if table == "link_types"}
    assert headings == {key: link_types.title(scheme, key) for key in headings}


@pytest.mark.parametrize(
    ("tag", "text"),
    [("en", "7 March 2030"), ("de", "7. März 2030"), ("ja", "2030年3月7日"), ("ar", "7 مارس 2030")],
)
def test_a_date_is_written_as_the_reader_would(tag, text):
    date = PageLanguage(tag).date("2030-03-07T23:59:00.000Z")
    assert date == f'<time datetime="2030-03-07">{text}</time>'


def test_what_is_no_date_stays_text():
    assert PageLanguage().date("<soon>") == "&lt;soon&gt;"


@pytest.mark.parametrize(
    ("tag", "name"),
    [("DE", "allemand"), ("pt-BR", "portugais (BR)"), ("zh-Hant", "chinois traditionnel")],
)
def test_a_language_is_named_in_the_readers(tag, name):
    assert PageLanguage("fr").language_name(tag) == name
    assert PageLanguage("fr").language_name("tlh") == "tlh"
