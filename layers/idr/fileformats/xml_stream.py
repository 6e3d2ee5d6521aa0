"""Reads a large XML document one element at a time."""

from collections.abc import Collection, Iterator
from functools import lru_cache
from typing import IO, Any
from xml.etree.ElementTree import Element, XMLPullParser

from idr.fileformats.sheets import UnreadableWorkbook

_BLOCK = 16 * 1024
_LARGEST = 8 * 1024**2  # of one element, which is kept in memory whole


@lru_cache(maxsize=1024)
def local_name(tag: str) -> str:
    """Return a tag without its namespace, which is all that sets a strict workbook apart."""
    return tag.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """Return an element's attributes by their local names."""
    return {local_name(name): value for name, value in element.items()}


def elements(
    file: IO[bytes], whole: Collection[str], opened: Collection[str] = ()
) -> Iterator[tuple[str, Element]]:
    """Yield the elements named in `whole` as they end, and those in `opened` as they start.

    Each comes with its local name, and is then dropped from the tree to save memory.
    """
    parser: Any = XMLPullParser(("start", "end"))
    parents: list[Element] = []
    current: Element | None = None
    size = 0
    for block in _blocks(file):
        parser.feed(block)
        size += len(block)
        for event, element in parser.read_events():
            if current is not None:
                if element is not current:
                    continue
                current = None
                yield local_name(element.tag), element
            size = 0
            if event == "end":
                _drop_last(parents)
                continue
            parents.append(element)
            if (name := local_name(element.tag)) in whole:
                current = element
            elif name in opened:
                yield name, element
        if size > _LARGEST:
            raise UnreadableWorkbook(f"a row is over {_LARGEST // 1024**2} MB")
    parser.close()


def _drop_last(parents: list[Element]) -> None:
    ended = parents.pop()
    if parents:
        parents[-1].remove(ended)


def _blocks(file: IO[bytes]) -> Iterator[bytes]:
    tail = b""
    while block := file.read(_BLOCK):
        # No spreadsheet writes one, and entities can make a small file fill the memory.
        if b"<!ENTITY" in tail + block.replace(b"\0", b""):
            raise UnreadableWorkbook("it declares an XML entity")
        tail = block[-16:].replace(b"\0", b"")
        yield block
