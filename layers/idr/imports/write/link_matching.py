"""Working out which stored link each of a file's links means, when its target may be new.

Links pair by all that tells them apart. What a file leaves out matches anything, so long as that
leaves one candidate: a guess could hand a default flag or a role to the wrong audience.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from idr.domain import Document, Link
from idr.domain.links import validity
from idr.imports.rows import Source
from idr.imports.write.validation import SuppliedLink, ValidRow

T = TypeVar("T")
Needs = Callable[[Link], object]  # gives the qualifiers that a link's template needs
Fit = Callable[[SuppliedLink, Link], bool]  # whether a file's link may mean a stored one

# What tells links of one type apart, by the member that states it.
_TRAITS: dict[str, Callable[[Link], object]] = {
    "hreflang": lambda link: link.language_set,
    "context": lambda link: link.context_set,
    "accessRole": lambda link: link.roles,
    "validFrom": lambda link: validity.period(link)[0],
    "validUntil": lambda link: validity.period(link)[1],
}
_TIE_BREAKERS = ("title", "defaultLinkType", "encryptionMethod", "public", "method", "rel")


class LinkMatcher:
    """Pairs a file's links with a record's active ones: by target, by a tie-breaker, then in order.

    `pairs` has the stored link for each that paired, and `ambiguous` the candidates for each that
    could mean several. Both are by position in `given`. The rest of `given` are new links.
    """

    def __init__(
        self, stored: Sequence[Link], given: Sequence[SuppliedLink], needs: Needs, *, replace: bool
    ) -> None:
        self.pairs: dict[int, Link] = {}
        self.ambiguous: dict[int, list[Link]] = {}
        self._free = {link.id: link for link in stored if link.active}
        self._unpaired = dict(enumerate(given))
        self._needs = needs
        self._replace = replace

        self._pair_by_target()
        # A link that is not yet live takes no live link's place.
        self._unpaired = {n: g for n, g in self._unpaired.items() if g.link.active}
        for member in _TIE_BREAKERS:
            self._pair_by(member)
        self._pair_in_order(self._is_alike)
        self._pair_in_order(self._fits)

    def _pair_by_target(self) -> None:
        by_target: dict[str, list[Link]] = {}
        for link in self._free.values():
            by_target.setdefault(link.target, []).append(link)
        for fit in (self._is_alike, self._fits):
            for number, given in list(self._unpaired.items()):
                free = (k for k in by_target.get(given.link.target, ()) if k.id in self._free)
                if same := next((k for k in free if fit(given, k)), None):
                    self._pair(number, same)

    def _pair_by(self, member: str) -> None:
        """Pair where a member has the same value in just one link on each side."""
        for numbers, candidates in self._groups(self._fits):
            stored = _by_value(member, ((link, link) for link in candidates))
            stating = (n for n in numbers if self._unpaired[n].members.get(member))
            sent = _by_value(member, ((self._unpaired[n].link, n) for n in stating))
            for value, (number, *others) in sent.items():
                if not others and len(stored.get(value, ())) == 1:
                    self._pair(number, stored[value][0])

    def _pair_in_order(self, fit: Fit) -> None:
        """Pair the links that nothing tells apart, first with first, or mark them as ambiguous."""
        for numbers, candidates in self._groups(fit):
            if self._is_ambiguous(numbers, candidates):
                fitting = self._candidates(self._unpaired[numbers[0]], self._fits)
                self.ambiguous |= dict.fromkeys(numbers, fitting)
                for number in numbers:
                    del self._unpaired[number]
            elif len(set(map(self._traits, candidates))) == 1:
                for number, link in zip(numbers, candidates, strict=False):
                    self._pair(number, link)

    def _is_ambiguous(self, numbers: list[int], candidates: list[Link]) -> bool:
        given = self._unpaired[numbers[0]]
        if len(numbers) > len(candidates):
            # The extra rows may be meant for links that the file cannot tell from these.
            candidates = self._candidates(given, self._fits)
        if len(set(map(self._traits, candidates))) > 1:
            return not self._replace or any(link.roles != given.link.roles for link in candidates)
        return not self._replace and len(candidates) > len(numbers)

    def _groups(self, fit: Fit) -> Iterable[tuple[list[int], list[Link]]]:
        """Yield each group of unpaired links that state the same, with the free links that fit."""
        groups: dict[object, list[int]] = {}
        for number, given in self._unpaired.items():
            stated = tuple(member in given.members for member in _TRAITS)
            groups.setdefault((self._traits(given.link), stated), []).append(number)
        for numbers in groups.values():
            if candidates := self._candidates(self._unpaired[numbers[0]], fit):
                yield numbers, candidates

    def _candidates(self, given: SuppliedLink, fit: Fit) -> list[Link]:
        return [link for link in self._free.values() if fit(given, link)]

    def _pair(self, number: int, link: Link) -> None:
        self.pairs[number] = self._free.pop(link.id)
        del self._unpaired[number]

    def _traits(self, link: Link) -> tuple[object, ...]:
        return (link.variant, link.roles, validity.period(link), self._needs(link))

    def _is_alike(self, given: SuppliedLink, link: Link) -> bool:
        return self._traits(given.link) == self._traits(link)

    def _fits(self, given: SuppliedLink, link: Link) -> bool:
        return fits(given, link) and self._needs(given.link) == self._needs(link)


def with_empty_cells(row: ValidRow, source: Source) -> ValidRow:
    """Return the row with each empty cell as a statement: its link has no language, role or so on.

    A column that the file lacks states nothing, and so matches any stored link.
    """
    blank: Document = {member: [] for member in _TRAITS if member in source.columns}
    return row._replace(links=[SuppliedLink(link, blank | members) for link, members in row.links])


def fits(given: SuppliedLink, link: Link) -> bool:
    """Return True if all that the file says of a link, but its target, is true of a stored one."""
    new = given.link
    return (
        new.link_type == link.link_type
        and not (new.media_type and link.media_type and new.media_essence != link.media_essence)
        and all(trait(new) == trait(link) for m, trait in _TRAITS.items() if m in given.members)
    )


def _by_value(member: str, items: Iterable[tuple[Link, T]]) -> dict[str, list[T]]:
    groups: dict[str, list[T]] = {}
    for link, item in items:
        groups.setdefault(repr(link.to_document().get(member)), []).append(item)
    return groups
