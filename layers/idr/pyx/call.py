"""The argument that each of Pyx's authenticated routes takes."""

from typing import NamedTuple

from idr.domain import Caller, Document
from idr.pyx.versions import Version
from idr.registry import Registry
from idr.web.request import Request


class Call(NamedTuple):
    """One authenticated request under a base path, with its body parsed."""

    version: Version
    request: Request
    registry: Registry
    caller: Caller
    body: Document
    link_id: str
    headers: dict[str, str] | None = None  # of the answer

    @property
    def if_match(self) -> str:
        return self.request.header("if-match")

    def set_etag(self, etag: str) -> None:
        """Give the answer the ETag that `If-Match` takes."""
        if self.headers is not None:
            self.headers["ETag"] = etag
