"""What a strict client needs of a linkset. `tests/long/test_signposting.py` runs one."""

import json

import pytest

from tests.support.resolver import BASE, checked, hrefs
from tests.support.samples import BROWSER, VOC, G, address, gtin, link, url

PROFILED = 'application/ld+json;profile="https://example.org/profile"'


def test_a_type_is_bare_and_a_target_is_a_strictly_valid_uri(shop):
    shop.register(G, link("a?b[]=1#c#d", "describedby", mimeType=PROFILED))
    (target,) = shop.linkset(G)[0]["describedby"]
    assert (target["type"], target["href"]) == ("application/ld+json", url("a?b%5B%5D=1#c%23d"))
    for mode in ("add", "update", "replace"):
        own = json.dumps({"linkset": shop.linkset(G)})
        assert shop.import_file(own, "--mode", mode, name="a.json")["created"] == 0
    (stored,) = shop.stored(f"gs1{G}.json")["responses"]
    assert (stored["targetUrl"], stored["mimeType"]) == (url("a?b[]=1#c#d"), PROFILED)


@pytest.mark.parametrize(
    ("languages", "said"), [(["fr"], "fr"), (["fr", "de"], "und"), ([], "und")]
)
def test_a_title_has_its_language_if_that_is_known(shop, languages, said):
    shop.register(G, link(title="Thé", hreflang=languages))
    text = shop.get(G, Accept="application/linkset").text
    assert text.count(f"title*=UTF-8'{said}'Th%C3%A9") == text.count("title") == 2


def test_a_withdrawn_record_has_no_default_but_a_successor_and_a_linkset(shop):
    shop.register(G, link("en", hreflang=["en"]), link("fr", hreflang=["fr"]))
    shop.register(f"{G}/10/L1", link("lot"))
    why = {"reason": "Sold out", "successor": gtin(1)}
    checked(shop.root.post("/admin/records/withdraw", params=address(), json=why))
    (context,) = shop.linkset(G)
    assert context.keys() - {"anchor", "itemDescription"} == {f"{VOC}pip", "successor-version"}
    (successor,) = hrefs(context, "successor-version")
    for path in (G, f"{G}/10/L2"):
        assert shop.location(f"{path}?linkType=successor-version") == successor
    for answer in (shop.get(G), shop.get(G, **BROWSER)):
        assert (answer.status_code, answer.links["linkset"]["url"]) == (
            410,
            f"{BASE}{G}?linkType=linkset",
        )
    checked(shop.root.post("/admin/records/reinstate", params=address()))
    assert hrefs(shop.linkset(G)[0], f"{VOC}defaultLink") == [url("en")]
    assert shop.get(f"{G}?linkType=successor-version").status_code == 404
