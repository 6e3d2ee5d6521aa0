"""Judges what one check says of a link. Only a series can call it broken: see `results`."""

import re
from typing import Literal, NamedTuple, get_args

from idr.link_checks import dead_ends
from idr.link_checks.http import titles
from idr.link_checks.http.address_guard import SiteRequest
from idr.link_checks.http.fetch import LARGE_HEADERS, SiteResponse
from idr.link_checks.http.redirects import PERMANENT, RedirectChain

State = Literal["broken", "failing", "suspect", "moved", "unknown", "ok"]
STATES: tuple[State, ...] = get_args(State)

_FAILURES = (404, 408, 410)
# The path of a site's home page, such as `/`, `/en-gb/` or `/index.html`.
_HOME = re.compile(r"(/[a-z]{2}([-_][a-z]{2})?)?(/|/home/?|/(index|default)\.\w+)?", re.IGNORECASE)
# Resolvers, whose purpose is to redirect to other domains.
_FORWARDERS = ("doi.org", "handle.net", "n2t.net", "arks.org", "purl.org", "w3id.org", "gs1.org")
_UNDER_A_COUNTRY = ("ac", "co", "com", "edu", "go", "gov", "govt", "ne", "net", "or", "org")


class Verdict(NamedTuple):
    """The state that one check gives a link, and why."""

    state: State
    reason: str = ""  # in our words, never a site's
    status: int = 0
    final_url: str = ""  # if it was redirected
    title: str = ""  # if that is the reason
    has_moved: bool = False  # `final_url` may take the link's place


def judge(chain: RedirectChain) -> Verdict:
    """Return the verdict on a finished chain of redirects."""
    end = chain.end
    is_redirected = any(hop.answer.location for hop in chain.hops if hop.answer is not end)
    verdict = _judge_answer(end) or _judge_dead_end(chain) or _judge_redirects(chain)
    return verdict._replace(status=end.status, final_url=chain.url * is_redirected)


def asks_to_wait(answer: SiteResponse) -> bool:
    """Return True if the answer asks for fewer requests."""
    return answer.status == 429 or (answer.status == 503 and bool(answer.retry_after))


def _judge_answer(end: SiteResponse) -> Verdict | None:
    """Return the verdict that the last answer gives by itself, or None if it is a good page."""
    if end.refusal:
        return Verdict("unknown", f"it was not followed: {end.refusal}")
    if end.failure:
        return Verdict("unknown" if end.failure == LARGE_HEADERS else "failing", end.failure)
    if asks_to_wait(end):
        return Verdict("unknown", f"it answered {end.status}, and asks for fewer requests")
    if end.is_challenge or titles.is_a_challenge(end.title):
        return Verdict("unknown", "it challenges robots")
    if end.status in _FAILURES or 500 <= end.status < 600:
        return Verdict("failing", f"it answered {end.status}")
    if not 200 <= end.status < 300:
        return Verdict("unknown", f"it answered {end.status}, perhaps only to robots")
    if reason := titles.why_suspect(end.title):
        return Verdict("suspect", reason, title=end.title)
    return None


def _judge_dead_end(chain: RedirectChain) -> Verdict | None:
    """Return the verdict on a link that reaches a sign-in page or an error page, or else None."""
    first, last = chain.hops[0].request, chain.hops[-1].request
    if reason := first != last and dead_ends.by_url(first, last):
        return Verdict("suspect", reason)
    if reason := dead_ends.by_title(first, last, chain.end.title):
        return Verdict("suspect", reason, title=chain.end.title)
    return None


def _judge_redirects(chain: RedirectChain) -> Verdict:
    """Return the verdict on a link that reaches a good page, by where its redirects led."""
    *redirects, last = chain.hops
    if not redirects:
        return Verdict("ok")
    first = redirects[0].request
    is_permanent = all(hop.answer.status in PERMANENT for hop in redirects)
    if _domain(first) in _FORWARDERS and _domain(first) != _domain(last.request):
        return Verdict("ok")
    if _HOME.fullmatch(last.request.path) and not _HOME.fullmatch(first.path):
        return Verdict("suspect", "it lands on a home page")
    if _domain(first) != _domain(last.request):
        return Verdict("suspect", "it leads to another domain", has_moved=is_permanent)
    if is_permanent:
        return Verdict("moved", "it redirects permanently", has_moved=True)
    return Verdict("ok")


def _domain(request: SiteRequest) -> str:
    """Return roughly the registered domain, without using the list of public suffixes."""
    names = request.site.split(".")
    if names[-1].isdigit():
        return request.site
    is_third_level = len(names) > 2 and len(names[-1]) == 2 and names[-2] in _UNDER_A_COUNTRY
    return ".".join(names[-3 if is_third_level else -2 :])
