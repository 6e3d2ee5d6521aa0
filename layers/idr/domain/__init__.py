"""The rules of identifiers, links and resolution: pure functions, with no I/O and no AWS.

A `Scheme` says what an `Identifier` may be. Each has a `Record`, which holds its `Link`s.
A `Caller` is whoever sent an API key, and a `Document` is a JSON object. Code outside this package
imports those six from here.

Read the folders in this order: `identifiers`, `links`, `records`, `resolution`. `editions` matters
only once a scheme has been edited. The modules beside them stand alone, such as `access` for what
an API key may do and `negotiation` for `Accept` headers.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["Caller", "Document", "Identifier", "Link", "Record", "Scheme"]

_MODULES = {
    "Caller": "access",
    "Document": "documents",
    "Identifier": "identifiers.identifier",
    "Link": "links.link",
    "Record": "records.record",
    "Scheme": "identifiers.scheme",
}

if TYPE_CHECKING:
    from idr.domain.access import Caller
    from idr.domain.documents import Document
    from idr.domain.identifiers.identifier import Identifier
    from idr.domain.identifiers.scheme import Scheme
    from idr.domain.links.link import Link
    from idr.domain.records.record import Record
else:
    # If this module imported them itself, threads that import its modules at once would deadlock.
    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_MODULES[name]}", __name__), name)
