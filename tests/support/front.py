"""A proxy in front of a resolver, as an operator might put there. `alter` and `spoil` bend it."""

import http.client
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

_NOT_RELAYED = ("connection", "content-length", "transfer-encoding", "date", "server")


class Front(ThreadingHTTPServer):
    request_queue_size = 128

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.upstream = None  # a URL on 127.0.0.1
        self.upstreams = iter(())  # or several, which take turns
        self.alter = lambda target, headers: (target, headers)
        self.spoil = lambda headers, body: (headers, body)


class _Relay(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def relay(self):
        sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        target, headers = self.server.alter(self.path, dict(self.headers))
        url = next(self.server.upstreams, self.server.upstream)
        upstream = http.client.HTTPConnection(url.removeprefix("http://"))
        upstream.request(self.command, target, sent, headers)
        answer = upstream.getresponse()
        kept = {k.title(): v for k, v in answer.getheaders() if k.lower() not in _NOT_RELAYED}
        headers, body = self.server.spoil(kept, answer.read())
        upstream.close()
        self.send_response(answer.status)
        for header in [*headers.items(), ("Content-Length", len(body))]:
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(body)

    do_GET = do_HEAD = do_OPTIONS = do_POST = do_PUT = do_PATCH = do_DELETE = relay  # noqa: N815

    def log_message(self, *_):
        pass


@contextmanager
def running():
    with Front() as front:
        threading.Thread(target=front.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield front
        finally:
            front.shutdown()
