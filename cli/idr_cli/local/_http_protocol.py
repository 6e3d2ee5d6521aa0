"""Parses plain reads with httptools, which is fast, and all other requests with h11.

httptools alone would refuse what old scanners send, take a head of any length, and drop the body of
a request that offers HTTP/2, as Java's client does.
"""

import re

from uvicorn.protocols.http.h11_impl import H11Protocol
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

_LONGEST_PLAIN_READ = 16 * 1024
_PLAIN_READ = re.compile(
    rb"(?:GET|HEAD) /[!-\"$-~]* HTTP/1\.1\r\n"
    rb"(?:(?!(?i:upgrade|content-length|transfer-encoding|expect):)[A-Za-z0-9-]+:[ -~]*\r\n)*\r\n"
)


class HttpProtocol(HttpToolsProtocol):
    """Hands its connection over to h11 at the first packet that is not one whole plain read."""

    _held = b""  # what came while a request was being answered

    def data_received(self, data: bytes) -> None:
        if self.cycle and not self.cycle.response_complete:
            self._held += data
            self.flow.pause_reading()
        elif len(data) <= _LONGEST_PLAIN_READ and _PLAIN_READ.fullmatch(data):
            super().data_received(data)
        else:
            self._hand_over(data)

    def on_response_complete(self) -> None:
        super().on_response_complete()
        held, self._held = self._held, b""
        if held and not self.transport.is_closing():
            self.data_received(held)

    def _hand_over(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        self.connections.discard(self)
        protocol = H11Protocol(self.config, self.server_state, self.app_state)
        protocol.connection_made(self.transport)
        self.transport.set_protocol(protocol)
        protocol.data_received(data)


class HeaderName(bytes):
    """A response header's name that keeps its capitals, which scripts that use grep rely on."""

    def lower(self) -> bytes:
        # uvicorn must recognise these two.
        return super().lower() if self in (b"Content-Length", b"Connection") else self
