"""A proxy that stands between the functions and S3, and misbehaves on purpose."""

import http.client
import random
import socket
import ssl
import struct
import threading
import time
from collections import Counter
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import certifi
import trustme

from idr.stores.boto import READ_SECONDS

_SLOW_DOWN = b"<Error><Code>SlowDown</Code><Message>Reduce your request rate.</Message></Error>"


class Proxy(ThreadingHTTPServer):
    """`odds` gives the chance of each fault: slow down, reset, stall, late, lost reply."""

    request_queue_size = 512

    def __init__(self, upstream, odds=None, delay=0.0, tls=None):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.upstream = upstream.removeprefix("http://")
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.server_port}"
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        self.odds = odds or {}
        self.delay = delay
        self.seen = Counter()
        self._random = random.Random(1)

    def next_fault(self):
        roll = self._random.random()
        for fault, chance in self.odds.items():
            if (roll := roll - chance) < 0:
                return fault
        return None

    def handle_error(self, request, client_address):
        pass  # clients hang up on a stall


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def relay(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        fault = self.server.next_fault()
        self.server.seen[self.command] += 1
        time.sleep(self.server.delay)
        if fault == "slow down":
            self.server.seen[fault] += 1
            return self._send(503, [], _SLOW_DOWN)
        if fault in ("stall", "late"):
            time.sleep(READ_SECONDS + 0.5)
        # A late request still reaches S3, after its sender has given up on it.
        answer = None if fault in ("reset", "stall") else self._forward(body)
        is_write = answer and self.command == "PUT" and answer[0] == 200
        if fault is None or (fault == "lost reply" and not is_write):
            return self._send(*answer)
        self.server.seen[fault] += 1
        return self._reset()

    do_GET = do_HEAD = do_PUT = do_DELETE = relay  # noqa: N815

    def _forward(self, body):
        connection = http.client.HTTPConnection(self.server.upstream, timeout=30)
        headers = {k: v for k, v in self.headers.items() if k.lower() != "expect"}
        connection.request(self.command, self.path, body, headers)
        answer = connection.getresponse()
        kept = [(k, v) for k, v in answer.getheaders() if k.lower() in ("etag", "content-type")]
        result = answer.status, kept, answer.read()
        connection.close()
        return result

    def _send(self, status, headers, body):
        self.send_response(status)
        for header in [*headers, ("Content-Length", len(body))]:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(b"" if self.command == "HEAD" else body)

    def _reset(self):
        self.close_connection = True
        with suppress(OSError):
            self.connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            self.connection.close()

    def log_message(self, *_):
        pass


def certified(bundle):
    """A server's TLS context. `bundle` gets the public authorities, and the one that signed it."""
    authority, tls = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    bundle.write_bytes(Path(certifi.where()).read_bytes() + authority.cert_pem.bytes())
    return tls


@contextmanager
def running(upstream, odds=None, delay=0.0, tls=None):
    with Proxy(upstream, odds, delay, tls) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()
