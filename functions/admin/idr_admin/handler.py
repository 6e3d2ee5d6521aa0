"""The entry point of the admin function, which loads every module of routes."""

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

from idr import entry
from idr.web.request import Event

# These come first: the order in which routes are added is the order of the methods in `Allow`.
from . import imports, keys, records, trials
from .api import api

__all__ = ["api", "handle", "imports", "keys", "records", "trials"]

# Each module of this package adds its routes as it is imported.
for _module in iter_modules([str(Path(__file__).parent)]):
    import_module(f".{_module.name}", __package__)


def handle(event: Event, context: object) -> dict[str, Any]:
    """Answer a gateway event for a path under /admin."""
    return entry.run(event, context, "admin", api.answer)
