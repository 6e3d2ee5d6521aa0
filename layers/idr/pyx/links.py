"""Registration and link management, with Pyx's rules for repeats and default flags."""

from idr.domain.documents import Document
from idr.domain.identifiers.identifier import Identifier, parse_qualifier_path
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links.link import DEFAULT_FLAGS, Identity, Link
from idr.domain.records import default_link, editing, history
from idr.domain.records.record import Record
from idr.errors import Conflict, Fault, InvalidInput, NotFound, UnknownNamespace, quoted, refuse
from idr.models.links import with_members
from idr.pyx import dialects, errors
from idr.pyx.call import Call
from idr.pyx.versions import Version
from idr.services import links, loops, record_refs, registration

_ADDRESS = ("namespace", "identificationKeyType", "identificationKey")


def register(call: Call) -> Document:
    version, body = call.version, dialects.registration(call.version, call.body)
    call.caller.require_namespace(body["namespace"])
    scheme = call.registry.schemes.get(body["namespace"])
    identifier = _identifier(call, scheme, body)
    call.caller.require_identifier(scheme, identifier)
    dialects.check_locales(body["responses"])
    members = [dialects.stored_members(sent, None) for sent in body["responses"]]
    incoming = [with_members(None, given) for given in members]

    def merge(record: Record) -> Record:
        record_refs.check_version(record, call.if_match)
        if version.manages_links:
            _refuse_repeats(record, incoming)
        for link in incoming:
            refuse(dialects.link_type_faults(version, scheme, link.link_type))
        for link in incoming:
            refuse(registration.template_faults(scheme, identifier.ai, link))
            refuse(loops.link_faults(call.registry, scheme, identifier, link))
        # A repeat is applied to the stored link, which keeps what this dialect cannot say.
        existing = {link.identity: link for link in record.links}
        pairs = zip(incoming, members, strict=True)
        updated = [with_members(existing.get(link.identity), given) for link, given in pairs]
        key_type = body["identificationKeyType"]
        record = editing.with_key_spelling(scheme, record, body["identificationKey"])
        record = editing.describe(record, key_type, body["description"], active=body["active"])
        merged = editing.merge(record, updated, version.dialect.flag_scopes)
        return _settled(version, merged, updated, default_link.flagged_link(record.links))

    record = call.registry.records.update(scheme, identifier, merge, call.caller.author).record
    stored = registration.as_stored(record, incoming)
    return {
        "message": "The links are registered.",
        "resolverUri": call.registry.base + version.base_path + identifier.path,
        "responses": [dialects.view(version, link) for link in stored],
    }


def list_links(call: Call) -> list[Document]:
    given = call.request.parameter
    refuse(Fault(name, "is required") for name in _ADDRESS if not given(name))
    namespace, key_type, key = map(given, _ADDRESS)
    address = record_refs.RecordRef(namespace, key_type, key, given("qualifierPath") or "/")
    try:
        _, record = record_refs.live_record(call.registry, call.caller, address)
    except UnknownNamespace as error:
        raise errors.general(404, error) from None
    except InvalidInput as error:
        raise errors.general(400 if error.faults[0].code == "key-type" else 404, error) from None
    call.tag(record_refs.etag(record))
    names = ("linkType", "mimeType", call.version.dialect.language)
    filters = {name: given(name) for name in names}
    return [dialects.view(call.version, link) for link in links.matching(record, filters)]


def read(call: Call) -> Document:
    record, link = links.read(call.registry, call.caller, call.link_id)
    call.tag(record_refs.etag(record))
    return dialects.view(call.version, link)


def update(call: Call) -> Document:
    members = dialects.known_members(call.version, call.body)
    if not members:
        raise errors.general(400, "Give at least one member of a link.")
    try:
        _check(call.version, members)
    except InvalidInput:
        # What a GET showed may be put back, even if this dialect could not have written it.
        _check(call.version, _news(call, members))
    record = _change(call, members)
    call.tag(record_refs.etag(record))
    link = record.link(call.link_id)
    return {"message": "The link is updated.", **dialects.view(call.version, link)}


