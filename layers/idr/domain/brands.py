"""Brands, as a scan knows them: whose codes are on which host, and what their pages show.

A scheme's document has a summary of its brands, so that a scan reads nothing more for one.
"""

from typing import NamedTuple
from urllib.parse import urlsplit

from idr.domain.documents import Document
from idr.domain.identifiers import folding, url_paths
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.gs1 import syntax as gs1

SUMMARY = "brandSummary"  # it has `hosts`, and by each key prefix the host in `prefixes`


class Brand(NamedTuple):
    """What the pages of a brand show."""

    host: str
    name: str
    colour: str = ""
    contact: Document | None = None
    logo: str = ""  # a hash of it, which is part of its URL

    def root(self, base: str) -> str:
        """Return its own public URL. A name under `.localhost` has the port of the resolver's."""
        if not self.host.endswith(".localhost"):
            return f"https://{self.host}"
        main = urlsplit(base)
        return f"{main.scheme}://{self.host}" + (f":{main.port}" if main.port else "")


def at_host(scheme: Scheme, host: str) -> Brand | None:
    """Return the scheme's brand that has this host, if any."""
    shown = scheme.document[SUMMARY]["hosts"].get(host) if SUMMARY in scheme.document else None
    return Brand(host, *(shown.get(name) for name in Brand._fields[1:])) if shown else None


def of(scheme: Scheme, identifier: Identifier) -> Brand | None:
    """Return an identifier's brand: the one with the longest prefix of its key, if any."""
    if SUMMARY not in scheme.document or identifier.namespace != scheme.namespace:
        return None
    hosts, key = scheme.document[SUMMARY]["prefixes"], identifier.key
    if (part := scheme.part(identifier.ai)) and part.fold:
        hosts = {folding.folded(part, prefix) or prefix: host for prefix, host in hosts.items()}
        key = folding.folded(part, key)
    elif scheme.is_gs1:
        key = gs1.pad(identifier.ai, key)[gs1.company_prefix_start(identifier.ai) :]
    starts = (key[:end] for end in range(len(key), -1, -1))
    return next((at_host(scheme, hosts[start]) for start in starts if start in hosts), None)


def root(base: str, scheme: Scheme | None, identifier: Identifier) -> str:
    """Return what an identifier's URL starts with: its brand's root, or else `base`."""
    brand = of(scheme, identifier) if scheme else None
    return brand.root(base) if brand else base


def permanent_url(base: str, scheme: Scheme, identifier: Identifier) -> str:
    """Return the URL to print, which has the namespace in it."""
    return root(base, scheme, identifier) + url_paths.permanent_path(scheme, identifier)


def listed_url(base: str, scheme: Scheme | None, identifier: Identifier, spelling: str = "") -> str:
    """Return the URL that a listing gives."""
    path = url_paths.listed_path(scheme, identifier, spelling) if scheme else identifier.path
    return root(base, scheme, identifier) + path


def on_main_host(base: str, scheme: Scheme | None, url: str) -> str:
    """Return a URL with `base` in place of the host of any of the scheme's brands."""
    if scheme is None or SUMMARY not in scheme.document:
        return url
    authority, slash, rest = url.partition("://")[2].partition("/")
    host = authority.rpartition("@")[2].partition(":")[0].lower().removesuffix(".")
    return base + slash + rest if at_host(scheme, host) else url


def without_brands(scheme: Scheme) -> Scheme:
    """Return the scheme as if it had no brands."""
    if SUMMARY not in scheme.document:
        return scheme
    return scheme._replace(document={k: v for k, v in scheme.document.items() if k != SUMMARY})


def summarised(summary: Document, brand: Brand | None, host: str, prefixes: list[str]) -> Document:
    """Return a summary with this host's brand in it, or with None without it.

    With no prefixes, the brand has the whole scheme. Another brand keeps a prefix that it has.
    """
    hosts = {name: shown for name, shown in summary.get("hosts", {}).items() if name != host}
    others = {start: name for start, name in summary.get("prefixes", {}).items() if name != host}
    if brand:
        hosts[host] = {name: getattr(brand, name) for name in Brand._fields[1:]}
        others = dict.fromkeys(prefixes or [""], host) | others
    return {"hosts": hosts, "prefixes": others} if hosts else {}
