"""The Lambda functions that read uploaded files, and do the work of every kind of job.

Start with `handler`. It passes S3 events to `uploads`, and queue messages to `chunks`.
"""

import idr  # noqa: F401 - it keeps the old names of this package working too
