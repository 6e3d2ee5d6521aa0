"""The Lambda function behind /admin.

Each feature has a module of routes, which it adds to the router in `api`. `handler` imports them
all, so a new module needs no entry anywhere. The routes call services, and hold no rules of their
own.

A route function has a `summary` and no docstring, since that would go into the OpenAPI document.
"""

import idr  # noqa: F401 - it keeps the old names of this package working too
