"""What can go wrong, in the resolver's own terms.

* IdrError
  + InvalidInput
    - TooLarge
    - ReusedKey
  + Unauthorized
  + Forbidden
  + NotFound
    - UnknownNamespace
  + Gone
  + MethodNotAllowed
  + Conflict
  + PreconditionFailed
  + FileRefused
  + StorageError
    - DamagedObject
    - ReadOnly
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self


class Fault(NamedTuple):
    """One broken rule. `code` names its kind, for callers that sort faults."""

    field: str
    message: str
    code: str = ""


class IdrError(Exception):
    """Base class of every error that a user is meant to read."""

    public_message = ""  # what a response says instead, if the message is only for the log


class InvalidInput(IdrError):
    """The input breaks the rules in `faults`. Nothing was changed."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = tuple(faults)
        super().__init__("; ".join(f"{fault.field}: {fault.message}" for fault in self.faults))

    @classmethod
    def at(cls, field: str, message: str, code: str = "") -> Self:
        """Return an error that has a single fault."""
        return cls([Fault(field, message, code)])


class TooLarge(InvalidInput):
    """The request body is over its limit."""


class ReusedKey(InvalidInput):
    """An `Idempotency-Key` came before, with another request."""


class Unauthorized(IdrError):
    """The key is missing, unknown, revoked or expired."""


class Forbidden(IdrError):
    """The key is good, but the request is outside its scope."""


class NotFound(IdrError):
    """The request is valid, and nothing is stored for it."""


class UnknownNamespace(NotFound):
    """The namespace has no scheme."""

    def __init__(self, namespace: str) -> None:
        super().__init__(f"No scheme is registered for the namespace {quoted(namespace)}.")


class Gone(IdrError):
    """What the identifier stood for has been withdrawn. `members` say what it was, and why."""

    def __init__(self, message: str, members: Mapping[str, object]) -> None:
        self.members = members
        super().__init__(message)


class MethodNotAllowed(IdrError):
    """The route exists, but does not take this HTTP method."""

    def __init__(self, allowed: Iterable[str]) -> None:
        self.allowed = ", ".join(allowed)
        super().__init__(f"This route takes {self.allowed}.")


class Conflict(IdrError):
    """The change conflicts with what is stored, such as by making two links the same link."""


class PreconditionFailed(IdrError):
    """`If-Match` names a version that is no longer current, or `If-None-Match` one that is."""


class FileRefused(IdrError):
    """A file cannot be imported at all. Nothing was written."""


class StorageError(IdrError):
    """The store did not answer, or too many writers contended. Trying again is safe."""


class DamagedObject(StorageError):
    """A stored object cannot be read. It is never overwritten."""

    def __init__(self, key: str, cause: str) -> None:
        self.key = key
        super().__init__(f"The stored object {quoted(key)} cannot be read: {cause}.")


class ReadOnly(StorageError):
    """This resolver takes no writes. Trying again here will not help."""

    def __init__(self, primary_url: str = "") -> None:
        advice = f" Make changes at {primary_url}." if primary_url else ""
        super().__init__(f"This resolver is read-only (READ_ONLY is set).{advice}")


def detail_of(error: Exception) -> str:
    """Return what a user may read of an error. An unexpected one gives nothing away."""
    if not isinstance(error, IdrError):
        return "Something went wrong on our side. It has been logged."
    message = error.public_message or str(error)
    return message if len(message) <= 2000 else message[:2000] + "..."


def quoted(text: str) -> str:
    """Quote a user's text for a message: on one line, and cut if it is long."""
    return repr(text if len(text) <= 120 else text[:117] + "...")


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 record" or "1,200 records"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def raise_if_any(faults: Iterable[Fault]) -> None:
    """Raise `InvalidInput` if there is any fault."""
    if listed := list(faults):
        raise InvalidInput(listed)
