"""Data attributes: the AIs in a Digital Link's query (DL-03 to DL-06)."""

import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date

from idr.errors import Fault, quoted
from idr.gs1 import ai_formats, syntax
from idr.gs1.ai_formats import Field
from idr.gs1.primary_keys import KEYS, SET_NAMES, Pair


def faults(path: Sequence[Pair], parameters: Sequence[Pair]) -> Iterator[Fault]:
    """Yield a fault for each query parameter that is a misplaced or invalid data attribute.

    A name that is not all digits is no AI, and is anyone's to use.
    """
    seen = {ai for ai, _ in path}
    for ai, value in parameters:
        if not ai.isdigit():
            continue
        if problem := _place_problem(path, ai, seen):
            yield Fault(ai, problem, "attribute")
        elif problem := value_problem(ai, value):
            yield Fault(ai, f"{quoted(value)} is not a valid ({ai}): {problem}", "attribute")
        seen.add(ai)


def value_problem(ai: str, value: str) -> str:
    """Say what is wrong with the AI's value, its dates and check digits included, or nothing."""
    if ai not in ai_formats.FORMS:
        return syntax.value_problem(ai, value)
    problems = (_CHECKS[field.check](part) for field, part in _parts(ai, value) if field.check)
    return form_problem(ai, value) or next(filter(None, problems), "")


def form_problem(ai: str, value: str) -> str:
    """Say what is wrong with the length or the characters of the AI's value, or return nothing."""
    if ai not in ai_formats.FORMS:
        return syntax.value_problem(ai, value)
    parts = list(_parts(ai, value))
    if len(value) > (most := sum(field.most for field, _ in parts)):
        return f"it should have at most {most} characters, not {len(value)}"
    for field, part in parts:
        if len(part) < field.least:
            return "it is too short"
        if stray := re.search(f"[^{field.charset}]", part):
            return f"{stray[0]!r} is not allowed: use {SET_NAMES.get(field.charset, 'base 64')}"
    return ""


def _place_problem(path: Sequence[Pair], ai: str, seen: set[str]) -> str:
    if ai in seen:
        return "is given twice"
    if ai not in ai_formats.AIS:
        return "is not a GS1 Application Identifier"
    key, *qualifiers = dict(path)
    sequences = KEYS[key].sequences if key in KEYS else ()
    if any({ai, *qualifiers} <= set(sequence) for sequence in sequences):
        return f"is a qualifier: put it in the path, as /{ai}/VALUE"
    return "cannot be a data attribute" if ai in ai_formats.NOT_ATTRIBUTES else ""


def _parts(ai: str, value: str) -> Iterator[tuple[Field, str]]:
    for field in ai_formats.fields_of(ai_formats.FORMS[ai]):
        if value or not field.is_optional:
            yield field, value[: field.most]
            value = value[field.most :]


def _day(text: str) -> str:
    year = int(text[:-4]) + (2000 if len(text) == 6 else 0)
    try:
        date(year, int(text[-4:-2]), int(text[-2:]))
    except ValueError:
        return f"there is no such date, read as {'Y' * len(text[:-4])}MMDD"
    return ""


def _check_digit(text: str) -> str:
    right = syntax.check_digit(text[:-1])
    return "" if text[-1] == right else f"check digit should be {right}"


def _is_iban(text: str) -> bool:
    if not re.fullmatch("[A-Z]{2}[0-9]{2}[0-9A-Z]+", text):
        return False
    return int("".join(str(int(c, 36)) for c in text[4:] + text[:4])) % 97 == 1


def _rule(test: Callable[[str], object], problem: str) -> Callable[[str], str]:
    return lambda text: "" if test(text) else problem


def _like(pattern: str, problem: str) -> Callable[[str], str]:
    return _rule(lambda text: re.fullmatch(pattern, text), problem)


_CHECKS: dict[str, Callable[[str], str]] = {
    "day": _day,
    "month": lambda text: _day(text[:4] + "01" if text.endswith("00") else text),  # 00: any day
    "time": _like("([01][0-9]|2[0-3])([0-5][0-9])?", "there is no such time"),
    "sixty": _like("[0-5][0-9]", "there is no such time"),
    "sum": _check_digit,
    "flag": _like("[01]", "it should be 0 or 1"),
    "sex": _like("[0129]", "it should be 0, 1, 2 or 9"),
    "winding": _like("[019]", "the winding direction should be 0, 1 or 9"),
    "minus": _like("-", "only a minus may follow the digits"),
    "escapes": _like("([^%]|%[0-9A-Fa-f]{2})*", "a % should start an escape, such as %20"),
    "positive": _rule(int, "a dimension cannot be zero"),
    "latitude": _rule(lambda text: int(text) <= 1_800_000_000, "the latitude is out of range"),
    "longitude": _rule(lambda text: int(text) <= 3_600_000_000, "the longitude is out of range"),
    "piece": _rule(lambda text: "00" < text[:2] <= text[2:], "there is no such piece"),
    "birth": _rule(
        lambda text: re.fullmatch("[1-9]/[1-9]", text) and text[0] <= text[2],
        "it should be a place in a sequence, such as 1/2",
    ),
    "iban": _rule(_is_iban, "it is not an IBAN"),
}
