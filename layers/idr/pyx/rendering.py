"""Writing linksets and `Link` headers in the shapes of each Pyx version."""

from typing import NamedTuple
from urllib.parse import quote

from idr.domain import Document, Link
from idr.domain.identifiers.identifier import url_segment
from idr.domain.links import targets, vocabulary
from idr.domain.links.link import UNTP_ATTRIBUTES
from idr.domain.records import history
from idr.domain.resolution import linksets
from idr.domain.resolution.link_header import link_value
from idr.domain.resolution.lookup import Level, Lookup, fill_templates
from idr.pyx.versions import Version

_MAX_PARENTS = 3


class View(NamedTuple):
    """One scan's lookup, with the version and the access role that it is shown for."""

    version: Version
    lookup: Lookup  # its base includes the version's path
    role: str


def linkset(view: View) -> Document:
    """Return the linkset as JSON, with one link context for each level."""
    return {"linkset": [_link_context(view, level) for level in view.lookup.listed_levels]}


def text(view: View) -> str:
    """Return the linkset as text (`application/linkset`)."""
    entries = []
    for level in view.lookup.listed_levels:
        own = view.lookup.anchor(level.record.identifier)
        anchor = "" if own == view.lookup.anchor() else own
        entries += [_entry(view, link, anchor) for link in level.links]
    return ", ".join([*entries, _same_as(view)])


def link_header(view: View, level: Level, links: list[Link], room: int) -> str:
    """Return a scan's `Link` header, leaving out the targets if it would be longer than `room`."""
    if view.version.manages_links:
        fixed = [_same_as(view), *_linkset_links(view)]
        entries = [*fixed, *(_entry(view, link) for link in reversed(links))]
    else:
        fixed = [_same_as(view)]
        entries = [*(_entry(view, link) for link in level.links), *fixed]
    if len(header := ", ".join(entries)) <= room:
        return header
    # Only the longest identifiers cannot keep their parents too.
    return header if len(header := ", ".join(fixed)) <= 4000 else fixed[0]


def _same_as(view: View) -> str:
    return f'<{view.lookup.anchor()}>; rel="owl:sameAs"'


def _linkset_links(view: View) -> list[str]:
    """Return header entries for the linksets of the identifier and its nearest parents."""
    role = quote(view.role[:200], safe=":", errors="replace")
    query = f"all&accessRole={role}" if role else "all"
    levels = view.lookup.identifier.prefixes()[: 1 + _MAX_PARENTS]
    return [linksets.linkset_link(view.lookup.anchor(level), query) for level in levels]


def _entry(view: View, link: Link, anchor: str = "") -> str:
    languages = link.languages if view.version.dialect.has_title_star else ()
    attributes = [("rel", link.link_type), ("type", link.media_type)]
    attributes += [("hreflang", tag) for tag in languages]
    attributes += [("title", link.title), ("anchor", anchor)]
    return link_value(targets.to_uri(link.target), attributes)


def _link_context(view: View, level: Level) -> Document:
    """Return one level's part of the JSON linkset: its anchor, and its targets by link type."""
    context: Document = {"anchor": view.lookup.anchor(level.record.identifier)}
    if view.version.has_vocabularies:
        context["description"] = level.record.description
    links = sorted(level.links, key=lambda link: (link.link_type, link.contexts, link.media_type))
    for group in _group_translations(links):
        context.setdefault(_relation(view, group[0]), []).append(_target(view.version, group))
    if view.version.manages_links and not view.role:
        known = history.predecessors(level.record)
        for link in links:
            earlier = history.earlier_targets(link, known)
            for former in fill_templates(view.lookup.scheme, view.lookup.identifier, earlier):
                context[_relation(view, link)].append(_predecessor(view.version, former))
    return context


def _group_translations(links: list[Link]) -> list[list[Link]]:
    """Group the links that differ only in language, since each group is shown as one target."""
    groups: dict[object, list[Link]] = {}
    for link in links:
        key = (link.link_type, link.target, link.media_type, link.context_set, link.access_roles)
        groups.setdefault(key, []).append(link)
    return list(groups.values())


def _relation(view: View, link: Link) -> str:
    """Return the URI that stands for a link's type in a JSON linkset."""
    scheme = view.lookup.scheme
    # Pyx's clients look under the resolver's own /voc, and the built-in scheme must serve them.
    is_built_in = scheme.is_gs1 and scheme.namespace_uri == vocabulary.GS1_URI
    own = "" if is_built_in else scheme.namespace_uri
    stem = own.rstrip("/") or f"{view.lookup.base}/voc"
    return f"{stem}/{url_segment(link.link_type.rpartition(':')[2])}"


def _target(version: Version, translations: list[Link]) -> Document:
    first = translations[0]
    titles = {tag: link.title for link in translations for tag in link.languages}
    target: Document = {
        "href": targets.to_uri(first.target),
        "title": first.title,
        "type": first.media_type,
        "hreflang": list(titles),
    }
    if version.dialect.has_title_star:
        target["title*"] = linksets.titles(titles)
    shown = {n: first.attributes.get(n) for n in UNTP_ATTRIBUTES if n in version.optional}
    return target | {name: value for name, value in shown.items() if value not in (None, [])}


def _predecessor(version: Version, former: Link) -> Document:
    """Return the linkset's entry for a target that a link used to have."""
    target = _target(version, [former]) | {"rel": ["predecessor-version"]}
    if not version.dialect.has_title_star:
        del target["hreflang"]
    return target
