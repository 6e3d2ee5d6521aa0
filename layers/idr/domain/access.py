"""Who is calling, and what they may touch."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from idr.domain.identifiers import folding
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.domain.records.history_entry import Author
from idr.domain.records.record import Record
from idr.domain.roles import LEAST_ROLE, Right, includes
from idr.errors import Forbidden, quoted
from idr.gs1 import syntax as gs1


class Caller(NamedTuple):
    """Whoever sent a request, and the limits of their API key or membership."""

    id: str
    name: str
    namespaces: tuple[str, ...] | None = None  # None: everything, schemes and API keys included
    key_prefixes: tuple[str, ...] = ()
    read_only: bool = False
    issued_at: str = ""  # its key prefixes mean what they meant then
    given_role: str = "manager"
    expires_at: str = ""
    membership: str = ""  # the id of the one that a signed-in person acts under

    @property
    def role(self) -> str:
        return "viewer" if self.read_only else "admin" if self.is_root else self.given_role

    @property
    def is_root(self) -> bool:
        """Whether the caller may do everything."""
        return self.namespaces is None

    @property
    def author(self) -> Author:
        """How history names this caller."""
        return {"by": {"id": self.id, "name": self.name}}

    def covers_namespace(self, namespace: str) -> bool:
        """Return True if the caller may use the namespace."""
        return self.namespaces is None or namespace in self.namespaces

    def covers_identifier(self, scheme: Scheme, identifier: Identifier) -> bool:
        """Return True if the identifier is within the caller's namespaces and key prefixes."""
        if not self.covers_namespace(identifier.namespace):
            return False
        if not self.key_prefixes:
            return True
        if part := self._folding(scheme, identifier.ai):
            starts = tuple(folding.folded(part, prefix) or prefix for prefix in self.key_prefixes)
            return folding.folded(part, identifier.key).startswith(starts)
        return all(self._covers(identifier, is_gs1) for is_gs1 in self.standards(scheme))

    def has_todays_prefixes(self, scheme: Scheme) -> bool:
        """Return True if the caller's prefixes cover what the same ones would if given today."""
        today = self._replace(issued_at="")
        return not self.key_prefixes or (
            self.standards(scheme) == today.standards(scheme)
            and all(self._fold(scheme, p.ai) == today._fold(scheme, p.ai) for p in scheme.key_types)
        )

    def _fold(self, scheme: Scheme, ai: str) -> set[str]:
        return set(part.fold) if (part := self._folding(scheme, ai)) else set()

    def standards(self, scheme: Scheme) -> set[bool]:
        """Return `{True}` if the caller's prefixes are GS1 company prefixes, and `{False}` if not.

        They mean what they meant when the API key was issued. If the scheme changed its standard in
        that very moment, the set has both.
        """
        return scheme.was_gs1(self.issued_at) if self.issued_at else {scheme.is_gs1}

    def require_root(self) -> None:
        """Raise `Forbidden` unless the caller may do everything."""
        if not self.is_root:
            raise Forbidden("Only the root key can do this.")

    def may(self, right: Right) -> bool:
        """Return True if the caller's role has this right."""
        return includes(self.role, LEAST_ROLE[right])

    def require(self, right: Right) -> None:
        """Raise `Forbidden` unless the caller's role has this right."""
        if self.may(right):
            return
        if self.read_only and not self.membership:
            raise Forbidden("This key is read-only.")
        raise Forbidden(f"This needs the role {LEAST_ROLE[right]}, and yours is {self.role}.")

    def require_for_change(self, before: Record, after: Record) -> None:
        """Raise `Forbidden` if a write that may also edit does more than the caller's role may."""
        if before.moved_to != after.moved_to or before.moved_from != after.moved_from:
            self.require("move")
        if before.withdrawn != after.withdrawn or (before.exists and before.active != after.active):
            self.require("withdraw")
        if not self.may("delete"):
            retired = {link.id for link in after.links if not link.active}
            if any(link.active and link.id in retired for link in before.links):
                self.require("delete")

    def holds(self, namespaces: Iterable[str], key_prefixes: Sequence[str] = ()) -> bool:
        """Return True if a scope lies wholly within the caller's."""
        is_within = bool(key_prefixes) and all(
            p.startswith(self.key_prefixes) for p in key_prefixes
        )
        return all(map(self.covers_namespace, namespaces)) and (is_within or not self.key_prefixes)

    def require_scope(self, namespaces: Iterable[str], key_prefixes: Sequence[str] = ()) -> None:
        """Raise `Forbidden` unless `holds` does."""
        if not self.holds(namespaces, key_prefixes):
            prefixes = f", starting with {', '.join(self.key_prefixes)}" * bool(self.key_prefixes)
            raise Forbidden(
                f"That reaches past your scope: {', '.join(self.namespaces or ())}{prefixes}."
            )

    def may_change_scheme(self, namespace: str) -> bool:
        """Return True if the caller may configure, and the scheme lies wholly within its scope."""
        return self.may("configure") and self.holds([namespace])

    def require_write(self) -> None:
        """Raise `Forbidden` if the caller may only read."""
        self.require("edit")

    def require_namespace(self, namespace: str) -> None:
        """Raise `Forbidden` unless the caller may use the namespace."""
        if not self.covers_namespace(namespace):
            raise Forbidden(f"This key does not cover the namespace {quoted(namespace)}.")

    def require_whole_namespace(self, namespace: str) -> None:
        """Raise `Forbidden` unless the caller may write, to every identifier of the namespace."""
        self.require_write()
        self.require_namespace(namespace)
        if self.key_prefixes:
            raise Forbidden(f"This key covers only a part of the namespace {quoted(namespace)}.")

    def require_identifier(self, scheme: Scheme, identifier: Identifier) -> None:
        """Raise `Forbidden` unless the caller may use the identifier."""
        self.require_namespace(identifier.namespace)
        if not self.covers_identifier(scheme, identifier):
            raise Forbidden(f"This key covers only the prefixes {', '.join(self.key_prefixes)}.")

    def _folding(self, scheme: Scheme, ai: str) -> ApplicationIdentifier | None:
        """Return the key type as it was when the API key was issued, if it was folded then."""
        edition = scheme.as_of(self.issued_at)
        part = next(filter(None, map(edition.key_type, scheme.codes(ai))), None)
        return part if part and part.fold else None

    def _covers(self, identifier: Identifier, is_gs1: bool) -> bool:
        start = gs1.company_prefix_start(identifier.ai) if is_gs1 else 0
        key = gs1.pad(identifier.ai, identifier.key) if is_gs1 else identifier.key
        return key.startswith(self.key_prefixes, start)


ROOT = Caller("root", "Root key")
# Whoever holds the storage credentials can do anything; history says which way they came in.
COMMAND_LINE = Caller("cli", "Command line")
BUCKET_UPLOAD = Caller("s3", "Upload to the imports bucket")
