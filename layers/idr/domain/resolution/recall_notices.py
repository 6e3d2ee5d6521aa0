"""Which recalls concern a scan, and their notices as links."""

from collections.abc import Iterable, Iterator, Sequence

from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.identifiers.trade_items import LOT, SERIAL
from idr.domain.links.link import Link
from idr.domain.records import default_link
from idr.domain.records.recall import Recall
from idr.domain.records.record import Record
from idr.domain.resolution import preferences
from idr.domain.resolution.lookup import Level, Lookup, RecallMatch
from idr.domain.resolution.preferences import Preferences

LINK_TYPE = "gs1:recallStatus"


def matching(scheme: Scheme, code: Identifier, recalls: Sequence[Recall]) -> Iterator[RecallMatch]:
    """Yield the recalls that concern a code, or may, newest first."""
    from idr.domain.identifiers import url_repair  # a scan with no recall need not load it

    lot, serial = LOT.value_in(scheme, code), SERIAL.value_in(scheme, code)
    # A stop that a sentence left on the URL must not make it another lot's.
    lots = {lot.casefold(), url_repair.without_trailing_punctuation(lot).casefold()}
    serials = {serial, url_repair.without_trailing_punctuation(serial)}
    for recall in reversed(recalls):
        is_named = not (
            lots.isdisjoint(map(str.casefold, recall.lots)) and serials.isdisjoint(recall.serials)
        )
        if is_named or not (recall.lots or recall.serials):
            yield RecallMatch(recall, is_certain=True)
        elif (recall.lots and not lot) or (recall.serials and not serial):
            yield RecallMatch(recall, is_certain=False)


def links(recall: Recall) -> list[Link]:
    """Return a recall's notice in each language. The last has none, and is the default."""
    notice = Link(LINK_TYPE, recall.target, f"Recall notice for {recall.subject}", id=recall.id)
    translations = (
        notice._replace(target=url, languages=(tag,)) for tag, url in recall.targets.items()
    )
    return [*translations, notice._replace(flags=frozenset({default_link.FLAG}))]


def link_for(recall: Recall, wanted: Preferences) -> Link:
    """Return the notice in the visitor's first language, or else the main one.

    The main one may well be in that language, so it must not lose to a second choice.
    """
    notices, first = links(recall), "".join(r.value for r in wanted.languages[:1]).partition("-")[0]
    ranges = tuple(r for r in wanted.languages if r.value.partition("-")[0] == first)
    return preferences.narrow(notices, Preferences(ranges), notices[-1]).links[0]


def deciding(lookup: Lookup, *, is_plain: bool) -> list[Recall]:
    """Return the recalls whose notice a scan gets: a plain one, or one for the recall's link type.

    The newest that is certain decides. With none, only the second kind gets those that may apply.
    """
    certain = [match.recall for match in lookup.recalls if match.is_certain]
    return certain[:1] or ([] if is_plain else [match.recall for match in lookup.recalls])


def as_level(lookup: Lookup, notices: Iterable[Link]) -> Level:
    """Return a level for the scanned code that has only these notices."""
    listed = list(notices)
    return Level(Record(lookup.identifier, links=tuple(listed)), listed)


def with_notices(lookup: Lookup) -> Lookup:
    """Return the lookup with every notice that may apply among its links, for a linkset."""
    levels, certain = list(lookup.levels_or_damage), deciding(lookup, is_plain=True)
    if certain and not (lookup.has_own_record or lookup.rule):
        levels.insert(0, as_level(lookup, ()))
    place = next(
        (n for n, k in enumerate(levels) if certain or not isinstance(k, Level) or k.links), 0
    )
    if isinstance(level := levels[place], Level):
        notices = [link for match in lookup.recalls for link in links(match.recall)]
        default = links(certain[0])[-1] if certain else default_link.pick(level.links)
        levels[place] = level._replace(
            links=[_flagged(k, k == default) for k in notices + level.links]
        )
    return lookup._replace(levels_or_damage=levels)


def _flagged(link: Link, is_default: bool) -> Link:
    flag = {default_link.FLAG}
    return link._replace(flags=link.flags | flag if is_default else link.flags - flag)
