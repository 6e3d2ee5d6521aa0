"""The resolve function's part of the OpenAPI document."""

from idr.domain.documents import Document
from idr_cli import api_document


def paths() -> Document:
    return dict(api_document.document(apis=())["paths"])
