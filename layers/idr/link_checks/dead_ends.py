"""Recognises a sign-in page or an error page that a site sends visitors to in place of a 404."""

import re
from urllib.parse import parse_qsl, unquote

from idr.link_checks.http.address_guard import SiteRequest

_SIGN_IN_REASON, _ERROR_REASON = "it leads to a sign-in page", "it leads to an error page"

# These are matched against a name's words, joined without spaces or punctuation.
_SIGN_IN = (
    "(log|sign|signing)(in|on)|sso|saml2?|oauth2?|openid|auth|authori[sz]e|authenticat(e|ion)|wayf"
    "|shibboleth|myaccount|sessions?new|anmelden|einloggen|seconnecter|iniciarsesi[oó]n|accedi"
    "|inloggen|ログイン|登录"
)
_MAYBE_SIGN_IN = "password|anmeldung|connexion"  # a product may be called that
_NOT_FOUND = "404|notfound|noroute|nichtgefunden|introuvable|accessdenied|suspendedpage"
_MAYBE_ERROR = "40[03]|410|50[03]|errors?|fehler|erreur|forbidden|unavailable"
_PADDING = (
    "wp|special|users?|members?|accounts?|customer|service|required|custom|page|seite|file|product"
    "|item|error|register|please|html?|php|aspx?|jsp|cgi|sso|en|de|fr|es|it|nl|pt|[0-9]"
)
_LANGUAGE_OR_ERRORS = re.compile(r"|[a-z]{2}([-_][a-z]{2})?|errors?")
_SIGN_IN_HOST = re.compile(
    r"(login|signin|sso|auth|idp|adfs|accounts?)\..*|.*\.(okta|auth0|onelogin)\.com"
)
_RETURN_PARAMETER = re.compile(
    r"next|to|return\w*|redirect(_?(to|ur[il]))?|continue|came_from|service|dest\w*|aspxerrorpath"
)
_TITLE_PARTS = re.compile(r" [|:·‹–—-] |: ")
_TITLE_ENDING = re.compile(r" (to|or|with) .*")
_WORD = re.compile(r"[^\W\d_]+|\d+")


def by_url(first: SiteRequest, last: SiteRequest) -> str:
    """Return why redirects from `first` to `last` seem to end at such a page, or ""."""
    if _is_sign_in_url(last) and not _is_sign_in_url(first):
        return _SIGN_IN_REASON
    own = set(_WORD.findall(unquote(first.path).lower()))  # an object may be numbered 404
    if any(not own.issuperset(_WORD.findall(name)) for name in _error_names(last)):
        return _ERROR_REASON
    return "it leads to a page that stands in its way" if _would_return(first, last) else ""


def by_title(first: SiteRequest, last: SiteRequest, title: str) -> str:
    """Return why a page's title shows it to be such a page, or "".

    After a redirect, less is needed.
    """
    parts = [_TITLE_ENDING.sub("", part) for part in _TITLE_PARTS.split(title.lower())]
    sign_in = _SIGN_IN if first == last else f"{_SIGN_IN}|{_MAYBE_SIGN_IN}"
    if not _is_sign_in_url(first) and any(_names(part, sign_in) for part in parts):
        return "its title asks visitors to sign in"
    is_an_error = first != last and _names(parts[0], "errors?|fehler|erreur|accessdenied")
    return "its title is that of an error page" if is_an_error else ""


def _names(text: str, terms: str) -> bool:
    """Return True if text is one of the terms, with at most words such as `page` around it."""
    words = _WORD.findall(text[:100])
    spans = ((start, end) for end in range(len(words) + 1) for start in range(max(end - 3, 0), end))
    return any(
        re.fullmatch(f"({_PADDING})?({terms})+", "".join(words[start:end]))
        and all(
            re.fullmatch(f"{_PADDING}|{terms}", word) for word in (*words[:start], *words[end:])
        )
        for start, end in spans
    )


def _is_sign_in_url(request: SiteRequest) -> bool:
    segments, values = _parts(request)
    is_named = any(_names(name, _SIGN_IN) for name in (*segments, "/".join(segments[-2:]), *values))
    is_at_the_top = all(map(_LANGUAGE_OR_ERRORS.fullmatch, segments[:-1]))
    is_likely = is_at_the_top and _names(segments[-1], _MAYBE_SIGN_IN)
    return is_named or is_likely or _SIGN_IN_HOST.fullmatch(request.site) is not None


def _error_names(request: SiteRequest) -> list[str]:
    """Return the parts of a URL that name an error. `/books/forbidden` has none."""
    segments, values = _parts(request)
    is_at_the_top = all(map(_LANGUAGE_OR_ERRORS.fullmatch, segments[:-1]))
    names = [name for name in (*segments, *values) if _names(name, _NOT_FOUND)]
    is_likely = (is_at_the_top or "." in segments[-1]) and _names(segments[-1], _MAYBE_ERROR)
    return names + [segments[-1]] * is_likely


def _parts(request: SiteRequest) -> tuple[list[str], list[str]]:
    """Return a URL's segments, and the values in its query that may name a page."""
    path, _, query = request.path.lower().partition("?")
    segments = [segment.partition(";")[0] for segment in unquote(path).rstrip("/").split("/")]
    named = ("route", "title", "page", "error", "action", "controller", "view")
    return segments[-20:], [value for name, value in parse_qsl(query)[:20] if name in named]


def _would_return(first: SiteRequest, last: SiteRequest) -> bool:
    """Return True if the last URL's query would lead back to the first, as `?next=/kettle` does."""
    path, (landing, _, query) = unquote(first.path.partition("?")[0]), last.path.partition("?")
    values = (
        v.partition("?")[0] for k, v in parse_qsl(query) if _RETURN_PARAMETER.fullmatch(k.lower())
    )
    is_elsewhere = path.rstrip("/").rpartition("/")[2] not in unquote(landing)
    return is_elsewhere and any(value.endswith(path) for value in values)
