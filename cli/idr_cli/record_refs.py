"""Turns a typed identifier into the parameters that name its record in the API."""

from idr_cli.client import Client

_MEMBERS = ("namespace", "identificationKeyType", "identificationKey", "qualifierPath")


def record_ref(client: Client, identifier: str) -> dict[str, str]:
    """Return the namespace, key type, key and qualifier path of a typed identifier.

    The resolver parses it, since only the resolver knows its schemes.
    """
    answer = client.call("GET", "/admin/trials/name", params={"path": identifier})
    return {member: answer[member] for member in _MEMBERS}