def delete(call: Call) -> Document:
    if call.request.parameter("hard") not in ("true", "1"):
        _change(call, {"active": False})
        return {"message": "The link is deactivated."}

    def remove(_: Scheme, record: Record) -> Record:
        gone = record.link(call.link_id)
        held = default_link.flagged_link(record.links)
        return _settled(call.version, editing.remove(record, gone.id), [gone], held)

    links.edit(call.registry, call.caller, call.link_id, remove, call.if_match)
    return {"message": "The link is deleted."}


def _check(version: Version, members: Document) -> None:
    dialects.check_locales([dialects.update(version, members)])


def _news(call: Call, members: Document) -> Document:
    try:
        _, link = links.read(call.registry, call.caller, call.link_id)
    except NotFound:
        return members
    return _unlike(call.version, link, members)


def _unlike(version: Version, link: Link, members: Document) -> Document:
    """A dialect shows one context and one language. Sending those back must lose no others."""
    shown_members = dialects.view(version, link)
    return {k: v for k, v in members.items() if k not in shown_members or shown_members[k] != v}


def _change(call: Call, members: Document) -> Record:
    def apply(scheme: Scheme, record: Record) -> Record:
        before = record.link(call.link_id)
        changes = _unlike(call.version, before, members)
        link = with_members(before, dialects.stored_members(changes, before))
        if link.link_type != before.link_type:
            refuse(dialects.link_type_faults(call.version, scheme, link.link_type))
        if link.target != before.target:
            refuse(registration.template_faults(scheme, record.identifier.ai, link))
            refuse(loops.link_faults(call.registry, scheme, record.identifier, link))
        if link.identity != before.identity and link.identity in _former(record, but=link.id):
            raise Conflict("Another link had that identity before it was updated.")
        is_given_up = link.active and default_link.FLAG in before.flags - link.flags
        held = None if is_given_up else default_link.flagged_link(record.links)
        record = editing.replace(record, link, call.version.dialect.flag_scopes)
        if (link.variant, link.active, link.flags) == (before.variant, before.active, before.flags):
            return record
        return _settled(call.version, record, [before, link], held)

    return links.edit(call.registry, call.caller, call.link_id, apply, call.if_match)


def _identifier(call: Call, scheme: Scheme, body: Document) -> Identifier:
    parts = body["identificationKeyType"], body["identificationKey"]
    qualifiers = parse_qualifier_path(body["qualifierPath"])
    # Under these paths a value need only contain a match of its pattern.
    locations = record_refs.write_locations(scheme, *parts, qualifiers, lax=True)
    return record_refs.choose_location(call.registry, locations)


def _refuse_repeats(record: Record, incoming: list[Link]) -> None:
    taken = {link.identity for link in record.links} | _former(record)
    for link in incoming:
        if link.identity in taken:
            raise Conflict(f"The {link.link_type} link to {quoted(link.target)} is a repeat.")
        taken.add(link.identity)


def _former(record: Record, but: str = "") -> set[Identity]:
    earlier = history.predecessors(record).items()
    return {Link.from_document(s).identity for id_, states in earlier if id_ != but for s in states}


def _settled(version: Version, record: Record, touched: list[Link], held: Link | None) -> Record:
    """Inactive links lose their flags, and a scope with no holder gives it to its first link.

    The default link type goes instead to the stand-in of `held`, the link that had it.
    Only the scopes of the touched links are settled: the rest of the record stays as it was.
    """
    if not version.manages_links:
        return record
    identities = {link.identity for link in touched}
    heir = default_link.fallback(held, [link for link in record.links if link.active])
    result = list(record.links)
    for index, link in enumerate(result):
        if not link.active and link.identity in identities:
            result[index] = link._replace(flags=frozenset())
    for flag in set(DEFAULT_FLAGS).intersection(version.dialect.required):
        scope = version.dialect.flag_scopes[flag]
        taken = {scope(link) for link in result if link.active and flag in link.flags}
        vacant = {scope(link) for link in touched} - taken
        for index, link in enumerate(result):
            is_next = flag != default_link.FLAG or (heir and link.id == heir.id)
            if link.active and is_next and scope(link) in vacant:
                vacant.remove(scope(link))
                result[index] = link._replace(flags=link.flags | {flag})
    return record._replace(links=tuple(result))
