"""The URLs and hosts that an operator has set aside, in `_checks/{namespace}/set-aside.json`.

They are neither fetched nor reported. It is for sites that never let a robot in.
"""

import re
from collections.abc import Callable
from typing import NamedTuple, Self
from urllib.parse import urlsplit

from idr.domain import Caller, Document, documents
from idr.domain.identifiers.identifier import key_segment
from idr.domain.links import targets
from idr.errors import InvalidInput, quoted
from idr.link_checks.results import Result
from idr.registry import Registry
from idr.repositories import json_objects
from idr.stores import Store

MAX_ENTRIES = 1000

_HOST = re.compile(r"([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}")


class SetAside(NamedTuple):
    """Targets as they are stored, and hosts, each of which stands for its subdomains too."""

    urls: frozenset[str] = frozenset()
    hosts: frozenset[str] = frozenset()

    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Build it from its stored JSON."""
        return cls(*(frozenset(documents.texts(document, name)) for name in cls._fields))

    def to_document(self) -> Document:
        """Return it as it is stored, and as the API gives it."""
        return {"urls": sorted(self.urls), "hosts": sorted(self.hosts)}

    def covers(self, url: str) -> bool:
        """Return True if a target is not to be fetched."""
        spellings = (url, url.partition("://")[2]) if self.urls else ()
        return not self.urls.isdisjoint(spellings) or self._has_host_of(url)

    def hides(self, url: str, result: Result | None) -> bool:
        """Return True if a target is not to be reported: it is covered, or leads to a host here."""
        return self.covers(url) or bool(result and self._has_host_of(result.final_url))

    def _has_host_of(self, url: str) -> bool:
        names = _host_of(url).split(".") if self.hosts and url else []
        return any(".".join(names[start:]) in self.hosts for start in range(len(names)))


def read(store: Store, namespace: str) -> SetAside:
    """Read what a namespace has set aside."""
    return SetAside.from_document(json_objects.read(store, _key(namespace)) or {})


def add(registry: Registry, caller: Caller, namespace: str, url: str, host: str) -> SetAside:
    """Set a URL or a host aside, and return all that is."""
    return _change(registry, caller, namespace, _entry(url, host), frozenset.union)


def remove(registry: Registry, caller: Caller, namespace: str, url: str, host: str) -> SetAside:
    """Have a URL or a host checked again, and return what is still set aside."""
    return _change(registry, caller, namespace, _entry(url, host), frozenset.difference)


def _change(
    registry: Registry,
    caller: Caller,
    namespace: str,
    entry: SetAside,
    combine: Callable[[frozenset[str], frozenset[str]], frozenset[str]],
) -> SetAside:
    caller.require_whole_namespace(namespace)
    registry.schemes.get(namespace)

    def edit(stored: Document | None) -> Document:
        changed = SetAside(*map(combine, SetAside.from_document(stored or {}), entry))
        if sum(map(len, changed)) > MAX_ENTRIES:
            message = f"is over the limit of {MAX_ENTRIES:,} that may be set aside"
            raise InvalidInput.at("url" if entry.urls else "host", message)
        return changed.to_document()

    return SetAside.from_document(json_objects.change(registry.store, _key(namespace), edit))


def _entry(url: str, host: str) -> SetAside:
    if bool(url) == bool(host):
        raise InvalidInput.at("url", "is required, or else host, but not both")
    if url:
        # Another program may have stored a target without its https://.
        if problem := targets.url_problem(url if "://" in url else f"https://{url}"):
            raise InvalidInput.at("url", problem)
        return SetAside(urls=frozenset([url]))
    name = _host_of(host) if re.fullmatch(r"[^\s/:@?#]{1,253}", host) else ""
    if not _HOST.fullmatch(name):
        raise InvalidInput.at("host", f"{quoted(host)} is not a host, such as shop.example")
    return SetAside(hosts=frozenset([name]))


def _host_of(url: str) -> str:
    try:
        return (urlsplit(targets.to_uri(url)).hostname or "").rstrip(".")
    except ValueError:
        return ""


def _key(namespace: str) -> str:
    return f"_checks/{key_segment(namespace)}/set-aside.json"
