"""What a browser gets for a code that leads nowhere: the cause, and some ways on.

Crawlers come here too, so it reads three schemes at most, and never lists them.
"""

import re
from contextlib import suppress
from html import escape
from itertools import zip_longest
from typing import NamedTuple
from urllib.parse import unquote

from idr import limits
from idr.domain.identifiers.identifier import Pair
from idr.domain.identifiers.scheme import Scheme
from idr.domain.links import targets
from idr.domain.resolution.lookup import Withdrawn
from idr.errors import IdrError, InvalidInput, NotFound, StorageError, detail_of
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.web import pages, problems
from idr.web.request import Request
from idr.web.response import Response
from idr.web.words import PageLanguage

from . import captions, link_pages, look_up_form, typo_hints

_BEFORE_AN_IDENTIFIER = ("linked-art", "qr")
_LONGEST = 3 * limits.OBJECT_KEY_BYTES  # any identifier, with every byte escaped
_HAS_NO_SUCH_LINK = re.compile(r"/\S* has no link ")


class _Asked(NamedTuple):
    """What can be made out of a request that may not be well formed."""

    scheme: Scheme | None = None
    ai: str = ""
    key: str = ""  # as it was scanned or typed
    qualifiers: tuple[Pair, ...] = ()


def answer(request: Request, registry: Registry, error: IdrError) -> Response:
    reader = PageLanguage.of(request)
    if isinstance(error, Withdrawn):
        asked = _Asked(error.lookup.scheme, error.lookup.identifier.ai)
        ways_on = f"<h2>{reader.say('front')}</h2>{_ways_on(reader, registry.base, asked)}"
        return link_pages.tombstone(reader, error.lookup, ways_on)
    if not isinstance(error, InvalidInput | NotFound):
        return problems.problem(request, error)
    asked = _Asked()
    with suppress(StorageError):  # the answer is known already, and can do without a scheme
        asked = registry.schemes.with_cache(lambda schemes: _asked(request, registry, schemes))
    if isinstance(error, InvalidInput):
        title = reader.text("mistyped")
        cause = f"<p>{reader.say('mistyped_advice')}</p>"
        cause += typo_hints.explain(reader, asked.scheme, error)
    else:
        title, cause = reader.text("unknown"), _absence(reader, request, registry.base, error)
    content = _code(reader, request, asked) + cause + _ways_on(reader, registry.base, asked)
    return pages.page(title, content, problems.status_of(error), reader=reader)


def _code(reader: PageLanguage, request: Request, asked: _Asked) -> str:
    """What was asked for, to compare with the pack or to read out to someone."""
    if asked.scheme and asked.key:
        pairs = [(asked.ai, asked.key), *asked.qualifiers]
        return captions.key_line(reader, asked.scheme, pairs)
    code = _segments(request)[-1] if request.path == "/" else unquote(request.path)
    return f'<p class="soft">{reader.quote(code[:_LONGEST])}</p>'


def _absence(reader: PageLanguage, request: Request, base: str, error: NotFound) -> str:
    if _HAS_NO_SUCH_LINK.match(str(error)):
        url = targets.to_uri(base + request.path) + "?linkType=linkset"
        url += f"&language={reader.named}" if reader.named else ""
        link = f'<a class="button" href="{escape(url)}">{reader.say("all_links")}</a>'
        return f"<p>{reader.say('no_such_link')}</p>{link}"
    if request.path.startswith(("/api-docs/", "/console/", "/voc/")):
        return pages.note(reader, detail_of(error))
    return f"<p>{reader.say('unknown_advice')}</p>"


def _ways_on(reader: PageLanguage, base: str, asked: _Asked) -> str:
    scheme, ai, key, _ = asked
    schemes, kind = ([scheme], look_up_form.kind_of(scheme, ai)) if scheme else ([], "")
    front = f"{base}/?language={reader.named}" if reader.named else f"{base}/"
    return (
        look_up_form.form(reader, base, schemes, kind, key)
        + (_contact(reader, *scheme.contact) if scheme else "")
        + f'<p class="soft"><a href="{escape(front)}">{reader.say("other_kinds")}</a></p>'
    )


def _contact(reader: PageLanguage, name: str, url: str) -> str:
    if not (name or url):
        return ""
    contact = reader.quote(name or url)
    # A stored scheme may not have passed our checks.
    if url.lower().startswith(("https://", "http://", "mailto:", "tel:")):
        contact = f'<a href="{escape(url)}">{contact}</a>'
    return f'<p class="note">{reader.say("contact", contact=contact)}</p>'


def _asked(request: Request, registry: Registry, schemes: SchemeSource) -> _Asked:
    """The scheme that the request names, or else the default one."""
    first, *rest = _segments(request)
    namespace, colon, key = first.partition(":")
    is_a_code = first.isdigit() and len(rest) % 2  # as in /01/..., which names no namespace
    names = dict.fromkeys([namespace, namespace.lower()] if colon else [first])
    if not is_a_code and (scheme := next(filter(None, map(schemes, names)), None)):
        if colon and len(scheme.key_types) == 1:
            rest = [scheme.key_types[0].ai, "/".join([key, *rest]).lstrip("/")]
        return _in_scheme(scheme, rest)
    scheme = schemes(registry.settings.default_namespace)
    return _in_scheme(scheme, [first, *rest]) if scheme else _Asked()


def _segments(request: Request) -> list[str]:
    if request.path == "/":
        namespace, _, key_type = request.parameter("type").rpartition("/")
        return [namespace, unquote(key_type), request.parameter("key").strip()[:_LONGEST]]
    segments = [unquote(segment) for segment in request.path[:_LONGEST].strip("/").split("/")]
    return segments[1:] if segments[0] in _BEFORE_AN_IDENTIFIER and segments[1:] else segments


def _in_scheme(scheme: Scheme, segments: list[str]) -> _Asked:
    key_type = scheme.key_type(segments[0]) if segments else None
    if key_type is None:
        return _Asked(scheme)
    rest = [] if key_type.is_path else segments[2:]
    key = "/".join(segments[1 : len(segments) - len(rest)])
    pairs = [
        (part.ai if (part := scheme.qualifier(key_type, name)) else name, value)
        for name, value in zip_longest(rest[::2], rest[1::2], fillvalue="")
    ]
    return _Asked(scheme, key_type.ai, key, tuple(pairs))
