"""Saves, lists and removes brands.

A brand is written whole, and then summarised in its scheme. Sending it again finishes that.
"""

from contextlib import suppress
from typing import Literal
from urllib.parse import urlsplit

from idr import clock
from idr.brands.models import NewBrand
from idr.domain import Caller, Document, Scheme, brands, documents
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
    brand = _checked(registry, registry.schemes.get(new.namespace), host, new)
    seen: list[Document | None] = []

    def edit(stored: Document | None) -> Document:
        seen.append(old := stored if stored and "removedAt" not in stored else None)
        if old:
            _require_within(caller, old)
        if old and old["namespace"] != new.namespace:
            raise Conflict(f"{brand['host']} is a brand of {old['namespace']}. Remove that first.")
        return {"formatVersion": documents.FORMAT_VERSION, **brand}

    registry.brands.change(brand["host"], edit)
    summarise(registry, new.namespace, brand["host"])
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
    summary = scheme.document.get(brands.SUMMARY, {})
    for prefix in new.key_prefixes or [""]:
        if (other := summary.get("prefixes", {}).get(prefix, host)) != host:
            raise Conflict(f"{quoted(prefix) if prefix else new.namespace} has the brand {other}.")
    return new.model_dump(by_alias=True) | {"host": host}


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
    marker = {"formatVersion": documents.FORMAT_VERSION, "removedAt": clock.timestamp()}

    def edit(stored: Document | None) -> Document:
        if stored and "removedAt" not in stored:
            _require_within(caller, stored)
        return marker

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
            f"and check it with idr doctor --url. Codes in print on {registry.base} go on working."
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


def _require_within(caller: Caller, brand: Document) -> None:
    if not caller.holds([brand["namespace"]], brand["keyPrefixes"]):
        raise Forbidden(f"The brand of {brand['host']} reaches past your scope.")


def _view(stored: Document) -> Document:
    return {name: value for name, value in stored.items() if name != "formatVersion"}


def _plain(host: str) -> str:
    return host.lower().removesuffix(".")
