"""Makes one GET request, bounded in time and size. It follows no redirect, and keeps no body.

It opens a socket of its own, to the IP address that the guard approved. So there is no second
lookup to give another answer, and no proxy, `.netrc` or cookie jar can come into it.
"""

import errno
import re
import socket
import ssl
import time
from contextlib import closing, suppress
from http.client import HTTPException, HTTPResponse
from typing import NamedTuple

from urllib3 import BaseHTTPResponse
from urllib3.connection import HTTPConnection
from urllib3.exceptions import HTTPError

from idr import __version__, limits
from idr.link_checks.http import address_guard, titles
from idr.link_checks.http.address_guard import AllowedHosts, Refused, SiteRequest
from idr.link_checks.http.network import Network, cut_after, resolve_within

SECONDS = 20.0
MAX_BYTES = 64 * 1024  # once unpacked
LARGE_HEADERS = "its answer has more headers than the checker reads"  # a browser may cope

_MAX_ADDRESSES = 3
_TIMED_OUT = "it did not answer in time"
_BROKEN_OFF = (OSError, HTTPException, HTTPError, ValueError)
_NO_IPV6 = (errno.ENETUNREACH, errno.EAFNOSUPPORT, errno.EADDRNOTAVAIL)
_FAILURES = {  # the most specific first
    socket.gaierror: "its host was not found",
    ssl.SSLCertVerificationError: "its certificate is not valid",
    TimeoutError: _TIMED_OUT,
    ssl.SSLError: "no secure connection could be made",
    ConnectionRefusedError: "it refused the connection",
    OSError: "the connection failed",
}


class SiteResponse(NamedTuple):
    """What a check needs of a response, or why there was none."""

    status: int = 0  # 0 if there was none
    location: str = ""
    retry_after: str = ""
    title: str = ""
    is_challenge: bool = False
    sets_cookie: bool = False
    failure: str = ""  # why there was no status
    refusal: str = ""  # why no request was made


class Fetcher(NamedTuple):
    """Makes requests whose User-Agent gives `contact_url`, each within `seconds`."""

    contact_url: str
    allowed: AllowedHosts
    network: Network
    seconds: float = SECONDS

    def get(self, request: SiteRequest) -> SiteResponse:
        """Make the request if the guard allows it. Return a refusal or failure; never raise."""
        give_up = time.monotonic() + self.seconds
        try:
            address_guard.check_port(request, self.allowed)
            addresses = self._resolve(request)
            address_guard.check_addresses(request, addresses, self.allowed)
            with self._connect(addresses, request.port, give_up) as connection:
                return self._send_in_time(request, connection, _seconds_left(give_up))
        except Refused as refusal:
            return SiteResponse(refusal=str(refusal))
        except _BROKEN_OFF as error:
            return SiteResponse(failure=_failure(error))

    def _resolve(self, request: SiteRequest) -> list[str]:
        try:
            return resolve_within(self.network, request.host, request.port, self.seconds)
        except TimeoutError:
            raise
        except OSError as error:  # on Lambda, a host that does not exist is "busy"
            raise socket.gaierror from error

    def _connect(self, addresses: list[str], port: int, give_up: float) -> socket.socket:
        """Connect to the first address that accepts, trying IPv4 before IPv6."""
        *others, last = sorted(addresses, key=lambda address: ":" in address)[:_MAX_ADDRESSES]
        first_error = None
        for address in others:
            try:
                return self.network.connect(address, port, _seconds_left(give_up) / 2)
            except OSError as error:
                first_error = first_error or error
        try:
            return self.network.connect(last, port, _seconds_left(give_up))
        except OSError as error:
            # Lambda has no IPv6, which is no fault of the site's.
            if all(":" in address for address in addresses) and error.errno in _NO_IPV6:
                raise Refused("it has only IPv6, and the checker has none") from None
            raise (first_error or error) from None

    def _send_in_time(
        self, request: SiteRequest, connection: socket.socket, seconds: float
    ) -> SiteResponse:
        connection.settimeout(seconds)
        with cut_after(connection, seconds) as was_cut:
            try:
                answer = self._send(request, connection, seconds)
            except _BROKEN_OFF:
                if not was_cut.is_set():
                    raise
            # Headers that were cut short read as if they had ended.
            return SiteResponse(failure=_TIMED_OUT) if was_cut.is_set() else answer

    def _send(
        self, request: SiteRequest, connection: socket.socket, seconds: float
    ) -> SiteResponse:
        if request.scheme == "https":
            connection = self.network.tls.wrap_socket(connection, server_hostname=request.site)
        headers = {
            "Host": request.authority,
            "User-Agent": f"serverless-idr-linkbot/{__version__} (+{self.contact_url})",
            "Accept": request.reader.accept,
            **({"Accept-Language": language} if (language := request.reader.language) else {}),
            "Accept-Encoding": "gzip",
            "Connection": "close",
        }
        with closing(HTTPConnection(request.host, request.port, timeout=seconds)) as http:
            http.sock, http.auto_open, http.response_class = connection, 0, _FinalResponse
            http.request("GET", request.path, headers=headers, preload_content=False)
            with closing(http.getresponse()) as response:
                return _answer(response)


class _FinalResponse(HTTPResponse):
    """A response that passes over interim ones, such as `103 Early Hints`, as a browser does."""

    def begin(self) -> None:
        super().begin()
        while 101 < self.status < 200:
            self.headers = None  # type: ignore[assignment]
            super().begin()


def _answer(response: BaseHTTPResponse) -> SiteResponse:
    headers = response.headers
    return SiteResponse(
        response.status,
        location=next(iter(headers.getlist("Location")), "")[: limits.TARGET_BYTES + 1],
        retry_after=headers.get("Retry-After", "")[:40],
        title=_title(response),
        # Cloudflare and AWS WAF say when they have put a challenge in the page's place.
        is_challenge="cf-mitigated" in headers or "x-amzn-waf-action" in headers,
        sets_cookie="Set-Cookie" in headers,
    )


def _title(response: BaseHTTPResponse) -> str:
    media_type = response.headers.get("Content-Type", "text/html").lower()
    if "html" in media_type and not 300 <= response.status < 400:
        with suppress(HTTPError):  # the status stands, though the body is broken
            return titles.extract(response.read(MAX_BYTES), media_type)
    return ""


def _seconds_left(give_up: float) -> float:
    if (left := give_up - time.monotonic()) <= 0:
        raise TimeoutError
    return left


def _failure(error: Exception) -> str:
    """Return why a request failed, in our own words, since an error's may quote the server."""
    if re.search(r"more than \d+ (headers|bytes when reading header)", str(error)):
        return LARGE_HEADERS
    reasons = (reason for kind, reason in _FAILURES.items() if isinstance(error, kind))
    return next(reasons, "it did not speak HTTP")
