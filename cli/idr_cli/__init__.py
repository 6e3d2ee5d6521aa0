"""The `idr` command, and the local server behind `idr serve`. None of it is deployed.

Start at `main`, which runs one module of `commands`. Most commands get a `client.Client` from
`connection`, and call the API through it. `local` stands in for AWS on this machine, `checkup`
tests a deployment, and `api_document` builds the OpenAPI document.
"""

import idr  # noqa: F401 - it keeps the old names of this package working too
