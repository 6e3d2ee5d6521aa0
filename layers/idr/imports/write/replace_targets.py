"""Pointing a record's links at a file's targets, for `update` and `replace`."""

from collections.abc import Sequence
from typing import NamedTuple

from idr.domain import Link, Record, Scheme
from idr.domain.identifiers import placeholders
from idr.domain.links.link import Identity
from idr.domain.links.targets import PLACEHOLDER
from idr.imports.write.link_matching import LinkMatcher, Needs
from idr.imports.write.validation import SuppliedLink


class NewTargets(NamedTuple):
    """A record whose paired links have the file's targets, and the file's links to merge next."""

    record: Record
    given: list[SuppliedLink]  # each with the identity that its link now has
    refusals: dict[Identity, str]  # by the identity that was given. If any, discard the rest


def set_targets(
    record: Record,
    given: Sequence[SuppliedLink],
    scheme: Scheme | None,
    *,
    replace: bool,
    retires: bool,
) -> NewTargets:
    """Pair the file's links with stored ones, and give each of those its new target.

    With `retires`, the record's other links of the file's link types are retired.
    """
    unique = list({link.identity: SuppliedLink(link, members) for link, members in given}.values())
    needs = _needs(scheme, record)
    matcher = LinkMatcher(record.links, unique, needs, replace=replace)
    refusals = {unique[n].link.identity: _ambiguity(k) for n, k in matcher.ambiguous.items()}
    pairs = ((unique[n].link, stored) for n, stored in matcher.pairs.items())
    changed = {link.identity: _with_target(stored, link) for link, stored in pairs}
    links = {link.id: link for link in (*record.links, *changed.values())}
    paired = {link.id for link in changed.values()}
    named = {link.identity for link, _ in unique if link.identity not in changed}
    types = {link.link_type for link, _ in unique}
    for link in record.links if retires else ():
        if link.link_type in types and link.id not in paired and link.identity not in named:
            links[link.id] = link._replace(active=False)
    others = {link.identity: link for link in links.values() if link.id not in paired}
    for identity, link in changed.items():
        former, other = record.link(link.id), others.get(link.identity)
        if other and former.identity != link.identity:
            if other.active:
                refusals[identity] = f"would make two links the same: {other.id} has this target"
            # Two links may not be the same, so the retired one takes the target that is given up.
            links[other.id] = other._replace(target=former.target, media_type=former.media_type)
    supplied = [SuppliedLink(changed.get(link.identity, link), members) for link, members in given]
    return NewTargets(record._replace(links=tuple(links.values())), supplied, refusals)


def _with_target(former: Link, link: Link) -> Link:
    return former._replace(target=link.target, media_type=link.media_type or former.media_type)


def _needs(scheme: Scheme | None, record: Record) -> Needs:
    """Return a function that gives the qualifiers which a link's target has placeholders for."""
    ai = record.identifier.ai

    def qualifiers(link: Link) -> frozenset[str]:
        names = PLACEHOLDER.findall(link.target)
        if not (scheme and names):
            return frozenset(names)
        ais = placeholders.ais_by_name(scheme, ai)
        used = frozenset(scheme.codes(ais.get(name, ai))[0] for name in names)
        return used.difference(scheme.codes(ai))

    return qualifiers


def _ambiguity(candidates: list[Link]) -> str:
    return (
        f"could stand for any of {len(candidates)} {candidates[0].link_type} links. Give what "
        "tells them apart: the language, context, media type, access role or title"
    )
