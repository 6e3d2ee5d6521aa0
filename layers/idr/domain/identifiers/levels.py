"""Levels: the identifiers whose records may answer a scan, such as a lot and then its product."""

from idr import limits
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.parsing import ParsedIdentifier, can_have_a_record
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme


def levels_of(scheme: Scheme, parsed: ParsedIdentifier) -> list[Identifier]:
    """Return the levels that a scan of the identifier reads, most specific first."""
    if (levels := scheme.standard.levels) and not parsed.pattern_faults:
        return levels(parsed.identifier)
    part = scheme.part(parsed.identifier.ai)
    if part and part.is_path and not parsed.identifier.qualifiers:
        return with_ancestors(part, parsed.identifier)
    return parsed.identifier.prefixes()


def with_ancestors(part: ApplicationIdentifier, identifier: Identifier) -> list[Identifier]:
    """Return a path-like key and its ancestors, longest first. Of many, the shortest are kept."""
    key = identifier.key
    # An ARK has variants after a dot as well as parts, and its NAAN alone names nothing.
    marks, start = ("/.", key.find("/") + 1) if part.is_ark else ("/", 0)
    ends = [end for end in range(start + 1, len(key)) if key[end] in marks and part.passes_suffix]
    keys = [key, *(key[:end] for end in reversed(ends[: limits.ANCESTORS]))]
    return [identifier._replace(key=key) for key in keys if can_have_a_record(part, key)]
