"""A real catalogue, one request at a time, over HTTP, on both stores."""

import csv
from urllib.parse import quote

from tests.support.resolver import hrefs


def test_the_mets_highlights_register_and_redirect(served, fixtures):
    with (fixtures / "catalogues/met-highlights.csv").open(
        encoding="utf-8-sig", newline=""
    ) as file:
        rows = list(csv.DictReader(file))
    served.install("museum", "met")
    pages = {}
    for row in rows:
        pages.setdefault(row["Object Number"], []).append(row)

    def register_and_scan(key):
        path = f"/met/accession/{quote(key, safe='')}"
        urls = [row["Link Resource"] for row in pages[key]]
        for row in pages[key]:
            link = {
                "linkType": "describedby",
                "targetUrl": row["Link Resource"],
                "title": row["Title"] or key,
            }
            served.register(path, link)
        assert served.location(path) == urls[0]
        if len(urls) > 1:
            assert hrefs(served.linkset(path)[0], "describedby") == urls
        return len(urls)

    assert sorted(map(register_and_scan, pages)) == [1] * 1496 + [2, 2]
    assert {"1990.226a–d", "77.9a, b"} < pages.keys()
