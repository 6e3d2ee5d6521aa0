"""The forms and checks of data attributes, against GS1's Syntax Dictionary."""

import re

import pytest

from idr.gs1 import ai_formats, attributes

COMPONENT = re.compile(r"(\[)?([NXYZ](?:\.\.)?\d+)\]?(?:,\w+)*")


def test_every_ai_has_the_dictionarys_form(fixtures):
    forms, barred = {}, set()
    for line in (fixtures / "standards/gs1-syntax-dictionary.txt").read_text().splitlines():
        if words := line.partition("#")[0].split():
            parts = [m[2] + "?" * bool(m[1]) for w in words if (m := COMPONENT.fullmatch(w))]
            forms |= dict.fromkeys(ai_formats.spread(words[0]), " ".join(parts))
            barred |= set() if "?" in words[1] else set(ai_formats.spread(words[0]))
    assert forms.keys() == ai_formats.AIS
    assert barred == ai_formats.NOT_ATTRIBUTES
    for ai, form in ai_formats.FORMS.items():
        assert re.sub(r":\w+", "", form) == forms[ai], ai


@pytest.mark.parametrize(
    ("ai", "good", "bad"),
    [
        ("17", "280229", "270229"),
        ("17", "271200", "271300"),
        ("17", "271231", "27123"),
        ("7006", "271201", "271200"),
        ("7003", "2712312359", "2712312400"),
        ("7007", "271201271231", "271201271"),
        ("8008", "2712312359", "2712312360"),
        ("7250", "20000229", "19000229"),
        ("3103", "000195", "0001950"),
        ("3922", "299", "2.99"),
        ("02", "09521234000013", "09521234000014"),
        ("8026", "095212340000130202", "095212340000130302"),
        ("4330", "001000-", "001000+"),
        ("4321", "1", "2"),
        ("4300", "A%20B", "A%2"),
        ("4309", "18000000003600000000", "18000000013600000000"),
        ("7258", "1/2", "3/2"),
        ("8001", "00010000100191", "00000000100191"),
        ("8007", "GB82WEST12345698765432", "GB83WEST12345698765432"),
        ("99", "A+B", "A B"),
    ],
)
def test_a_value_is_checked(ai, good, bad):
    assert attributes.value_problem(ai, good) == ""
    assert attributes.value_problem(ai, bad)
