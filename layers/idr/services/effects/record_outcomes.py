"""Listing what plain scans of one record get as it stands."""

from collections.abc import Iterator
from itertools import islice

from idr import limits
from idr.domain import Caller, Document, Identifier, Scheme
from idr.domain.resolution import outcomes
from idr.registry import Registry
from idr.services import record_refs
from idr.services.effects import codes
from idr.services.effects.comparison import shown
from idr.services.effects.scanner import Scanner
from idr.services.record_refs import RecordRef
from idr.stores.read_once import ReadOnceStore

_MOST_TEMPLATES = 10


def read(registry: Registry, caller: Caller, ref: RecordRef) -> Document:
    """Return the `outcomes` of a record's own code, and of the codes that fill its `templates`."""
    scheme, record = record_refs.stored_record(registry, caller, ref)
    scanner = Scanner(
        registry.with_store(ReadOnceStore(registry.store)), {record.identifier: record}
    )
    most = min(limits.TRIED_SCANS, limits.TRIED_LINKS // (len(record.links) + 1))

    def listed(code: Identifier) -> list[Document]:
        return list(islice(_outcomes(scanner, scheme, code), most))

    finer = list(dict.fromkeys(codes.of_templates(scheme, record)))[:_MOST_TEMPLATES]
    lookup = scanner.look_up(scheme, codes.own(record))
    return {
        "recalls": [
            {"id": m.recall.id, "isCertain": m.is_certain}
            for m in (lookup.recalls if lookup else ())
        ],
        "outcomes": listed(codes.own(record)),
        "templates": [
            {"identifier": registry.base + codes.path(scheme, code), "outcomes": listed(code)}
            for code in finer
        ],
    }


def _outcomes(scanner: Scanner, scheme: Scheme, code: Identifier) -> Iterator[Document]:
    links = list(scanner.deciding_links(scheme, code))
    languages = outcomes.languages(links)[: limits.TRIED_LANGUAGES]
    for moment in outcomes.moments(links, scanner.now):
        results = scanner.outcomes(scheme, code, languages, moment)
        for language, outcome in zip(languages, results, strict=True):
            yield {
                "language": language or None,
                "from": moment or None,
                "result": shown(outcome, code),
                "linkId": outcome.link and outcome.link.id,
                "linkType": outcome.link and outcome.link.link_type,
            }
