"""Writes what a release stores and offers into a folder, for later releases to be held to.

Run it in a checkout of that release, with this folder's modules copied in:

    python -m tests.release.record FOLDER
"""

import base64
import json
import sys
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import openpyxl

from tests.integration.link_checks import sites
from tests.integration.link_checks.checker import Checker
from tests.release import awkward_values, names, surface
from tests.support import pyx, servers, totals
from tests.support.resolver import Resolver, bearer, checked
from tests.support.samples import GTIN, TAG, G, T, address, gtin, link, part, scheme, url

BOWL = "/museum/accession/1997%2F12a"
SCANS = [
    G,
    f"{G}?language=fr",
    f"{G}/10/A%2F1",
    f"{G}/21/S7?linkType=untp:dpp",
    f"/01/{gtin(1)}",
    f"/01/{gtin(2)}",
    f"/01/{gtin(3)}",
    f"/api/v4/gs1/01/{gtin(4)}",
    T,
    f"{T}?linkType=all",
    "/herd/tag/AU00000001",
    BOWL,
    f"/linked-art{BOWL}",
    f"/01/{gtin(5)}",
    f"/01/{gtin(5)}?linkType=all",
    f"/01/{gtin(6)}/10/L1",
    f"/01/{gtin(7)}",
    f"/01/{gtin(8)}",
    f"/01/{gtin(8)}?linkType=all",
    f"/01/{gtin(9)}",
    "/stock/item/AB-1",
    "/stock/item/ab1",
    "/stock/sku/Ab-1",
    "/stock/sku/cd2",
    "/ark:12345/x5-4",
    "/ark:12345/x54/page/2",
    "/ark:12345/unknown",
    "/ark:99999/elsewhere",
]
# These bring a small search index up to date before they answer, and so they may write.
INDEXED = ["/admin/checks?namespace=gs1", "/admin/records?namespace=gs1&q=item"]


def fill(resolver):
    for name in ("gs1", "museum"):
        resolver.install(name)
    resolver.add_scheme(scheme(rules=[{"prefix": "AU", "target": url("au/{suffix}")}]))
    english = link("en", hreflang=["en"], defaultLinkType=True)
    resolver.register(G, english, link("fr", hreflang=["fr"]), link("{ser}", "untp:dpp"))
    resolver.register(f"{G}/10/A%2F1", link("recall", "gs1:recallStatus"), description="Lot")
    (edited,) = resolver.register(T, link("v0", "untp:dpp"))
    for number in range(1, 70):
        resolver.root.put(f"/resolver/links/{edited}", json={"targetUrl": url(f"v{number}")})
    resolver.register(f"/01/{gtin(1)}")
    resolver.root.delete("/admin/records", params=address(key=gtin(1)))
    pyx.Client(resolver, pyx.V4).register(path=f"/gs1/01/{gtin(4)}")
    about = {"type": "Identifier", "content": "1997/12a", "_label": "Accession number"}
    resolver.register(BOWL, link("bowl", "describedby"), linkedArt=about)


def fill_lifecycles(resolver):
    """Withdrawn, moved and dated records."""
    for number in (5, 6):
        resolver.register(f"/01/{gtin(number)}", link(f"p{number}"), description=f"Item {number}")
    why = {"reason": "No longer made", "successor": GTIN}
    checked(resolver.root.post("/admin/records/withdraw", params=address(key=gtin(5)), json=why))
    to = {"identificationKey": gtin(7)}
    checked(resolver.root.post("/admin/records/move", params=address(key=gtin(6)), json=to))
    dated = [
        link("over", "gs1:promotion", validUntil="2020-01-01T00:00:00Z"),
        link("now", "gs1:promotion", validFrom="2020-01-01T00:00:00Z", defaultLinkType=True),
        link("to-come", "gs1:faqs", validFrom="2999-01-01T00:00:00Z"),
    ]
    resolver.register(f"/01/{gtin(8)}", link("usual"), *dated)


