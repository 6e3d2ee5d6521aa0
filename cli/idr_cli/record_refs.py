"""Turning an identifier, as someone gives it, into the query that names its record."""

from idr_cli.client import Client

_NAME = ("namespace", "identificationKeyType", "identificationKey", "qualifierPath")


def record_name(client: Client, identifier: str) -> dict[str, str]:
    """The resolver reads it, since only that knows its schemes."""
    named = client.call("GET", "/admin/trials/name", params={"path": identifier})
    return {member: named[member] for member in _NAME}
