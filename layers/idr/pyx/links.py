"""Pyx's routes under /resolver, with its rules for repeated links and default flags."""

from idr.domain import Document, Identifier, Link, Record, Scheme
from idr.domain.identifiers.identifier import parse_qualifier_path
from idr.domain.links.link import DEFAULT_FLAGS, Identity
from idr.domain.records import default_link, editing, history
from idr.errors import (
    Conflict,
    Fault,
    InvalidInput,
    NotFound,
    UnknownNamespace,
    quoted,
    raise_if_any,
)
from idr.models.links import with_members
from idr.pyx import dialects, errors
from idr.pyx.call import Call
from idr.pyx.versions import Version
from idr.services import links, record_refs, redirect_loops, registration, scopes

_REF_PARAMETERS = ("namespace", "identificationKeyType", "identificationKey")


def register(call: Call) -> Document:
    """Add links to an identifier's record, and create the record if need be."""
    version, body = call.version, dialects.validate_registration(call.version, call.body)
    call.caller.require_namespace(body["namespace"])
    scheme = call.registry.schemes.get(body["namespace"])
    identifier = _identifier(call, scheme, body)
    scopes.require(call.registry, call.caller, scheme, identifier, body["identificationKey"])
    dialects.check_locales(body["responses"])
    members = [dialects.stored_members(sent, None) for sent in body["responses"]]
    incoming = [with_members(None, given) for given in members]

    def merge(record: Record) -> Record:
        record_refs.check_version(record, call.if_match)
        record_refs.check_is_new(record, call.request.header("if-none-match"))
        if version.manages_links:
            _refuse_repeats(record, incoming)
        for link in incoming:
            raise_if_any(dialects.link_type_faults(version, scheme, link.link_type))
        for link in incoming:
            raise_if_any(registration.template_faults(scheme, identifier.ai, link))
            raise_if_any(redirect_loops.link_faults(call.registry, scheme, identifier, link))
        # A repeat is applied to the stored link, which keeps what this dialect cannot say.
        existing = {link.identity: link for link in record.links}
        pairs = zip(incoming, members, strict=True)
        updated = [with_members(existing.get(link.identity), given) for link, given in pairs]
        key_type = body["identificationKeyType"]
        record = editing.with_key_spelling(scheme, record, body["identificationKey"])
        described = editing.describe(record, key_type, body["description"], active=body["active"])
        merged = editing.merge(described, updated, version.dialect.flag_scopes)
        call.caller.require_for_change(record, merged)
        return _reassign_flags(version, merged, updated, default_link.flagged_link(record.links))

    record = call.registry.records.update(scheme, identifier, merge, call.caller.author).record
    stored = registration.as_stored(record, incoming)
    return {
        "message": "The links are registered.",
        "resolverUri": call.registry.base + version.base_path + identifier.path,
        "responses": [dialects.view(version, link) for link in stored],
    }


def list_links(call: Call) -> list[Document]:
    """Return those of a record's links that pass the query's filters."""
    given = call.request.parameter
    raise_if_any(Fault(name, "is required") for name in _REF_PARAMETERS if not given(name))
    namespace, key_type, key = map(given, _REF_PARAMETERS)
    ref = record_refs.RecordRef(namespace, key_type, key, given("qualifierPath") or "/")
    try:
        _, record = record_refs.live_record(call.registry, call.caller, ref)
    except UnknownNamespace as error:
        raise errors.general(404, error) from None
    except InvalidInput as error:
        raise errors.general(400 if error.faults[0].code == "key-type" else 404, error) from None
    call.set_etag(record_refs.etag(record))
    names = ("linkType", "mimeType", call.version.dialect.language)
    filters = {name: given(name) for name in names}
    return [dialects.view(call.version, link) for link in links.matching(record, filters)]


def read(call: Call) -> Document:
    """Return one link."""
    record, link = links.read(call.registry, call.caller, call.link_id)
    call.set_etag(record_refs.etag(record))
    return dialects.view(call.version, link)


def update(call: Call) -> Document:
    """Change some members of a link."""
    members = dialects.known_members(call.version, call.body)
    if not members:
        raise errors.general(400, "Give at least one member of a link.")
    try:
        _validate(call.version, members)
    except InvalidInput:
        # What a GET showed may be put back, even if this dialect could not have written it.
        _validate(call.version, _changed_members(call, members))
    record = _change_link(call, members)
    call.set_etag(record_refs.etag(record))
    link = record.link(call.link_id)
    return {"message": "The link is updated.", **dialects.view(call.version, link)}


