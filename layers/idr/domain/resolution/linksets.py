"""Linksets (RFC 9264), in JSON and in `Link` syntax."""

import re
from collections.abc import Iterator, Mapping

from idr.domain.documents import Document
from idr.domain.identifiers import url_paths
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import link_types, targets, validity
from idr.domain.links.link import UNTP_ATTRIBUTES, Link
from idr.domain.records import default_link, history
from idr.domain.records.record import Record
from idr.domain.resolution import preferences
from idr.domain.resolution.link_header import Parameter, link_value
from idr.domain.resolution.lookup import SUCCESSOR, Level, Lookup, fill_templates, successor_url

JSON_TYPE = "application/linkset+json"
TEXT_TYPE = "application/linkset"
JSON_LD_CONTEXT = "https://ref.gs1.org/standards/resolver/linkset-context"
LINKED_ART_TYPE = 'application/ld+json;profile="https://linked.art/ns/v1/linked-art.json"'

_ORIGIN = re.compile(r"[^/?#]*//[^/?#]*")
_TITLE_REPEATS = 2
_SHORT_TITLE = 50


def linkset(lookup: Lookup, levels: list[Level]) -> Document:
    """Return every link of the levels as a JSON linkset, each level under its own anchor."""
    # A scan stops at the first level that has links, so no later one has variants to offer.
    first = next((level for level in levels if level.links), None)
    return {"linkset": [_context(lookup, level, level is first) for level in levels]}


def tie(lookup: Lookup, level: Level, links: list[Link]) -> Document:
    """Return a linkset of just the links that a scan could not choose between."""
    relation = link_types.relation(lookup.scheme, links[0].link_type, lookup.base)
    return {"linkset": [{**_heading(lookup, level), relation: [target(link) for link in links]}]}


def target(link: Link) -> Document:
    """Return a link as a target object. GS1's schema forbids empty members and `title*`.

    A strict client refuses the whole linkset if a `type` has parameters.
    """
    document: Document = {"href": href(link.target), "title": link.title}
    if link.media_type:
        document["type"] = link.media_type.partition(";")[0].strip()
    # `und` says no more than a missing `hreflang` does, and GS1's schema refuses it.
    if languages := [tag for tag in link.languages if tag.lower() != "und"]:
        document["hreflang"] = languages
    if link.contexts:
        document["context"] = list(link.contexts)
    if not link.fwqs:
        document["fwqs"] = False
    for name in UNTP_ATTRIBUTES:
        value = link.attributes.get(name)
        if value or value is False:
            is_single = isinstance(value, str) and name != "encryptionMethod"
            document[name] = [value] if is_single else value
    return document


def as_text(document: Document) -> str:
    """Return a JSON linkset as `application/linkset` (RFC 9264 4.1)."""
    links = [
        (item, [("rel", rel), ("anchor", context["anchor"]), *_parameters(item)])
        for context in document["linkset"]
        for rel, items in context.items()
        if isinstance(items, list)
        for item in items
    ]
    # `defaultLink` repeats a link without its language. Some clients refuse a `title*` with none.
    known = {
        (k["href"], k["title"]): k["hreflang"][0]
        for k, _ in links
        if len(k.get("hreflang", ())) == 1
    }
    return ",\n".join(
        link_value(k["href"], parameters, known.get((k["href"], k["title"]), "und"))
        for k, parameters in links
    )


def linkset_link(uri: str, query: str) -> str:
    """Return the `Link` header value that points to the linkset of `uri`."""
    return f'<{uri}?linkType={query}>; rel="linkset"; type="{JSON_TYPE}"'


def stored_members(scheme: Scheme, record: Record, base: str) -> Document:
    """Return `linkset` and `linkHeaderText`, which a stored record has for other programs."""
    anchor = base + record.identifier.path
    context: Document = {"anchor": anchor}
    header = []
    for link in record.links:
        # What is stored cannot change with the date.
        if link.active and link.target and not validity.is_dated(link):
            item = target(link) | {"type": link.media_type, "hreflang": list(link.languages)}
            item["href"] = targets.to_uri(link.target)
            item["title*"] = titles(dict.fromkeys(link.languages, link.title))
            relation = link_types.relation(scheme, link.link_type, base)
            context.setdefault(relation, []).append(item)
            languages = [("hreflang", tag) for tag in link.languages]
            about = [("rel", link.link_type), ("type", link.media_type), *languages]
            header.append(link_value(item["href"], [*about, ("title", link.title)]))
    header.append(f'<{anchor}>; rel="owl:sameAs"')
    return {"linkset": context, "linkHeaderText": ", ".join(header)}


def titles(by_language: Mapping[str, str]) -> list[Document]:
    """Return `title*`. A long title that serves many languages is given only for the first few."""
    times: dict[str, int] = {}
    entries = []
    for tag, title in by_language.items():
        times[title] = times.get(title, 0) + 1
        if times[title] <= _TITLE_REPEATS or len(title) <= _SHORT_TITLE:
            entries.append({"value": title, "language": tag})
    return entries


