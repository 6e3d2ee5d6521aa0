"""The socket that `idr serve` listens on, and the URLs by which clients reach it."""

import re
import socket
from collections.abc import Mapping

import click

_HOST = re.compile(r"[A-Za-z0-9._-]+(:\d+)?|\[[0-9A-Fa-f:.]+\](:\d+)?")
_LOOPBACK = re.compile(r"(localhost|127(\.\d+){3}|\[::1\])(:\d+)?")
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}  # each with one that this machine can use


def listen(host: str, port: int) -> socket.socket:
    """Return a socket that listens on this address and port."""
    host = host.strip("[]")
    if not host:
        raise click.BadParameter("give an address, such as 0.0.0.0", param_hint="--host")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, TypeError) as error:
        cause = getattr(error, "strerror", None) or "that is no address"
        raise click.ClickException(f"Port {port} cannot be used on {host!r}: {cause}.") from None


def own_url(address: str, port: int) -> str:
    """Return the URL at which this machine reaches a socket that is bound to this address."""
    host = _EVERY_ADDRESS.get(address, address)
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def is_loopback(address: str) -> bool:
    """Return True if only this machine can reach the address."""
    return address == "::1" or address.startswith("127.")


def reached_at(public_url: str, headers: Mapping[str, str]) -> str:
    """Return the URL at which a request's client reaches this server, or "" if that is unknown.

    It is the public URL, unless there is none or the client came straight to this machine: the
    public URL may not lead here yet.
    """
    host = headers.get("Host", "")
    is_forwarded = any(name.startswith(("Forwarded", "X-Forwarded-")) for name in headers)
    if public_url and (is_forwarded or not _LOOPBACK.fullmatch(host)):
        return public_url
    scheme = "https" if headers.get("X-Forwarded-Proto") == "https" else "http"
    return f"{scheme}://{host}" if _HOST.fullmatch(host) else ""
