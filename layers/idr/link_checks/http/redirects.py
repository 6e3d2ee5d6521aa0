"""Tracks a URL through its redirects to its last answer."""

from typing import NamedTuple, Self
from urllib.parse import quote, urljoin

from idr import limits
from idr.domain.links import targets
from idr.link_checks.http import address_guard
from idr.link_checks.http.address_guard import Refused, SiteRequest
from idr.link_checks.http.fetch import SiteResponse
from idr.link_checks.http.readers import Reader

MAX_REDIRECTS = 10
PERMANENT = (301, 308)

_REDIRECTS = (*PERMANENT, 302, 303, 307)
_VISIBLE_ASCII = bytes(range(0x21, 0x7F))


class Hop(NamedTuple):
    """One request of a chain, and its answer."""

    request: SiteRequest
    answer: SiteResponse


class RedirectChain(NamedTuple):
    """The requests made so far for one URL, and either the next request or the last answer."""

    url: str  # where it has got to, in ASCII
    hops: tuple[Hop, ...] = ()
    next: SiteRequest | None = None  # None once it has ended
    end: SiteResponse = SiteResponse()

    @classmethod
    def to(cls, url: str, hops: tuple[Hop, ...] = (), reader: Reader | None = None) -> Self:
        """Return a chain that requests this URL next, or that ends if the guard refuses it."""
        try:
            return cls(
                url, hops, address_guard.request_for(url)._replace(reader=reader or Reader())
            )
        except Refused as refusal:
            return cls(url, hops, end=SiteResponse(refusal=str(refusal)))

    def after(self, answer: SiteResponse) -> Self:
        """Return the chain once its next request has had this answer."""
        assert self.next
        hops = (*self.hops, Hop(self.next, answer))
        ended = self._replace(hops=hops, next=None)
        if answer.status not in _REDIRECTS:
            return ended._replace(end=answer)
        if not (url := _joined(self.url, answer.location)):
            return ended._replace(
                end=SiteResponse(answer.status, failure="it redirects to no valid URL")
            )
        onward = self.to(url, hops, self.next.reader)
        if len(hops) <= MAX_REDIRECTS and all(hop.request != onward.next for hop in hops):
            return onward
        if any(hop.answer.sets_cookie for hop in hops):  # a browser might get through
            return ended._replace(end=SiteResponse(answer.status, refusal="it needs cookies"))
        return ended._replace(end=SiteResponse(answer.status, failure="it redirects without end"))


def _joined(url: str, location: str) -> str:
    """Return where a browser would go for a Location header, or "" if that is no valid URL.

    The fragment is kept, unless the header gives another (RFC 9110 10.2.2).
    """
    escaped = quote(location.strip(" \t"), _VISIBLE_ASCII, "latin-1", "replace")
    try:
        joined = urljoin(url, escaped)
    except ValueError:
        return ""
    if "#" not in joined and "#" in url:
        joined += url[url.index("#") :]
    if joined.lower().startswith(("http://", "https://")):
        joined = targets.to_uri(joined)  # so that no brace of a site's becomes a placeholder
    return joined if escaped and max(len(location), len(joined)) <= limits.TARGET_BYTES else ""
