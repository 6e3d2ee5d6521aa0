"""The options for laying labels out, which `idr labels` and `idr run` share."""

import click

from idr.labels.paper_sizes import PAPERS
from idr_cli import code_options
from idr_cli._options import combined

options = combined(
    code_options.options,
    click.option(
        "--paper",
        type=click.Choice(list(PAPERS), False),
        help="The size of the sheets. Default: a4.",
    ),
    click.option("--per-sheet", type=int, help="Labels on a sheet. Default: the most that fit."),
    click.option(
        "--start-at", type=int, metavar="PLACE", help="The first free place on the sheet, from 1."
    ),
    click.option(
        "--label-size",
        metavar="WIDTHxHEIGHT",
        help="One label on each page, of this size in millimetres, as for a roll: 62x29.",
    ),
    click.option("--copies", type=int, help="How many of each label to put on the sheets."),
    click.option("--outlines", is_flag=True, help="Draw lines to cut along."),
)
