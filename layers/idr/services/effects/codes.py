"""The codes that a record speaks for: its own, and those below it that it names."""

from collections.abc import Iterator

from idr.domain import Identifier, Record, Scheme
from idr.domain.identifiers import placeholders, url_paths
from idr.domain.identifiers.trade_items import LOT, SERIAL
from idr.domain.links import targets

# Stands for any value of a qualifier in a trial scan. It is written as a placeholder in answers.
_ANY_VALUE = "0x0any{}0"


def own(record: Record) -> Identifier:
    """Return the record's identifier as it is printed."""
    return record.identifier._replace(key=record.key)


def of_templates(scheme: Scheme, record: Record) -> Iterator[Identifier]:
    """Yield a code for each template that only a finer code can fill, such as a serial number's."""
    code = own(record)
    key_type = scheme.part(code.ai)
    order = (
        [part.ai for name in key_type.qualifiers if (part := scheme.names.get(name))]
        if key_type
        else []
    )
    for link in (link for link in record.links if link.active and "{" in link.target):
        names = targets.PLACEHOLDER.findall(link.target)
        needed = {
            part.ai for name in names if (part := placeholders.part_for(scheme, code.ai, name))
        }
        given = dict(code.pairs)
        if missing := needed - given.keys():
            values = given | {ai: _ANY_VALUE.format(ai) for ai in missing}
            ais = dict.fromkeys([*order, *values])
            yield code._replace(
                qualifiers=tuple((ai, values[ai]) for ai in ais if ai in values and ai != code.ai)
            )


def of_recalls(scheme: Scheme, before: Record, after: Record) -> Iterator[Identifier]:
    """Yield the code of each lot and serial number in a recall that a write changed."""
    code = own(after)
    for recall in (*before.recalls, *after.recalls):
        is_changed = recall not in before.recalls or recall not in after.recalls
        for kind, values in ((LOT, recall.lots), (SERIAL, recall.serials)) if is_changed else ():
            if part := kind.part_of(scheme, code.ai):
                yield from (code._replace(qualifiers=((part.ai, value),)) for value in values)


def path(scheme: Scheme, code: Identifier) -> str:
    """Return the path that a code is printed with."""
    return with_placeholders(url_paths.permanent_path(scheme, code), code)


def with_placeholders(text: str, code: Identifier) -> str:
    """Write each value that `of_templates` made up as its placeholder, such as `{21}`."""
    for ai, value in code.qualifiers:
        if value == _ANY_VALUE.format(ai):
            text = text.replace(value, f"{{{ai}}}")
    return text
