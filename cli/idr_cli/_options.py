"""The click options that several commands share."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

from idr.domain.roles import ROLES
from idr_cli.connection import url_option
from idr_cli.local.wiring import data_option

Command = TypeVar("Command", bound=Callable[..., Any])

FILE = click.Path(dir_okay=False, path_type=Path)


def combined(*options: Callable[[Any], Any]) -> Callable[[Command], Command]:
    """Return one decorator that adds all these options, in the order that --help lists them."""

    def decorate(command: Command) -> Command:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


url_and_data_options = combined(url_option, data_option)
output_option = partial(click.option, "--output", "-o", type=FILE)


def _idempotency_key(_: click.Context, __: click.Parameter, key: str | None) -> str:
    if key and not (key.isascii() and key.isprintable() and key == key.strip()):
        raise click.BadParameter("it must be ASCII, with no space at either end")
    return key or ""


idempotency_option = click.option(
    "--idempotency-key",
    metavar="TEXT",
    callback=_idempotency_key,
    help="A name for this request, such as an order number. Running it again then issues no more.",
)

# What an API key and a membership both take.
grant_options = combined(
    click.option(
        "--namespace",
        "namespaces",
        multiple=True,
        required=True,
        help="A namespace that it may use. May be repeated.",
    ),
    click.option(
        "--key-prefix",
        "prefixes",
        multiple=True,
        help="Allow only keys that start so, such as a GS1 company prefix. May be repeated.",
    ),
    click.option(
        "--role", type=click.Choice(ROLES, False), help="What it may do. Default: manager."
    ),
    click.option(
        "--expires-at", metavar="TIME", help="When it stops working, such as 2030-01-31T00:00:00Z."
    ),
)

# Which changes to list, or to roll back.
selection_options = combined(
    click.option("--namespace", required=True, help="The scheme whose changes are meant."),
    click.option("--since", metavar="TIME", help="A date, or a time such as 2030-01-31T12:00Z."),
    click.option("--until", metavar="TIME", help="The last day or moment. Default: now."),
    click.option("--by", metavar="WHO", help="Only those of this name, id or subject."),
)
