"""Our table of keys, against GS1's Barcode Syntax Dictionary."""

import re

import pytest

from idr.domain.identifiers import patterns
from idr.gs1 import primary_keys, syntax

SETS = {"N": primary_keys.N, "X": primary_keys.X, "Y": primary_keys.Y}
COMPONENT = re.compile(r"(\[)?([NXY])(\.\.)?(\d+)\]?((?:,\w+)*)")


@pytest.fixture(scope="module")
def dictionary(fixtures):
    entries = {}
    for line in (fixtures / "standards/gs1-syntax-dictionary.txt").read_text().splitlines():
        if words := line.partition("#")[0].split():
            components = [match for word in words[1:] if (match := COMPONENT.fullmatch(word))]
            key = next((word for word in words if word.startswith("dlpkey")), None)
            entries[words[0]] = (components, key)
    return entries


def test_the_keys_and_their_qualifier_sequences_are_the_dictionarys(dictionary):
    expected = {
        ai: tuple(tuple(s.split(",")) for s in key.partition("=")[2].split("|") if s)
        for ai, (_, key) in dictionary.items()
        if key
    }
    assert len(expected) == 16
    assert {ai: element.sequences for ai, element in primary_keys.KEYS.items()} == expected
    assert set(primary_keys.QUALIFIERS) == {q for key in expected.values() for s in key for q in s}


@pytest.mark.parametrize("ai", primary_keys.ELEMENTS)
def test_lengths_sets_and_checks_are_the_dictionarys(dictionary, ai):
    element, (components, _) = primary_keys.ELEMENTS[ai], dictionary[ai]
    position, check_digit_at, company_prefix_start = 0, 0, 0
    for component in components:
        linters = component[5].split(",")
        if "gcppos1" in linters or "gcppos2" in linters:
            company_prefix_start = position + ("gcppos2" in linters)
        position += int(component[4])
        if "csum" in linters:
            check_digit_at = position
    fixed = sum(int(component[4]) for component in components if not component[3])
    assert element.digits + element.most == position
    assert element.digits + element.least >= max(fixed, 1)
    assert not fixed or element.digits + element.least == fixed
    assert element.charset == SETS[components[-1][2]]
    assert element.check_digit_at == check_digit_at
    assert element.company_prefix_start == company_prefix_start


def test_the_character_sets_have_82_and_39_members():
    ascii_ = [chr(code) for code in range(128)]
    assert sum(patterns.matches(f"[{primary_keys.X}]", c) for c in ascii_) == 82
    assert sum(patterns.matches(f"[{primary_keys.Y}]", c) for c in ascii_) == 39


@pytest.mark.parametrize(
    ("ai", "value", "problem"),
    [
        ("01", "09506000134353", "check digit should be 2"),
        ("01", "123", "it should have 8, 12, 13 or 14 digits, not 3"),
        ("8013", "1987654Ad4X4bL5ttr2310c2L", "check characters should be 2K"),
        ("8006", "095212340000990302", "there is no piece 3 of 2"),
        ("8011", "012", "it should not start with 0"),
        ("10", "A B", "' ' is not allowed"),
        ("7040", "1AB!", "importer index"),
    ],
)
def test_a_refusal_says_what_is_wrong(ai, value, problem):
    assert problem in syntax.value_problem(ai, value)
