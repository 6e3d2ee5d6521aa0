"""The sample data of `idr serve --demo`. GS1 keeps the prefix 952 for examples."""

import json
from contextlib import suppress

from idr.domain import Document
from idr.domain.access import COMMAND_LINE
from idr.errors import Conflict, InvalidInput
from idr.models.base import validate
from idr.models.links import Registration
from idr.models.records import Destination, Withdrawal
from idr.registry import Registry
from idr.services import lifecycle, moves, registration, schemes
from idr.services.record_refs import RecordRef
from idr_cli.local import demo_scans

_GTIN = "09521234000013"
_SITE = "https://example.com"


def _link(link_type: str, path: str, title: str, **more: object) -> Document:
    return {"linkType": link_type, "targetUrl": _SITE + path, "title": title, **more}


def _record(namespace: str, key_type: str, key: str, description: str, **more: object) -> Document:
    where = {"namespace": namespace, "identificationKeyType": key_type, "identificationKey": key}
    return {**where, "description": description, **more}


_COFFEE = [
    _link("gs1:pip", "/coffee", "Highland coffee", hreflang=["en"], defaultLinkType=True),
    _link("gs1:pip", "/fr/cafe", "Café des hauts plateaux", hreflang=["fr"]),
    _link(
        "gs1:certificationInfo", "/organic.pdf", "Organic certificate", mimeType="application/pdf"
    ),
    _link("untp:dpp", "/passports/{gtin}/{ser}", "Product passport"),
]
_RECALL = [_link("gs1:recallStatus", "/recalls/L2407", "This lot has been recalled")]
_BOWL = [_link("describedby", "/collection/tea-bowl", "Tea bowl", mimeType="text/html")]
_PROW = [_link("describedby", "/stories/canoe-prow", "The story of its return")]
_MAP = [_link("describedby", "/collection/harbour-map", "Map of the harbour")]
_RECORDS = [
    _record("gs1", "gtin", _GTIN, "Highland coffee, 500 g", responses=_COFFEE),
    _record("gs1", "gtin", _GTIN, "Lot L2407", qualifierPath="/10/L2407", responses=_RECALL),
    _record("museum", "accession", "1997/12a", "Tea bowl", responses=_BOWL),
    _record("museum", "accession", "1931/7", "Carved canoe prow", responses=_PROW),
    _record("museum", "accession", "L.2019.4", "Map of the harbour", responses=_MAP),
]
_LIFECYCLE_EVENTS: dict[str, Withdrawal | Destination] = {
    "1931/7": validate(Withdrawal, {"reason": "Returned to the community that made it."}),
    "L.2019.4": validate(Destination, {"identificationKey": "2024/31"}),
}


def load(registry: Registry) -> None:
    """Add the demo's schemes, records and scans where they are missing.

    Whatever has been changed since an earlier run stays.
    """
    for name in schemes.BUILT_IN:
        if registry.schemes.find(name) is None:
            schemes.put_built_in(registry, COMMAND_LINE, name)
    keys = []
    for document in _RECORDS:
        new = validate(Registration, document)
        try:
            identifier, _ = registration.check(registry.schemes.get(new.namespace), new)
        except InvalidInput:
            continue  # the operator has put another scheme in its place
        if not registry.records.read(identifier).version:
            registration.submit(registry, COMMAND_LINE, new)
            _withdraw_or_move(registry, new)
        keys += [] if identifier.qualifiers else [identifier]
    demo_scans.load(registry, keys)


def _withdraw_or_move(registry: Registry, new: Registration) -> None:
    """Withdraw or move a record that was just registered, if `_LIFECYCLE_EVENTS` lists it."""
    ref = RecordRef(new.namespace, new.identification_key_type, new.identification_key, "/")
    event = _LIFECYCLE_EVENTS.get(new.identification_key)
    if isinstance(event, Withdrawal):
        lifecycle.withdraw(registry, COMMAND_LINE, ref, event, None)
    elif event:
        with suppress(InvalidInput, Conflict):  # the operator has put that number to another use
            moves.move(registry, COMMAND_LINE, ref, event, None)


def tour(url: str, api_key: str) -> str:
    """Return the URLs and `curl` commands that the demo invites a newcomer to try."""
    links = [_link("gs1:pip", "/tea", "Tea")]
    tea = _record("gs1", "gtin", "09521234000020", "Tea", responses=links)
    product = f"{url}/01/{_GTIN}"
    return f"""
Open in a browser:
  {product}?linkType=linkset
  {url}/qr/01/{_GTIN}

Scan a product, then in French, then a recalled lot, then one item's passport:
  curl -i {product}
  curl -i -H 'Accept-Language: fr' {product}
  curl -i {product}/10/L2407
  curl -i '{product}/21/A77?linkType=untp:dpp'

A museum object, whose number holds a slash; one that was withdrawn; one that was renumbered:
  curl -i {url}/museum/accession/1997%2F12a
  curl -i {url}/museum/accession/1931%2F7
  curl -i {url}/museum/accession/L.2019.4

Register a link of your own, and scan it:
  curl -i {url}/resolver -H "Authorization: Bearer {api_key}" -d '{json.dumps(tea)}'
  curl -i {url}/01/09521234000020
"""
