"""Scheme patterns: written in JavaScript's syntax, run by RE2.

Users write the patterns and the public supplies the input, so matching must take bounded time,
which `re` cannot promise.
"""

import re
from functools import lru_cache
from typing import Any

import re2

_TOKEN = re.compile(
    r"\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2}"
    r"|\\u[0-9a-fA-F]{4}|\\u\{[0-9a-fA-F]+\}|\\x[0-9a-fA-F]{2}|\\c[A-Za-z]|\\[pP]\{[^}]*\}"
    r"|\\k<|\\.|\(\?<?[=!]|\(\?<[\w$]+>|\[\^?\]|.",
    re.DOTALL,
)
_UNSUPPORTED = {
    "(?=": "a lookahead (?=...)",
    "(?!": "a negative lookahead (?!...)",
    "(?<=": "a lookbehind (?<=...)",
    "(?<!": "a negative lookbehind (?<!...)",
    r"\k<": r"a backreference \k<...>",
    **{rf"\{digit}": rf"a backreference \{digit}" for digit in range(1, 10)},
}
# ECMA-262 22.2.2.9: \s takes in Unicode spaces, and RE2's does not.
_SPACES = r"\t-\r\p{Z}\x{FEFF}"
_OUTSIDE_A_CLASS = {
    "[]": r"[^\x00-\x{10FFFF}]",
    "[^]": r"[\x00-\x{10FFFF}]",
    r"\s": f"[{_SPACES}]",
    r"\S": f"[^{_SPACES}]",
}
_INSIDE_A_CLASS = {"[": r"\[", "[]": r"\[]", "[^]": r"\[^]", r"\s": _SPACES, r"\b": r"\x08"}
_SHARED_ESCAPES = frozenset("bBdDfnrStvwW0")


class PatternError(ValueError):
    """The pattern is malformed, or needs something that RE2 does not have."""


def check(pattern: str) -> None:
    """Raise `PatternError` if the pattern cannot be run."""
    _compile(pattern)


def matches(pattern: str, value: str) -> bool:
    """Return True if the whole value matches the pattern."""
    return _compile(pattern).fullmatch(value.encode()) is not None


def occurs_in(pattern: str, value: str) -> bool:
    """Return True if any part of the value matches the pattern."""
    return _compile(pattern).search(value.encode()) is not None


@lru_cache(maxsize=2048)
def _compile(pattern: str) -> Any:
    options = re2.Options()
    options.log_errors = False
    options.never_capture = True
    try:
        return re2.compile(_translate(pattern).encode(), options)
    except (re2.error, UnicodeError) as error:
        cause = error.args[0].decode(errors="replace") if type(error.args[0]) is bytes else error
        raise PatternError(f"is not a valid pattern: {cause}") from None


def _translate(pattern: str) -> str:
    """Rewrite a JavaScript pattern in RE2's syntax."""
    translated = []
    in_class = False
    for token in _TOKEN.findall(pattern):
        if in_class:
            translated.append(_INSIDE_A_CLASS.get(token) or _escape(token))
            in_class = token not in ("]", "[]", "[^]")
        else:
            translated.append(_outside_a_class(token))
            in_class = token == "["
    return "".join(translated)


def _outside_a_class(token: str) -> str:
    if token in _UNSUPPORTED:
        raise PatternError(f"uses {_UNSUPPORTED[token]}, which cannot run in bounded time")
    if token.startswith("(?<"):
        return "("
    return _OUTSIDE_A_CLASS.get(token) or _escape(token)


def _escape(token: str) -> str:
    if len(token) < 2 or token[0] != "\\":
        return token
    kind = token[1]
    if len(token) == 2:
        # JavaScript reads an escape that it does not know as the character itself.
        return token if kind in _SHARED_ESCAPES else _code_point(ord(kind))
    if kind == "c":
        return _code_point(ord(token[2]) % 32)
    if token.startswith(r"\u{"):
        return _code_point(int(token[3:-1], 16))
    if kind == "u":
        units = bytes.fromhex(token.replace(r"\u", ""))
        return _code_point(ord(units.decode("utf-16-be", "surrogatepass")))
    return token


def _code_point(number: int) -> str:
    return rf"\x{{{number:X}}}"
