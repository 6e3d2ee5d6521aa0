"""Our linksets, as PyPI's `signposting` reads them. It refuses all of one for any fault."""

from urllib.parse import quote

import pytest
import signposting

from tests.support.resolver import Resolver, checked
from tests.support.samples import G, address, link, url

PROFILE = "https://linked.art/ns/v1/linked-art.json"
TYPES = ["application/linkset+json", "application/linkset"]
BOWL, ARK = "/museum/accession/" + quote("1997/12 é", safe=""), "/ark:12345/m%7Dq=1"
LINKS = [
    link(
        "page",
        "describedby",
        title='Théière "bleue", 1; 2',
        hreflang=["fr"],
        mimeType="text/html; charset=utf-8",
    ),
    link("data", "describedby", mimeType=f'application/ld+json;profile="{PROFILE}"'),
    link("é x?a[]=1#b#c", "license"),
]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning:signposting")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with (
        Resolver.served(tmp_path_factory.mktemp("site")) as served,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("no_proxy", "*")
        for name in ("gs1", "museum", "ark"):
            served.install(name)
        about = {"type": "Identifier", "content": "1997/12 é"}
        served.register(BOWL, *LINKS, linkedArt=about)
        served.register("/ark/ark/" + quote(ARK.removeprefix("/ark:"), safe=""), *LINKS)
        served.register(G, *LINKS)
        yield served


def read(site, path, media_type):
    """What it finds for the identifier, by way of the `Link` header of a scan."""
    header = signposting.find_signposting_http_link(
        [site.get(path).headers["Link"]], site.base + path
    )
    (linkset,) = header.linksets
    return signposting.find_signposting_linkset(linkset.target, media_type).for_context(
        site.base + path
    )


@pytest.mark.parametrize("media_type", TYPES)
@pytest.mark.parametrize("path", [G, BOWL, ARK])
def test_it_reads_every_link(site, path, media_type):
    found = read(site, path, media_type)
    expected = {url("page"): "text/html", url("data"): "application/ld+json"}
    expected |= {f"{site.base}/linked-art{path}": "application/ld+json"} if path == BOWL else {}
    assert {k.target: k.type for k in found.describedBy} == expected
    assert found.license.target == url("%C3%A9%20x?a%5B%5D=1#b%23c")


@pytest.mark.parametrize("media_type", TYPES)
def test_it_finds_a_suffix_under_the_anchor_that_it_asked_for(site, media_type):
    found = read(site, f"{ARK}/page-2", media_type)
    assert {k.target for k in found.describedBy} == {url("page/page-2"), url("data/page-2")}


def test_it_follows_a_410_to_the_links_that_remain(site):
    site.register("/museum/accession/7", link("old", "describedby"))
    where = address("museum", "accession", "7")
    checked(site.root.post("/admin/records/withdraw", params=where, json={"reason": "Sold"}))
    assert [k.target for k in read(site, "/museum/accession/7", TYPES[0]).describedBy] == [
        url("old")
    ]
