"""The box that a page shows for each recall that concerns its code, or may."""

from html import escape

from idr.domain.identifiers.trade_items import LOT, SERIAL
from idr.domain.links import targets
from idr.domain.resolution import recall_notices
from idr.domain.resolution.lookup import Lookup, RecallMatch
from idr.domain.resolution.preferences import Preferences
from idr.web.words import PageLanguage

from . import captions


def of_lookup(language: PageLanguage, lookup: Lookup) -> str:
    """Return the boxes, with those first that are certain to concern the code."""
    matches = sorted(lookup.recalls, key=lambda match: not match.is_certain)
    return "".join(_box(language, lookup, match) for match in matches)


def _box(language: PageLanguage, lookup: Lookup, match: RecallMatch) -> str:
    recall = match.recall
    heading, advice = (
        ("recalled", "recall_advice") if match.is_certain else ("some_recalled", "compare")
    )
    content = f"<h2>{language.say(heading)}</h2><p>{language.say(advice)}</p>"
    for kind, values in ((LOT, recall.lots), (SERIAL, recall.serials)):
        if values and not match.is_certain:
            part = kind.part_of(lookup.scheme, lookup.identifier.ai)
            caption = captions.of_part(language, lookup.scheme, part.ai if part else kind.ai)
            listed = " · ".join(f"<strong>{language.quote(value)}</strong>" for value in values)
            content += f"<h3>{caption.markup(language)}</h3><p>{listed}</p>"
    notice = recall_notices.link_for(recall, Preferences(language.wanted))
    link = f'<a href="{escape(targets.to_uri(notice.target))}">{language.say("read_notice")}</a>'
    return f'<section class="recall">{content}<ul><li>{link}</li></ul></section>'
