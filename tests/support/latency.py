"""A TCP relay that holds back each request. It costs far less CPU than `proxy` does."""

import asyncio
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit


class _Side(asyncio.Protocol):
    """Passes what it receives to `other`, in order, after a delay."""

    def __init__(self, seconds):
        self.seconds, self.other = seconds, None

    def connection_made(self, transport):
        self.transport = transport

    def data_received(self, data):
        self._later(self.other.transport.write, data)

    def connection_lost(self, _):
        if self.other:
            self._later(self.other.transport.close)

    def _later(self, action, *arguments):
        asyncio.get_running_loop().call_later(self.seconds, action, *arguments)


class _Client(_Side):
    def __init__(self, seconds, port):
        super().__init__(seconds)
        self.port = port

    def connection_made(self, transport):
        super().connection_made(transport)
        transport.pause_reading()
        self.connecting = asyncio.ensure_future(self._connect())

    async def _connect(self):
        loop = asyncio.get_running_loop()
        _, self.other = await loop.create_connection(lambda: _Side(0), "127.0.0.1", self.port)
        self.other.other = self
        self.transport.resume_reading()


@contextmanager
def added(url, seconds):
    """Yield a URL that leads to the server at `url`, this many seconds later."""
    loop, port = asyncio.new_event_loop(), urlsplit(url).port
    listening = loop.create_server(lambda: _Client(seconds, port), "127.0.0.1", 0)
    server = loop.run_until_complete(listening)
    threading.Thread(target=loop.run_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    finally:
        loop.call_soon_threadsafe(server.close)
        loop.call_soon_threadsafe(loop.stop)
