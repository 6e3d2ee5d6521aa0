"""Registering links on an identifier."""

from collections.abc import Iterator
from typing import NamedTuple

from idr.domain import Caller, Document, Identifier, Link, Record, Scheme, brands
from idr.domain.identifiers import parsing
from idr.domain.identifiers.identifier import parse_qualifier_path
from idr.domain.links import link_types, targets, validity
from idr.domain.records import default_link, editing
from idr.errors import Fault, InvalidInput, quoted, raise_if_any
from idr.models.links import Registration
from idr.registry import Registry
from idr.services import look_alikes, record_refs, redirect_loops, scopes

_REUSED = "{} had a record that was deleted. Any code that was printed for that now leads here."


class Registered(NamedTuple):
    """The result of a registration: its record, its links as stored, and the URL to print."""

    record: Record
    links: list[Link]
    warnings: list[str]
    url: str


def submit(
    registry: Registry,
    caller: Caller,
    registration: Registration,
    if_match: str | None = None,
    if_none_match: str | None = None,
) -> Registered:
    """Check a registration, and merge its links into their record.

    The links come back with their ids, in the order sent. With `if_none_match="*"`, it is refused
    if the identifier has or ever had a record.
    """
    caller.require_write()
    caller.require_namespace(registration.namespace)
    scheme = registry.schemes.get(registration.namespace)
    identifier, links = check(scheme, registration, registry)
    scopes.require(registry, caller, scheme, identifier, registration.identification_key)
    raise_if_any(redirect_loops.responses_faults(registry, scheme, identifier, links))

    was_deleted = False

    def merge(record: Record) -> Record:
        nonlocal was_deleted
        was_deleted = record.deleted
        record_refs.check_version(record, if_match)
        record_refs.check_is_new(record, if_none_match)
        key_type, description = registration.identification_key_type, registration.item_description
        is_stated = "active" in registration.model_fields_set or not record.exists
        active = registration.active if is_stated else record.active
        before = record
        record = editing.with_key_spelling(scheme, record, registration.identification_key)
        record = editing.describe(record, key_type, description or "", active=active)
        record = record._replace(linked_art=linked_art_of(registration) or record.linked_art)
        merged = editing.merge(record, _keep_default(record, registration, links))
        caller.require_for_change(before, merged)
        return merged

    record = registry.records.update(scheme, identifier, merge, caller.author).record
    stored, alike = as_stored(record, links), look_alikes.warnings(registry, caller, scheme, record)
    url = brands.permanent_url(registry.base, scheme, identifier._replace(key=record.key))
    reused = [_REUSED.format(identifier.name)] * was_deleted
    return Registered(record, stored, [*reused, *alike, *warnings(registry, record, stored)], url)


def warnings(registry: Registry, record: Record, links: list[Link]) -> list[str]:
    """Return warnings that scans will not reach these links, or will go round in a loop."""
    texts = list(redirect_loops.warnings_for(registry, record, links))
    if record.withdrawn:
        texts.append("The record is withdrawn, so a plain scan gets 410 until it is reinstated.")
    if not record.active:
        texts.append('The record is inactive, so scans pass over it. Post it with "active": true.')
    return texts


def check(
    scheme: Scheme, registration: Registration, registry: Registry | None = None
) -> tuple[Identifier, list[Link]]:
    """Check a registration against its scheme, and report every fault at once.

    With the registry, an identifier that has a record need not pass today's scheme.
    """
    name, key = registration.identification_key_type, registration.identification_key
    named = (edition.key_type(name) for edition in (scheme, *scheme.former))
    ai = (next(filter(None, named), None) or parsing.find_key_type(scheme, name)).ai
    links = [with_compact_type(new.to_link()) for new in registration.responses]
    try:
        qualifiers = parse_qualifier_path(registration.qualifier_path or "/")
        if registry:
            locations = record_refs.write_locations(scheme, name, key, qualifiers)
            identifier = record_refs.choose_location(registry, locations)
        else:
            identifier = parsing.parse_new(scheme, name, key, qualifiers)
    except InvalidInput as error:
        raise InvalidInput([*error.faults, *responses_faults(scheme, ai, links)]) from None
    faults = responses_faults(scheme, identifier.ai, links)
    raise_if_any([*faults, *content_faults(registration, identifier)])
    return identifier, links


def with_compact_type(link: Link) -> Link:
    """Return the link with its type in the short form, such as `gs1:pip` for the full URI."""
    link_type = link_types.compact(link.link_type)
    return link if link_type == link.link_type else link._replace(link_type=link_type)


def responses_faults(scheme: Scheme, ai: str, links: list[Link]) -> Iterator[Fault]:
    """Yield the faults of a registration's links, with fields such as `responses.0.linkType`."""
    for index, link in enumerate(links):
        for fault in link_faults(scheme, ai, link):
            yield fault._replace(field=f"responses.{index}.{fault.field}")


def link_faults(scheme: Scheme, ai: str, link: Link) -> Iterator[Fault]:
    """Yield the faults in a link's type, target and dates. `ai` is its record's key type."""
    if problem := link_types.problem(scheme, link.link_type):
        yield Fault("linkType", problem, "link-type")
    if problem := targets.uri_scheme_problem(scheme, link.target):
        yield Fault("targetUrl", problem)
    if problem := validity.problem(link):
        yield Fault("validUntil", problem)
    yield from template_faults(scheme, ai, link)


def template_faults(scheme: Scheme, ai: str, link: Link) -> Iterator[Fault]:
    """Yield a fault if the target's placeholders are not valid for the key type `ai`."""
    if "{" in link.target:
        key_types = list(filter(None, [scheme.part(ai)]))
        if problem := targets.template_problem(link.target, scheme, key_types):
            yield Fault("targetUrl", problem)


def content_faults(registration: Registration, identifier: Identifier) -> Iterator[Fault]:
    """Yield a fault if the registration's Linked Art Identifier has another key as its content."""
    given = registration.linked_art
    if given and given.content not in (identifier.key, registration.identification_key):
        yield Fault("linkedArt.content", f"must be the key, {quoted(identifier.key)}")


def linked_art_of(registration: Registration) -> Document | None:
    """Return the registration's Linked Art Identifier as it is stored, if it has one."""
    return registration.linked_art.to_document() if registration.linked_art else None


def as_stored(record: Record, links: list[Link]) -> list[Link]:
    """Return the record's own copy of each link, which has its id and its dates."""
    stored = {link.identity: link for link in reversed(record.links)}
    return [stored[link.identity] for link in links]


def _keep_default(record: Record, registration: Registration, links: list[Link]) -> list[Link]:
    """Keep the default flag on a link that is posted again with no `defaultLinkType` member."""
    default = default_link.flagged_link(record.links)
    if default is None or any(default_link.FLAG in link.flags for link in links):
        return links
    return [
        link._replace(flags=link.flags | (default.flags & {default_link.FLAG}))
        if link.identity == default.identity and "default_link_type" not in new.model_fields_set
        else link
        for new, link in zip(registration.responses, links, strict=True)
    ]
