"""Finding the record that a keyed request names, within the caller's scope."""

from typing import NamedTuple

from idr.core import link_ids, parsing
from idr.core.access import Caller
from idr.core.identifiers import Identifier, parse_qualifier_path
from idr.core.records import Record, unknown_link, unknown_record
from idr.core.schemes import Scheme
from idr.errors import Stale, refuse
from idr.registry import Registry
from idr.storage import pointers


class Address(NamedTuple):
    namespace: str
    key_type: str
    key: str
    qualifier_path: str = "/"


def stored_record(registry: Registry, caller: Caller, address: Address) -> tuple[Scheme, Record]:
    """The record at an address, even if it has been deleted."""
    caller.require_namespace(address.namespace)
    scheme = registry.schemes.get(address.namespace)
    qualifiers = parse_qualifier_path(address.qualifier_path)
    parsed = parsing.parse(scheme, address.key_type, address.key, qualifiers)
    caller.require_identifier(scheme, parsed.identifier)
    for identifier in dict.fromkeys([parsed.identifier, parsed.as_sent]):
        record = registry.records.read(identifier)
        if record.version:
            return scheme, record
    refuse(parsed.doubts.values())
    raise unknown_record(parsed.identifier)


def live_record(registry: Registry, caller: Caller, address: Address) -> tuple[Scheme, Record]:
    scheme, record = stored_record(registry, caller, address)
    if record.deleted:
        raise unknown_record(record.identifier)
    return scheme, record


def home_of_link(registry: Registry, caller: Caller, link_id: str) -> tuple[Scheme, Identifier]:
    identifier = pointers.follow(registry.store, link_id)
    if identifier is None and link_ids.is_derived(link_id):
        identifier = pointers.search(registry.store, link_id, registry.schemes.namespaces())
    if identifier is None:
        raise unknown_link(link_id)
    caller.require_namespace(identifier.namespace)
    scheme = registry.schemes.find(identifier.namespace)
    if scheme is None:
        raise unknown_link(link_id)
    caller.require_identifier(scheme, identifier)
    return scheme, identifier


def etag(record: Record) -> str:
    return f'"{record.version}"'


def check_version(record: Record, if_match: str | None) -> None:
    if not if_match:
        return
    # A CDN that compresses an answer weakens its ETag, and the version is the same all the same.
    given = {tag.strip().removeprefix("W/").strip('"') for tag in if_match.split(",")}
    if not record.version or not given & {"*", str(record.version)}:
        raise Stale(f"Someone else changed this record first. It is now version {record.version}.")
