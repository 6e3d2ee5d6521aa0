"""The tutorial works from an empty store, and every other example from where it ends."""

import shutil

import pytest

from tests.manual.examples import Terminal, blocks
from tests.support.servers import ROOT

DOCS = ROOT / "docs"
FOLLOWING = [DOCS / "api.md", *DOCS.glob("guides/*.md"), *DOCS.glob("reference/*.md")]
PAGES = sorted(page for page in FOLLOWING if any(b.language == "sh" for b in blocks(page)))


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    with Terminal(tmp_path_factory.mktemp("tutorial")) as terminal:
        terminal.follow(DOCS / "tutorial.md")
    return terminal.folder


def test_the_tutorial_ends_with_a_sheet_of_labels(tutorial):
    assert (tutorial / "labels.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(DOCS)))
def test_a_pages_examples_give_what_it_shows(tutorial, tmp_path, page):
    with Terminal(shutil.copytree(tutorial, tmp_path / "shop")) as terminal:
        if "curl" in page.read_text():
            terminal.serve()
        terminal.follow(page)


@pytest.mark.parametrize(
    "example",
    [
        "```sh\nfalse\ntrue\n```\n",
        "```sh\necho here\n```\n\n```text\nthere\n```\n",
        "```sh\necho a; echo b\n```\n\n```text\nb\na\n```\n",
        "```sh\necho a\n```\n\nIt prints:\n\n```text\nb\n```\n",
        "```bash\nfalse\n```\n",
        "```sh\ncurl --version\n```\n",
    ],
)
def test_a_wrong_example_is_noticed(tmp_path, example):
    (tmp_path / "page.md").write_text(example)

    with Terminal(tmp_path) as terminal, pytest.raises(AssertionError):
        terminal.follow(tmp_path / "page.md")
