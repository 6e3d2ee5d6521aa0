"""Which stored link each of a file's links stands for, when its target is new.

Links pair by all that tells them apart. What a file leaves out matches anything, so long as that
leaves one candidate: a guess could hand a default flag or a role to the wrong audience.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from idr.domain.documents import Document
from idr.domain.links import validity
from idr.domain.links.link import Link
from idr.imports.rows import Source
from idr.imports.write.validation import SuppliedLink, ValidRow

T = TypeVar("T")
Reach = Callable[[Link], object]  # the qualifiers that a link's template needs
Fit = Callable[[SuppliedLink, Link], bool]

# By the member that states it.
_TRAITS: dict[str, Callable[[Link], object]] = {
    "hreflang": lambda link: link.language_set,
    "context": lambda link: link.context_set,
    "accessRole": lambda link: link.roles,
    "validFrom": lambda link: validity.period(link)[0],
    "validUntil": lambda link: validity.period(link)[1],
}
_TIE_BREAKERS = ("title", "defaultLinkType", "encryptionMethod", "public", "method", "rel")


class Pairing:
    """`pairs` and `doubts` are by position in `given`. The rest of `given` are new links."""

    def __init__(
        self, stored: Sequence[Link], given: Sequence[SuppliedLink], reach: Reach, *, replace: bool
    ) -> None:
        self.pairs: dict[int, Link] = {}
        self.doubts: dict[int, list[Link]] = {}
        self._free = {link.id: link for link in stored if link.active}
        self._waiting = dict(enumerate(given))
        self._reach = reach
        self._replace = replace

        self._pair_by_target()
        # A link that is not yet live takes no live link's place.
        self._waiting = {n: g for n, g in self._waiting.items() if g.link.active}
        for member in _TIE_BREAKERS:
            self._pair_by(member)
        self._pair_in_order(self._is_alike)
        self._pair_in_order(self._fits)

    def _pair_by_target(self) -> None:
        by_target: dict[str, list[Link]] = {}
        for link in self._free.values():
            by_target.setdefault(link.target, []).append(link)
        for fit in (self._is_alike, self._fits):
            for number, given in list(self._waiting.items()):
                found = (k for k in by_target.get(given.link.target, ()) if k.id in self._free)
                if same := next((k for k in found if fit(given, k)), None):
                    self._pair(number, same)

    def _pair_by(self, member: str) -> None:
        """Pair where a member has the same value in just one link on each side."""
        for numbers, candidates in self._groups(self._fits):
            held = _by_value(member, ((link, link) for link in candidates))
            stating = (n for n in numbers if self._waiting[n].members.get(member))
            sent = _by_value(member, ((self._waiting[n].link, n) for n in stating))
            for value, (number, *rivals) in sent.items():
                if not rivals and len(held.get(value, ())) == 1:
                    self._pair(number, held[value][0])

    def _pair_in_order(self, fit: Fit) -> None:
        for numbers, candidates in self._groups(fit):
            if self._is_in_doubt(numbers, candidates):
                fitting = self._candidates(self._waiting[numbers[0]], self._fits)
                self.doubts |= dict.fromkeys(numbers, fitting)
                self._waiting = {n: g for n, g in self._waiting.items() if n not in self.doubts}
            elif len(set(map(self._traits, candidates))) == 1:
                for number, link in zip(numbers, candidates, strict=False):
                    self._pair(number, link)

    def _is_in_doubt(self, numbers: list[int], candidates: list[Link]) -> bool:
        given = self._waiting[numbers[0]]
        if len(numbers) > len(candidates):
            # The rows that are over may be meant for links that the file cannot tell from these.
            candidates = self._candidates(given, self._fits)
        if len(set(map(self._traits, candidates))) > 1:
            return not self._replace or any(link.roles != given.link.roles for link in candidates)
        return not self._replace and len(candidates) > len(numbers)

    def _groups(self, fit: Fit) -> Iterable[tuple[list[int], list[Link]]]:
        """Waiting links that say the same of themselves, with the free links that fit them."""
        groups: dict[object, list[int]] = {}
        for number, given in self._waiting.items():
            stated = tuple(member in given.members for member in _TRAITS)
            groups.setdefault((self._traits(given.link), stated), []).append(number)
        for numbers in groups.values():
            if candidates := self._candidates(self._waiting[numbers[0]], fit):
                yield numbers, candidates

    def _candidates(self, given: SuppliedLink, fit: Fit) -> list[Link]:
        return [link for link in self._free.values() if fit(given, link)]

    def _pair(self, number: int, link: Link) -> None:
        self.pairs[number] = self._free.pop(link.id)
        del self._waiting[number]

    def _traits(self, link: Link) -> tuple[object, ...]:
        return (link.variant, link.roles, validity.period(link), self._reach(link))

    def _is_alike(self, given: SuppliedLink, link: Link) -> bool:
        return self._traits(given.link) == self._traits(link)

    def _fits(self, given: SuppliedLink, link: Link) -> bool:
        return fits(given, link) and self._reach(given.link) == self._reach(link)


def with_blanks(row: ValidRow, source: Source) -> ValidRow:
    """An empty cell says that a link has no language, role and so on. No column says nothing."""
    blank: Document = {member: [] for member in _TRAITS if member in source.columns}
    return row._replace(links=[SuppliedLink(link, blank | members) for link, members in row.links])


def fits(given: SuppliedLink, link: Link) -> bool:
    """Whether all that the file says of a link is true of a stored one, but for its target."""
    new = given.link
    return (
        new.link_type == link.link_type
        and not (new.media_type and link.media_type and new.media_essence != link.media_essence)
        and all(trait(new) == trait(link) for m, trait in _TRAITS.items() if m in given.members)
    )


def _by_value(member: str, items: Iterable[tuple[Link, T]]) -> dict[str, list[T]]:
    found: dict[str, list[T]] = {}
    for link, item in items:
        found.setdefault(repr(link.to_document().get(member)), []).append(item)
    return found
