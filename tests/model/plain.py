"""What a registry should hold, as plainly as it can be said."""

from copy import deepcopy
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

_numbers = count()


class Slot(NamedTuple):
    """What tells links apart."""

    link_type: str
    language: str = ""
    role: str = ""


class Thing(NamedTuple):
    """An identifier, however it is spelt."""

    namespace: str
    key: str
    batch: str = ""

    @property
    def levels(self):
        return [self, self._replace(batch="")] if self.batch else [self]


@dataclass
class Link:
    slot: Slot
    name: str  # the start of its target's path, which only its copies ever share
    active: bool = True
    dates: tuple = (None, None)
    is_valid: bool = True  # within its dates
    uid: int = field(default_factory=lambda: next(_numbers))


@dataclass
class Import:
    id: str
    before: dict
    after: dict
    undone: set = field(default_factory=set)


class Registry:
    def __init__(self):
        self.records = {}  # by thing: its links, by uid
        self.withdrawn = set()
        self.moved = {}  # by thing: where to
        self.left = {}  # by thing that moved: the links that it had, and whether it was withdrawn

    def copy(self):
        return deepcopy(self.records)

    def links(self, thing):
        return self.records.get(thing, {})

    def active(self, thing, slot=None):
        return [k for k in self.links(thing).values() if k.active and slot in (None, k.slot)]

    def served(self, thing):
        return [link for link in self.active(thing) if link.is_valid]

    def levels(self, thing):
        """Its own, and those that their moves lead to."""
        onward = (
            self.moved[k]._replace(batch=thing.batch) for k in thing.levels if k in self.moved
        )
        return [*thing.levels, *(level for to in onward for level in self.levels(to))]

    def move(self, thing, to):
        self.left[thing] = (deepcopy(self.links(thing)), thing in self.withdrawn)
        self.records[to], self.records[thing], self.moved[thing] = self.links(thing), {}, to
        if thing in self.withdrawn:
            self.withdrawn ^= {thing, to}

    def reinstate(self, thing):
        self.withdrawn.discard(thing)
        if self.moved.pop(thing, None):
            self.records[thing], was_withdrawn = self.left.pop(thing)
            self.withdrawn |= {thing} if was_withdrawn else set()

    def delete(self, thing):
        self.records[thing] = {}
        self.withdrawn.discard(thing)

    def add(self, thing, slot, name):
        link = Link(slot, name)
        self.records.setdefault(thing, {})[link.uid] = link
        return link

    def lay(self, thing, rows, mode):
        """Rows are names by slot."""
        held = self.active(thing)
        for slot, name in rows.items():
            paired = [link for link in held if link.slot == slot and mode != "add"]
            if paired:
                paired[0].name = name
            else:
                self.add(thing, slot, name)
        types = {slot.link_type for slot in rows}
        for link in held if mode == "replace" else ():
            link.active = link.slot in rows or link.slot.link_type not in types

    def restore(self, backup, prevails):
        for thing, links in deepcopy(backup).items():
            held = self.links(thing)
            self.records[thing] = held | links if prevails else links | held

    def undo(self, done, is_spared):
        for thing, links in done.after.items():
            for uid, link in links.items():
                earlier, now = done.before.get(thing, {}).get(uid), self.links(thing).get(uid)
                is_left = earlier == link or now != link or (thing, uid) in done.undone
                if is_left or is_spared(thing, now):
                    continue
                done.undone.add((thing, uid))
                del self.records[thing][uid]
                if earlier:
                    self.records[thing][uid] = deepcopy(earlier)
