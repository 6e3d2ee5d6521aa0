"""Reading on from a level that has moved, for a scan that is not simply sent after it.

A lot keeps its own record when its product moves. Its scans still need the product's links and
recalls, which are now under the new number. This costs a round trip for each move.
"""

from collections.abc import Callable
from contextlib import suppress

from idr import limits
from idr.domain import Identifier
from idr.domain.identifiers.parsing import ParsedIdentifier
from idr.domain.resolution.lookup import Level, Lookup, Moved, ParsedPath
from idr.domain.resolution.moved_redirect import identifier_after_move
from idr.errors import DamagedObject, InvalidInput, NotFound
from idr.repositories.schemes import SchemeSource

_Read = Callable[[ParsedPath], Lookup]


def with_destinations(lookup: Lookup, schemes: SchemeSource, read: _Read) -> Lookup:
    """Return the lookup with the levels that its moved levels lead to, and with their recalls."""
    levels, waiting = list(lookup.levels_or_damage), _moves(lookup, set())
    recalls = {match.recall.id: match for match in lookup.recalls}
    for _ in range(limits.MOVES_FOLLOWED):
        if not waiting:
            break
        if onward := _read_onward(waiting.pop(0), schemes, read):
            seen = {level.record.identifier for level in levels if isinstance(level, Level)}
            levels += [k for k in onward.readable_levels if k.record.identifier not in seen]
            waiting += _moves(onward, seen)
            recalls |= {
                m.recall.id: m for m in onward.recalls if m.is_certain or m.recall.id not in recalls
            }
    return lookup._replace(levels_or_damage=levels, recalls=list(recalls.values()))


def _moves(lookup: Lookup, seen: set[Identifier]) -> list[Moved]:
    moved = (level for level in lookup.readable_levels if level.record.moved_to)
    return [Moved(lookup, level) for level in moved if level.record.identifier not in seen]


def _read_onward(moved: Moved, schemes: SchemeSource, read: _Read) -> Lookup | None:
    """Read what a scan that followed the move would. Return None if that is nothing."""
    namespace, own = moved.destination.namespace, moved.lookup.scheme
    with suppress(DamagedObject, InvalidInput, NotFound):
        if scheme := own if namespace == own.namespace else schemes(namespace):
            identifier = identifier_after_move(moved, scheme)
            return read(ParsedPath(scheme, ParsedIdentifier(identifier, {}, identifier), ""))
    return None
