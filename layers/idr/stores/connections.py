"""Kept-alive connections to one host. This costs a warm scan less CPU than urllib3 does."""

import os
import ssl
import time
from collections import deque
from functools import cached_property
from http.client import HTTPConnection, HTTPSConnection
from typing import NamedTuple
from urllib.parse import urlsplit

# S3 closes a connection after about 20 idle seconds, and a frozen function does not hear it.
_IDLE_SECONDS = 15


class Answer(NamedTuple):
    status: int
    etag: str
    body: bytes


class Connections:
    def __init__(self, url: str, timeout: float) -> None:
        self._url = urlsplit(url)
        self._timeout = timeout
        self._idle: deque[tuple[float, HTTPConnection]] = deque()

    def get(self, path: str, headers: dict[str, str]) -> Answer:
        """Raises `OSError` or `http.client.HTTPException`."""
        connection = self._reused() or self._new()
        try:
            connection.request("GET", path, headers=headers)
            response = connection.getresponse()
            answer = Answer(response.status, response.getheader("ETag", ""), response.read())
        except BaseException:
            connection.close()
            # The others have most likely gone the same way, and each would cost a retry.
            while other := self._reused():
                other.close()
            raise
        self._idle.append((time.time(), connection))
        return answer

    def _reused(self) -> HTTPConnection | None:
        while True:
            try:
                since, connection = self._idle.pop()
            except IndexError:
                return None
            if time.time() - since < _IDLE_SECONDS:
                return connection
            connection.close()

    def _new(self) -> HTTPConnection:
        if self._url.scheme == "https":
            return HTTPSConnection(self._url.netloc, timeout=self._timeout, context=self._tls)
        return HTTPConnection(self._url.netloc, timeout=self._timeout)

    @cached_property
    def _tls(self) -> ssl.SSLContext:
        return ssl.create_default_context(cafile=os.environ.get("AWS_CA_BUNDLE"))
