"""The click options that several commands share."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click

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
