"""Which of a record's links is the default, and how it stays so when the record is edited.

The rule is that the default moves only when asked to, and stays within its link type if it can.

* The *flagged link* has the `defaultLinkType` flag. With no flag, it is the first active link.
* If that link is retired, or a scan cannot use it, the most similar link is its *fallback*. The
  flag stays where it is, so the link is the default again when it returns.
* If that link is removed, its fallback becomes the default for good.
* A flagged link with dates, such as a campaign's, overrides all this while it is valid. It never
  hides a default that is a recall link.

A scan calls `with_effective_default`, `pick` and then `variants`. A write calls `preserve_default`.
"""

from collections.abc import Sequence
from itertools import chain

from idr.domain.links import validity
from idr.domain.links.link import Link
from idr.domain.records.record import Record

FLAG = "defaultLinkType"


def flagged_link(links: Sequence[Link]) -> Link | None:
    """Return the link that the default belongs to, even if it is retired.

    Of several with the flag, an undated one beats a dated one, then an active one beats a retired
    one, then the last wins. With no flag, it is the first active link.
    """
    flagged = [link for link in reversed(links) if FLAG in link.flags]
    undated = [link for link in flagged if not validity.is_dated(link)]
    served = [link for link in links if _is_served(link)]
    others = [link for link in served if FLAG not in link.flags]
    if flagged:  # what follows a dated default must be for the public, if any link is
        others.sort(key=lambda link: bool(link.access_roles))
    # Outside its dates, a dated link counts only if it has a fallback of its own type.
    with_fallback = (k for k in flagged if any(k.link_type == other.link_type for other in others))
    return next(chain(filter(_is_served, undated), undated, with_fallback, others, served), None)


def fallback(flagged: Link | None, usable: Sequence[Link]) -> Link | None:
    """Return `flagged` if it is usable, or else the usable link that is most like it.

    A link that the same access roles may see comes first, then one of its type, then of its
    language.
    """
    if flagged is None:
        return next(iter(usable), None)

    def distance(link: Link) -> tuple[bool, ...]:
        is_same_type = link.link_type == flagged.link_type
        is_for_others = bool(link.roles) and not flagged.roles & link.roles
        is_alike = is_same_type and link.language_set == flagged.language_set
        return link.id != flagged.id, is_for_others, not is_same_type, not is_alike

    return min(usable, key=distance, default=None)


def current(links: Sequence[Link], now: str = "") -> Link | None:
    """Return a record's default link, before any scan narrows the choice.

    Links' dates count only if `now` is given.
    """
    served = [link for link in links if _is_served(link) and validity.is_valid(link, now)]
    return (_overriding(links, served) if now else None) or fallback(flagged_link(links), served)


def with_effective_default(stored: Sequence[Link], usable: list[Link]) -> list[Link]:
    """Return `usable`, flagged so that `pick` finds the default for this scan.

    `stored` is all of the record's links. If the flagged one is not usable, its fallback gets the
    flag. Nothing is stored.
    """
    if len(usable) < 2:
        return usable
    if overriding := _overriding(stored, usable):
        unflagged = [without_flag(link) for link in usable]
        return _with_only_flag(unflagged, overriding)
    if len(usable) == len(stored):
        return usable
    flagged = flagged_link(stored)
    best = fallback(flagged, usable)
    is_picked = flagged and best and best.id == flagged.id and best is pick(usable)
    return usable if is_picked else _with_flag(usable, best)


def variants(stored: Sequence[Link], usable: Sequence[Link], default: Link) -> list[Link]:
    """Return the links that a plain scan chooses among: usually those of the default's type.

    A dated default with no language is for everyone, so only other dated links compete with it.
    """
    alike = [link for link in usable if link.link_type == default.link_type]
    if default.languages or not validity.is_dated(default):
        return alike
    flagged = {link.id for link in stored if FLAG in link.flags}
    if default.id not in flagged:
        return alike  # it is only a fallback
    rivals = [] if is_recall(default) else [k for k in usable if k.languages and k.id in flagged]
    return [k for k in usable if validity.is_dated(k) and (k in alike or k in rivals)]


def is_recall(link: Link | None) -> bool:
    """Return True if the link is of the type `gs1:recallStatus`, under whatever prefix."""
    return link is not None and link.link_type.rpartition(":")[2] == "recallStatus"


