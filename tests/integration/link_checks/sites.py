"""A web for link checks to visit: one server on 127.0.0.1, and a network that leads only there."""

import socket
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

from idr.link_checks.crawler import Clock
from idr.link_checks.http import address_guard
from idr.link_checks.http.fetch import Fetcher
from idr.link_checks.http.network import Network

PUBLIC = "1.2.3.4"  # only ever an answer of the stub, which never connects to it
DAY = 86400


class Time:
    """It passes only in a sleep."""

    def __init__(self):
        self.now = 1_800_000_000.0
        self.clock = Clock(lambda: self.now, self.sleep)

    def sleep(self, seconds):
        self.now += seconds


class Visit(NamedTuple):
    url: str
    at: float
    headers: dict


def page(status=200, title="A page", **headers):
    named = {name.replace("_", "-"): value for name, value in headers.items()}
    return status, named, f"<html><title>{title}</title></html>".encode()


def redirect(status, location, **headers):
    return page(status, Location=location, **headers)


class Site:
    """`pages` are by `host/path`: each an answer, or a function that writes one. Others are 200."""

    def __init__(self, time):
        self.pages, self.visits, self.time, self.port = {}, [], time, 0

    @property
    def asked(self):
        return [visit.url for visit in self.visits]

    @property
    def address(self):
        return f"127.0.0.1:{self.port}"


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        site, url = self.server.site, self.headers["Host"] + self.path
        site.visits.append(Visit(url, site.time.now, dict(self.headers)))
        answer = site.pages.get(url, page())
        with suppress(OSError):
            if callable(answer) and not (answer := answer(self.wfile)):
                return
            status, headers, body = answer
            self.send_response(status)
            for name, value in ({"Content-Type": "text/html"} | headers).items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def serving(time, tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.site = site = Site(time)
        site.port = server.server_port
        threading.Thread(target=server.serve_forever, args=[0.005], daemon=True).start()
        try:
            yield site
        finally:
            server.shutdown()


class StubNetwork(Network):
    """Every name has a public address unless `names` gives it others, or an error."""

    def __init__(self, site):
        self.site, self.names, self.faults = site, {}, {}
        self.lookups, self.connections = [], []

    def resolve(self, host, port):
        self.lookups.append(host)
        found = self.names.get(host, [PUBLIC])
        if isinstance(found, Exception):
            raise found
        return found() if callable(found) else found

    def connect(self, address, port, seconds):
        self.connections.append((address, port))
        if address in self.faults:
            raise self.faults[address]
        return socket.create_connection(("127.0.0.1", self.site.port), seconds)

    def lose(self, *hosts):
        self.names |= dict.fromkeys(hosts, socket.gaierror(socket.EAI_NONAME, "Unknown"))

    def fetcher(self, allowed="", **more):
        return Fetcher("https://id.example.com", address_guard.allowed_hosts(allowed), self, **more)
