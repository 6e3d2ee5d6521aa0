"""NOTICE names each library whose licence asks for more than a credit."""

import re
from importlib.metadata import distributions

from tests.support.servers import ROOT


def licence_of(distribution):
    metadata = distribution.metadata
    names = [metadata.get("License-Expression", ""), metadata.get("License", "")[:100]]
    return " ".join([*names, *metadata.get_all("Classifier", [])])


def test_each_copyleft_library_and_each_font_is_named():
    required = re.findall(r"(?m)^([\w-]+)==", (ROOT / "requirements/run.txt").read_text())
    installed = {re.sub("[_.]", "-", d.name.lower()): d for d in distributions()}
    present = [name for name in required if name in installed]
    asking = {name for name in present if re.search("GPL|MPL|OFL", licence_of(installed[name]))}

    assert "fpdf2" in asking
    assert asking <= set(re.findall(r"[\w-]+", (ROOT / "NOTICE").read_text()))
