"""Saves, lists and removes brands.

A brand is written whole, and then summarised in its scheme. Sending it again finishes that.
"""

from contextlib import suppress
from typing import Literal
from urllib.parse import urlsplit

from idr import clock
from idr.brands.models import NewBrand
from idr.domain import Caller, Document, Scheme, brands, documents
from idr.domain.identifiers import folding
from idr.errors import Conflict, Forbidden, InvalidInput, NotFound, UnknownNamespace, quoted
from idr.registry import Registry
from idr.repositories import brand_hosts, change_log

_LISTED = ("host", "namespace", "keyPrefixes", "name", "colour", "contact")
_IN_PRINT = (
    "Codes that were printed on {host} go on working only while that name leads to this resolver. "
    "Keep its DNS record and its certificate for as long as they last."
)


def put(registry: Registry, caller: Caller, host: str, new: NewBrand) -> tuple[Document, bool]:
    """Create or overwrite a host's brand. Return it with any warnings, and True if it is new."""
    caller.require("configure")
    caller.require_scope([new.namespace], new.key_prefixes)
    scheme = registry.schemes.get(new.namespace)
    if not caller.has_todays_prefixes(scheme):
        raise Forbidden("The scheme's rules have changed since your access was given. Ask again.")
    brand = _checked(registry, scheme, host, new)
    seen: list[Document | None] = []

    def edit(stored: Document | None) -> Document:
        seen.append(old := stored if stored and "removedAt" not in stored else None)
        if stored:  # a removed brand's codes are still in print on its host
            _require_within(caller, stored)
        if old and old["namespace"] != new.namespace:
            raise Conflict(f"{brand['host']} is a brand of {old['namespace']}. Remove that first.")
        return {"formatVersion": documents.FORMAT_VERSION, **brand}

    registry.brands.change(brand["host"], edit)
    summarise(registry, new.namespace, brand["host"])
    try:
        _require_free_prefixes(registry.schemes.get(new.namespace), brand["host"], new)
    except Conflict:  # another brand took one meanwhile
        registry.brands.change(brand["host"], lambda _: seen[0] or _marker(brand))
        summarise(registry, new.namespace, brand["host"])
        raise
    old = seen[0] and _view(seen[0])
    if old != brand:
        change_log.add(
            registry.store, caller, "brand_saved", brand["host"], [new.namespace], new.key_prefixes
        )
    return brand | {"warnings": _warnings(registry, old, brand)}, old is None


def put_back(
    registry: Registry, caller: Caller, scheme: Scheme, exported: NewBrand
) -> Literal["created", "unchanged"]:
    """Store a backup's brand, unless its host has or ever had one."""
    host = _plain(exported.host)
    is_new = host not in registry.brands
    if is_new:
        whole = {
            "formatVersion": documents.FORMAT_VERSION,
            **_checked(registry, scheme, host, exported),
        }
        registry.brands.change(host, lambda stored: stored or whole)
        scope = [scheme.namespace], exported.key_prefixes
        change_log.add(registry.store, caller, "brand_saved", host, *scope)
    summarise(registry, scheme.namespace, host)
    return "created" if is_new else "unchanged"


def _checked(registry: Registry, scheme: Scheme, host: str, new: NewBrand) -> Document:
    """Return a brand's members, or raise if its host or its prefixes cannot be its own."""
    host = _plain(host)
    if not brand_hosts.can_have_a_brand(host) or _plain(new.host or host) != host:
        raise InvalidInput.at(
            "host", "must be a domain name of the brand's, such as id.example.org"
        )
    if host == urlsplit(registry.base).hostname:
        raise InvalidInput.at("host", "is the resolver's own")
    _require_free_prefixes(scheme, host, new)
    return new.model_dump(by_alias=True) | {"host": host}


