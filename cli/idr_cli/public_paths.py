"""The resolve function's part of the OpenAPI document."""

from idr.domain.documents import Document
from idr_cli import api_document


def paths() -> Document:
    """Return the document's `paths` for the routes that need no API key."""
    return dict(api_document.document(apis=())["paths"])
