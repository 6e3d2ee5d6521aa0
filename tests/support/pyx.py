"""Requests as Pyx's clients send them."""

import pytest

from tests.support import samples

V1, V2, V3, V4 = ALL = ("/api/1.0.0", "/api/2.0.0", "/api/3.0.0", "/api/v4")
OLD = (V1, V2, V3)
MANAGED = (V2, V3, V4)
ENVELOPE = {"itemDescription": "Coffee", "active": True}
PATH = f"/gs1{samples.G}"


def scheme(namespace="gs1"):
    parts = [
        samples.part("gtin", regex=r"(\d{12,14}|\d{8})", ai="01", qualifiers=["10", "21"]),
        samples.part("lot", "Q", r"^[\w/-]{1,20}$", ai="10"),
        samples.part("ser", "Q", r"^\w{1,20}$", ai="21"),
        samples.part("name", ai="90"),
    ]
    return {"namespace": namespace, "applicationIdentifiers": parts}


def link(name="page", link_type="gs1:pip", language="en", **more):
    """A link that is whole in both dialects."""
    flags = ("fwqs", "defaultLinkType", "defaultIanaLanguage", "defaultContext", "defaultMimeType")
    members = {"mimeType": "text/html", "context": "au", "ianaLanguage": language, "active": True}
    return samples.link(name, link_type, **(members | dict.fromkeys(flags, False) | more))


class Client:
    def __init__(self, resolver, base):
        self.resolver = resolver
        self.base = base

    def call(self, method, path, **options):
        return self.resolver.root.request(method, self.base + path, **options)

    def post(self, *links, path=PATH, **more):
        body = samples.registration(path, *(links or [link()]), **(ENVELOPE | more))
        return self.call("POST", "/resolver", json=body)

    def register(self, *links, **more):
        answer = self.post(*links, **more)
        assert answer.status_code == 201, answer.text
        return [found["linkId"] for found in answer.json()["responses"]]

    def put(self, link_id, **members):
        return self.call("PUT", f"/resolver/links/{link_id}", json=members)

    def links(self, **more):
        return self.call("GET", "/resolver/links", params=samples.address() | more)

    def get(self, path=PATH, **headers):
        return self.resolver.get(self.base + path, **headers)

    def target(self, path=PATH, **headers):
        assert self.get(path, **headers).status_code == 302
        return self.resolver.target(self.base + path, **headers)

    def linkset(self, path=PATH):
        return self.resolver.linkset(self.base + path)


def only(*versions):
    return pytest.mark.parametrize("api", versions, indirect=True)
