"""The public function: the hot path. It routes by hand and loads the rest on demand."""

import idr  # noqa: F401 - it keeps the old names of this package working too
