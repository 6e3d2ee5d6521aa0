"""The temporary namespace in which the checks write."""

import secrets
from collections.abc import Iterator
from contextlib import suppress
from urllib.parse import quote

from idr.errors import NotFound
from idr.services.maintenance.doctor import CheckResult
from idr_cli.client import Client

KEY_TYPE = "id"
PLAIN_KEY = "plain"
LINK_TYPE = "gs1:pip"
# As from a page on another site. The name is reserved (RFC 2606), and nothing is sent to it.
ORIGIN = "https://doctor.example"


class ScratchNamespace:
    """A namespace with a random name, which remembers its keys so that it can delete them."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self.namespace = f"doctor-{secrets.token_hex(4)}"
        self._keys: set[str] = set()

    def create(self) -> None:
        """Register a scheme with one key type, which takes any key."""
        names = dict.fromkeys(("title", "label", "shortcode", "ai"), KEY_TYPE)
        parts = [names | {"type": "I", "regex": ".+"}]
        scheme = {"namespace": self.namespace, "applicationIdentifiers": parts}
        self.client.call("POST", "/identifiers", json=scheme)

    def register(self, key: str, name: str) -> None:
        """Add a link to `target(name)` to the key's record."""
        self._keys.add(key)  # first, since a write whose answer is lost may still have happened
        link = {"linkType": LINK_TYPE, "targetUrl": target(name), "title": name}
        self.client.call("POST", "/resolver", json=self.ref(key) | {"responses": [link]})

    def ref(self, key: str) -> dict[str, str]:
        """Return the parameters that name the key's record in the API."""
        return {
            "namespace": self.namespace,
            "identificationKeyType": KEY_TYPE,
            "identificationKey": key,
        }

    def path(self, key: str) -> str:
        """Return the path at which the key is scanned."""
        # A bare + is legal in a path, and is what some gateways turn into a space.
        return f"/{self.namespace}/{KEY_TYPE}/{quote(key, safe='+')}"

    def delete(self) -> Iterator[CheckResult]:
        """Delete the records and the scheme, and yield a result that says so.

        As a generator, it does nothing until it is iterated.
        """
        if not self._is_stored():  # a read-only resolver would refuse even to delete nothing
            return
        for key in sorted(self._keys):
            with suppress(NotFound):
                self.client.call("DELETE", "/admin/records", params=self.ref(key))
        with suppress(NotFound):
            self.client.call("DELETE", "/identifiers", params={"namespace": self.namespace})
        yield CheckResult("ok", f"The namespace {self.namespace} is removed.")

    def _is_stored(self) -> bool:
        with suppress(NotFound):
            self.client.call("GET", "/identifiers", params={"namespace": self.namespace})
            return True
        return False


def target(name: str) -> str:
    """Return a made-up target, which is different for each name."""
    return f"{ORIGIN}/{quote(name, safe='')}"
