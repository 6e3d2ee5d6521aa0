"""What the search index keeps of each record.

The fields of `Entry`, `Terms`, `IndexedLink` and `Action` are the columns of stored shards.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, get_args

from idr import clock
from idr.domain import Identifier, Link, Record
from idr.domain.links import validity
from idr.domain.records import actions, default_link, past_versions
from idr.domain.records.actions import Action
from idr.domain.text import bare_key, by_number, for_search, without_surrogates
from idr.errors import DamagedObject
from idr.gs1 import syntax as gs1

State = Literal[
    "active", "inactive", "no-links", "withdrawn", "moved", "damaged", "reserved", "deleted"
]
STATES: tuple[str, ...] = get_args(State)
DELETED = "deleted"  # found only by a search for this state

_MAX_WAIT = timedelta(days=3650)  # a link may be dated at the very end of the calendar


class Entry(NamedTuple):
    """A record, as a list of search results shows it."""

    object_key: str
    state: str
    updated_at: str = ""
    key: str = ""  # as it was registered, if that is not how it is stored
    description: str = ""
    destination: str = ""  # the default link's target, a notice, or a moved record's new path
    is_active: bool = False
    links: int = 0
    version: int = 0

    @property
    def identifier(self) -> Identifier:
        return identifier_at(self.object_key)


class Terms(NamedTuple):
    """The values by which a search finds a record."""

    ai: str
    stored_key: str
    company_key: str  # the key, from where GS1 puts a company prefix
    bare_key: str
    words: str  # the description comes first, so these also sort by it
    number: str = ""  # see `sort_key`


class IndexedLink(NamedTuple):
    """As much of a link as retargets and link checks need."""

    url: str
    link_type: str
    is_served: bool
    has_roles: bool
    media_type: str = ""
    language: str = ""  # the first of its languages


class IndexRow(NamedTuple):
    """All that a shard keeps of one record, with the ETag that the record was listed with."""

    etag: str
    entry: Entry
    terms: Terms
    links: list[IndexedLink]
    due: str = ""  # when time alone will change the entry
    actions: Sequence[Action] = ()  # its history


def build_row(object_key: str, etag: str, record: Record | DamagedObject, now: str) -> IndexRow:
    """Return the row for a record as it is at `now`. A damaged or deleted one gets a row too."""
    if isinstance(record, DamagedObject):
        terms = _terms(Record(identifier_at(object_key)))
        return IndexRow(etag, Entry(object_key, "damaged"), terms, [])
    done = list(map(actions.of_entry, record.history))
    if not record.exists:
        last = past_versions.before(record, record.history[0]) if record.history else record
        entry = _entry(object_key, last, now)._replace(state=DELETED, destination="", links=0)
        return IndexRow(etag, entry._replace(is_active=False), _terms(last), [], "", done)
    links = [_indexed_link(record, link, now) for link in record.links if link.target]
    links += [
        IndexedLink(without_surrogates(url), kind, True, False) for url, kind in record.other_urls
    ]
    entry, terms = _entry(object_key, record, now), _terms(record)
    return IndexRow(etag, entry, terms, links, _due(record, now), done)


def identifier_at(object_key: str) -> Identifier:
    """Return the identifier of the record that is stored at an object key."""
    identifier = Identifier.from_object_key(object_key)
    assert identifier, "only the keys of records are catalogued"
    return identifier


def sort_key(identifier: Identifier) -> str:
    """Return text that orders a namespace's identifiers by number, each key before its lots."""
    return "\x01".join(map(by_number, identifier.segments[1:]))


def without_apostrophes(words: str) -> str:
    """Drop the apostrophes from text that `for_search` gave, since people often type none."""
    return words.replace("'", "").replace("ʻ", "")


def _entry(object_key: str, record: Record, now: str) -> Entry:
    default = default_link.current(record.links, now)
    destination = record.moved_to.path if record.moved_to else default.target if default else ""
    of_all = [recall.target for recall in record.recalls if not (recall.lots or recall.serials)]
    destination = of_all[-1] if of_all and not record.moved_to else destination
    return Entry(
        object_key,
        state=_state(record, has_links=default is not None),
        updated_at=without_surrogates(record.updated_at or record.created_at),
        key=without_surrogates(record.spelling),
        description=without_surrogates(record.description),
        destination=without_surrogates(destination),
        is_active=record.active,
        links=sum(link.active for link in record.links),
        version=min(record.version, 2**63 - 1),
    )


def _state(record: Record, *, has_links: bool) -> State:
    if record.moved_to:
        return "moved"
    if record.withdrawn:
        return "withdrawn"
    if not record.active:
        return "inactive"
    if record.is_reserved:
        return "reserved"
    return "active" if has_links else "no-links"


def _terms(record: Record) -> Terms:
    _, ai, key, qualifiers = record.identifier
    texts = [record.description, key, record.key, *(value for _, value in qualifiers)]
    texts += [text for link in record.links if link.active for text in (link.title, link.target)]
    lines = list(map(for_search, dict.fromkeys(texts)))
    bare = [other for line in lines if (other := without_apostrophes(line)) != line]
    words = "\n".join([*lines, *bare])
    number = sort_key(record.identifier._replace(key=record.key))
    return Terms(
        ai,
        key,
        gs1.pad(ai, key)[gs1.company_prefix_start(ai) :],
        bare_key(key),
        words,
        number,
    )


def _indexed_link(record: Record, link: Link, now: str) -> IndexedLink:
    is_served = record.active and link.active and validity.is_valid(link, now)
    url, link_type = without_surrogates(link.target), without_surrogates(link.link_type)
    about = map(without_surrogates, (link.media_type, next(iter(link.languages), "")))
    return IndexedLink(url, link_type, is_served, bool(link.roles), *about)


def _due(record: Record, now: str) -> str:
    """Return when one of the record's links next starts or stops being valid, or "" if never."""
    seconds = validity.seconds_left(record.links, now)
    if seconds is None:
        return ""
    return clock.timestamp(datetime.fromisoformat(now) + min(timedelta(seconds=seconds), _MAX_WAIT))
