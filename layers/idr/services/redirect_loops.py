"""Detecting loops: targets on this resolver that would redirect a scan for ever.

A link or a rule that leads straight back to itself is a fault. A loop through other records is only
a warning. The hosts of a scheme's brands are this resolver's too.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple
from urllib.parse import parse_qsl, urlsplit

from idr.domain import Identifier, Link, Record, Scheme, brands, negotiation
from idr.domain.editions.candidates import canonical_identifier
from idr.domain.identifiers.identifier import split_path
from idr.domain.identifiers.scheme import Rule
from idr.domain.links import link_types, targets
from idr.domain.resolution import link_choice, prefix_rules
from idr.domain.resolution.lookup import Moved, ParsedPath
from idr.domain.resolution.moved_redirect import path_after_move
from idr.domain.resolution.preferences import Preferences
from idr.errors import DamagedObject, Fault, Gone, InvalidInput, NotFound
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services.resolving import parse, read

_ANY = "0"  # stands for whatever value a scan brings
_MAX_HOPS = 20  # where browsers give up
_MAX_FOLLOWED = 10  # for one write
_BASE_PATH = re.compile(r"^/api/[^/]+")
_ITSELF = "leads back to this identifier, so a scan would go round for ever"


class Trace(NamedTuple):
    """The URLs of this resolver that a scan passes, and how it ends."""

    hops: list[str]
    is_a_loop: bool = False
    is_answered: bool = False
    last_link: Link | None = None


class _Scan(NamedTuple):
    path: ParsedPath
    link_type: str


def responses_faults(
    registry: Registry, scheme: Scheme, identifier: Identifier, links: list[Link]
) -> Iterator[Fault]:
    """Yield `link_faults` for a registration's links, with fields like `responses.0.targetUrl`."""
    for index, link in enumerate(links):
        for fault in link_faults(registry, scheme, identifier, link):
            yield fault._replace(field=f"responses.{index}.{fault.field}")


def link_faults(
    registry: Registry, scheme: Scheme, identifier: Identifier, link: Link
) -> Iterator[Fault]:
    """Yield a fault if the link leads straight back to itself. No record is read.

    A target that asks for another link type of the same identifier is not a loop.
    """
    if not _may_be_ours(registry, brands.on_main_host(registry.base, scheme, link.target)):
        return
    scan = _parse_scan(
        registry, _only(scheme), _as_scanned(registry, scheme, identifier, link.target)
    )
    if scan is None:
        return
    ours = canonical_identifier(scheme, identifier)
    theirs = canonical_identifier(scheme, scan.path.parsed.identifier)
    # A qualifier that the target takes from the scan is one that the scan had already.
    scanned = {*ours.qualifiers, *(pair for pair in theirs.qualifiers if pair[1] == _ANY)}
    is_same = ours.pairs[0] == theirs.pairs[0] and scanned == set(theirs.qualifiers)
    is_same_type = link_types.of_type([link], scan.link_type, scheme, registry.base)
    if is_same and (is_same_type or not scan.link_type):
        yield Fault("targetUrl", _ITSELF)


def rule_faults(registry: Registry, scheme: Scheme) -> Iterator[Fault]:
    """Yield a fault for each prefix rule that leads back to itself."""
    for index, rule in enumerate(scheme.rules):
        if _is_circular(registry, scheme, rule):
            field = "handledBy" if rule.handled_by else "target"
            yield Fault(f"rules.{index}.{field}", "leads back to this resolver's own rule")


def warnings_for(
    registry: Registry, record: Record, links: list[Link], most: int = _MAX_FOLLOWED
) -> Iterator[str]:
    """Yield a warning for each loop that the record's move or these links lead into.

    Each is followed as a scan would follow it, up to `most` links.
    """
    if record.moved_to and (hops := trace_loop(registry, registry.base + record.identifier.path)):
        yield _loop_warning(record, hops)
    namespace = record.identifier.namespace
    known = registry.schemes.last_read(namespace)
    hosted = ((k, brands.on_main_host(registry.base, known, k.target)) for k in links if k.active)
    ours = [link for link, target in hosted if _may_be_ours(registry, target)]
    scheme = registry.schemes.find(namespace) if ours else None
    if scheme is None or not record.active:
        return
    for link in ours[:most]:
        if hops := trace_loop(
            registry, _as_scanned(registry, scheme, record.identifier, link.target)
        ):
            yield _loop_warning(record, hops)


