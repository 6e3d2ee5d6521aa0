"""Settings, read from the environment under the specification's and Pyx's names."""

import os
import re
from collections.abc import Mapping
from typing import NamedTuple, Self

from idr.errors import InvalidInput

_PUBLIC_URL = re.compile(r"https?://[A-Za-z0-9.:\[\]_-]+(/[A-Za-z0-9._~/-]*)?")
_SAFE_URL = r"(https://[A-Za-z0-9.-]+|http://(127\.0\.0\.1|localhost|\[::1\]))(:\d+)?(/[!-~]*)?"
# Older environment files end RESOLVER_DOMAIN with a versioned base path.
_VERSIONED_BASE = re.compile(r"/api/(\d+\.\d+\.\d+|v\d+)$")
# The partitions that are not under amazonaws.com, by how their regions' names start.
_AWS_DOMAINS = {
    "cn-": "amazonaws.com.cn",
    "eusc-": "amazonaws.eu",
    "eu-isoe-": "cloud.adc-e.uk",
    "us-iso-": "c2s.ic.gov",
    "us-isob-": "sc2s.sgov.gov",
    "us-isof-": "csp.hci.ic.gov",
}


class S3Settings(NamedTuple):
    """Where the bucket is, and any credentials to use in place of AWS's usual ones."""

    bucket: str = ""
    endpoint: str = ""
    region: str = ""
    access_key: str = ""
    secret_key: str = ""
    path_style: bool = False


class OidcSettings(NamedTuple):
    """The OpenID Connect provider that people sign in with. With no issuer, there is none."""

    issuer: str = ""
    client_id: str = ""
    audience: str = ""
    scope: str = ""  # what the console asks for, if not the usual
    groups_claim: str = ""  # if not `groups` or `cognito:groups`


class Settings(NamedTuple):
    """Everything that a deployment configures."""

    resolver_domain: str = ""
    app_name: str = "serverless-idr"
    api_key: str = ""
    api_key_secret: str = ""
    identifier_path: str = "identifiers"  # the folder of the store that holds the schemes
    default_namespace: str = "gs1"
    scheme_cache_seconds: int = 30
    resolve_cache_seconds: int = 0
    link_header_max_size: int = 8192
    imports_bucket: str = ""
    import_queue_url: str = ""
    s3: S3Settings = S3Settings()
    behind_cdn: bool = False
    scan_reports: bool = True
    checks_function: str = ""  # the name of the Lambda function that checks links
    read_only: bool = False
    primary_url: str = ""  # of the resolver that takes the writes which this one refuses
    dead_letter_queue_url: str = ""
    oidc: OidcSettings = OidcSettings()

    @classmethod
    def from_environment(cls, env: Mapping[str, str]) -> Self:
        """Read the settings from environment variables. Raise `InvalidInput` for a bad value."""
        return cls(
            resolver_domain=public_url(env.get("RESOLVER_DOMAIN", "")),
            app_name=env.get("APP_NAME") or "serverless-idr",
            api_key=env.get("API_KEY", ""),
            api_key_secret=env.get("API_KEY_SECRET_ARN", ""),
            identifier_path=env.get("IDENTIFIER_PATH", "").strip("/") or "identifiers",
            default_namespace=env.get("DEFAULT_NAMESPACE") or "gs1",
            scheme_cache_seconds=_whole_number(env, "SCHEME_CACHE_SECONDS", 30),
            resolve_cache_seconds=_whole_number(env, "RESOLVE_CACHE_SECONDS", 0),
            link_header_max_size=_whole_number(env, "LINK_HEADER_MAX_SIZE", 8192, least=1),
            imports_bucket=env.get("IMPORTS_BUCKET_NAME", ""),
            import_queue_url=env.get("IMPORT_QUEUE_URL", ""),
            s3=_s3_settings(env),
            behind_cdn=env.get("BEHIND_CDN") == "true",
            scan_reports=env.get("SCAN_REPORTS") != "false",
            checks_function=env.get("CHECKS_FUNCTION_NAME", ""),
            dead_letter_queue_url=env.get("DEAD_LETTER_QUEUE_URL", ""),
            read_only=_switch(env, "READ_ONLY"),
            primary_url=env.get("PRIMARY_URL", "").strip(),
            oidc=_oidc_settings(env),
        )

    def __repr__(self) -> str:
        # Settings hold secrets, and a repr ends up in tracebacks.
        return f"Settings(resolver_domain={self.resolver_domain!r}, bucket={self.s3.bucket!r})"


