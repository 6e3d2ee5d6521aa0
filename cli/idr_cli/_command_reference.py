"""Prints docs/reference/commands.md from the commands themselves, for `make docs`."""

import inspect
import re
from collections.abc import Iterator

import click

from idr_cli.main import main

_HEAD = """# Commands

<!-- `make docs` writes this page from the commands' own help. Do not edit it. -->

{about}

`idr COMMAND --help` prints the same text as this page. The [tutorial](../tutorial.md) and the
guides have examples. `idr --version` prints the package's version.

Unless a command says otherwise, it exits with 0 on success, 2 for bad input, 3 if the store or the
network failed, and 1 for any other refusal.

## Options that most commands share

{shared}"""
_SHARED = ("url", "data")


def page() -> str:
    """Return the whole page, as Markdown."""
    root = click.Context(main, info_name="idr")
    contexts = list(_subcommands(root))
    shared = {p.name: p for c in contexts for p in c.command.params if p.name in _SHARED}
    table = _table([shared[name] for name in _SHARED], root)
    head = _HEAD.format(about=inspect.cleandoc(main.help or ""), shared=table)
    return "\n\n".join([head, *map(_section, contexts)]) + "\n"


def _subcommands(parent: click.Context) -> Iterator[click.Context]:
    """Yield each command under a group, and after each subgroup its own commands."""
    if not isinstance(group := parent.command, click.Group):
        return
    for name in group.list_commands(parent):
        if command := group.get_command(parent, name):
            context = click.Context(command, parent, info_name=name)
            yield context
            yield from _subcommands(context)


def _section(context: click.Context) -> str:
    command = context.command
    options = [p for p in command.params if isinstance(p, click.Option)]
    own = [option for option in options if option.name not in _SHARED]
    shared = [f"[{option.opts[0]} {option.metavar}]" for option in options if option not in own]
    pieces = [piece for piece in command.collect_usage_pieces(context) if piece != "[OPTIONS]"]
    usage = " ".join([context.command_path, *pieces, *(["[OPTIONS]"] if own else []), *shared])
    level = "##" if context.parent and context.parent.command is main else "###"
    parts = [f"{level} {context.command_path}", f"`{usage}`", inspect.cleandoc(command.help or "")]
    return "\n\n".join([*parts, _table(list(own), context)] if own else parts)


def _table(options: list[click.Parameter], context: click.Context) -> str:
    records = filter(None, (option.get_help_record(context) for option in options))
    rows = [f"| `{_cell(flags)}` | {_cell(text)} |" for flags, text in records]
    return "\n".join(["| Option | Meaning |", "|---|---|", *rows])


def _cell(text: str) -> str:
    """Make click's help fit a table's cell, without its notation for a range of numbers."""
    text = re.sub(r"(; )?(\d+<=)?x[<>]=\d+", "", text.replace("INTEGER RANGE", "INTEGER"))
    return " ".join(text.replace("[]", "").split()).replace("|", "\\|")


if __name__ == "__main__":
    print(page(), end="")
