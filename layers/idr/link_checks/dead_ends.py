"""Recognises a sign-in page or an error page that a site sends visitors to in place of a 404."""

import re
from urllib.parse import parse_qsl, unquote

from idr.link_checks.http.address_guard import SiteRequest

_SIGN_IN = (
    r"(wp-|user|account|customer|service)?[ _-]?(log|sign)[ _-]?(in|on)|sso|saml2?|oauth2?|openid"
    r"|auth|authori[sz]e|authenticat(e|ion)|wayf|shibboleth(\.sso)?|password|anmeld(en|ung)"
    r"|einloggen|connexion|se[ _-]connecter|iniciar[ _-]sesi[oó]n|accedi|inloggen|ログイン|登录"
)
_ERROR = (
    r"(error|fehler|page)?[ _-]?(40[034]|410|50[03])([ _-]?(error|page|not[ _-]?found))*"
    r"|(page|file|product|item)?[ _-]?not[ _-]?found|errors?([ _-]?page)?|access[ _-]?denied"
    r"|forbidden|unavailable|no[ _-]?route|suspendedpage|fehler|erreur|(seite-)?nicht-gefunden"
    r"|(page-)?introuvable"
)
_IN_A_PATH = {
    "it leads to a sign-in page": re.compile(rf"({_SIGN_IN})(\.[a-z]{{2,6}})?"),
    "it leads to an error page": re.compile(rf"({_ERROR})(\.[a-z]{{2,6}})?"),
}
_SIGN_IN_HOST = re.compile(r"(login|signin|sso|auth|idp|adfs|accounts?)\.")
_SIGN_IN_TITLE = re.compile(
    rf"(please )?({_SIGN_IN})( required| to .*| or .*)?|(authentication|password) required"
)
_TITLE_PARTS = re.compile(r" [|:·–—-] |: ")


def by_url(first: SiteRequest, last: SiteRequest) -> str:
    """Return why redirects from `first` to `last` seem to end at such a page, or "".

    A word that the link has itself proves nothing: an object may be numbered 404.
    """
    own, segments = set(_segments(first)), _segments(last)
    for reason, pattern in _IN_A_PATH.items():
        is_own = any(map(pattern.fullmatch, own))
        if not is_own and any(map(pattern.fullmatch, segments)):
            return reason
    if _SIGN_IN_HOST.match(last.site) and not _SIGN_IN_HOST.match(first.site):
        return "it leads to a sign-in page"
    return "it leads to a page that stands in its way" if _would_return(first, last) else ""


def is_a_sign_in_title(first: SiteRequest, title: str) -> bool:
    """Return True if a page's title asks for a sign-in, and the link was not to such a page."""
    is_meant = _SIGN_IN_HOST.match(first.site) or re.search(_SIGN_IN, unquote(first.path).lower())
    return not is_meant and any(map(_SIGN_IN_TITLE.fullmatch, _TITLE_PARTS.split(title.lower())))


def _segments(request: SiteRequest) -> list[str]:
    path = unquote(request.path.partition("?")[0]).lower()
    return [segment.partition(";")[0] for segment in path.split("/")]


def _would_return(first: SiteRequest, last: SiteRequest) -> bool:
    """Return True if the last URL's query holds the first one's path, as in `?next=/kettle`."""
    path, (landing, _, query) = unquote(first.path.partition("?")[0]), last.path.partition("?")
    values = (value.partition("?")[0] for _, value in parse_qsl(query))
    is_elsewhere = path.rstrip("/").rpartition("/")[2] not in unquote(landing)
    return is_elsewhere and any(value.endswith(path) for value in values)
