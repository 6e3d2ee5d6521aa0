"""The classes of Getty's Art & Architecture Thesaurus (AAT) that Linked Art uses."""

PREFIX = "http://vocab.getty.edu/aat/"

ACCESSION_NUMBER = PREFIX + "300312355"
LOCAL_NUMBER = PREFIX + "300404621"
SYSTEM_NUMBER = PREFIX + "300435704"
CALL_NUMBER = PREFIX + "300311706"

PRIMARY_NAME = PREFIX + "300404670"
WEB_PAGE = PREFIX + "300264578"

# E-mail, street address, telephone and fax: personal data, which is never stored.
CONTACT_POINTS = frozenset(PREFIX + n for n in ("300435686", "300386983", "300435688", "300435689"))


def expand(uri: str) -> str:
    """Return an AAT id as its usual URI, however it was written."""
    for other in ("aat:", "https://vocab.getty.edu/aat/", "http://vocab.getty.edu/page/aat/"):
        if uri.startswith(other):
            return PREFIX + uri.removeprefix(other)
    return uri
