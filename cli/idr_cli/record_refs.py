"""Turning an identifier, as someone gives it, into the query that names its record."""

from idr_cli.client import Client

_MEMBERS = ("namespace", "identificationKeyType", "identificationKey", "qualifierPath")


def record_ref(client: Client, identifier: str) -> dict[str, str]:
    """The resolver reads it, since only that knows its schemes."""
    answer = client.call("GET", "/admin/trials/name", params={"path": identifier})
    return {member: answer[member] for member in _MEMBERS}
