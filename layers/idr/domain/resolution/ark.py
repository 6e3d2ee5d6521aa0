"""The built-in ARK scheme, and the answer to `?info` (draft-kunze-ark)."""

from idr.domain import brands
from idr.domain.documents import Document
from idr.domain.identifiers import ark_keys
from idr.domain.resolution.lookup import Lookup, successor_url


def document() -> Document:
    """Return the document of the built-in ARK scheme."""
    key_type = {
        "title": "Archival Resource Key",
        "label": "ARK",
        "shortcode": "ark",
        "type": "I",
        "regex": ark_keys.PATTERN,
        "fold": ["hyphens"],
        "path": True,
        "passSuffix": True,
    }
    return {
        "namespace": "ark",
        "standard": "ark",
        "applicationIdentifiers": [key_type],
        "redirectStatus": 302,
        "rules": [{"target": "https://n2t.net/ark:{suffix}", "title": "The global ARK resolver"}],
    }


def info(lookup: Lookup, operator: str) -> str:
    """Return the Electronic Resource Citation: what the ARK names, and who stands behind it."""
    record = lookup.levels[0].record
    name, contact_url = lookup.scheme.contact
    where = brands.permanent_url(lookup.base, lookup.scheme, record.identifier)
    about = {
        "erc": "",
        "who": "(:unav)",
        "what": record.description or "(:unav)",
        "when": record.created_at[:10] or "(:unav)",
        "where": f"ark:{record.key} ({where})",
    }
    if withdrawn := record.withdrawn:
        about["withdrawn"] = f"{withdrawn.get('at', '')[:10]} {withdrawn.get('reason', '')}"
    if successor := successor_url(lookup, record):
        about["successor"] = successor
    support = {
        "erc-support": "",
        "who": name or operator,
        "what": "Every change is kept. If the object is withdrawn or renumbered, this ARK says so.",
        "when": record.updated_at[:10] or "(:unav)",
        "where": contact_url or lookup.base,
    }
    elements = [*about.items(), *support.items()]
    # On one line each, so that a description cannot add an element of its own.
    return "".join(f"{label}: {' '.join(text.split())}".strip() + "\n" for label, text in elements)
