"""Looks up host names and opens sockets, each with a deadline."""

import socket
import ssl
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import cached_property

import certifi


class Network:
    """The real network. A test puts its own in place of this one."""

    def resolve(self, host: str, port: int) -> list[str]:
        """Return the IP addresses of a host."""
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        return list(dict.fromkeys(str(address[0]) for *_, address in found))

    def connect(self, address: str, port: int, seconds: float) -> socket.socket:
        """Open a TCP connection to an IP address."""
        return socket.create_connection((address, port), seconds)

    @cached_property
    def tls(self) -> ssl.SSLContext:
        """A TLS context that trusts Mozilla's roots, and this machine's or SSL_CERT_FILE's."""
        context = ssl.create_default_context()
        context.load_verify_locations(certifi.where())
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT  # it refuses what browsers accept
        return context


def resolve_within(network: Network, host: str, port: int, seconds: float) -> list[str]:
    """Return the IP addresses of a host, or raise `TimeoutError` after `seconds`.

    The system's resolver takes no timeout, so a lookup that hangs is left behind on its thread.
    """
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
    """Shut the connection down if the block outlasts `seconds`, and set the event that it gives.

    A socket's own timeout starts again with each byte, so a very slow server outlasts it.
    """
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
