"""uvicorn's httptools protocol, with two guards that its slower h11 protocol has by itself."""

import re

from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_HEAD_BYTES = 64 * 1024
_UPGRADE = re.compile(rb"\r\nupgrade:[^\r\n]*", re.IGNORECASE)


class HttpProtocol(HttpToolsProtocol):
    """Refuses a request whose head has no end, and ignores an offer to change protocol.

    httptools drops the body of a request that has such an offer, and Java's client makes one.
    """

    _is_in_body = False
    _head_bytes = 0

    def data_received(self, data: bytes) -> None:
        if not self._is_in_body:
            head, end, rest = data.partition(b"\r\n\r\n")
            self._head_bytes += len(head)
            if self._head_bytes > _HEAD_BYTES:
                self.send_400_response("The request's headers are too long.")
                return
            data = _UPGRADE.sub(b"", head) + end + rest
        super().data_received(data)

    def on_headers_complete(self) -> None:
        self._is_in_body, self._head_bytes = True, 0
        super().on_headers_complete()

    def on_message_complete(self) -> None:
        self._is_in_body = False
        super().on_message_complete()
