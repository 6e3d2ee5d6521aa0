"""Keeps link checks away from private addresses and unusual ports.

Anyone with an API key chooses the URLs, and any site chooses its redirects.
"""

import re
from ipaddress import ip_address, ip_network
from typing import NamedTuple
from urllib.parse import urlsplit

from idr.errors import InvalidInput, quoted
from idr.link_checks.http.readers import Reader

AllowedHosts = frozenset[tuple[str, int]]

_USUAL_PORTS = {"http": 80, "https": 443}
_ENTRY = re.compile(r"([a-z0-9_.-]+|\[[0-9a-f:.]+\]):([0-9]{1,5})")
_HOST = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}\.?|[0-9a-f.]*:[0-9a-f:.]+")
# All public IPv6 is in here. Mapped and NAT64 addresses, which wrap IPv4 ones, are not.
_GLOBAL_UNICAST = ip_network("2000::/3")
# What `is_global` lets through in some versions of Python.
_SPECIAL = (
    ip_network("192.0.0.0/24"),  # protocol assignments
    ip_network("192.88.99.0/24"),  # 6to4 relays
    ip_network("2001::/23"),  # protocol assignments, with Teredo
    ip_network("2002::/16"),  # 6to4
    ip_network("3fff::/20"),  # documentation
)


class Refused(Exception):
    """The URL is not to be fetched. The message says why, in our own words."""


class SiteRequest(NamedTuple):
    """A URL in the parts that are requested. Spellings that make the same request are equal."""

    scheme: str
    host: str
    port: int
    path: str  # with the query
    reader: Reader = Reader()

    @property
    def authority(self) -> str:
        """The value of the Host header."""
        host = f"[{self.host}]" if ":" in self.host else self.host
        return host if self.port == _USUAL_PORTS[self.scheme] else f"{host}:{self.port}"

    @property
    def site(self) -> str:
        """The host without a closing dot. Requests to it are spaced out, on whatever port."""
        return self.host.rstrip(".")


def allowed_hosts(text: str) -> AllowedHosts:
    """Parse the value of CHECK_ALLOW_HOSTS, such as `wiki.example.org:8080`."""
    allowed = set()
    for entry in text.lower().replace(",", " ").split():
        match = _ENTRY.fullmatch(entry)
        if not match or not 0 < int(match[2]) < 65536:
            message = f"{quoted(entry)} is not a host and port, such as wiki.example.org:8080"
            raise InvalidInput.at("CHECK_ALLOW_HOSTS", message)
        allowed.add((match[1].strip("[]"), int(match[2])))
    return frozenset(allowed)


def request_for(uri: str) -> SiteRequest:
    """Parse a URL. Raise `Refused` unless it is http or https, with a host and no credentials."""
    try:
        parts = urlsplit(uri)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        raise Refused("it has no valid host and port") from None
    if parts.scheme not in _USUAL_PORTS:
        raise Refused("it is not http or https")
    if "@" in parts.netloc:
        raise Refused("it holds credentials")
    if not _HOST.fullmatch(host):
        raise Refused("it has no valid host and port")
    path = (parts.path or "/") + (f"?{parts.query}" if parts.query else "")
    return SiteRequest(
        parts.scheme, host, _USUAL_PORTS[parts.scheme] if port is None else port, path
    )


def check_port(request: SiteRequest, allowed: AllowedHosts) -> None:
    """Raise `Refused` unless the port is 80 or 443, or the host and port are allowed."""
    if request.port not in _USUAL_PORTS.values() and (request.host, request.port) not in allowed:
        raise Refused("its port is not 80 or 443, and CHECK_ALLOW_HOSTS does not list it")


def check_addresses(request: SiteRequest, addresses: list[str], allowed: AllowedHosts) -> None:
    """Raise `Refused` unless every IP address is public, or the host and port are allowed."""
    if (request.host, request.port) not in allowed and not all(map(_is_public, addresses)):
        raise Refused("its address is not public, and CHECK_ALLOW_HOSTS does not list it")


def _is_public(text: str) -> bool:
    address = ip_address(text)
    if address.version == 6 and address not in _GLOBAL_UNICAST:
        return False
    is_special = address.is_multicast or any(address in network for network in _SPECIAL)
    return address.is_global and not is_special
