"""Kept-alive connections to one host, for GET and PUT.

`http.client` reads headers with the email package, which would be a third of a warm scan's CPU and
a tenth of a cold one's. This reads just enough of HTTP/1.1 (RFC 9112), and fails on anything odd.
"""

import os
import re
import socket
import time
from collections import deque
from typing import TYPE_CHECKING, Any, NamedTuple
from urllib.parse import urlsplit

if TYPE_CHECKING:
    from ssl import SSLContext

# S3 closes a connection after about 20 idle seconds, and a frozen function does not hear it.
_IDLE_SECONDS = 15
_LONGEST_LINE = 65536
_STATUS_LINE = re.compile(rb"HTTP/(1\.[01]) (\d{3})")


class S3Response(NamedTuple):
    """The parts of an HTTP response that the store needs."""

    status: int
    etag: str
    body: bytes

    @property
    def error_code(self) -> str:
        """The code in S3's error document, such as `NoSuchKey`, or "" if there is none."""
        code = self.body.partition(b"<Code>")[2].partition(b"</Code>")[0]
        return code.decode() if code.isalnum() else ""


class Connections:
    """A pool of connections to the host of a URL."""

    def __init__(self, url: str, timeout: float) -> None:
        parts = urlsplit(url)
        self._is_secure = parts.scheme == "https"
        usual_port = 443 if self._is_secure else 80
        self.host = parts.netloc.lower().removesuffix(f":{usual_port}")
        name = parts.hostname or ""
        # Given text, a socket would load the IDNA codec and its tables, even for a plain name.
        self._address: Any = (
            name.encode("ascii" if name.isascii() else "idna"),
            parts.port or usual_port,
        )
        self._timeout = timeout
        self._idle: deque[tuple[float, _Connection]] = deque()
        self._tls: SSLContext | None = None

    def prepare(self) -> None:
        """Load the certificate authorities, which takes longer than a dozen scans."""
        if self._is_secure and self._tls is None:
            import ssl

            self._tls = ssl.create_default_context(cafile=os.environ.get("AWS_CA_BUNDLE"))

    def get(self, path: str, headers: dict[str, str]) -> S3Response:
        """Send a GET. Raise `OSError` if it fails."""
        return self._send(f"GET {path}", headers, b"")

    def put(self, path: str, headers: dict[str, str], body: bytes) -> S3Response:
        """Send a PUT. Raise `OSError` if it fails, although the server may have taken it."""
        return self._send(f"PUT {path}", headers | {"content-length": str(len(body))}, body)

    def _send(self, start: str, headers: dict[str, str], body: bytes) -> S3Response:
        """Send a request, on an idle connection if there is one."""
        connection = self._reused() or self._new()
        try:
            answer, may_reuse = connection.send(start, {"host": self.host} | headers, body)
        except BaseException:
            connection.close()
            # The others have most likely gone the same way, and each would cost a retry.
            while other := self._reused():
                other.close()
            raise
        if may_reuse:
            self._idle.append((time.time(), connection))
        else:
            connection.close()
        return answer

    def _reused(self) -> "_Connection | None":
        while True:
            try:
                since, connection = self._idle.pop()
            except IndexError:
                return None
            if time.time() - since < _IDLE_SECONDS:
                return connection
            connection.close()

    def _new(self) -> "_Connection":
        self.prepare()
        sock = socket.create_connection(self._address, self._timeout)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self._tls:
            sock = self._tls.wrap_socket(sock, server_hostname=self._address[0])
        return _Connection(sock)


class _Connection:
    def __init__(self, sock: socket.socket) -> None:
        self.sock = sock
        self._stream = sock.makefile("rb")

    def send(self, start: str, headers: dict[str, str], body: bytes) -> tuple[S3Response, bool]:
        """Send a request. Return the answer, and whether the connection can carry another."""
        lines = "".join(f"{name}: {value}\r\n" for name, value in headers.items())
        self.sock.sendall(f"{start} HTTP/1.1\r\n{lines}\r\n".encode() + body)
        version, status, fields = self._head()
        may_reuse = version == b"1.1" and b"close" not in fields.get(b"connection", b"").lower()
        if status in (204, 304):
            body = b""
        elif b"chunked" in fields.get(b"transfer-encoding", b"").lower():
            body = self._chunks()
        elif b"content-length" in fields:
            body = self._exactly(_size(fields[b"content-length"], 10))
        else:
            body, may_reuse = self._stream.read(), False
        return S3Response(status, fields.get(b"etag", b"").decode("latin-1"), body), may_reuse

    def close(self) -> None:
        self._stream.close()
        self.sock.close()

    def _head(self) -> tuple[bytes, int, dict[bytes, bytes]]:
        """Read the version, status and fields of the final answer, skipping interim ones."""
        while start := _STATUS_LINE.match(self._line()):
            status, fields = int(start[2]), self._fields()
            if status >= 200:
                return start[1], status, fields
        raise ConnectionError("The answer is not HTTP.")

    def _fields(self) -> dict[bytes, bytes]:
        fields = {}
        while line := self._line():
            name, _, value = line.partition(b":")
            fields[name.lower()] = value.strip()
        return fields

    def _chunks(self) -> bytes:
        chunks = []
        while size := _size(self._line().partition(b";")[0].strip(), 16):
            chunks.append(self._exactly(size))
            self._line()
        self._fields()  # the trailer
        return b"".join(chunks)

    def _line(self) -> bytes:
        line = self._stream.readline(_LONGEST_LINE)
        if not line.endswith(b"\n"):
            raise ConnectionError("The answer was cut short.")
        return line.rstrip(b"\r\n")

    def _exactly(self, size: int) -> bytes:
        content = self._stream.read(size)
        if len(content) < size:
            raise ConnectionError("The answer was cut short.")
        return content


def _size(digits: bytes, base: int) -> int:
    try:
        if digits.isalnum():  # `int` alone would take a sign
            return int(digits, base)
    except ValueError:
        pass
    raise ConnectionError("The answer's length is not a number.")
