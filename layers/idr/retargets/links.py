"""Retargets a record's links, successor and recalls, except those that the change would break."""

from collections.abc import Iterator
from typing import NamedTuple

from idr.domain import Link, Record, Scheme, documents
from idr.domain.links import targets
from idr.registry import Registry
from idr.retargets.url_prefixes import Replacement
from idr.services import redirect_loops, registration
from idr.stores import Store, Stored
from idr.stores.deferred import DeferredStore

_LOOP = "it would send a scan round for ever"
_DUPLICATE = "the record has that link already"


class Retargeted(NamedTuple):
    """A record with its new targets, and a message for each link that could not change."""

    record: Record
    changes: list[tuple[str, str]]  # each target, before and after
    refusals: list[str]


class Retargeter:
    """Applies a replacement to records, without storing them.

    It remembers the edited records, so that even a dry run sees a loop through several of them.
    """

    def __init__(self, registry: Registry, replacement: Replacement) -> None:
        self._replacement = replacement
        self._store = _PreviewStore(registry.store)
        self._registry = registry.with_store(self._store)

    def apply(self, scheme: Scheme, record: Record) -> Retargeted:
        """Return the record with each target replaced that safely can be."""
        current = {link.id: link for link in record.links}
        wanted = {
            link.id: link._replace(target=target)
            for link in record.links
            if link.target and (target := self._replacement.apply(link.target))
        }
        changing, reasons = dict(wanted), dict[str, str]()
        # A link that keeps its target may in turn block another, so check until none is blocked.
        while True:
            edited = record._replace(links=tuple((current | changing).values()))
            if not (blocked := dict(self._obstacles(scheme, record, edited, changing))):
                break
            reasons |= blocked
            changing = {i: link for i, link in changing.items() if i not in blocked}
        refusals = [
            f"{current[i].target} cannot become {wanted[i].target}: {reason}"
            for i, reason in reasons.items()
            if current[i].active or reason != _DUPLICATE  # it was retired as a duplicate
        ]
        changes = [(current[i].target, link.target) for i, link in changing.items()]
        for old in dict.fromkeys(url for url, _ in record.other_urls):
            if new := self._replacement.apply(old):
                moved = _with_other_url(edited, old, new)
                self._preview(moved)
                is_a_loop = redirect_loops.trace_loop(self._registry, new)
                if problem := targets.url_problem(new) or (_LOOP if is_a_loop else ""):
                    refusals.append(f"{old} cannot become {new}: {problem}")
                else:
                    edited = moved
                    changes.append((old, new))
        self._preview(edited)
        return Retargeted(edited, changes, refusals)

    def _obstacles(
        self, scheme: Scheme, record: Record, edited: Record, changing: dict[str, Link]
    ) -> Iterator[tuple[str, str]]:
        """Yield the id of each link that cannot change, with the reason."""
        self._preview(edited)
        taken = {link.identity for link in edited.links if link.id not in changing}
        for link in sorted(changing.values(), key=lambda link: not link.active):
            if link.identity in taken:
                yield link.id, _DUPLICATE
            elif problem := _problem(scheme, record, link):
                yield link.id, problem
            elif link.active and self._is_a_loop(scheme, edited, link):
                yield link.id, _LOOP
            taken.add(link.identity)

    def _is_a_loop(self, scheme: Scheme, edited: Record, link: Link) -> bool:
        by_itself = redirect_loops.link_faults(self._registry, scheme, edited.identifier, link)
        return any(by_itself) or any(redirect_loops.warnings_for(self._registry, edited, [link]))

    def _preview(self, record: Record) -> None:
        self._store.edited[record.identifier.object_key] = record


def _with_other_url(record: Record, old: str, new: str) -> Record:
    """Return the record with a URL replaced in its successor and its recalls."""

    def replaced(url: str) -> str:
        return new if url == old else url

    recalls = (
        r._replace(
            target=replaced(r.target),
            targets={tag: replaced(url) for tag, url in r.targets.items()},
        )
        for r in record.recalls
    )
    withdrawn = record.withdrawn
    if withdrawn and withdrawn.get("successor") == old:
        withdrawn = withdrawn | {"successor": new}
    return record._replace(recalls=tuple(recalls), withdrawn=withdrawn)


def _problem(scheme: Scheme, record: Record, link: Link) -> str:
    """Return why the link's new target is invalid, or "" if it is valid.

    A fault that the link had before, such as a link type's former name, is no reason.
    """
    ai = record.identifier.ai
    old = set(registration.link_faults(scheme, ai, record.link(link.id)))
    new = (fault for fault in registration.link_faults(scheme, ai, link) if fault not in old)
    return targets.target_problem(link.target) or next((fault.message for fault in new), "")


class _PreviewStore(DeferredStore):
    """The store as it would be if the `edited` records were written."""

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.edited: dict[str, Record] = {}

    def get(self, key: str) -> Stored | None:
        record = self.edited.get(key)
        return Stored(documents.dump(record.to_document()), "") if record else super().get(key)
