"""docs/reference/commands.md says what the commands say."""

import click

from idr_cli import _command_reference
from idr_cli.main import main
from tests.support.servers import ROOT

PAGE = (ROOT / "docs/reference/commands.md").read_text()


def options(command, path="idr"):
    yield from ((path, p) for p in command.params if isinstance(p, click.Option))
    for name in command.list_commands(None) if isinstance(command, click.Group) else ():
        yield from options(command.get_command(None, name), f"{path} {name}")


def test_the_page_is_up_to_date():
    assert _command_reference.page() == PAGE, "run `make docs`"


def test_every_option_is_explained_under_its_command():
    for path, option in options(main):
        if path != "idr":
            section = PAGE.split(f"# {path}\n")[1].split("\n#")[0]
            assert option.help, f"{path} {option.opts}"
            assert all(flag in section for flag in option.opts + option.secondary_opts)
