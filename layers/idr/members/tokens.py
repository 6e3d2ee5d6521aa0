"""Checking an access token, and saying whose it is."""

import time
from functools import cache, lru_cache
from typing import Any, NamedTuple

import jwt

from idr.domain import Document
from idr.domain.text import without_surrogates
from idr.errors import StorageError, Unauthorized
from idr.members import provider
from idr.settings import OidcSettings

_ALGORITHMS = ("RS256", "ES256")
_LEEWAY_SECONDS = 5
_GROUP_CLAIMS = ("groups", "cognito:groups")
_PROFILE_SECONDS = 300


class Person(NamedTuple):
    """Whoever an access token was issued to."""

    issuer: str
    subject: str
    name: str
    email: str  # only if the provider has verified it
    groups: tuple[str, ...]

    @property
    def id(self) -> str:
        """How history and the log name them, which no change of email or name affects."""
        return f"{self.issuer}#{self.subject}"


def verify(oidc: OidcSettings, token: str) -> Person:
    """Return the person whose access token this is, or raise `Unauthorized`."""
    try:
        claims, header = _decode(oidc.issuer, token)
    except jwt.PyJWKClientConnectionError as error:
        raise StorageError("The sign-in provider's keys could not be read.") from error
    except jwt.ExpiredSignatureError:
        raise Unauthorized("This token has expired. Sign in again.") from None
    except (jwt.PyJWTError, ValueError, TypeError, RecursionError):
        raise Unauthorized("This token was not issued by this resolver's provider.") from None
    if not (claims["sub"] and _is_an_access_token(oidc, claims, header) and _is_ours(oidc, claims)):
        raise Unauthorized("This is not an access token for this resolver.")
    profile = claims if "email" in claims else _profile(oidc.issuer, token, claims) | claims
    is_verified = profile.get("email_verified") is True or profile.get("email_verified") == "true"
    name, email = (without_surrogates(_text(profile, claim)) for claim in ("name", "email"))
    subject = without_surrogates(claims["sub"])
    return Person(oidc.issuer, subject, name[:200], email * is_verified, _groups(oidc, claims))


def _decode(issuer: str, token: str) -> tuple[Document, Document]:
    """Return a token's claims and header. Its key comes only from the issuer's own key set."""
    header = jwt.get_unverified_header(token)
    if header.get("alg") not in _ALGORITHMS:
        raise jwt.InvalidAlgorithmError
    key = _key_set(provider.endpoints(issuer)["jwks_uri"]).get_signing_key_from_jwt(token)
    options: Any = {"require": ["exp", "iss", "sub"], "verify_aud": False}  # see `_is_ours`
    claims = jwt.decode(token, key, _ALGORITHMS, options, issuer=issuer, leeway=_LEEWAY_SECONDS)
    return claims, header


@cache
def _key_set(url: str) -> jwt.PyJWKClient:
    """Return a client that caches the keys, and asks again for an unknown one at a limited rate."""
    return jwt.PyJWKClient(url, headers={"User-Agent": "serverless-idr"}, timeout=provider.SECONDS)


def _is_ours(oidc: OidcSettings, claims: Document) -> bool:
    if "aud" in claims and oidc.audience:
        return oidc.audience in _texts(claims["aud"])
    # Cognito's has no audience, and names its client instead.
    return claims.get("token_use") == "access" and claims.get("client_id") == oidc.client_id


def _is_an_access_token(oidc: OidcSettings, claims: Document, header: Document) -> bool:
    """Tell an access token from an ID token, which proves a sign-in to the console alone."""
    if claims.get("token_use") == "id" or claims.get("typ") == "ID" or "at_hash" in claims:
        return False
    is_marked = str(header.get("typ")).lower().endswith("at+jwt") or claims.keys() & {
        "scope",
        "scp",
    }
    return bool(is_marked) or oidc.client_id not in _texts(claims.get("aud"))


def _groups(oidc: OidcSettings, claims: Document) -> tuple[str, ...]:
    """Return the values of the groups' claim, which may be a path such as `realm_access.roles`."""
    groups: list[str] = []
    for name in [oidc.groups_claim] if oidc.groups_claim else _GROUP_CLAIMS:
        value: Any = claims
        for step in [name] if name in claims else name.split("."):
            value = value.get(step) if isinstance(value, dict) else None
        groups += _texts(value)
    return tuple(dict.fromkeys(groups))


def _profile(issuer: str, token: str, claims: Document) -> Document:
    """Ask the provider for the email that a token lacks, as Cognito's do."""
    url = provider.endpoints(issuer).get("userinfo_endpoint")
    if not (url and "openid" in _text(claims, "scope").split()):
        return {}
    profile = _fetch_profile(url, token, time.monotonic() // _PROFILE_SECONDS)
    return profile if profile.get("sub") == claims["sub"] else {}


@lru_cache(maxsize=256)
def _fetch_profile(url: str, token: str, period: float) -> Document:
    return provider.fetch(url, token)


def _text(claims: Document, name: str) -> str:
    return value if isinstance(value := claims.get(name), str) else ""


def _texts(value: object) -> list[str]:
    return [item for item in (value if isinstance(value, list) else [value]) if type(item) is str]
