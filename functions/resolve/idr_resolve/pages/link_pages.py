"""An identifier's links, as a page for a phone."""

import json
from html import escape

from idr.domain.documents import Document
from idr.domain.links import link_types
from idr.domain.links.link import Link
from idr.domain.records.record import Record
from idr.domain.resolution.link_choice import Choice
from idr.domain.resolution.lookup import Level, Lookup, successor_url
from idr.web.pages import page
from idr.web.request import Request
from idr.web.response import Response
from idr.web.words import PageLanguage

from . import captions, link_lists


def linkset(
    found: Lookup, levels: list[Level], json_ld: Document, request: Request | None = None
) -> Response:
    reader = PageLanguage.of(request)
    if request and request.parameter("language"):
        levels = found.levels  # a page orders links by language. To drop one could hide a recall.
    content = _links(reader, found, levels)
    if not any(level.links for level in levels):
        content = f"<p>{reader.say('no_links')}</p>"
    # With `<` escaped, no title can close the element that holds it.
    data = json.dumps(json_ld).replace("<", "\\u003c")
    head = f'<script type="application/ld+json">{data}</script>'
    return _page(reader, found, _recalls(reader, found, levels), content, 200, head)


def tie(found: Lookup, choice: Choice, request: Request | None = None) -> Response:
    reader = PageLanguage.of(request)
    content = ""
    if others := [link for link in choice.links if not _is_recall(found, link)]:
        content = f"<p>{reader.say('tie')}</p>{link_lists.plain(reader, others)}"
    return _page(reader, found, _recalls(reader, found, found.levels), content, 300)


def tombstone(reader: PageLanguage, found: Lookup, ways_on: str) -> Response:
    """What a withdrawn item was and the links that remain, above the markup `ways_on`."""
    content = _links(reader, found, found.levels) + ways_on
    return _page(reader, found, _recalls(reader, found, found.levels), content, 410)


def _page(
    reader: PageLanguage, found: Lookup, recalls: str, content: str, status: int, head: str = ""
) -> Response:
    # A lot is its product's, but what stands under an ARK or a PURL is a thing of its own.
    own = [level for level in found.levels if level.suffix == found.levels[0].suffix]
    pairs = found.identifier._replace(key=own[-1].record.key + own[-1].suffix).pairs
    # The product's name is the heading. What its lot or serial is called comes below.
    descriptions = dict.fromkeys(level.record.description for level in reversed(own))
    names = [name for name in descriptions if name not in ("", *captions.RULE_TITLES)]
    if names:
        title, heading = names[0], ""
    else:
        (ai, key), pairs = pairs[0], pairs[1:]
        title = f"{captions.of_part(reader, found.scheme, ai).text} {key}"
        (heading,) = captions.spelt_out(reader, found.scheme, [(ai, key)])
    opening = "".join(f"<p>{reader.quote(name)}</p>" for name in names[1:])
    opening += captions.key_line(reader, found.scheme, pairs) if pairs else ""
    levels = found.levels if status == 410 else own
    fates = "".join(_fate(reader, found, level) for level in levels)
    return page(title, opening + recalls + fates + content, status, head, reader, heading)


def _recalls(reader: PageLanguage, found: Lookup, levels: list[Level]) -> str:
    lists = ""
    for level in levels:
        if links := [link for link in level.links if _is_recall(found, link)]:
            if found.identifier.qualifiers or level.suffix:
                lists += f"<h3>{_level_name(reader, found, level.record)}</h3>"
            lists += link_lists.plain(reader, links)
    return lists and (
        f'<section class="recall"><h2>{reader.say("recall")}</h2>'
        f"<p>{reader.say('recall_advice')}</p>{lists}</section>"
    )


def _fate(reader: PageLanguage, found: Lookup, level: Level) -> str:
    """That the record was withdrawn or has moved, if so."""
    record = level.record
    onward = escape(successor_url(found, record))
    if record.moved_to:
        link = f'<a href="{onward}">{reader.say("moved")}</a>'
        return f'<p class="note">{_level_name(reader, found, record)}<br>{link}</p>'
    if not record.withdrawn:
        return ""
    is_ambiguous = found.identifier.qualifiers or level.suffix
    lines = [_level_name(reader, found, record)] if is_ambiguous else []
    if at := record.withdrawn.get("at"):
        lines.append(reader.say("withdrawn_on", date=reader.date(at)))
    if reason := record.withdrawn.get("reason"):
        lines.append(reader.say("reason", reason=reader.quote(reason)))
    content = "".join(f"<p>{line}</p>" for line in lines)
    if onward:
        content += f'<a class="button" href="{onward}">{reader.say("successor")}</a>'
    return f'<section class="withdrawn"><h2>{reader.say("withdrawn")}</h2>{content}</section>'


def _links(reader: PageLanguage, found: Lookup, levels: list[Level]) -> str:
    content = ""
    for level in levels:
        if links := [link for link in level.links if not _is_recall(found, link)]:
            is_alone = len(levels) == 1
            name = reader.say("links") if is_alone else _level_name(reader, found, level.record)
            content += f"<h2>{name}</h2>{link_lists.by_type(reader, found.scheme, links)}"
    return content


def _is_recall(found: Lookup, link: Link) -> bool:
    return link_types.term(link.link_type, found.scheme, found.base) == "recallstatus"


def _level_name(reader: PageLanguage, found: Lookup, record: Record) -> str:
    pairs = record.identifier.qualifiers or ((record.identifier.ai, record.key),)
    return " · ".join(captions.spelt_out(reader, found.scheme, pairs))