def preserve_default(old: Record, new: Record, now: str = "") -> Record:
    """Return `new` with its default where `old` had it, unless the edit set or cleared the flag.

    Otherwise removing or reordering links could send printed codes to another kind of page.
    """
    if not old.links or len(new.links) < 2:
        return new
    new = _override_dated_defaults(old, new, now) if now else new
    flagged = flagged_link(old.links)
    if flagged is None or _was_default_changed(old, new, flagged):
        return new
    if (
        flagged.access_roles
        and FLAG not in flagged.flags
        and any(map(_is_dated_default, new.links))
    ):
        return new  # nobody chose it, and `flagged_link` prefers a public one
    kept = next((link for link in new.links if link.id == flagged.id), None)
    default = _successor(kept or flagged, current(old.links), list(filter(_is_served, new.links)))
    return new if default is None else set_default(new, default, previous=kept)


def set_default(record: Record, link: Link, previous: Link | None = None) -> Record:
    """Return the record with `link` as its default, changing as few flags as possible.

    It tries no change, then a flag on `previous` (the retired default, whose fallback `link` may
    be), and then a flag on `link` itself.
    """
    with_own_flag = _with_only_flag(record.links, link)
    options = (record.links, _with_flag(record.links, previous), with_own_flag)
    working = (links for links in options if (default := current(links)) and default.id == link.id)
    return record._replace(links=tuple(next(working, with_own_flag)))


def _overriding(stored: Sequence[Link], usable: Sequence[Link]) -> Link | None:
    """Return the link that is the default while a dated default is usable, or None if none is.

    A recall link comes first, then a link that has no language, and then the last.
    """
    dated = [link for link in usable if _is_dated_default(link)][::-1]
    if dated and (usual := fallback(flagged_link(stored), usable)) and is_recall(usual):
        dated.append(usual)
    return min(dated, key=lambda link: (not is_recall(link), bool(link.languages)), default=None)


def _override_dated_defaults(old: Record, new: Record, now: str) -> Record:
    """Unflag the dated defaults that are valid now, if the edit has flagged an undated link.

    Whoever chooses a new default during a campaign does not expect to wait for its end.
    """
    was_flagged = {link.id for link in old.links if FLAG in link.flags}
    flagged = [link for link in new.links if FLAG in link.flags and link.active]
    if all(link.id in was_flagged or validity.is_dated(link) for link in flagged):
        return new
    running = {k.id for k in flagged if validity.is_dated(k) and validity.is_valid(k, now)}
    links = (without_flag(k) if k.id in running & was_flagged else k for k in new.links)
    return new._replace(links=tuple(links))


def _successor(flagged: Link, default: Link | None, served: list[Link]) -> Link | None:
    """Return the link that should be the default after an edit.

    It is the flagged link's fallback. With no link of that type left, it is the fallback of
    `default`, the link that scans were getting, so that they keep to that type.
    """
    best = fallback(flagged, served)
    is_same_type = best and best.link_type == flagged.link_type
    return best if is_same_type else fallback(default or flagged, served)


def _was_default_changed(old: Record, new: Record, flagged: Link) -> bool:
    """Return True if the edit flagged another undated link, or unflagged the active default."""
    was_flagged = {link.id for link in old.links if _is_permanent_default(link)}
    for link in new.links:
        if _is_permanent_default(link) and link.id not in was_flagged:
            return True
        if link.id == flagged.id and link.active and FLAG in flagged.flags - link.flags:
            return True
    return False


def _is_permanent_default(link: Link) -> bool:
    return FLAG in link.flags and link.active and not validity.is_dated(link)


def _is_dated_default(link: Link) -> bool:
    return FLAG in link.flags and validity.is_dated(link)


def _with_flag(links: Sequence[Link], chosen: Link | None) -> list[Link]:
    return [link._replace(flags=link.flags | {FLAG}) if link is chosen else link for link in links]


def without_flag(link: Link) -> Link:
    return link._replace(flags=link.flags - {FLAG})


def _with_only_flag(links: Sequence[Link], chosen: Link) -> list[Link]:
    """Flag `chosen`, and unflag the links that would compete with it.

    A retired link keeps its flag for when it returns. So does a dated one, unless `chosen` is dated
    too.
    """

    def competes(link: Link) -> bool:
        return link.active and validity.is_dated(link) <= validity.is_dated(chosen)

    rest = [without_flag(link) if competes(link) else link for link in links]
    return _with_flag(rest, next(link for link in rest if link.id == chosen.id))


def _is_served(link: Link) -> bool:
    return link.active and bool(link.target)


def pick(links: Sequence[Link]) -> Link | None:
    """Return the default among a level's usable links: the last flagged one, or else the first."""
    flagged = next((link for link in reversed(links) if FLAG in link.flags), None)
    return flagged or next(iter(links), None)
