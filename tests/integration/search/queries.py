"""Helpers that register records and search for them through the API."""

from tests.support.resolver import KEY, bearer, checked
from tests.support.samples import gtin, link


def ask(resolver, q="", key=KEY, **more):
    params = {"namespace": "gs1", "q": q, **more}
    return resolver.public.get("/admin/records", params=params, headers=bearer(key))


def find(resolver, q="", **more):
    return checked(ask(resolver, q, **more)).json()


def names(resolver, q="", **more):
    """Return the descriptions on every page, and check that they add up to the total."""
    found, cursor = [], ""
    while cursor is not None:
        page = find(resolver, q, cursor=cursor, **more)
        found += [record["description"] for record in page["records"]]
        cursor = page["nextCursor"]
    assert page["total"] == len(found)
    return found


def stock(resolver, numbers):
    for n in numbers:
        resolver.register(f"/01/{gtin(n)}", link(f"p/{n}"), description=f"Item {n:02}")
    return [f"Item {n:02}" for n in numbers]
