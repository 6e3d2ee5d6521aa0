"""Link types in any letter case, by title or by their everyday names."""

from functools import cache

from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import vocabulary
from idr.domain.links.link_types import compact
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import tokens, without_joining


def named(text: str, scheme: Scheme | None = None) -> str:
    """The link type of a vocabulary or of the scheme, or nothing."""
    spelt = _spelling(compact(text))
    for key, entry in scheme.link_types.items() if scheme else ():
        own = f"{scheme.namespace}:{key}" if scheme else ""
        title = entry.get("title") if isinstance(entry, dict) else None
        if spelt and spelt in map(_spelling, (key, own, str(title or key))):
            return own
    return _known().get(spelt, "")


def _spelling(text: str) -> str:
    return "".join(without_joining(tokens(text)))


@cache
def _known() -> dict[str, str]:
    names = {name: kind for kind, entry in table.LINK_TYPES.items() for name in entry.split(", ")}
    keys = {"describedby": "describedby"}
    for prefix, entries in vocabulary.PREFIXES.items():  # UNTP's `dpp` is last, and so stands
        for key, (title, _) in entries.items():
            kind = f"{prefix}:{key}"
            names |= {title: kind, key.replace("Info", "Information"): kind}
            names[key.removesuffix("Info")] = kind
            keys |= {key: kind, kind: kind, key.lower(): kind, kind.lower(): kind}
    return {_spelling(name): kind for name, kind in (names | keys).items()}
