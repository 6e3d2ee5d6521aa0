"""Pyx's routes under /identifiers. Posting a scheme again merges it, and removes no part."""

from collections.abc import Iterator

from pydantic import Field

from idr import limits
from idr.domain import Document, Scheme
from idr.domain.scheme_validation import part_faults
from idr.errors import Fault, InvalidInput, UnknownNamespace, quoted, raise_if_any
from idr.models.base import Text, validate
from idr.models.schemes import NewScheme
from idr.pyx import errors
from idr.pyx.call import Call
from idr.services import schemes

_MEMBERS = ("namespace", "namespaceURI", "namespaceProfile", "applicationIdentifiers")


class PyxScheme(NewScheme):
    """A posted scheme, whose `namespaceURI` may be any text, and not only a URL."""

    namespace_uri: Text | None = Field("", alias="namespaceURI")


def save(call: Call) -> Document:
    """Create a scheme, or merge the posted parts into the stored one."""
    new = _validated_body(call)
    posted = {k: v for k, v in new.to_document().items() if v or k in call.body}

    def merge(stored: Scheme | None) -> Document:
        raise_if_any(schemes.naming_faults(call.registry, new.namespace, stored))
        merged = _merged(stored.document if stored else {}, posted)
        faults = list(part_faults(Scheme.from_document(merged), schemes.parts_of(posted)))
        raise_if_any(faults or _merge_faults(merged, posted))
        return merged

    saved = schemes.change(call.registry, call.caller, new.namespace, merge, call.if_match)
    warnings = {"warnings": saved.warnings} if saved.warnings else {}
    return {"message": "The scheme is saved."} | warnings


def read(call: Call) -> Document | list[Document]:
    """Return the scheme that `namespace` names, or else all that the caller may see."""
    namespace = call.request.parameter("namespace")
    if not namespace:
        return [schemes.view(scheme) for scheme in schemes.visible(call.registry, call.caller)]
    try:
        scheme = schemes.read(call.registry, call.caller, namespace)
    except (InvalidInput, UnknownNamespace) as error:
        raise errors.general(400, error) from None
    call.set_etag(schemes.etag(scheme))
    return schemes.view(scheme)


def delete(call: Call) -> Document:
    """Delete the scheme that `namespace` names."""
    namespace = call.request.parameter("namespace")
    try:
        schemes.delete(call.registry, call.caller, namespace, call.if_match)
    except (InvalidInput, UnknownNamespace) as error:
        raise errors.general(400, error) from None
    return {"message": "The scheme is deleted."}


def _validated_body(call: Call) -> PyxScheme:
    """Validate the posted scheme, and report every fault of its shape at once."""
    parts = call.body.get("applicationIdentifiers")
    missing = [
        Fault(f"applicationIdentifiers.{index}.ai", "is required")
        for index, part in enumerate(parts if isinstance(parts, list) else [])
        if call.version.requires_ai and isinstance(part, dict) and part.get("ai") in (None, "")
    ]
    try:
        new = validate(PyxScheme, {name: call.body[name] for name in _MEMBERS if name in call.body})
    except InvalidInput as error:
        raise InvalidInput([*error.faults, *missing]) from None
    raise_if_any(missing)
    return new


def _merged(stored: Document, posted: Document) -> Document:
    """Merge a posted scheme into the stored one, matching parts by `ai`.

    Members that Pyx does not know, such as `rules`, cannot be posted here, so they stay.
    """
    parts = {
        part.get("ai") or part.get("shortcode"): part
        for part in stored.get("applicationIdentifiers") or []
    }
    for part in posted["applicationIdentifiers"]:
        earlier = parts.get(part["ai"], {})
        parts[part["ai"]] = part | {
            k: v for k, v in earlier.items() if k not in (*part, "qualifiers", "format")
        }
    preserved = {name: value for name, value in stored.items() if name not in _MEMBERS}
    if stored.get("standard") == "gs1" and not posted.get("namespaceURI"):
        preserved["namespaceURI"] = stored.get("namespaceURI", "")  # GS1's clients look under it
    return posted | preserved | {"applicationIdentifiers": list(parts.values())}


def _merge_faults(merged: Document, posted: Document) -> Iterator[Fault]:
    """Yield the faults that only merging reveals: too many parts, or two with one name."""
    parts = schemes.parts_of(merged)
    if len(parts) > limits.APPLICATION_IDENTIFIERS:
        message = f"would pass the limit of {limits.APPLICATION_IDENTIFIERS:,} items"
        yield Fault("applicationIdentifiers", message)
    owners: dict[str, set[str]] = {}
    for part in parts:
        for name in (part.ai, part.shortcode):
            owners.setdefault(name, set()).add(part.ai)
    for part in schemes.parts_of(posted):
        for name in {part.ai, part.shortcode}:
            if len(owners[name]) > 1:
                yield Fault("applicationIdentifiers", f"{quoted(name)} is already in use")
