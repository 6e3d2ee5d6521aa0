"""Checking target URLs, filling their templates and forwarding a query."""

import pytest

from idr.domain.links import targets
from idr.domain.resolution.link_header import link_value


@pytest.mark.parametrize(
    ("url", "uri"),
    [
        ("https://example.org/ko/애드온", "https://example.org/ko/%EC%95%A0%EB%93%9C%EC%98%A8"),
        ("https://bücher.example/a b", "https://xn--bcher-kva.example/a%20b"),
        ("https://straße.example/", "https://xn--strae-oqa.example/"),
        ('https://example.org/"><x', "https://example.org/%22%3E%3Cx"),
        ("https://example.org/50%?q=%7B", "https://example.org/50%25?q=%7B"),
        ("example.com/x", "https://example.com/x"),
        ("https://example.org/a\r\nX: y", "https://example.org/a%0D%0AX:%20y"),
        ("javascript:alert(1)", "https://javascript:alert(1)"),
    ],
)
def test_a_target_becomes_an_absolute_ascii_uri(url, uri):
    assert targets.to_uri(url) == uri


@pytest.mark.parametrize(
    "url",
    [
        *("foo", "example.com/x", "/relative", "javascript:alert(1)", "ftp://example.org/"),
        *("https://", "https:///x", "https://a b/", "https://example.org:99999/", "https://[x/"),
        *("https://example.org\\@evil.example/", "https://example.org/a\nb", " https://a.example"),
        *("https://{gtin}.example/", "https://example.org{gtin}", "https://{a}@example.org/"),
        "https://example.org/" + "a" * 4096,
    ],
)
def test_what_is_not_a_target(url):
    assert targets.url_problem(url)


@pytest.mark.parametrize(
    "url", ["http://localhost:3003/a", "https://[::1]/", "HTTPS://Bücher.example"]
)
def test_what_is_a_target(url):
    assert targets.url_problem(url) == ""


@pytest.mark.parametrize(
    ("uri", "query", "expected"),
    [
        ("https://a.example/p", "x=1", "https://a.example/p?x=1"),
        ("https://a.example/p?lot=X", "17=270101", "https://a.example/p?lot=X&17=270101"),
        ("https://a.example/p?", "x", "https://a.example/p?x"),
        ("https://a.example/p#top?", "x=a%26b+c", "https://a.example/p?x=a%26b+c#top?"),
        ("https://a.example/p", "o[a]=1&x=é\r\n", "https://a.example/p?o[a]=1&x=%C3%A9%0D%0A"),
    ],
)
def test_a_query_is_forwarded_as_it_came_and_before_the_fragment(uri, query, expected):
    assert targets.with_query(uri, query) == expected


def test_a_value_is_data_in_the_path_the_query_and_the_fragment():
    filled = targets.fill("https://a.example/{s}?q={s}#{s}", {"s": "a/b?c&d=e#f+%"})
    encoded = "a%2Fb%3Fc%26d%3De%23f%2B%25"
    assert filled == f"https://a.example/{encoded}?q={encoded}#{encoded}"


def test_a_value_cannot_step_up_the_targets_path():
    assert targets.fill("https://a.example/items/{s}/view", {"s": ".."}) is None
    assert targets.fill("https://a.example/?s={s}", {"s": ".."}) == "https://a.example/?s=.."


def test_a_title_cannot_leave_its_link_parameter():
    assert link_value("u", [("title", 'a", <x>; \\')]) == r'<u>; title="a\", <x>; \\"'
    assert link_value("u", [("title", "茶\r\n")]) == "<u>; title*=UTF-8''%E8%8C%B6%0D%0A"