def _heading(lookup: Lookup, level: Level) -> Document:
    record = level.record
    anchor = lookup.anchor(None if level.suffix else record.identifier)
    # `itemDescription` is the one name that GS1's two schemas and UNTP's all accept.
    return {"anchor": anchor, "itemDescription": record.description}


def _context(lookup: Lookup, level: Level, is_first: bool) -> Document:
    """Return one level's link context object (RFC 9264 4.2.2): its anchor and its links."""
    # A plain scan of what is withdrawn gets 410, so none of its links is a default.
    is_withdrawn = bool(level.record.withdrawn)
    context = _heading(lookup, level) | ({} if is_withdrawn else _defaults(level, is_first))
    known = history.predecessors(level.record)
    earlier = []
    for link in level.links:
        relation = link_types.relation(lookup.scheme, link.link_type, lookup.base)
        if relation == link_types.DEFAULT_LINK:
            relation = link_types.DEFAULT_LINK_MULTI  # GS1-10: there is only one default link
        if relation == link_types.DEFAULT_LINK_MULTI and (is_withdrawn or not is_first):
            continue
        targets_of_type = context.setdefault(relation, [])
        if relation != link_types.DEFAULT_LINK_MULTI or target(link) not in targets_of_type:
            targets_of_type.append(target(link))
        earlier += [(relation, item) for item in _predecessors(lookup, link, known)]
    # Clients take the first entry of a relation, so current targets all come first.
    for relation, item in earlier:
        context[relation].append(item)
    if successor := successor_url(lookup, level.record):
        item = {"href": href(successor), "title": "Successor"}
        context.setdefault(SUCCESSOR, []).append(item)
    if level.record.linked_art:
        context.setdefault("describedby", []).append(_linked_art(lookup, level.record))
    return context


def _defaults(level: Level, with_variants: bool) -> Document:
    """Return GS1's `defaultLink` and, if asked, its variants as `defaultLinkMulti`."""
    default = default_link.pick(level.links)
    if default is None:
        return {}
    variants = default_link.variants(level.record.links, level.links, default)

    def winner(among: list[Link]) -> Link:
        return preferences.narrow(among, preferences.Preferences(), default).links[0]

    plain = winner(variants)
    members = {link_types.DEFAULT_LINK: [{"href": href(plain.target), "title": plain.title}]}
    alike: dict[object, list[Link]] = {}
    for link in variants:
        alike.setdefault(link.variant, []).append(link)
    if with_variants and len(alike) > 1:
        # Of links that no request can tell apart, a scan only ever gets one.
        members[link_types.DEFAULT_LINK_MULTI] = [target(winner(k)) for k in alike.values()]
    return members


def _predecessors(lookup: Lookup, link: Link, known: history.Predecessors) -> Iterator[Document]:
    """Yield a target object for each target that the link had before."""
    if not _shows_earlier_targets(lookup.scheme, link):
        return
    earlier = history.earlier_targets(link, known)
    for former in fill_templates(lookup.scheme, lookup.identifier, earlier):
        if former.target != link.target:
            roles = {"accessRole": list(link.access_roles)} if link.access_roles else {}
            yield target(former) | roles | {"rel": ["predecessor-version"]}


def _shows_earlier_targets(scheme: Scheme, link: Link) -> bool:
    """Return True if the scheme's linksets list this link's earlier targets.

    UNTP asks for them (UNTP-09). GS1's schema refuses them, and its clients follow them.
    """
    is_limited = scheme.document.get("earlierTargets") == "credentials"
    return not is_limited or link_types.is_credential(scheme, link.link_type)


def _linked_art(lookup: Lookup, record: Record) -> Document:
    url = f"{lookup.base}/linked-art{url_paths.listed_path(lookup.scheme, record.identifier)}"
    return {"href": url, "title": "This identifier, in Linked Art", "type": "application/ld+json"}


def href(url: str) -> str:
    """Return a strictly valid URI. A browser also takes `[`, `]` or a second `#` after the host."""
    uri = targets.to_uri(url)
    if "[" not in uri and "]" not in uri and uri.count("#") < 2:
        return uri
    origin = match[0] if (match := _ORIGIN.match(uri)) else ""
    rest, mark, fragment = uri[len(origin) :].replace("[", "%5B").replace("]", "%5D").partition("#")
    return origin + rest + mark + fragment.replace("#", "%23")


def _parameters(item: Document) -> Iterator[Parameter]:
    for name, value in item.items():
        if name != "href":
            # RFC 8288 3.3 allows one `rel`, so UNTP's attribute of that name takes another.
            parameter = "linkrel" if name == "rel" else name
            for one in value if isinstance(value, list) else [value]:
                yield parameter, str(one).lower() if isinstance(one, bool) else str(one)
