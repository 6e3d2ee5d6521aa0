"""Says what a table of links cannot hold, so that nobody keeps one as a backup."""

from collections.abc import Iterator, Mapping, Sequence

from idr.domain import Record, Scheme
from idr.errors import counted

# By the name under which a job counts such records, what to say of that count.
_PHRASES = {
    "_withdrawn": "the withdrawal of {}",
    "_moved": "the move of {}",
    "_recalled": "the open recalls of {}",
    "_linkless": "{} with no links",
    "_linkedArt": "the Linked Art of {}",
}


def kinds_of(record: Record) -> Iterator[str]:
    """Yield the name of each thing in a record that a table leaves out."""
    is_bare = not (record.links or record.withdrawn or record.moved_to or record.recalls)
    found = (record.withdrawn, record.moved_to, record.recalls, is_bare, record.linked_art)
    return (name for name, is_found in zip(_PHRASES, found, strict=True) if is_found)


def warnings(counts: Mapping[str, int], schemes: Sequence[Scheme]) -> list[str]:
    """Return a warning that counts what a table left out, unless that is nothing."""
    omitted = [
        phrase.format(counted(counts[name], "record"))
        for name, phrase in _PHRASES.items()
        if counts.get(name)
    ]
    if rules := sum(len(scheme.rules) for scheme in schemes):
        omitted.append(counted(rules, "prefix rule"))
    warning = (
        f"This file holds only links, and leaves out {'; '.join(omitted)}. Imported into an empty "
        "store, it would send those codes elsewhere or nowhere. A backup (.jsonl) holds everything."
    )
    return [warning] if omitted else []
