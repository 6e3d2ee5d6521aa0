"""Names and sockets, each with a deadline. A test puts its own `Network` in place of this one."""

import socket
import ssl
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cached_property

import certifi


class Network:
    def resolve(self, host: str, port: int) -> list[str]:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        return list(dict.fromkeys(str(address[0]) for *_, address in found))

    def connect(self, address: str, port: int, seconds: float) -> socket.socket:
        return socket.create_connection((address, port), seconds)

    @cached_property
    def tls(self) -> ssl.SSLContext:
        """It trusts what Mozilla does, and what this machine or SSL_CERT_FILE does."""
        context = ssl.create_default_context()
        context.load_verify_locations(certifi.where())
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # it refuses what browsers accept
        return context


def resolve_within(network: Network, host: str, port: int, seconds: float) -> list[str]:
    """The system's resolver takes no timeout, so a lookup that hangs is left behind."""
    found: Future[list[str]] = Future()

    def look_up() -> None:
        try:
            found.set_result(network.resolve(host, port))
        except Exception as error:
            found.set_exception(error)

    threading.Thread(target=look_up, daemon=True).start()
    return found.result(seconds)


@contextmanager
def cut_after(connection: socket.socket, seconds: float) -> Iterator[threading.Event]:
    """A socket's own timeout starts again with each byte, so a server that drips outlasts it."""
    was_cut = threading.Event()

    def cut() -> None:
        was_cut.set()
        with suppress(OSError):
            duplicate.shutdown(socket.SHUT_RDWR)

    with connection.dup() as duplicate:  # TLS takes the first one over
        timer = threading.Timer(seconds, cut)
        timer.start()
        try:
            yield was_cut
        finally:
            timer.cancel()
            timer.join()