def fill_editions(resolver):
    """A renamed key type that folds only since its first record, and an ARK."""
    resolver.add_scheme({"namespace": "stock", "applicationIdentifiers": [part("item")]})
    resolver.register("/stock/item/AB-1", link("before-folding"))
    renamed = part("sku", title="Item", fold=["case", "hyphens"])
    resolver.add_scheme({"namespace": "stock", "applicationIdentifiers": [renamed]})
    resolver.register("/stock/sku/CD-2", link("folded"))
    resolver.install("ark")
    resolver.register("/ark/ark/12345%2Fx5-4", link("object", "describedby"))


def retarget(resolver):
    resolver.register(f"/01/{gtin(9)}", link(targetUrl="https://old.example/page"))
    body = {"old": "https://old.example", "new": "https://example.org"}
    job = checked(resolver.root.post("/admin/retargets", json=body)).json()
    return f"/admin/jobs/{resolver.finished(job['id'])['id']}"


def watch(resolver):
    """Count scans and check links. Returns the path of the scan report."""
    totals.add(resolver.store, [totals.made(), totals.made(language="fr"), totals.made(gtin(99))])
    time = sites.Time()
    with sites.serving(time) as site:
        site.pages = {"a.example/gone": sites.page(404)}
        checker = Checker(resolver, sites.StubNetwork(site), time)
        checker.add(10, "a.example/fine", "a.example/gone")
        checker.run()
    today = datetime.now(UTC).date()
    return f"/admin/scans?namespace=gs1&from={today}&to={today}"


def upload(resolver, member):
    resolver.registry.uploads.start()
    started = resolver.public.post("/admin/imports", json={"filename": "a.csv"}, headers=member)
    rows = [f"{gtin(2)},{url('two')}", f"{gtin(3)},{url('three')}", "123,nowhere"]
    resolver.public.put(
        checked(started).json()["uploadUrl"], content="\n".join(["gtin,url", *rows])
    )
    path = f"/admin/imports/{started.json()['id']}"
    servers.wait_for(lambda: resolver.root.get(path).json()["status"] == "done", what="the import")
    return path


def answer(client, path):
    found = client.get(path, headers={"Accept": "application/json"})
    body = found.json() if found.status_code == 200 else None
    if "&q=" in path:
        del body["asOf"]  # the time of this very request
    return {"status": found.status_code, "location": found.headers.get("Location"), "body": body}


def cells(workbook):
    return [[list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(workbook)]


def body_as_json(body):
    try:
        return body.decode()
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(body).decode()}


def body_from_json(value):
    return value.encode() if isinstance(value, str) else base64.b64decode(value["base64"])


def record(folder):
    with tempfile.TemporaryDirectory() as data, Resolver.embedded(Path(data)) as resolver:
        for step in (fill, fill_lifecycles, fill_editions):
            step(resolver)
        key = resolver.issue_key("gs1", keyPrefixes=["9529876"])["key"]
        reports = [retarget(resolver), upload(resolver, bearer(key)), watch(resolver)]
        records = [("gs1", "01", k) for k in (GTIN, gtin(1), gtin(5), gtin(6), gtin(7), gtin(8))]
        named = [
            f"namespace={n}&identificationKeyType={t}&identificationKey={k}"
            for n, t, k in (*records, ("herd", "tag", TAG), ("stock", "sku", "AB-1"))
        ]
        reads = [*(f"/admin/records?{q}" for q in named), f"/admin/records/history?{named[1]}"]
        reads.append("/identifiers")
        kept = {
            "key": key,
            "portable": {path: answer(resolver.root, path) for path in (*SCANS, *reads)},
            "local": {path: answer(resolver.root, path) for path in ("/admin/keys", *reports)},
            "indexed": {path: answer(resolver.root, path) for path in INDEXED},
        }
        store = {name: body_as_json(stored.body) for name, stored in resolver.snapshot().items()}
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "store.json").write_text(json.dumps(store, indent=0) + "\n")
        (folder / "answers.json").write_text(json.dumps(kept) + "\n")
        for kind in ("jsonl", "csv", "xlsx"):
            assert resolver.idr("export", "-o", folder / f"export.{kind}").exit_code == 0
        awkward_values.record(folder)
        (folder / "surface.txt").write_text("\n".join(surface.offered()) + "\n")
        (folder / "names.txt").write_text("\n".join(names.offered()) + "\n")


if __name__ == "__main__":
    servers.seal_environment()
    record(Path(sys.argv[1]))
