"""The shared layer of serverless-idr. docs/contributing.md has a map of its packages."""

from idr import _old_names

__version__ = "0.1.0"

_old_names.install()
