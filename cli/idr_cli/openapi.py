"""Prints the OpenAPI document, for `make openapi`.

The resolve function serves it, and cannot see the other functions' routes, so it is kept as a file.
"""

import json

import idr_admin.handler
import idr_identifiers.handler
import idr_links.handler
from idr.domain import Document
from idr_cli import api_document

_APIS = (idr_identifiers.handler.api, idr_links.handler.api, idr_admin.handler.api)


def document() -> Document:
    """Return the OpenAPI document, with the routes of every function."""
    return api_document.document(_APIS)


if __name__ == "__main__":
    print(json.dumps(document(), indent=1))
