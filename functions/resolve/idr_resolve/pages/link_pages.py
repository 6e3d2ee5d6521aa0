"""The pages that show an identifier's links: its linkset, a tie, a recall and a withdrawal."""

import json
from collections.abc import Callable
from contextlib import suppress
from html import escape

from idr.domain import Document, Link, Record, brands
from idr.domain.links import link_types
from idr.domain.resolution.link_choice import Choice
from idr.domain.resolution.lookup import Level, Lookup, successor_url
from idr.errors import Gone, NotFound
from idr.web.pages import page
from idr.web.request import Request
from idr.web.response import Response
from idr.web.words import PageLanguage

from . import brand_frame, captions, link_lists, recall_boxes


def linkset(
    lookup: Lookup, levels: list[Level], json_ld: Document, request: Request | None = None
) -> Response:
    """Return the page of all an identifier's links, with `json_ld` embedded for programs."""
    language = PageLanguage.from_request(request)
    if request and request.parameter("language"):
        # A page orders links by language. To drop one could hide a recall.
        levels = lookup.readable_levels
    content = _links(language, lookup, levels)
    if not any(level.links for level in levels):
        content = f"<p>{language.say('no_links')}</p>"
    # With `<` escaped, no title can close the element that holds it.
    data = json.dumps(json_ld).replace("<", "\\u003c")
    head = f'<script type="application/ld+json">{data}</script>'
    return _page(language, lookup, _recalls(language, lookup, levels), content, 200, head)


def tie(lookup: Lookup, choice: Choice, request: Request | None = None) -> Response:
    """Return the 300 page, which asks the visitor to choose among links that suit equally."""
    language = PageLanguage.from_request(request)
    content = ""
    if others := [link for link in choice.links if not _is_recall(lookup, link)]:
        content = f"<p>{language.say('tie')}</p>{link_lists.plain(language, others)}"
    return _page(language, lookup, _recalls(language, lookup, lookup.readable_levels), content, 300)


def possible_recall(lookup: Lookup, request: Request, respond: Callable[[], Response]) -> Response:
    """Return the page for a code that may be on a recalled pack. It lists the lots.

    `respond` gives what the scan would otherwise get, and the page leads on to that.
    """
    language, onward = PageLanguage.from_request(request), ""
    with suppress(Gone, NotFound):  # the page then says if it is withdrawn, and lists any links
        onward = respond().headers.get("Location", "")
    if onward:
        content = f'<a class="button" href="{escape(onward)}">{language.say("not_listed")}</a>'
    else:
        content = _links(language, lookup, lookup.readable_levels)
    return _page(language, lookup, _recalls(language, lookup, lookup.readable_levels), content, 200)


def withdrawn(language: PageLanguage, lookup: Lookup, next_steps: str) -> Response:
    """Return the 410 page: what the item was, the links that remain, and then `next_steps`."""
    content = _links(language, lookup, lookup.readable_levels) + next_steps
    return _page(language, lookup, _recalls(language, lookup, lookup.readable_levels), content, 410)


def _page(
    language: PageLanguage, lookup: Lookup, recalls: str, content: str, status: int, head: str = ""
) -> Response:
    """Put the item's name, its recalls, and any notice of a withdrawal or move above `content`."""
    # A lot is described by its product too, but a child of an ARK or a PURL is a separate thing.
    readable = lookup.readable_levels
    own = [level for level in readable if level.suffix == readable[0].suffix]
    # The levels after one that has moved are under another number than was scanned.
    last = next((level for level in own if level.record.moved_to), own[-1])
    pairs = lookup.identifier._replace(key=last.record.key + last.suffix).pairs
    # The product's name is the heading. What its lot or serial is called comes below.
    descriptions = dict.fromkeys(level.record.description for level in reversed(own))
    names = [name for name in descriptions if name not in ("", *captions.RULE_TITLES)]
    if names:
        title, heading = names[0], ""
    else:
        (ai, key), pairs = pairs[0], pairs[1:]
        title = f"{captions.of_part(language, lookup.scheme, ai).text} {key}"
        (heading,) = captions.named_values(language, lookup.scheme, [(ai, key)])
    opening = "".join(f"<p>{language.quote(name)}</p>" for name in names[1:])
    opening += captions.key_line(language, lookup.scheme, pairs) if pairs else ""
    levels = readable if status == 410 else own
    notices = "".join(_lifecycle_notice(language, lookup, level) for level in levels)
    frame = brand_frame.of(brands.of(lookup.scheme, lookup.identifier), language, lookup.base)
    return page(
        title, opening + recalls + notices + content, status, head, language, heading, frame
    )


def _recalls(language: PageLanguage, lookup: Lookup, levels: list[Level]) -> str:
    """Return a box for each open recall, and one with the recall links of every level."""
    lists = ""
    for level in levels:
        if links := [link for link in level.links if _is_recall(lookup, link)]:
            if lookup.identifier.qualifiers or level.suffix:
                lists += f"<h3>{_level_name(language, lookup, level.record)}</h3>"
            lists += link_lists.plain(language, links)
    box = lists and (
        f'<section class="recall"><h2>{language.say("recall")}</h2>'
        f"<p>{language.say('recall_advice')}</p>{lists}</section>"
    )
    return recall_boxes.of_lookup(language, lookup) + box


def _lifecycle_notice(language: PageLanguage, lookup: Lookup, level: Level) -> str:
    """Return a notice that the level's record was withdrawn or has moved, or "" if neither."""
    record = level.record
    successor = escape(successor_url(lookup, record))
    if record.moved_to:
        link = f'<a href="{successor}">{language.say("moved")}</a>'
        return f'<p class="note">{_level_name(language, lookup, record)}<br>{link}</p>'
    if not record.withdrawn:
        return ""
    is_ambiguous = lookup.identifier.qualifiers or level.suffix
    lines = [_level_name(language, lookup, record)] if is_ambiguous else []
    if at := record.withdrawn.get("at"):
        lines.append(language.say("withdrawn_on", date=language.date(at)))
    if reason := record.withdrawn.get("reason"):
        lines.append(language.say("reason", reason=language.quote(reason)))
    content = "".join(f"<p>{line}</p>" for line in lines)
    if successor:
        content += f'<a class="button" href="{successor}">{language.say("successor")}</a>'
    return f'<section class="withdrawn"><h2>{language.say("withdrawn")}</h2>{content}</section>'


def _links(language: PageLanguage, lookup: Lookup, levels: list[Level]) -> str:
    """List each level's links by type, leaving out the recalls, which are shown above."""
    content = ""
    for level in levels:
        if links := [link for link in level.links if not _is_recall(lookup, link)]:
            name = language.say("links")
            if len(levels) > 1:
                name = _level_name(language, lookup, level.record)
            content += f"<h2>{name}</h2>{link_lists.by_type(language, lookup.scheme, links)}"
    return content


def _is_recall(lookup: Lookup, link: Link) -> bool:
    return link_types.normalised(link.link_type, lookup.scheme, lookup.base) == "recallstatus"


def _level_name(language: PageLanguage, lookup: Lookup, record: Record) -> str:
    """Return markup that names a record by its qualifiers, or by its key if it has none."""
    pairs = record.identifier.qualifiers or ((record.identifier.ai, record.key),)
    return " · ".join(captions.named_values(language, lookup.scheme, pairs))