def _require_free_prefixes(scheme: Scheme, host: str, new: NewBrand) -> None:
    """Raise `Conflict` if another brand has one of the prefixes, in any spelling."""

    def spellings(prefix: str) -> set[str]:
        return {prefix, *(folding.folded(part, prefix) or prefix for part in scheme.key_types)}

    for taken, other in scheme.document.get(brands.SUMMARY, {}).get("prefixes", {}).items():
        for prefix in new.key_prefixes or [""]:
            if other != host and spellings(prefix) & spellings(taken):
                whose = quoted(prefix) if prefix else new.namespace
                raise Conflict(f"{whose} has the brand {other}.")


def summarise(registry: Registry, namespace: str, host: str) -> None:
    """Bring a scheme's summary of one host up to date.

    The brand is read after the scheme is, so the last of any racing writers has the latest.
    """

    def edit(summary: Document) -> Document:
        brand = registry.brands.find(host)
        if brand is None or brand["namespace"] != namespace:
            return brands.summarised(summary, None, host, [])
        return brands.summarised(summary, brand_hosts.shown(brand), host, brand["keyPrefixes"])

    with suppress(UnknownNamespace):
        registry.schemes.change_brands(namespace, edit)


def read(registry: Registry, caller: Caller, host: str) -> Document:
    """Return a brand that lies within the caller's scope."""
    if (brand := registry.brands.find(_plain(host))) is None:
        raise NotFound(f"No brand has the host {quoted(host)}.")
    _require_within(caller, brand)
    return _view(brand)


def listed(registry: Registry, caller: Caller) -> list[Document]:
    """Return the brands within the caller's scope, without their logos and app links."""
    every = filter(None, registry.store.map(registry.brands.find, list(registry.brands.hosts())))
    own = (brand for brand in every if caller.holds([brand["namespace"]], brand["keyPrefixes"]))
    return [{name: brand[name] for name in _LISTED} for brand in own]


def remove(registry: Registry, caller: Caller, host: str) -> list[str]:
    """Remove a brand, and return warnings. Its host goes on answering every code."""
    caller.require("configure")
    brand = read(registry, caller, host)
    host, namespace = brand["host"], brand["namespace"]

    def edit(stored: Document | None) -> Document:
        if stored and "removedAt" not in stored:
            _require_within(caller, stored)
        return _marker(brand)

    # The summary goes first too, so that a request which is cut short can be sent again.
    registry.schemes.change_brands(namespace, lambda s: brands.summarised(s, None, host, []))
    registry.brands.change(host, edit)
    summarise(registry, namespace, host)
    change_log.add(registry.store, caller, "brand_removed", host, [namespace], brand["keyPrefixes"])
    return [_IN_PRINT.format(host=host)]


def _warnings(registry: Registry, old: Document | None, new: Document) -> list[str]:
    host = new["host"]
    if old is None:
        return [
            f"New labels will name {host}. Before any is printed, lead that name to this resolver, "
            f"and check it with idr doctor --url. Codes in print on other hosts go on working. "
            f"First change any link that leads to {host}, or its scans will go round in a loop."
        ]
    starts = tuple(new["keyPrefixes"]) or ("",)
    lost = [
        prefix or "any key"
        for prefix in old["keyPrefixes"] or [""]
        if not prefix.startswith(starts)
    ]
    warnings = []
    if lost:
        warnings.append(
            f"Some codes for {', '.join(lost)} are no longer this brand's, and are sent on to "
            f"{registry.base}. {_IN_PRINT.format(host=host)}"
        )
    if any(old["appLinks"][name] and not file for name, file in new["appLinks"].items()):
        warnings.append(f"Codes in print on {host} will stop opening the brand's app.")
    return warnings


def _marker(brand: Document) -> Document:
    scope = {name: brand[name] for name in ("host", "namespace", "keyPrefixes")}
    return {"formatVersion": documents.FORMAT_VERSION, "removedAt": clock.timestamp(), **scope}


def _require_within(caller: Caller, brand: Document) -> None:
    if not caller.holds([brand["namespace"]], brand["keyPrefixes"]):
        raise Forbidden(f"The brand of {brand['host']} reaches past your scope.")


def _view(stored: Document) -> Document:
    return {name: value for name, value in stored.items() if name != "formatVersion"}


def _plain(host: str) -> str:
    return host.lower().removesuffix(".")
