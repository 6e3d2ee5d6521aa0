"""Links as lists on a page, with those in the reader's language first."""

from html import escape
from urllib.parse import unquote, urlsplit

from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import targets
from idr.domain.links.link import Link
from idr.web.words import PageLanguage

from . import captions

_FORMATS = {"text/html": "", "application/pdf": "PDF", "text/csv": "CSV", "text/plain": "TXT"}


def by_type(reader: PageLanguage, scheme: Scheme, links: list[Link]) -> str:
    groups: dict[str, list[Link]] = {}
    for link in _in_order(reader, links):
        heading = captions.of_link_type(reader, scheme, link.link_type).markup(reader)
        groups.setdefault(heading, []).append(link)
    return "".join(f"<h3>{name}</h3>{plain(reader, group)}" for name, group in groups.items())


def plain(reader: PageLanguage, links: list[Link]) -> str:
    return f"<ul>{''.join(_item(reader, link) for link in _in_order(reader, links))}</ul>"


def _in_order(reader: PageLanguage, links: list[Link]) -> list[Link]:
    """The reader's languages, then links that name none, then the rest."""
    ranks = reader.ranks({tag for link in links for tag in link.language_set})
    ranks["und"] = len(ranks)

    def rank(link: Link) -> int:
        return min(ranks.get(tag, len(ranks)) for tag in link.language_set or ["und"])

    return sorted(links, key=rank)


def _item(reader: PageLanguage, link: Link) -> str:
    uri = targets.to_uri(link.target)
    languages = [tag for tag in link.languages if tag.lower() != "und"]
    kind = _FORMATS.get(link.media_essence, link.media_essence)
    about = [
        *map(reader.quote, filter(None, (_destination(uri), kind))),
        *map(reader.language, languages),
        *map(reader.quote, link.contexts),
    ]
    title = _title(reader, link, languages)
    return f'<li><a href="{escape(uri)}">{title}<small>{" · ".join(about)}</small></a></li>'


def _title(reader: PageLanguage, link: Link, languages: list[str]) -> str:
    if link.title in captions.RULE_TITLES:
        return reader.english(link.title)
    # Of several languages, there is no telling which the title is in.
    language = f' lang="{escape(languages[0])}"' if len(languages) == 1 else ""
    return f"<bdi{language}>{escape(link.title or link.target)}</bdi>"


def _destination(uri: str) -> str:
    """A host, or else an address or a telephone number."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        return ""
    return parts.hostname or unquote(parts.path)
