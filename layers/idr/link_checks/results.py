"""Stores the result of each target's checks, in `_checks/{namespace}/results.json`.

Results are kept apart from the records, so a check makes no history and races no writer.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple, Self

from idr import deadline
from idr.domain import Document, documents
from idr.domain.identifiers.identifier import key_segment
from idr.link_checks.verdicts import STATES, State, Verdict
from idr.repositories import json_objects
from idr.stores import LostRace, Store

DAY = 86400
BROKEN_AFTER_FAILURES = 3
BROKEN_AFTER_SECONDS = 4 * DAY
BAD = ("broken", "failing")
SUSPECT_FROM_LINKS = 3  # to different pages, which all end at one URL

_SHARED_END = "it ends at the same address as several other links"
_SPELLING = re.compile(
    r"^https?://(www\.)?|#.*|[?&;](utm_\w+|ref|from|source|sid|\w*sess(ion)?id)=[^&#?]*|/(?=$|[?#])",
    re.IGNORECASE,
)
_EDITION = 1  # raise it when `Result` changes; checks then start afresh


class Result(NamedTuple):
    """A target's latest verdict, and its run of failures.

    It is stored as a list, and its first fields are those of `Verdict`, in order.
    """

    state: State = "unknown"
    reason: str = ""
    status: int = 0
    final_url: str = ""
    title: str = ""
    has_moved: bool = False
    checked_at: float = 0.0
    filled_url: str = ""  # what was asked for, if the target is a template
    filled_from: str = ""
    failures: int = 0  # in a row
    failing_since: float = 0.0
    is_notified: bool = False  # a notification has named it, and it has not worked since

    def after(self, verdict: Verdict, now: float) -> "Result":
        """Return the result after one more check. Enough failures over enough days are "broken"."""
        is_notified = self.is_notified and verdict.state in ("failing", "unknown")
        result = Result(*verdict, checked_at=now, is_notified=is_notified)
        if verdict.state != "failing":
            return result
        failures, since = self.failures + 1, self.failing_since if self.failures else now
        is_broken = failures >= BROKEN_AFTER_FAILURES and now - since >= BROKEN_AFTER_SECONDS
        state: State = "broken" if is_broken else "failing"
        return result._replace(state=state, failures=failures, failing_since=since)


_TYPES = list(map(type, Result()))


class Results(NamedTuple):
    """All the results of one namespace."""

    by_target: dict[str, Result]
    unfinished_since: float = 0.0  # when a thorough round began that no run has completed

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build the results from a stored document, leaving out whatever is not valid."""
        rows, since = document.get("results"), document.get("unfinishedSince")
        if document.get("edition") != _EDITION or not isinstance(rows, dict):
            return cls({})
        by_target = {url: Result._make(row) for url, row in rows.items() if _is_a_result(row)}
        return cls(by_target, since if isinstance(since, float) else 0.0)

    def to_document(self) -> Document:
        """Return the document to store."""
        rows = {url: tuple(result) for url, result in self.by_target.items()}
        return {"edition": _EDITION, "unfinishedSince": self.unfinished_since, "results": rows}


def read(store: Store, namespace: str) -> Results:
    """Read a namespace's results."""
    return Results.from_document(load(store, _key(namespace))[0])


def as_reported(by_target: dict[str, Result]) -> dict[str, Result]:
    """Return the results, with each link suspect that ends at the same URL as several others.

    A site that has lost its pages often sends them all to one. No single check can see that.
    """
    pages: dict[str, set[str]] = defaultdict(set)
    for url, result in by_target.items():
        if result.final_url and result.state in ("ok", "moved", "suspect"):
            pages[_ending(result.final_url)].add(_page_of(url, result.final_url))
    shared = {url for url, own in pages.items() if len(own - {""}) >= SUSPECT_FROM_LINKS}

    def reported(url: str, result: Result) -> Result:
        is_shared = _ending(result.final_url) in shared and _page_of(url, result.final_url)
        if is_shared and (result.state in ("ok", "moved") or result.has_moved):
            return result._replace(state="suspect", reason=_SHARED_END, has_moved=False)
        return result

    return (
        {url: reported(url, result) for url, result in by_target.items()} if shared else by_target
    )


def _ending(final_url: str) -> str:
    """Return a URL without the parts that say only who came, or from where."""
    return _SPELLING.sub("", final_url)


def _page_of(url: str, final_url: str) -> str:
    """Return what spellings of one page's URL share, or "" if `final_url` keeps its name."""
    page, final = (_SPELLING.sub("", one.lower()) for one in (url, final_url))
    name, final_name = (one.partition("?")[0].rpartition("/")[2] for one in (page, final))
    is_same_name = name == final_name and "." not in name  # not a script, as `view.php?id=1` is
    return "" if page == final or is_same_name else page


def change(store: Store, namespace: str, edit: Callable[[Results], Results]) -> None:
    """Edit a namespace's results, and try again if another run stores its own meanwhile.

    `edit` is given what is stored now, so two runs lose nothing of each other's.
    """
    for _ in deadline.attempts():
        document, etag = load(store, _key(namespace))
        current = Results.from_document(document)
        if (edited := edit(current)) == current:
            return None
        try:
            return store.put_if(_key(namespace), documents.dump(edited.to_document()), etag)
        except LostRace:
            continue
    raise json_objects.too_many_writers()


def load(store: Store, key: str) -> tuple[Document, str | None]:
    """Return a stored document and its ETag.

    A damaged one reads as empty, since checks can be made again.
    """
    stored = store.get(key)
    try:
        return (documents.load(stored.body), stored.etag) if stored else ({}, None)
    except ValueError:
        return {}, stored and stored.etag


def _is_a_result(row: object) -> bool:
    return isinstance(row, list) and list(map(type, row)) == _TYPES and row[0] in STATES


def _key(namespace: str) -> str:
    return f"_checks/{key_segment(namespace)}/results.json"
