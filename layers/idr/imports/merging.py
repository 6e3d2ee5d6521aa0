"""Laying a file's rows over a record, by `add` or by `replace`."""

from collections.abc import Callable, Iterator, Sequence

from idr.core import editing, selection
from idr.core.links import Identity, Link
from idr.core.linksets import LINKED_ART_TYPE
from idr.core.records import Record
from idr.core.targets import PLACEHOLDER
from idr.imports.checking import Checked, Given
from idr.models.links import with_members


def apply(record: Record, rows: Sequence[Checked], *, replace: bool, is_partial: bool) -> Record:
    """`is_partial` says that another row for this record was refused."""
    rows = _one_owner(record, rows, replace)
    given = [link for row in rows for link in row.links]
    record = _described(record, rows)
    if not record.links and len(given) == 1:
        return editing.merge(record, [given[0].link])  # by far the commonest case
    if replace and record.links:
        record = _superseded(record, given, is_partial)
    held = {link.identity: link for link in reversed(record.links)}
    laid = []
    for link, members in given:
        earlier = held.get(identity := link.identity)
        held[identity] = with_members(earlier, {"active": True, **members}) if earlier else link
        laid.append(held[identity])
    return editing.merge(record, laid)


def subjects(record: Record) -> list[str]:
    """The Linked Art records that bear this identifier, the first to do so first."""
    return [k.target for k in record.links if k.active and k.media_type == LINKED_ART_TYPE]


def ties(record: Record) -> Iterator[list[Link]]:
    """Groups of links that no request can choose between."""
    alike: dict[object, list[Link]] = {}
    for link in record.links:
        if link.active:
            shape = frozenset(PLACEHOLDER.findall(link.target))
            alike.setdefault((link.variant, shape), []).append(link)
    for links in alike.values():
        if (
            len(links) > 1
            and len(tied := selection.choose(links, selection.Preferences()).links) > 1
        ):
            yield tied


def _one_owner(record: Record, rows: Sequence[Checked], replace: bool) -> Sequence[Checked]:
    """When objects share a key, all keep their links, and the first keeps the record."""
    in_file = [row.subject for row in rows if row.subject]
    if not in_file:
        return rows
    stored = [subject for subject in subjects(record) if not replace or subject in in_file]
    owner = [*stored, *in_file][0]
    return [row if row.subject in ("", owner) else _as_guest(row) for row in rows]


def _as_guest(row: Checked) -> Checked:
    links = [
        Given(link._replace(flags=frozenset()), {**members, "defaultLinkType": False})
        for link, members in row.links
    ]
    return row._replace(links=links, description="", linked_art=None)


def _described(record: Record, rows: Sequence[Checked]) -> Record:
    description, linked_art = record.description, record.linked_art
    active = record.active or not record.exists
    for row in rows:
        description = row.description or description
        linked_art = row.linked_art or linked_art
        active = active if row.active is None else row.active
    if not record.exists and all(row.description is None for row in rows):
        description = next((link.title for row in rows for link, _ in row.links), "")
    return record._replace(
        key_type=record.key_type or record.identifier.ai,
        description=description,
        linked_art=linked_art,
        active=active,
        deleted=False,
    )


def _superseded(record: Record, given: list[Given], is_partial: bool) -> Record:
    """Of the link types in the file, links that it does not give are retargeted or retired."""
    incoming: dict[Identity, Link] = {link.identity: link for link, _ in given}
    types = {link.link_type for link in incoming.values()}
    held = {link.identity for link in record.links}
    fresh = [link for identity, link in incoming.items() if identity not in held]
    old = [
        k for k in record.links if k.active and k.link_type in types and k.identity not in incoming
    ]
    changed = _paired(old, fresh, lambda link: link.variant)
    # The link that a refused row stood for must not be lost for want of that row.
    if not is_partial:
        changed += _paired(old, fresh, lambda link: link.link_type)
        changed += [link._replace(active=False) for link in old]
    links = {link.id: link for link in (*record.links, *changed)}
    return _default_kept(record._replace(links=tuple(links.values())), old)


def _paired(old: list[Link], fresh: list[Link], likeness: Callable[[Link], object]) -> list[Link]:
    """Point old links at new targets, so that they keep their ids. Pairs leave both lists."""
    retargeted = []
    for link in list(fresh):
        if former := next((k for k in old if likeness(k) == likeness(link)), None):
            old.remove(former)
            fresh.remove(link)
            retargeted.append(_retargeted(former, link))
    return retargeted


def _default_kept(record: Record, retired: list[Link]) -> Record:
    """A retired default passes its flag on, so that scans keep to the same link type."""
    for former in (record.link(link.id) for link in retired if "defaultLinkType" in link.flags):
        heirs = [k for k in record.links if k.active and k.link_type == former.link_type]
        if heirs and not former.active:
            return editing.replace(
                record, heirs[0]._replace(flags=heirs[0].flags | {"defaultLinkType"})
            )
    return record


def _retargeted(former: Link, link: Link) -> Link:
    return former._replace(
        target=link.target,
        media_type=link.media_type,
        languages=link.languages,
        contexts=link.contexts,
    )
