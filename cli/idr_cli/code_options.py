"""The options for drawing a code, which `idr qr` and `idr labels` share."""

from collections.abc import Mapping

import click
from pydantic.alias_generators import to_camel

from idr.labels.style import DEFAULT_MODULE_SIZE, LEVELS, QUIET_ZONES
from idr_cli._options import Command, combined

_OPTIONS = combined(
    click.option(
        "--symbology",
        type=click.Choice(list(QUIET_ZONES), False),
        help="The kind of code. Default: qr.",
    ),
    click.option(
        "--module-size",
        type=float,
        metavar="MM",
        help=f"The width of one square, in millimetres. GS1's target is {DEFAULT_MODULE_SIZE}.",
    ),
    click.option(
        "--quiet-zone",
        type=int,
        metavar="MODULES",
        help="The blank margin. Default: 4, or 1 for Data Matrix.",
    ),
    click.option(
        "--error-correction",
        type=click.Choice(LEVELS, False),
        help="How much damage a QR code survives. Default: M.",
    ),
    click.option(
        "--short/--long",
        default=None,
        help="Leave the default namespace out of the URL, or put it in.",
    ),
)


def options(command: Command) -> Command:
    """Add the options for drawing a code to a command."""
    return _OPTIONS(command)


def as_members(flags: Mapping[str, object]) -> dict[str, object]:
    """Return the flags that were given, under their camel-case names in the API."""
    return {to_camel(name): value for name, value in flags.items() if value is not None}
