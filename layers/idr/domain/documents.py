"""Stored JSON documents, and typed access to their members.

Other programs write to the same bucket, so a member of the wrong type is a `ValueError` here
and not a crash somewhere later.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any

Document = dict[str, Any]

FORMAT_VERSION = 1


def dump(value: object) -> bytes:
    """Return a value as compact JSON in UTF-8."""
    import orjson  # a redirect dumps nothing, and should not wait for this to load

    try:
        # orjson's own bytes keep 4 kB however short they are, and an import holds thousands.
        return memoryview(orjson.dumps(value)).tobytes()
    except TypeError:
        # Other writers can store a huge number or half a character. Those go back as they came.
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        return text.encode("utf-8", "backslashreplace")


def load(body: bytes) -> Document:
    """Parse a JSON object. Raises `ValueError` for anything else."""
    try:
        document = json.loads(body)
    except (ValueError, RecursionError):
        raise ValueError("it is not JSON") from None
    if not isinstance(document, dict):
        raise ValueError("it is not a JSON object")
    return document


def text(document: Mapping[str, Any], name: str) -> str:
    """Return a member that is a string, or an empty one if it is missing."""
    value = document.get(name)
    if value is None:
        return ""
    if not isinstance(value, str):
        raise ValueError(f"{name} is not text")
    return value


def texts(document: Mapping[str, Any], name: str) -> tuple[str, ...]:
    """Return a member that is one string or an array of them, as a tuple."""
    value = document.get(name)
    if not value:
        return ()
    if isinstance(value, str):
        return (value,)
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise ValueError(f"{name} is not text or an array of text")
    return tuple(value)


def objects(document: Mapping[str, Any], name: str) -> list[Document]:
    """Return a member that is an array of objects, or an empty list if it is missing."""
    value = document.get(name) or []
    if not isinstance(value, list) or not all(isinstance(item, dict) for item in value):
        raise ValueError(f"{name} is not an array of objects")
    return value


def members(document: Mapping[str, Any], name: str) -> Document:
    """Return a member that is an object, or an empty one if it is missing."""
    value = document.get(name) or {}
    if not isinstance(value, dict):
        raise ValueError(f"{name} is not an object")
    return value


def number(document: Mapping[str, Any], name: str, default: int = 0) -> int:
    """Return a member that is a whole number, or `default` if it is missing."""
    value = document.get(name, default)
    if not isinstance(value, int):
        raise ValueError(f"{name} is not a whole number")
    return value


def how_many_fit(items: Iterable[object], most_bytes: int) -> int:
    """Return how many of the first items fit in this many bytes of JSON. One always does."""
    count = size = 0
    for item in items:
        if (size := size + len(dump(item))) > most_bytes and count:
            break
        count += 1
    return count
