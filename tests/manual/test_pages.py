"""What the manual names exists: pages, headings, buttons, options, parameters and alarms."""

import re

import pytest

from tests.manual.examples import blocks
from tests.support.servers import ROOT

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
TEMPLATE = (ROOT / "template.yaml").read_text()


def links(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    broken = [
        (page.name, target.name, anchor)
        for page in PAGES
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) <= {target for target, _ in links(PAGES[0])}


def test_the_console_has_each_control_that_a_guide_puts_in_bold():
    scripts = (ROOT / "functions/resolve/idr_resolve/static/console").rglob("*.js")
    console = "".join(script.read_text() for script in scripts)
    guides = "".join(page.read_text() for page in [DOCS / "tutorial.md", *DOCS.glob("guides/*")])
    controls = {" ".join(text.split()) for text in re.findall(r"\*\*(\w[^*.]*\w)\*\*", guides)}

    assert "Make labels" in controls
    assert {control for control in controls if f'"{control}"' not in console} == set()


def test_commands_that_cannot_be_run_here_have_real_options():
    reference = (DOCS / "reference/commands.md").read_text()
    text = "".join(block.text for page in DOCS.glob("running/*") for block in blocks(page))
    commands = re.findall(r"(?m)^ *(idr \w+)(.*)", text)

    assert commands
    for command, rest in commands:
        section = reference.split(f"## {command}\n")[1].split("\n## ")[0]
        options = set(re.findall(r"--?[a-z-]+", section))
        assert set(re.findall(r" (--?[a-z-]+)", rest)) <= options, command


@pytest.mark.parametrize(
    ("kind", "page"),
    [
        ("String|Number", "reference/settings.md"),
        ("AWS::CloudWatch::Alarm", "running/monitoring.md"),
        ("AWS::Serverless::Function", "running/architecture.md"),
    ],
)
def test_each_parameter_alarm_and_function_of_the_stack_is_explained(kind, page):
    names = set(re.findall(rf"(?m)^  (\w+):\n    Type: (?:{kind})$", TEMPLATE))

    assert names
    assert names <= set(re.findall(r"\w+", (DOCS / page).read_text()))
