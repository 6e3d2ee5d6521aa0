"""The functions that import files, from S3 and SQS events."""

import idr  # noqa: F401 - it keeps the old names of this package working too
