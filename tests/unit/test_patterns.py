"""Scheme patterns, which are written as in JavaScript and run by RE2."""

import pytest

from idr.domain.identifiers import patterns


@pytest.mark.parametrize(
    ("pattern", "value", "expected"),
    [
        (r"(\d{12,14}|\d{8})", "12345678", True),
        (r"(\d{12,14}|\d{8})", "xx12345678yy", False),
        (r"\d+", "١٢٣", False),
        (r"^\d+$", "12\n", False),
        (r"a|b", "ab", False),
        (r"[\x21-\x22\x25-\x2F]{0,3}", "!%/", True),
        (r"\u00e9\u{1F600}\uD83D\uDE00", "é😀😀", True),
        (r"(?<year>\d{4})\/\-", "2024/-", True),
        (r"[^]+", "a b", True),
        (r"a[]", "a", False),
        (r"[[a]+", "[a", True),
        (r"[(?=]+", "(?=", True),
        (r"\\1", "\\1", True),
        (r"a\sb[\s]", "a\u00a0b\u2003", True),
        (r"\A\z", "Az", True),
        (r"\p{L}+", "Tūī", True),
        (r".{3}", "a–d", True),
    ],
)
def test_a_pattern_means_what_it_does_in_javascript_and_matches_whole(pattern, value, expected):
    assert patterns.matches(pattern, value) is expected


@pytest.mark.parametrize(
    ("pattern", "named"),
    [
        ("a(?=b)", "a lookahead"),
        ("a(?!b)", "negative lookahead"),
        ("(?<=a)b", "a lookbehind"),
        ("(?<!a)b", "negative lookbehind"),
        (r"(a)\1", "backreference"),
        (r"(?<x>a)\k<x>", "backreference"),
        ("(a", "missing )"),
        ("a{5000}", "repetition"),
    ],
)
def test_a_pattern_that_cannot_run_is_refused_by_its_construct(pattern, named):
    with pytest.raises(patterns.PatternError) as refusal:
        patterns.check(pattern)
    assert named in str(refusal.value)


def test_a_pattern_that_would_backtrack_for_ever_gives_its_answer():
    assert not patterns.matches("(a+)+b", "a" * 200)
