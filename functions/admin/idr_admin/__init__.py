"""The function behind /admin."""

import idr  # noqa: F401 - it keeps the old names of this package working too