def is_on_lambda() -> bool:
    """Return True if this process is a Lambda function's."""
    return "AWS_LAMBDA_FUNCTION_NAME" in os.environ


def public_url(text: str) -> str:
    """Check the resolver's public URL, and drop any final slash or versioned base path."""
    url = _VERSIONED_BASE.sub("", text.strip().rstrip("/"))
    if url and not _PUBLIC_URL.fullmatch(url):
        raise InvalidInput.at("RESOLVER_DOMAIN", "must be a URL such as https://id.example.org")
    return url


def is_safe_url(url: str) -> bool:
    """Return True for a URL that a token may go to: HTTPS, or else this machine's own."""
    return re.fullmatch(_SAFE_URL, url) is not None


def _oidc_settings(env: Mapping[str, str]) -> OidcSettings:
    names = (f"OIDC_{field.upper()}" for field in OidcSettings._fields)
    oidc = OidcSettings(*(env.get(name, "").strip() for name in names))
    if oidc.issuer and not is_safe_url(oidc.issuer):
        raise InvalidInput.at("OIDC_ISSUER", "must be an HTTPS URL, or one on loopback")
    if oidc.issuer and not oidc.client_id:
        raise InvalidInput.at("OIDC_CLIENT_ID", "is required with OIDC_ISSUER")
    return oidc


def aws_domain(region: str) -> str:
    """Return the domain of a region's AWS endpoints, such as `amazonaws.com`."""
    domains = (domain for start, domain in _AWS_DOMAINS.items() if region.startswith(start))
    return next(domains, "amazonaws.com")


def _whole_number(env: Mapping[str, str], name: str, default: int, least: int = 0) -> int:
    text = env.get(name, "").strip() or str(default)
    if not (text.isascii() and text.isdigit()) or int(text) < least:
        raise InvalidInput.at(name, f"must be a whole number, {least} or more")
    return int(text)


def _switch(env: Mapping[str, str], name: str) -> bool:
    """Return a setting that is true or false. A misspelt one must not pass for false."""
    text = env.get(name, "").strip().lower()
    if text not in ("", "true", "false"):
        raise InvalidInput.at(name, "must be true or false")
    return text == "true"


def _s3_settings(env: Mapping[str, str]) -> S3Settings:
    aws_region = env.get("AWS_REGION") or env.get("AWS_DEFAULT_REGION", "")
    return S3Settings(
        bucket=env.get("OBJECT_STORAGE_BUCKET_NAME", ""),
        endpoint=_endpoint(env),
        region=env.get("OBJECT_STORAGE_REGION") or aws_region,
        access_key=env.get("OBJECT_STORAGE_ACCESS_KEY", ""),
        secret_key=env.get("OBJECT_STORAGE_SECRET_KEY", ""),
        path_style=env.get("OBJECT_STORAGE_PATH_STYLE") == "true",
    )


def _endpoint(env: Mapping[str, str]) -> str:
    host = env.get("OBJECT_STORAGE_ENDPOINT", "")
    if not host:
        return (env.get("AWS_ENDPOINT_URL_S3") or env.get("AWS_ENDPOINT_URL", "")).rstrip("/")
    if "://" in host:
        return host.rstrip("/")
    scheme, usual = ("https", 443) if env.get("OBJECT_STORAGE_USE_SSL") == "true" else ("http", 80)
    port = _whole_number(env, "OBJECT_STORAGE_PORT", usual, least=1)
    return f"{scheme}://{host}" if port == usual else f"{scheme}://{host}:{port}"
