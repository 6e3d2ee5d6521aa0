"""Pointing a record's links at a file's targets, for `update` and `replace`."""

from collections.abc import Sequence
from typing import NamedTuple

from idr.domain.identifiers import placeholders
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links.link import Identity, Link
from idr.domain.links.targets import PLACEHOLDER
from idr.domain.records.record import Record
from idr.imports.write import link_matching
from idr.imports.write.validation import SuppliedLink


class Superseded(NamedTuple):
    record: Record
    given: list[SuppliedLink]  # each with the identity that its link now has
    doubts: dict[Identity, str]  # by the identity that was given. If any, nothing else counts


def supersede(
    record: Record,
    given: Sequence[SuppliedLink],
    scheme: Scheme | None,
    *,
    replace: bool,
    retires: bool,
) -> Superseded:
    """Retarget the links that pair. With `retires`, the others of the file's types are retired."""
    unique = list({link.identity: SuppliedLink(link, members) for link, members in given}.values())
    found = link_matching.Pairing(record.links, unique, _reach(scheme, record), replace=replace)
    doubts = {unique[n].link.identity: _which(links) for n, links in found.doubts.items()}
    moved = {unique[n].link.identity: _moved(k, unique[n].link) for n, k in found.pairs.items()}
    links = {link.id: link for link in (*record.links, *moved.values())}
    paired = {link.id for link in moved.values()}
    named = {link.identity for link, _ in unique if link.identity not in moved}
    types = {link.link_type for link, _ in unique}
    for link in record.links if retires else ():
        if link.link_type in types and link.id not in paired and link.identity not in named:
            links[link.id] = link._replace(active=False)
    others = {link.identity: link for link in links.values() if link.id not in paired}
    for identity, link in moved.items():
        former, twin = record.link(link.id), others.get(link.identity)
        if twin and former.identity != link.identity:
            if twin.active:
                doubts[identity] = f"would make two links the same: {twin.id} has this target"
            # Two links may not be the same, so the retired one takes the target that is given up.
            links[twin.id] = twin._replace(target=former.target, media_type=former.media_type)
    laid = [SuppliedLink(moved.get(link.identity, link), members) for link, members in given]
    return Superseded(record._replace(links=tuple(links.values())), laid, doubts)


def _moved(former: Link, link: Link) -> Link:
    return former._replace(target=link.target, media_type=link.media_type or former.media_type)


def _reach(scheme: Scheme | None, record: Record) -> link_matching.Reach:
    ai = record.identifier.ai

    def qualifiers(link: Link) -> frozenset[str]:
        names = PLACEHOLDER.findall(link.target)
        if not (scheme and names):
            return frozenset(names)
        ais = placeholders.ais_by_name(scheme, ai)
        used = frozenset(scheme.codes(ais.get(name, ai))[0] for name in names)
        return used.difference(scheme.codes(ai))

    return qualifiers


def _which(candidates: list[Link]) -> str:
    return (
        f"could stand for any of {len(candidates)} {candidates[0].link_type} links. Give what "
        "tells them apart: the language, context, media type, access role or title"
    )
