"""Printing users' text to a terminal."""

import json
from collections.abc import Mapping
from typing import Any

import click

from idr.domain.identifiers.parsing import CONTROL_CHARACTER


def printable(text: object) -> str:
    """With control characters spelt out, so that a title cannot move the cursor."""
    return CONTROL_CHARACTER.sub(lambda match: ascii(match[0])[1:-1], str(text))


def echo(text: object = "") -> None:
    click.echo(printable(text))


def echo_warnings(answer: Mapping[str, Any]) -> None:
    for warning in answer.get("warnings", ()):
        echo(f"warning: {warning}")


def echo_json(value: object) -> None:
    for line in json.dumps(value, indent=2, ensure_ascii=False).split("\n"):
        click.echo(CONTROL_CHARACTER.sub(lambda match: f"\\u{ord(match[0]):04x}", line))
