"""What an import says to someone with a spreadsheet."""

import pytest

from tests.support.sheets import text


@pytest.mark.parametrize(
    ("table", "lacks"),
    [
        ("Thing,Colour\nJug,blue", ["holds the key", "holds the url", "names no key type"]),
        ("Code,Colour\nA1,blue", ["holds the url", "names no key type"]),
        (text("Thing,URL,url", "A,@a,@b"), ["holds the key", "could each be the url"]),
    ],
)
def test_all_that_a_file_lacks_is_named_at_once(city, table, lacks):
    message = city.import_file(table)["message"]
    assert [lack for lack in lacks if lack not in message] == []


def test_a_missing_namespace_is_named_with_a_missing_column(city):
    city.add_scheme()
    message = city.import_file("Code,Colour\nA1,blue")["message"]
    assert ("holds the url" in message, "names no namespace" in message) == (True, True)