def trace_loop(registry: Registry, url: str) -> list[str]:
    """Return the URLs that a scan of this one passes if it loops, or else an empty list."""
    trace = follow(registry, url)
    return trace.hops if trace.is_a_loop else []


def follow(registry: Registry, url: str, language: str = "", now: str = "") -> Trace:
    """Follow a scan through this resolver's redirects, until it leaves, fails or loops."""
    hops: list[str] = []
    link = None
    wanted = Preferences(negotiation.parse_ranges(language))
    with suppress(InvalidInput, NotFound, Gone, DamagedObject):
        while scan := _parse_scan(registry, registry.schemes.find, url):
            if url in hops or len(hops) == _MAX_HOPS:
                return Trace([*hops, url], is_a_loop=True)
            hops.append(url)
            url, link = _next_url(registry, scan, wanted, now)
        return Trace(hops, is_answered=True, last_link=link)
    return Trace(hops)


def _loop_warning(record: Record, hops: list[str]) -> str:
    return f"{record.identifier.name} leads into a loop: {' to '.join(hops)}."


def _next_url(
    registry: Registry, scan: _Scan, wanted: Preferences, now: str
) -> tuple[str, Link | None]:
    """Return the URL that a scan is redirected to, or "" for a tie, and the link that has it."""
    lookup = read.read_levels(registry, scan.path, now=now)
    query = f"linkType={scan.link_type}" if scan.link_type else ""
    try:
        link, *tied = link_choice.choose(lookup, scan.link_type, wanted).links
    except Moved as moved:
        path = path_after_move(moved, registry.schemes.find(moved.destination.namespace))
        return targets.with_query(registry.base + path, query), None
    url = link_choice.location(link, "" if "linkType=" in link.target else query)
    return "" if tied else brands.on_main_host(registry.base, lookup.scheme, url), link


def _is_circular(registry: Registry, scheme: Scheme, rule: Rule) -> bool:
    url = brands.on_main_host(registry.base, scheme, rule.handled_by or rule.target)
    if not _may_be_ours(registry, url):
        return False
    if rule.handled_by and _own_path(registry, url) in ("", "/"):
        return True
    key = f"0{rule.company_prefix}0" if rule.company_prefix else rule.prefix + _ANY
    for key_type in scheme.key_types:
        identifier = Identifier(scheme.namespace, key_type.ai, key)
        match = prefix_rules.record_for(scheme._replace(rules=(rule,)), identifier)
        if match and any(link_faults(registry, scheme, identifier, match[1].links[0])):
            return True
    return False


def _as_scanned(registry: Registry, scheme: Scheme, identifier: Identifier, target: str) -> str:
    """Fill a target's placeholders from the identifier, with `_ANY` where it has no value."""
    values = targets.placeholder_values(scheme, identifier)
    url = targets.fill(target, {name: value or _ANY for name, value in values.items()}) or ""
    return brands.on_main_host(registry.base, scheme, url)


def _parse_scan(registry: Registry, schemes: SchemeSource, url: str) -> _Scan | None:
    """Parse a URL as a scan. Return None unless it is ours and asks for a redirect."""
    path = _own_path(registry, url)
    if path is None:
        return None
    link_type = dict(reversed(parse_qsl(urlsplit(url).query))).get("linkType", "")
    try:
        parsed = parse.parse_path(registry, schemes, split_path(_BASE_PATH.sub("", path)))
    except (InvalidInput, NotFound):
        return None
    return None if link_type in ("all", "linkset") else _Scan(parsed, link_type)


def _own_path(registry: Registry, url: str) -> str | None:
    """Return what follows our public URL, by http or https, or None for another site's URL."""
    if not (url and _may_be_ours(registry, url)):
        return None
    ours, theirs = urlsplit(registry.base), urlsplit(targets.to_uri(url))
    hosts = {re.sub(r"^.*@|\.?(:(80|443)?)?$", "", u.netloc.lower()) for u in (ours, theirs)}
    is_ours = len(hosts) == 1 and (theirs.path + "/").startswith(ours.path + "/")
    return theirs.path.removeprefix(ours.path) if is_ours else None


def _may_be_ours(registry: Registry, url: str) -> bool:
    """Return True if the URL mentions our host. This is quick, as an import asks for every row."""
    host = registry.base.partition("://")[2].partition("/")[0].partition(":")[0].lower()
    return bool(host) and host in url.lower()


def _only(scheme: Scheme) -> SchemeSource:
    return lambda namespace: scheme if namespace == scheme.namespace else None
