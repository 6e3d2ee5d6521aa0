"""Writing links as HTML lists, with those in the visitor's languages first."""

from html import escape
from urllib.parse import unquote, urlsplit

from idr.domain import Link, Scheme
from idr.domain.links import targets
from idr.web.words import PageLanguage

from . import captions

_FORMATS = {"text/html": "", "application/pdf": "PDF", "text/csv": "CSV", "text/plain": "TXT"}


def by_type(language: PageLanguage, scheme: Scheme, links: list[Link]) -> str:
    """Return a list of links for each link type, under that type's caption."""
    groups: dict[str, list[Link]] = {}
    for link in _in_order(language, links):
        heading = captions.of_link_type(language, scheme, link.link_type).markup(language)
        groups.setdefault(heading, []).append(link)
    return "".join(f"<h3>{name}</h3>{plain(language, group)}" for name, group in groups.items())


def plain(language: PageLanguage, links: list[Link]) -> str:
    """Return one list of the links, with no heading."""
    return f"<ul>{''.join(_item(language, link) for link in _in_order(language, links))}</ul>"


def _in_order(language: PageLanguage, links: list[Link]) -> list[Link]:
    """Sort links: those in the visitor's languages, then those in no language, then the rest."""
    ranks = language.ranks({tag for link in links for tag in link.language_set})
    ranks["und"] = len(ranks)

    def rank(link: Link) -> int:
        return min(ranks.get(tag, len(ranks)) for tag in link.language_set or ["und"])

    return sorted(links, key=rank)


def _item(language: PageLanguage, link: Link) -> str:
    uri = targets.to_uri(link.target)
    tags = [tag for tag in link.languages if tag.lower() != "und"]
    kind = _FORMATS.get(link.media_essence, link.media_essence)
    about = [
        *map(language.quote, filter(None, (_host_or_address(uri), kind))),
        *map(language.language_name, tags),
        *map(language.quote, link.contexts),
    ]
    title = _title(language, link, tags)
    return f'<li><a href="{escape(uri)}">{title}<small>{" · ".join(about)}</small></a></li>'


def _title(language: PageLanguage, link: Link, tags: list[str]) -> str:
    if link.title in captions.RULE_TITLES:
        return language.english(link.title)
    # If a link has several languages, we cannot tell which its title is in.
    attribute = f' lang="{escape(tags[0])}"' if len(tags) == 1 else ""
    return f"<bdi{attribute}>{escape(link.title or link.target)}</bdi>"


def _host_or_address(uri: str) -> str:
    """Return a URI's host, or else its email address or telephone number."""
    try:
        parts = urlsplit(uri)
    except ValueError:
        return ""
    return parts.hostname or unquote(parts.path)
