"""`idr link`, on a store. The same calls go over HTTP in tests/e2e/test_remote.py."""

import json
import re

from tests.support.samples import GTIN, G, url


def add(resolver, *words):
    result = resolver.idr("link", "add", *words)
    assert result.exit_code == 0, result.output
    return re.search(r"the link (\S+)", result.stdout)[1]


def test_a_link_is_added_changed_retired_and_brought_back(shop):
    page = add(shop, GTIN, url("page"), "--description", "Coffee")
    french = add(shop, f"(01){GTIN}", url("fr"), "--language", "fr", "--title", "Café")
    assert (shop.target(G), shop.target(G, accept_language="fr")) == ("page", "fr")
    assert shop.idr("link", "set", page, "--target", url("new"), "--default").exit_code == 0
    assert shop.idr("link", "retire", french).exit_code == 0
    assert shop.target(G, accept_language="fr") == "new"
    assert shop.idr("link", "list", G).stdout.splitlines() == [
        f"{page}  gs1:pip  {url('new')}  (default)",
        f"{french}  gs1:pip  {url('fr')}  (fr, retired)",
    ]
    shop.idr("link", "set", french, "--active")
    assert shop.target(G, accept_language="fr") == "fr"
    assert shop.linkset(G)[0]["itemDescription"] == "Coffee"


def test_set_changes_only_what_is_typed_and_an_empty_option_clears(shop):
    more = ["--language", "de", "--valid-until", "2999-01-01T00:00:00Z", "--type", "gs1:faqs"]
    link_id = add(shop, G, url("a"), "--title", "Fragen", *more)
    shop.idr("link", "set", link_id, "--valid-until", "", "--language", "")
    (link,) = json.loads(shop.idr("link", "list", G, "--json").stdout)
    assert (link["title"], link["linkType"]) == ("Fragen", "gs1:faqs")
    assert (link["hreflang"], link.get("validUntil")) == ([], None)


def test_outside_gs1_the_usual_type_is_describedby(resolver):
    resolver.install("ark")
    add(resolver, "/ark:99999/fk4-abc", url("map"))
    assert resolver.target("/ark:/99999/fk4abc/2?linkType=describedby") == "map/2"


def test_bad_input_changes_nothing(shop):
    link_id = add(shop, G, url("a"))
    before = shop.snapshot()
    for words, status, said in [
        (("add", GTIN[:-1] + "0", url("a")), 2, "check digit"),
        (("add", G, "javascript:alert(1)"), 2, "targetUrl"),
        (("set", link_id), 2, "at least one option"),
        (("set", link_id, "--valid-from", "June"), 2, "validFrom"),
        (("retire", "../../admin/records"), 1, "link"),
        (("retire", ".."), 1, "link"),
        (("list", "/01/09521234000020"), 1, "registered"),
    ]:
        result = shop.idr("link", *words)
        assert (result.exit_code, said in result.stderr) == (status, True), result.output
    assert shop.snapshot() == before
