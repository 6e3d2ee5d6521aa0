"""Finds a link type from its key in any letter case, its title or an everyday name."""

from functools import cache

from idr.domain import Scheme
from idr.domain.links import vocabulary
from idr.domain.links.link_types import compact
from idr.imports.synonyms import table
from idr.imports.synonyms.matching import tokens, without_joining


def find_link_type(text: str, scheme: Scheme | None = None) -> str:
    """Return the link type that text names, in the scheme or else a vocabulary, or ""."""
    wanted = _spelling(compact(text))
    for key, entry in scheme.link_types.items() if scheme else ():
        own = f"{scheme.namespace}:{key}" if scheme else ""
        title = entry.get("title") if isinstance(entry, dict) else None
        if wanted and wanted in map(_spelling, (key, own, str(title or key))):
            return own
    return _standard_link_types().get(wanted, "")


def _spelling(text: str) -> str:
    return "".join(without_joining(tokens(text)))


@cache
def _standard_link_types() -> dict[str, str]:
    names = {name: curie for curie, entry in table.LINK_TYPES.items() for name in entry.split(", ")}
    keys = {"describedby": "describedby"}
    for prefix, entries in vocabulary.PREFIXES.items():  # UNTP's `dpp` is last, and so wins
        for key, (title, _) in entries.items():
            curie = f"{prefix}:{key}"
            names |= {title: curie, key.replace("Info", "Information"): curie}
            names[key.removesuffix("Info")] = curie
            keys |= dict.fromkeys((key, curie, key.lower(), curie.lower()), curie)
    return {_spelling(name): curie for name, curie in (names | keys).items()}
