"""Warning that a new API key's prefixes reach further than they seem to."""

from collections.abc import Iterable, Iterator

from idr.domain import Document, Scheme
from idr.domain.identifiers.folding import folded
from idr.errors import counted, quoted

_NAMES_SHOWN = 5


def warnings(new: Document, others: Iterable[Document], schemes: Iterable[Scheme]) -> list[str]:
    """Return warnings about a new API key's prefixes, given the descriptions of the others."""
    keys = [key for key in others if key.get("keyPrefixes")]
    texts: list[str] = []
    for scheme in (scheme for scheme in schemes if scheme.namespace in new["namespaces"]):
        rivals = [key for key in keys if scheme.namespace in key["namespaces"]]
        for prefix in new["keyPrefixes"]:
            texts += [*_lost_hyphen(scheme, prefix), *_overlap(scheme, prefix, rivals)]
    return texts[:20]


def _lost_hyphen(scheme: Scheme, prefix: str) -> Iterator[str]:
    if any(not folded(part, prefix[-1]) for part in scheme.key_types):
        yield (
            f"{scheme.namespace} ignores hyphens, so the prefix {quoted(prefix)} overlaps every "
            f"other that starts with {quoted(prefix[:-1])}, and reaches their records."
        )


def _overlap(scheme: Scheme, prefix: str, rivals: list[Document]) -> Iterator[str]:
    """Warn of other keys with a longer or a shorter prefix. The same prefix is the same owner's."""

    def overlaps(other: str) -> bool:
        pairs = ((folded(part, prefix), folded(part, other)) for part in scheme.key_types)
        return other != prefix and any(a.startswith(b) or b.startswith(a) for a, b in pairs)

    found = [
        f"{key['name']} ({other})"
        for key in rivals
        for other in key["keyPrefixes"]
        if overlaps(other)
    ]
    if found:
        yield (
            f"In {scheme.namespace}, the prefix {quoted(prefix)} overlaps "
            f"{counted(len(found), 'other')}, "
            f"so these keys reach the same records: {', '.join(found[:_NAMES_SHOWN])}"
            f"{' and more' * (len(found) > _NAMES_SHOWN)}."
        )
