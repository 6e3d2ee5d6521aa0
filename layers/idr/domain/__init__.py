"""The rules of identifiers, links and resolution: pure functions, with no I/O and no AWS.

A `Scheme` says what an `Identifier` may be. Each has a `Record`, which holds its `Link`s.
A `Caller` is whoever sent an API key, and a `Document` is a JSON object. Code outside this package
imports those six from here.

Read the folders in this order: `identifiers`, `links`, `records`, `resolution`. `editions` matters
only once a scheme has been edited. The modules beside them stand alone, such as `access` for what
an API key may do and `negotiation` for `Accept` headers.
"""

from idr.domain.access import Caller
from idr.domain.documents import Document
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links.link import Link
from idr.domain.records.record import Record

__all__ = ["Caller", "Document", "Identifier", "Link", "Record", "Scheme"]
