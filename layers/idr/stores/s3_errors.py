"""The errors that a request to S3 can end in."""

from idr.errors import StorageError

_BAD_CREDENTIALS = ("InvalidAccessKeyId", "SignatureDoesNotMatch", "InvalidToken", "ExpiredToken")


class Refusal(StorageError):
    """An error from S3 that a retry would not cure, such as `AccessDenied`."""

    def __init__(self, code: str, request: str = "a request") -> None:
        self.code = code
        advice = " Check the credentials." if code in _BAD_CREDENTIALS else ""
        super().__init__(f"The store refused {request}: {code}.{advice}")


class CredentialsError(Refusal):
    """There are no credentials to sign a request with, so nothing was sent."""

    # The cause may name a profile, a role or a file of the operator's.
    public_message = "The AWS credentials cannot be used. The resolver's log has the cause."

    def __init__(self, cause: str) -> None:
        self.code = cause.partition("\n")[0].rstrip(". ")
        StorageError.__init__(self, f"The AWS credentials cannot be used: {self.code}.")


def unavailable(cause: str) -> StorageError:
    """Return the error for a store that failed in every attempt."""
    if cause in _BAD_CREDENTIALS:
        return Refusal(cause)
    return StorageError(f"The store did not answer: {cause}.")
