"""Link ids: version 8 UUIDs (RFC 9562 5.8) that lead back to their record.

Of the 30 free hex digits, the first 21 hash the record's object key and the last 9 tell its
links apart. So one pointer in the link index finds every link of a record.
"""

import hashlib
import random
import re
from collections.abc import Container
from functools import lru_cache

from idr.domain.links.link import Link

_LINK_ID = re.compile(r"([0-9a-f]{8})-([0-9a-f]{4})-8([0-9a-f]{3})-([89])([0-9a-f]{3})-(\w{12})")
_MINTED, _DERIVED = "8", "9"


@lru_cache(maxsize=64)
def record_hash(object_key: str) -> str:
    """Return the 21 hex digits that the ids of all of a record's links share."""
    return hashlib.sha256(object_key.encode()).hexdigest()[:21]


def mint(object_key: str, taken: Container[str]) -> str:
    """Return a random id for a new link of the record, which is not in `taken`."""
    while True:
        link_id = _format(record_hash(object_key) + f"{random.getrandbits(36):09x}", _MINTED)
        if link_id not in taken:
            return link_id


def derive(object_key: str, position: int, link: Link) -> str:
    """Return an id, the same each time, for a link that was stored without one."""
    own = hashlib.sha256(ascii((position, link.link_type, link.target)).encode()).hexdigest()
    return _format(record_hash(object_key) + own[:9], _DERIVED)


def for_copy(object_key: str, link_id: str) -> str:
    """Return the id of a link's copy in another record. Copying it again gives the same id."""
    own = hashlib.sha256(link_id.encode(errors="replace")).hexdigest()
    return _format(record_hash(object_key) + own[:9], _MINTED)


def hash_in(link_id: str) -> str | None:
    """Return the record hash in one of our ids, or None for an id that was made elsewhere."""
    match = _LINK_ID.fullmatch(link_id)
    return match[1] + match[2] + match[3] + match[5] + match[6][:3] if match else None


def is_derived(link_id: str) -> bool:
    """Return True if the id came from `derive`."""
    match = _LINK_ID.fullmatch(link_id)
    return match is not None and match[4] == _DERIVED


def _format(digits: str, variant: str) -> str:
    return f"{digits[:8]}-{digits[8:12]}-8{digits[12:15]}-{variant}{digits[15:18]}-{digits[18:]}"