def delete(call: Call) -> Document:
    """Retire a link, or with `hard=true` remove it."""
    if call.request.parameter("hard") not in ("true", "1"):
        _change_link(call, {"active": False})
        return {"message": "The link is deactivated."}

    def remove(_: Scheme, record: Record) -> Record:
        removed = record.link(call.link_id)
        old_default = default_link.flagged_link(record.links)
        record = editing.remove(record, removed.id)
        return _reassign_flags(call.version, record, [removed], old_default)

    links.edit(call.registry, call.caller, call.link_id, remove, call.if_match)
    return {"message": "The link is deleted."}


def _validate(version: Version, members: Document) -> None:
    dialects.check_locales([dialects.validate_update(version, members)])


def _changed_members(call: Call, members: Document) -> Document:
    """Return the members that would change the call's link, or all if there is no such link."""
    try:
        _, link = links.read(call.registry, call.caller, call.link_id)
    except NotFound:
        return members
    return _differing_members(call.version, link, members)


def _differing_members(version: Version, link: Link, members: Document) -> Document:
    """Return the members that differ from what this version shows of the link.

    A dialect may show only one context and one language. Sending those back must lose no others.
    """
    shown = dialects.view(version, link)
    return {k: v for k, v in members.items() if k not in shown or shown[k] != v}


def _change_link(call: Call, members: Document) -> Record:
    """Apply members to the call's link, save its record, and return that."""

    def apply(scheme: Scheme, record: Record) -> Record:
        before = record.link(call.link_id)
        changes = _differing_members(call.version, before, members)
        link = with_members(before, dialects.stored_members(changes, before))
        if link.link_type != before.link_type:
            raise_if_any(dialects.link_type_faults(call.version, scheme, link.link_type))
        if link.target != before.target:
            raise_if_any(registration.template_faults(scheme, record.identifier.ai, link))
            raise_if_any(redirect_loops.link_faults(call.registry, scheme, record.identifier, link))
        if link.identity != before.identity and link.identity in _past_identities(record, link.id):
            raise Conflict("Another link had that identity before it was updated.")
        drops_default = link.active and default_link.FLAG in before.flags - link.flags
        old_default = None if drops_default else default_link.flagged_link(record.links)
        record = editing.replace(record, link, call.version.dialect.flag_scopes)
        if (link.variant, link.active, link.flags) == (before.variant, before.active, before.flags):
            return record
        return _reassign_flags(call.version, record, [before, link], old_default)

    return links.edit(call.registry, call.caller, call.link_id, apply, call.if_match)


def _identifier(call: Call, scheme: Scheme, body: Document) -> Identifier:
    """Return the identifier whose record a registration is written to."""
    parts = body["identificationKeyType"], body["identificationKey"]
    qualifiers = parse_qualifier_path(body["qualifierPath"])
    # Under these paths a value need only contain a match of its pattern.
    locations = record_refs.write_locations(scheme, *parts, qualifiers, lax=True)
    return record_refs.choose_location(call.registry, locations)


def _refuse_repeats(record: Record, incoming: list[Link]) -> None:
    """Raise Conflict if a link repeats another: in the request, the record or its history."""
    taken = {link.identity for link in record.links} | _past_identities(record)
    for link in incoming:
        if link.identity in taken:
            raise Conflict(f"The {link.link_type} link to {quoted(link.target)} is a repeat.")
        taken.add(link.identity)


def _past_identities(record: Record, except_id: str = "") -> set[Identity]:
    """Return the identities that a record's links had before they were updated."""
    earlier = (states for id_, states in history.predecessors(record).items() if id_ != except_id)
    return {Link.from_document(state).identity for states in earlier for state in states}


def _reassign_flags(
    version: Version, record: Record, touched: list[Link], old_default: Link | None
) -> Record:
    """Take the default flags off retired links, and fill each scope that is left without its flag.

    A flag goes to the scope's first active link, except that the default link type goes to the
    fallback for `old_default`, the link that had it. Only the scopes of the `touched` links change.
    """
    if not version.manages_links:
        return record
    identities = {link.identity for link in touched}
    new_default = default_link.fallback(old_default, [link for link in record.links if link.active])
    result = list(record.links)
    for index, link in enumerate(result):
        if not link.active and link.identity in identities:
            result[index] = link._replace(flags=frozenset())
    for flag in set(DEFAULT_FLAGS).intersection(version.dialect.required):
        scope = version.dialect.flag_scopes[flag]
        taken = {scope(link) for link in result if link.active and flag in link.flags}
        unflagged = {scope(link) for link in touched} - taken
        for index, link in enumerate(result):
            may_take_flag = flag != default_link.FLAG or (new_default and link.id == new_default.id)
            if link.active and may_take_flag and scope(link) in unflagged:
                unflagged.remove(scope(link))
                result[index] = link._replace(flags=link.flags | {flag})
    return record._replace(links=tuple(result))
