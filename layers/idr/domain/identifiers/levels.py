"""TODO."""

from idr import limits
from idr.domain.identifiers.identifier import Identifier, key_segment
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.gs1 import syntax as gs1


def levels_of(scheme: Scheme, parsed: ParsedIdentifier) -> list[Identifier]:
    if scheme.is_gs1 and not parsed.pattern_faults:
        return gs1.levels(parsed.identifier)
    part = scheme.part(parsed.identifier.ai)
    if part and part.is_path and not parsed.identifier.qualifiers:
        return with_ancestors(part, parsed.identifier)
    return parsed.identifier.prefixes()


def with_ancestors(part: ApplicationIdentifier, identifier: Identifier) -> list[Identifier]:
    """The key and its ancestors, longest first. Of many, the shortest are the likeliest."""
    key = identifier.key
    # An ARK has variants after a dot as well as parts, and its NAAN alone names nothing.
    marks, start = ("/.", key.find("/") + 1) if part.is_ark else ("/", 0)
    ends = [end for end in range(start + 1, len(key)) if key[end] in marks and part.passes_suffix]
    keys = [key, *(key[:end] for end in reversed(ends[: limits.ANCESTORS]))]
    return [identifier._replace(key=key) for key in keys if can_be_stored(key)]


def can_be_stored(key: str) -> bool:
    return len(key_segment(key).encode()) <= limits.PATH_KEY_BYTES
