"""The HTTP server of `idr serve`: uvicorn, in front of the gateway.

Threads that only compute take turns at the interpreter, and each turn costs more than a scan. So a
public request with no network to wait for is answered on the event loop, and the rest in threads.
"""

import asyncio
import socket
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from tempfile import SpooledTemporaryFile
from typing import IO, Any

import uvicorn

from idr import limits
from idr.routes import function_for
from idr_cli.local._http_protocol import HeaderName, HttpProtocol
from idr_cli.local.gateway import Gateway, GatewayResponse

_Message = dict[str, Any]
_Receive = Callable[[], Awaitable[_Message]]
_Send = Callable[[_Message], Awaitable[None]]

_TOO_LARGE = GatewayResponse(413, [("Connection", "close")], b"")


def run(gateway: Gateway, listener: socket.socket, *, is_store_remote: bool) -> None:
    """Serve the gateway on a listening socket until interrupted."""
    # An answer is sent as head, then body, and the body must not wait for an acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    config = uvicorn.Config(
        _Application(gateway, is_store_remote),
        http=HttpProtocol,
        ws="none",
        lifespan="off",
        proxy_headers=False,
        access_log=False,
        log_level="warning",
        headers=[("server", "serverless-idr")],
        timeout_keep_alive=120,
        timeout_graceful_shutdown=2,
    )
    with suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


class _Application:
    """The gateway as an ASGI application."""

    def __init__(self, gateway: Gateway, is_store_remote: bool) -> None:
        self._gateway = gateway
        self._is_store_remote = is_store_remote
        self._threads = ThreadPoolExecutor(64 if is_store_remote else 8)
        self._health_threads = ThreadPoolExecutor(32)

    async def __call__(self, scope: _Message, receive: _Receive, send: _Send) -> None:
        with SpooledTemporaryFile(limits.BODY_BYTES) as body:
            try:
                fits = _declared_size(scope) <= limits.IMPORT_BYTES and await _read(receive, body)
            except ConnectionAbortedError:
                return
            status, headers, content = await self._answer(scope, body) if fits else _TOO_LARGE
        if status not in (204, 304):
            headers = [*headers, ("Content-Length", str(len(content)))]
        encoded = [(HeaderName(name.encode()), value.encode("latin-1")) for name, value in headers]
        await send({"type": "http.response.start", "status": status, "headers": encoded})
        if not isinstance(content, bytes):
            blocks = iter(() if scope["method"] == "HEAD" else content)
            while block := await asyncio.to_thread(next, blocks, b""):
                await send({"type": "http.response.body", "body": block, "more_body": True})
            content = b""
        await send({"type": "http.response.body", "body": content})

    async def _answer(self, scope: _Message, body: IO[bytes]) -> GatewayResponse:
        path, query = scope["raw_path"].decode(), scope["query_string"].decode()
        headers = [(name.decode(), value.decode("latin-1")) for name, value in scope["headers"]]
        request = scope["method"], f"{path}?{query}", headers, body
        if not self._is_store_remote and function_for(path) == "resolve":
            return self._gateway.answer(*request)
        # While the store is down, every other thread is waiting for it.
        threads = self._health_threads if path.rstrip("/") == "/health-check" else self._threads
        return await asyncio.get_running_loop().run_in_executor(
            threads, self._gateway.answer, *request
        )


def _declared_size(scope: _Message) -> int:
    return int(dict(scope["headers"]).get(b"content-length", 0))


async def _read(receive: _Receive, body: IO[bytes]) -> bool:
    """Copy the request's body into `body`. Return False if it is larger than any import may be."""
    while body.tell() <= limits.IMPORT_BYTES:
        message = await receive()
        if message["type"] == "http.disconnect":
            raise ConnectionAbortedError  # half a file must not be imported
        body.write(message["body"])
        if not message["more_body"]:
            body.seek(0)
            return True
    return False
