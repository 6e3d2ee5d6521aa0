"""What /robots.txt lets crawlers see."""

import re

import pytest

from tests.support.resolver import checked
from tests.support.samples import G, T

CLOSED = ["/admin/keys", "/identifiers", "/identifiers?namespace=a", "/resolver/links", "/console"]
CLOSED += ["/api/v4/resolver/links/1", "/api/1.0.0/identifiers", f"/qr{G}?format=png"]
OPEN = ["/", G, f"{G}?linkType=linkset", f"/api/v4{T}", f"/linked-art{T}", "/voc"]
OPEN += ["/resolvers/name/a", "/qrs/name/a", "/consoles/name/a", "/administration/name/a"]


def is_closed(text, path):
    """By RFC 9309 2.2.3, whose `*` and `$` the standard library does not know."""
    rules = re.findall("^Disallow: (.*)$", text, re.MULTILINE)
    return any(re.match(re.escape(r).replace(r"\*", ".*").replace(r"\$", "$"), path) for r in rules)


@pytest.mark.parametrize("stage", ["", "/Prod"])
def test_crawlers_are_kept_off_keyed_routes_and_qr_images_only(resolver, stage):
    resolver.registry.base += stage
    resolver.store.reset()
    answer = checked(resolver.get("/robots.txt"))
    assert answer.headers["Content-Type"] == "text/plain; charset=utf-8"
    assert answer.text.startswith("User-agent: *\n")
    assert [path for path in CLOSED + OPEN if is_closed(answer.text, stage + path)] == CLOSED
    assert not resolver.store.calls
