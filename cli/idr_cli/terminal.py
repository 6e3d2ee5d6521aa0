"""Prints text that users wrote, with its control characters escaped."""

import json
from collections.abc import Mapping
from typing import Any

import click

from idr.domain.identifiers.parsing import CONTROL_CHARACTER


def printable(text: object) -> str:
    """Return the text with its control characters escaped, so that it cannot move the cursor."""
    return CONTROL_CHARACTER.sub(lambda match: ascii(match[0])[1:-1], str(text))


def echo(text: object = "") -> None:
    """Print a line, with its control characters escaped."""
    click.echo(printable(text))


def echo_warnings(answer: Mapping[str, Any]) -> None:
    """Print each of the `warnings` in a response, if it has any."""
    for warning in answer.get("warnings", ()):
        echo(f"warning: {warning}")


def echo_json(value: object) -> None:
    """Print a value as indented JSON, in which every control character is escaped."""
    for line in json.dumps(value, indent=2, ensure_ascii=False).split("\n"):
        click.echo(CONTROL_CHARACTER.sub(lambda match: f"\\u{ord(match[0]):04x}", line))
