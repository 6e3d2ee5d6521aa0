"""The credentials and the region that requests to S3 are signed with.

On Lambda both are in the environment. Elsewhere botocore finds them, as it does for boto3.
"""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from idr.settings import S3Settings, is_on_lambda
from idr.stores.s3_errors import CredentialsError
from idr.stores.s3_signature import Credentials

# Each makes boto3 choose another host than the region's usual one.
_HOST_OPTIONS = ("endpoint_url", "services", "use_fips_endpoint", "use_dualstack_endpoint")
# botocore's errors of this kind have no common class, and each of its releases adds some.
_ABOUT_CREDENTIALS = (
    "Credential",
    "Token",
    "SSO",
    "Login",
    "Profile",
    "MissingDependency",
    "ConfigParse",
)


def source(settings: S3Settings) -> Callable[[], Credentials]:
    """Return a function that gives current credentials. Either may raise `CredentialsError`."""
    env = os.environ
    if settings.access_key:
        return lambda: Credentials(settings.access_key, settings.secret_key)
    if is_on_lambda() and "AWS_ACCESS_KEY_ID" in env:  # they outlive the process
        secret, token = env.get("AWS_SECRET_ACCESS_KEY", ""), env.get("AWS_SESSION_TOKEN")
        keys = Credentials(env["AWS_ACCESS_KEY_ID"], secret, token)
        return lambda: keys
    from botocore.session import Session

    with _explained():
        provided = Session().get_credentials()
    if provided is None:
        raise CredentialsError("no credentials are set")

    def fresh() -> Credentials:
        with _explained():
            # Freezing is what makes botocore refresh credentials that are about to expire.
            frozen = provided.get_frozen_credentials()
        return Credentials(frozen.access_key or "", frozen.secret_key or "", frozen.token)

    return fresh


def signing_region(settings: S3Settings) -> str:
    """Return the region to sign for, or "" if only boto3 can tell where the bucket is."""
    if settings.region and (settings.endpoint or is_on_lambda()):
        return settings.region
    from botocore.session import Session

    with _explained():
        profile = Session().get_scoped_config()
    region: str = settings.region or profile.get("region", "")
    if settings.endpoint:
        return region or "us-east-1"
    is_elsewhere = any(o in profile or f"AWS_{o.upper()}" in os.environ for o in _HOST_OPTIONS)
    return "" if is_elsewhere else region


@contextmanager
def _explained() -> Iterator[None]:
    """Raise `CredentialsError` for whatever botocore raises while it looks for credentials."""
    from botocore.exceptions import BotoCoreError, ClientError

    try:
        yield
    except (BotoCoreError, ClientError, RuntimeError) as error:
        raise CredentialsError(str(error)) from error


def raise_if_cause_of(error: Exception) -> None:
    """Raise `CredentialsError` if a boto3 call's error is about credentials, and not the store."""
    if any(word in type(error).__name__ for word in _ABOUT_CREDENTIALS):
        raise CredentialsError(str(error)) from error
