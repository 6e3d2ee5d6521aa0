"""The public Lambda function, which answers scans and serves every route with no API key.

Start with `handler`, and then `scans`. `idr.routes.PAGES` names the module for each other route. To
keep a redirect fast, it routes by hand, and imports those modules only when they are asked for.
"""

import idr  # noqa: F401 - it keeps the old names of this package working too
