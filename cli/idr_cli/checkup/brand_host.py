"""Checks a brand's host. Nothing is written, and nothing is sent to any other host."""

from collections.abc import Iterator
from contextlib import suppress
from html import escape
from urllib.parse import urlsplit

from idr.domain import Document
from idr.errors import IdrError
from idr.repositories.brand_hosts import can_have_a_brand
from idr.services.maintenance.doctor import CheckResult
from idr_cli.client import Client

_FILES = {"apple": "apple-app-site-association", "android": "assetlinks.json"}
_PASS_HOST_ON = "Make whatever stands in front pass the visitor's host on, and cache by it."


def brand_at(client: Client) -> Document | None:
    """Return the brand whose host the client's URL has, if there is one that it may read."""
    brand: Document | None = None
    if can_have_a_brand(host := urlsplit(client.url).hostname or ""):
        with suppress(IdrError):
            brand = client.call("GET", f"/admin/brands/{host}")
    return brand


def check(client: Client, brand: Document) -> Iterator[CheckResult]:
    """Check that the host shows its brand, answers its codes and serves its app-link files."""
    front = client.send("GET", f"{client.url}/", headers={"Accept": "text/html"})
    if "<header>" in front.text and escape(brand["name"]) in front.text:
        yield CheckResult("ok", f"{brand['host']} shows the brand {brand['name']}.")
    else:
        yield CheckResult("problem", f"{brand['host']} does not show its brand. {_PASS_HOST_ON}")
    yield from _check_a_code(client, brand)
    for kind, name in _FILES.items():
        if expected := brand["appLinks"][kind]:
            served = client.send("GET", f"{client.url}/.well-known/{name}")
            if served.status_code == 200 and client.read(served) == expected:
                yield CheckResult("ok", f"It serves {name}.")
            else:
                advice = f"Phones follow no redirect to it. {_PASS_HOST_ON}"
                yield CheckResult("problem", f"It does not serve {name}. {advice}")


def _check_a_code(client: Client, brand: Document) -> Iterator[CheckResult]:
    search = {"namespace": brand["namespace"], "state": "active"}
    found = client.call(
        "GET", "/admin/records", params=search | {"q": "".join(brand["keyPrefixes"][:1])}
    )
    urls = (urlsplit(record["resolverUri"]) for record in found["records"])
    if not (url := next((url for url in urls if url.hostname == brand["host"]), None)):
        yield CheckResult("warning", "No code was scanned, since none of the brand's was found.")
        return
    answer = client.send("HEAD", client.url + url.path)
    if f"://{url.netloc}/" in answer.headers.get("Link", ""):
        yield CheckResult("ok", f"It answers {url.path}.")
    else:
        yield CheckResult(
            "problem", f"It answers {url.path} with {answer.status_code}. {_PASS_HOST_ON}"
        )
