"""The page that a browser gets for a code that leads nowhere: the cause, and what to try next.

Crawlers come here too, so it reads three schemes at most, and never lists them.
"""

import re
from contextlib import suppress
from html import escape
from itertools import zip_longest
from typing import NamedTuple
from urllib.parse import unquote

from idr import limits
from idr.domain import Identifier, Scheme, brands
from idr.domain.brands import Brand
from idr.domain.identifiers.identifier import Pair
from idr.domain.links import targets
from idr.domain.resolution.lookup import Withdrawn
from idr.errors import IdrError, InvalidInput, NotFound, StorageError, detail_of
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.web import hosts, pages, problems
from idr.web.request import Request
from idr.web.response import Response
from idr.web.words import PageLanguage

from . import brand_frame, captions, link_pages, look_up_form, typo_hints

_BEFORE_AN_IDENTIFIER = ("linked-art", "qr")
_LONGEST = 3 * limits.OBJECT_KEY_BYTES  # any identifier, with every byte escaped
_HAS_NO_SUCH_LINK = re.compile(r"(/|ark:)\S* has no link ")


class _Guess(NamedTuple):
    """As much of an identifier as can be read from a request that may not be well formed."""

    scheme: Scheme | None = None
    ai: str = ""
    key: str = ""  # as it was scanned or typed
    qualifiers: tuple[Pair, ...] = ()


def answer(request: Request, registry: Registry, error: IdrError) -> Response:
    """Return the page for a code that is mistyped, unknown or withdrawn."""
    language, base = PageLanguage.from_request(request), registry.base
    if isinstance(error, Withdrawn):
        guess = _Guess(error.lookup.scheme, error.lookup.identifier.ai)
        brand = brands.of(error.lookup.scheme, error.lookup.identifier)
        next_steps = f"<h2>{language.say('front')}</h2>{_next_steps(language, base, guess, brand)}"
        page = link_pages.withdrawn(language, error.lookup, next_steps)
        return page.with_headers(problems.headers_for(error))
    if not isinstance(error, InvalidInput | NotFound):
        return problems.problem(request, error)
    guess = _Guess()
    with suppress(StorageError):  # the answer is known already, and can do without a scheme
        guess = registry.schemes.with_cache(lambda schemes: _guess(request, registry, schemes))
    if isinstance(error, InvalidInput):
        title = language.text("mistyped")
        cause = f"<p>{language.say('mistyped_advice')}</p>"
        cause += typo_hints.explain(language, guess.scheme, error)
    else:
        title, cause = language.text("unknown"), _not_found_advice(language, request, base, error)
    brand = _brand(request, registry, guess)
    content = (
        _scanned_code(language, request, guess) + cause + _next_steps(language, base, guess, brand)
    )
    frame = brand_frame.of(brand, language, base)
    return pages.page(title, content, problems.status_of(error), language=language, frame=frame)


def _scanned_code(language: PageLanguage, request: Request, guess: _Guess) -> str:
    """Show the code that was asked for, to compare with the pack or to read out to someone."""
    if guess.scheme and guess.key:
        pairs = [(guess.ai, guess.key), *guess.qualifiers]
        return captions.key_line(language, guess.scheme, pairs)
    code = _segments(request)[-1] if request.path == "/" else unquote(request.path)
    return f'<p class="soft">{language.quote(code[:_LONGEST])}</p>'


def _not_found_advice(language: PageLanguage, request: Request, base: str, error: NotFound) -> str:
    """Explain a 404. If only the link type is missing, offer the identifier's other links."""
    if _HAS_NO_SUCH_LINK.match(str(error)):
        url = targets.to_uri(base + request.path) + "?linkType=linkset"
        url += f"&language={language.query_tag}" if language.query_tag else ""
        link = f'<a class="button" href="{escape(url)}">{language.say("all_links")}</a>'
        return f"<p>{language.say('no_such_link')}</p>{link}"
    if request.path.startswith(("/api-docs/", "/console/", "/voc/")):
        return pages.english_paragraph(language, detail_of(error))
    return f"<p>{language.say('unknown_advice')}</p>"


def _next_steps(language: PageLanguage, base: str, guess: _Guess, brand: Brand | None) -> str:
    """Return the look-up form, the scheme's contact unless a brand has one, and the front page."""
    scheme, ai, key, _ = guess
    base, has_contact = (brand.root(base), brand.contact) if brand else (base, None)
    schemes, kind = ([scheme], look_up_form.kind_of(scheme, ai)) if scheme else ([], "")
    front = f"{base}/?language={language.query_tag}" if language.query_tag else f"{base}/"
    return (
        look_up_form.form(language, base, schemes, kind, key)
        + (brand_frame.contact(language, *scheme.contact) if scheme and not has_contact else "")
        + f'<p class="soft"><a href="{escape(front)}">{language.say("other_kinds")}</a></p>'
    )


def _brand(request: Request, registry: Registry, guess: _Guess) -> Brand | None:
    """Return the brand of the code that was guessed, or else of the host that it was sent to."""
    scheme, ai, key, _ = guess
    if scheme and (own := brands.of(scheme, Identifier(scheme.namespace, ai, key))):
        return own
    with suppress(StorageError):
        return hosted[1] if (hosted := hosts.brand_of(request, registry)) else None
    return None


def _guess(request: Request, registry: Registry, schemes: SchemeSource) -> _Guess:
    """Guess the identifier, in the scheme that the request names or else in the default one."""
    first, *rest = _segments(request)
    namespace, colon, key = first.partition(":")
    is_a_code = first.isdigit() and len(rest) % 2  # as in /01/..., which names no namespace
    names = dict.fromkeys([namespace, namespace.lower()] if colon else [first])
    if not is_a_code and (scheme := next(filter(None, map(schemes, names)), None)):
        if colon and len(scheme.key_types) == 1:
            rest = [scheme.key_types[0].ai, "/".join([key, *rest]).lstrip("/")]
        return _guess_in_scheme(scheme, rest)
    scheme = schemes(registry.settings.default_namespace)
    return _guess_in_scheme(scheme, [first, *rest]) if scheme else _Guess()


def _segments(request: Request) -> list[str]:
    """Return the decoded segments of the identifier, from the path or the look-up form."""
    if request.path == "/":
        namespace, _, key_type = request.parameter("type").rpartition("/")
        return [namespace, unquote(key_type), request.parameter("key").strip()[:_LONGEST]]
    segments = [unquote(segment) for segment in request.path[:_LONGEST].strip("/").split("/")]
    return segments[1:] if segments[0] in _BEFORE_AN_IDENTIFIER and segments[1:] else segments


def _guess_in_scheme(scheme: Scheme, segments: list[str]) -> _Guess:
    key_type = scheme.key_type(segments[0]) if segments else None
    if key_type is None:
        return _Guess(scheme)
    rest = [] if key_type.is_path else segments[2:]
    key = "/".join(segments[1 : len(segments) - len(rest)])
    pairs = [
        (part.ai if (part := scheme.qualifier(key_type, name)) else name, value)
        for name, value in zip_longest(rest[::2], rest[1::2], fillvalue="")
    ]
    return _Guess(scheme, key_type.ai, key, tuple(pairs))
