"""Who changed a scheme, an API key, a membership or a brand. A record has its own history.

Each change is one object under `_changes/{namespace}/`, whose keys list the newest first.
"""

import os
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import groupby, islice
from typing import Literal

from idr import clock, deadline, observability
from idr.domain import Caller, Document, documents
from idr.domain.identifiers.identifier import key_segment
from idr.errors import StorageError
from idr.stores import Store

Action = Literal[
    "scheme_saved",
    "scheme_deleted",
    "key_issued",
    "key_revoked",
    "member_added",
    "member_removed",
    "brand_saved",
    "brand_removed",
]

_BATCH = 100
_SECONDS = 3


def add(
    store: Store,
    caller: Caller,
    action: Action,
    name: str,
    namespaces: Sequence[str] = (),
    key_prefixes: Sequence[str] = (),
) -> None:
    """Note a change to what has this name and scope. With no namespaces, the name is a scheme's.

    The change is stored already, so a failure here is only logged.
    """
    at, namespaces = clock.timestamp(), namespaces or [name]
    scope = {"namespaces": list(namespaces), "keyPrefixes": list(key_prefixes)}
    change = {"at": at, **caller.author, "action": action, "name": name, **scope}
    body = documents.dump({"formatVersion": documents.FORMAT_VERSION, **change})
    file = f"{_age(at)}-{os.urandom(4).hex()}.json"
    try:
        with deadline.within(_SECONDS):
            store.map(lambda namespace: store.put(_folder(namespace) + file, body), namespaces)
    except StorageError:
        observability.logger.exception("A change was not noted", action=action, caller=caller.id)


def newest_first(store: Store, namespace: str, since: str, until: str) -> Iterator[Document]:
    """Yield a namespace's changes from `since` to `until`, each with an `id`. Either may be ""."""
    folder = _folder(namespace)
    keys = store.keys(folder, folder + _age(until) if until else "")
    # Those of one millisecond come with the greatest id first too.
    keys = (key for _, same in groupby(keys, _age_in) for key in reversed(list(same)))
    while batch := list(islice(keys, _BATCH)):
        for key, stored in zip(batch, store.map(store.get, batch), strict=True):
            try:
                change = documents.load(stored.body if stored else b"")
            except ValueError:
                continue
            if change["at"] < since:
                return
            yield change | {"id": key.removeprefix(folder)}


def _age(moment: str) -> str:
    return f"{10**15 - round(datetime.fromisoformat(moment).timestamp() * 1000):016}"


def _age_in(key: str) -> str:
    return key.rpartition("-")[0]


def _folder(namespace: str) -> str:
    return f"_changes/{key_segment(namespace)}/"
