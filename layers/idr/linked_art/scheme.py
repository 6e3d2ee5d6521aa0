"""The built-in museum scheme."""

from idr.domain import Document, aat

_KEY_TYPES = {
    "accession": ("Accession number", aat.ACCESSION_NUMBER),
    "local": ("Local number", aat.LOCAL_NUMBER),
    "system": ("System number", aat.SYSTEM_NUMBER),
    "call": ("Call number", aat.CALL_NUMBER),
}


def document() -> Document:
    """Return the scheme's document, which has a key type for each kind of museum number."""
    parts = [
        {
            "title": title,
            "label": name.upper(),
            "shortcode": name,
            "ai": name,
            "type": "I",
            "regex": ".+",  # museums' numbers hold spaces, brackets, dashes and slashes
            "classifiedAs": [aat_class],
        }
        for name, (title, aat_class) in _KEY_TYPES.items()
    ]
    return {"namespace": "museum", "applicationIdentifiers": parts}
