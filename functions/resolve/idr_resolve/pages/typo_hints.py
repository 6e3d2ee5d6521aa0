"""Explaining the usual causes of a mistyped code, in the visitor's language.

A cause is recognised by the end of a fault's English message, since a fault carries nothing more
exact. If such a message changes, `_CAUSES` must change with it.
"""

import re

from idr.domain import Scheme
from idr.domain.identifiers import parsing
from idr.errors import Fault, InvalidInput
from idr.web import pages
from idr.web.words import PageLanguage

from . import captions

# By phrase. A group fills the placeholder of its name.
_CAUSES = {
    "check_digit": r"check digit should be (?P<digit>\d)",
    "gtin_length": r"it should have 8, 12, 13 or 14 digits, not (?P<found>\d+)",
    "length": r"it should have (?P<length>\d+) characters, not (?P<found>\d+)",
    "length_range": r"it should have (?P<least>\d+) to (?P<most>\d+) characters, "
    r"not (?P<found>\d+)",
    "only_digits": r"it may hold only digits",
    "stray_character": r"\S+ ?\S? is not allowed: use .*",
    "wrong_form": r"(?:it must match .*|its check character does not agree)",
}


def explain(language: PageLanguage, scheme: Scheme | None, error: InvalidInput) -> str:
    """Return a paragraph for each fault, translated if its cause is a usual one."""
    return "".join(_hint(language, scheme, fault) for fault in pages.causes(error))


def _hint(language: PageLanguage, scheme: Scheme | None, fault: Fault) -> str:
    for phrase, pattern in _CAUSES.items():
        if match := re.search(f": {pattern}$", fault.message):
            name = _part_heading(language, scheme, fault.message[: match.start()])
            return f'<p class="note">{name}{language.say(phrase, **match.groupdict())}</p>'
    return pages.english_paragraph(language, pages.sentence(fault))


def _part_heading(language: PageLanguage, scheme: Scheme | None, opening: str) -> str:
    """Return the caption of the part that a message's `opening` calls invalid, or ""."""
    for part in scheme.names.values() if scheme else ():
        if scheme and opening.endswith(f" is not a valid {parsing.display_name(part)}"):
            name = captions.of_part(language, scheme, part.ai).markup(language)
            return f"<strong>{name}</strong><br>"
    return ""
