"""Reading a JSON document as people send it."""

import json
import re
from typing import Any, NoReturn

from idr import limits
from idr.errors import InvalidInput, TooLarge

_STRING = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_SURROGATE = re.compile("\\\\u[dD][89a-fA-F]|[\ud800-\udfff]")


def read_json(body: bytes) -> Any:
    """Parse a request body in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark."""
    if len(body) > limits.BODY_BYTES:
        raise TooLarge.at("body", "is over the limit of 1 MB for a request body")
    try:
        return parse_json(body.decode(json.detect_encoding(body)))
    except UnicodeDecodeError as error:
        raise _malformed(f"is not UTF-8 or UTF-16, at byte {error.start}") from None


def parse_json(text: str, nesting: int = limits.JSON_NESTING) -> Any:
    """Parse JSON, or raise `InvalidInput` with the reason.

    Deep nesting, NaN, infinity and lone surrogates are refused too.
    """
    if not text.strip():
        raise _malformed("is empty, where a JSON document is needed")
    _check_nesting(text, nesting)
    try:
        value = json.loads(text, parse_constant=_not_a_number, parse_float=_finite)
        if _SURROGATE.search(text):
            json.dumps(value, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise _malformed(f"is not valid JSON: {error.msg.removesuffix(' at')} at {where}") from None
    except UnicodeError:
        raise _malformed("holds half of a character, or bytes that are not valid text") from None
    except ValueError:
        raise _malformed("holds a number that JSON cannot carry") from None
    return value


def _check_nesting(text: str, nesting: int) -> None:
    if text.count("[") + text.count("{") <= nesting:
        return
    depth = 0
    for bracket in _BRACKET.findall(_STRING.sub("", text)):
        depth += 1 if bracket in "[{" else -1
        if depth > nesting:
            raise _malformed(f"is over the limit of {nesting} levels of JSON nesting")


def _not_a_number(text: str) -> NoReturn:
    raise ValueError(text)


def _finite(text: str) -> float:
    number = float(text)
    return number if number - number == 0 else _not_a_number(text)


def _malformed(message: str) -> InvalidInput:
    return InvalidInput.at("body", message, "syntax")
