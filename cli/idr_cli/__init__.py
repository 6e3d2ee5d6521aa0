"""The `idr` command and the local gateway. Never deployed."""

import idr  # noqa: F401 - it keeps the old names of this package working too
