"""The public Lambda function, which answers scans and serves every route with no API key.

Start with `handler`, and then `scans`. `idr.routes.PAGES` names the module for each other route. To
keep a redirect fast, it routes by hand, and imports those modules only when they are asked for.
"""

import gc
import os

# Imports make next to no garbage, so none is looked for until `handler` has loaded.
_GC_THRESHOLDS = gc.get_threshold()
if "AWS_LAMBDA_FUNCTION_NAME" in os.environ:
    gc.set_threshold(100_000)

import idr  # noqa: E402, F401 - it keeps the old names of this package working too
