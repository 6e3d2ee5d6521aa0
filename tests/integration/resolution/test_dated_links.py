"""Outside its dates a link counts as inactive."""

from itertools import permutations

import pytest

from idr import clock
from tests.support.resolver import Resolver, checked, counts, faults, hrefs
from tests.support.samples import BROWSER, GTIN, VOC, G, link, url

JUNE = {"validFrom": "2030-06-01T02:00:00+02:00", "validUntil": "2030-07-01T00:00:00Z"}
RECALL, PAGE = link("recall", "gs1:recallStatus"), link("page", defaultLinkType=True)


@pytest.fixture
def travel(monkeypatch):
    real = clock.timestamp

    def to(now):
        monkeypatch.setattr(
            clock, "timestamp", lambda moment=None: real(moment) if moment else now + ".000Z"
        )

    to("2030-01-01T00:00:00")
    return to


@pytest.mark.parametrize("base", ["", "/api/v4/gs1"])
@pytest.mark.parametrize("is_first", [True, False])
def test_a_campaign_takes_the_default_only_for_its_time(shop, travel, base, is_first):
    campaign = link("summer", "gs1:promotion", defaultLinkType=True, **JUNE)
    for links in [[campaign], [RECALL, PAGE]][:: 1 if is_first else -1]:
        shop.register(G, *links)
    seen = []
    for now in ("05-31T23:59:59", "06-01T00:00:00", "06-30T23:59:59", "07-01T00:00:00"):
        travel(f"2030-{now}")
        seen.append(shop.target(base + G))
    assert seen == ["page", "summer", "summer", "page"]


def test_a_recall_takes_the_default_from_a_campaign_that_is_running(shop, travel):
    shop.register(G, PAGE, link("summer", "gs1:promotion", defaultLinkType=True, **JUNE))
    travel("2030-06-10T00:00:00")
    shop.register(G, link("faqs", "gs1:faqs"))
    assert shop.target(G) == "summer"
    shop.register(G, RECALL | {"defaultLinkType": True})
    assert (shop.target(G), shop.target(f"{G}?linkType=promotion")) == ("recall", "summer")


def test_a_campaign_leaves_a_default_that_has_no_flag_where_it_is(shop, travel):
    shop.register(G, link("faqs", "gs1:faqs"), link("page"))
    shop.register(G, link("summer", defaultLinkType=True, **JUNE))
    assert shop.target(G) == "faqs"
    travel("2030-06-02T00:00:00")
    assert shop.target(G) == "summer"


def test_a_default_that_has_ended_keeps_scans_within_its_type(shop, travel):
    shop.register(
        G, RECALL, link("old", defaultLinkType=True, validUntil="2030-02-01T00:00:00Z"), link("new")
    )
    assert shop.target(G) == "old"
    travel("2030-03-01T00:00:00")
    assert shop.target(G) == "new"


def test_a_link_that_is_not_yet_valid_is_never_shown_in_public(herd, travel):
    path = "/herd/name/A"
    _, secret = herd.register(path, PAGE, link("secret-1", "untp:dpp", **JUNE))
    herd.root.patch(f"/resolver/links/{secret}", json={"targetUrl": url("secret-2")})
    for query in ("?linkType=all", "?linkType=dpp", "?linkType=faqs", ""):
        for answer in (
            herd.get(path + query),
            herd.get(path + query, **BROWSER),
            herd.get(f"/api/v4{path}{query}"),
        ):
            assert "secret" not in answer.text + str(answer.headers)
            assert "untp:dpp" not in answer.text
    assert "secret" not in str(herd.stored("herd/name/A.json")["linkset"])
    travel("2030-06-02T00:00:00")
    assert [target["href"] for target in herd.linkset(path)[0]["dpp"]] == [url("secret-2")]


@pytest.mark.parametrize("behind_cdn", [False, True])
def test_no_cached_answer_outlives_a_date(tmp_path, travel, behind_cdn):
    with Resolver.embedded(tmp_path, resolve_cache_seconds=3600, behind_cdn=behind_cdn) as shop:
        shop.install("gs1")
        shop.register(G, PAGE, link("summer", "gs1:promotion", **JUNE))
        for now, left in {"05-31T23:59:00": 60, "06-30T23:59:50": 10}.items():
            travel(f"2030-{now}")
            for path in (f"{G}/10/L", f"{G}?linkType=all", f"/api/v4/gs1{G}"):
                header = shop.get(path).headers["Cache-Control"]
                assert f"age={left}, must-revalidate" in header
                assert "stale" not in header
        travel("2030-08-01T00:00:00")
        assert "age=3600" in shop.get(G).headers["Cache-Control"]


@pytest.mark.parametrize(
    "until",
    [
        "2030-02-30",
        "9999-12-31",
        "2030-07-01T00:00:00",
        "2030-02-30T00:00:00Z",
        5,
        "2030-06-01T00:00:00Z",
    ],
)
def test_a_bad_date_is_refused(shop, until):
    assert "responses.0.validUntil" in faults(shop.post(G, link(**JUNE | {"validUntil": until})))


def test_dates_can_be_changed_and_cleared(shop, travel):
    (link_id,) = shop.register(G, link(**JUNE))
    path = f"/resolver/links/{link_id}"
    assert "validUntil" in faults(shop.root.patch(path, json={"validFrom": "2031-01-01T00:00:00Z"}))
    checked(shop.root.put(f"/api/v4{path}", json={"title": "New"}))
    assert (shop.root.get(path).json()["validFrom"], shop.get(G).status_code) == (
        JUNE["validFrom"],
        404,
    )
    assert "validFrom" not in checked(shop.root.patch(path, json={"validFrom": None})).json()
    assert shop.target(G) == "page"


@pytest.mark.parametrize(
    "header", ["validFrom,validUntil", "Valid from,Valid to", "Gültig ab,Gültig bis"]
)
def test_a_sheet_gives_dates_and_its_last_day_counts_whole(shop, travel, header):
    report = shop.import_file(f"gtin,url,{header}\n{GTIN},{url('a')},2030-06-01,2030-06-30")
    assert counts(report) == {"created": 1}
    (stored,) = shop.stored(f"gs1/01/{GTIN}.json")["responses"]
    assert (stored["validFrom"], stored["validUntil"]) == (
        "2030-06-01T00:00:00Z",
        "2030-07-01T00:00:00Z",
    )


def test_a_date_that_could_be_read_two_ways_is_refused(shop):
    report = shop.import_file(f"gtin,url,Valid until\n{GTIN},{url('a')},01/02/2030")
    assert (counts(report), "2030-01-31" in report["problems"][0]["message"]) == (
        {"refused": 1},
        True,
    )


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_dates_survive_a_spreadsheet_and_tell_links_apart(shop, travel, tmp_path, kind):
    page, summer = shop.register(G, PAGE, link("summer", defaultLinkType=True, **JUNE))
    shop.idr("export", "-o", tmp_path / f"all.{kind}")
    assert counts(shop.import_file(tmp_path / f"all.{kind}", "--mode", "replace")) == {
        "unchanged": 2
    }
    shop.import_file(f"gtin,url\n{GTIN},{url('new')}", "--mode", "update")
    targets = [
        shop.root.get(f"/resolver/links/{id_}").json()["targetUrl"] for id_ in (page, summer)
    ]
    assert targets == [url("new"), url("summer")]


@pytest.mark.parametrize(
    "day", ["2030/6/5", "5.6.2030", "05-Jun-2030", "5 June 2030", "June 5, 2030"]
)
def test_a_sheet_may_spell_a_day_in_any_way_that_has_one_meaning(shop, day):
    shop.import_file(f'gtin,url,Valid from\n{GTIN},{url("a")},"{day}"')
    (stored,) = shop.stored(f"gs1/01/{GTIN}.json")["responses"]
    assert stored["validFrom"] == "2030-06-05T00:00:00Z"


def test_a_dated_default_that_loses_its_dates_stays_the_default(shop, travel):
    summer, _ = shop.register(G, link("summer", defaultLinkType=True, **JUNE), RECALL)
    travel("2030-06-10T00:00:00")
    shop.root.patch(f"/resolver/links/{summer}", json=dict.fromkeys(JUNE))
    assert shop.target(G) == "summer"


SUMMER = link("summer", "gs1:promotion", defaultLinkType=True, **JUNE)
EITHER_ROUTE = pytest.mark.parametrize("base", ["", "/api/v4/gs1"])


@EITHER_ROUTE
def test_a_recall_link_that_is_activated_during_a_campaign_beats_it(shop, travel, base):
    shop.register(G, PAGE, SUMMER)
    (recall,) = shop.register(G, RECALL | {"defaultLinkType": True, "active": False})
    travel("2030-06-10T00:00:00")
    assert shop.target(base + G) == "summer"
    checked(shop.root.patch(f"/resolver/links/{recall}", json={"active": True}))
    assert shop.target(base + G) == "recall"


@EITHER_ROUTE
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("dates", [{}, {"validUntil": "2031-01-01"}])
def test_a_campaign_never_hides_a_recall_link(shop, travel, base, order, dates):
    shop.register(G, PAGE)
    for one in [SUMMER, RECALL | {"defaultLinkType": True, **dates}][::order]:
        shop.register(G, one)
    travel("2030-06-10T00:00:00")
    assert shop.target(base + G) == "recall"
    assert hrefs(shop.linkset(G)[0], f"{VOC}defaultLink") == [url("recall")]


@EITHER_ROUTE
@pytest.mark.parametrize("link_type", ["gs1:pip", "gs1:promotion"])
def test_a_campaign_with_no_language_reaches_every_language(shop, travel, base, link_type):
    def seen():
        return [shop.target(base + G, accept_language=tag, **BROWSER) for tag in ("en", "fr", "de")]

    shop.register(G, *(link(tag, hreflang=tag, mimeType="text/html") for tag in ("en", "fr", "de")))
    shop.register(G, SUMMER | {"linkType": link_type})
    assert seen() == ["en", "fr", "de"]
    travel("2030-06-10T00:00:00")
    assert seen() == ["summer"] * 3
    shop.register(G, link("ete", hreflang="fr", defaultLinkType=True, validUntil="2030-06-20"))
    assert seen() == ["summer", "ete", "summer"]
    travel("2030-07-01T00:00:00")
    assert seen() == ["en", "fr", "de"]


@pytest.mark.parametrize("order", list(permutations(range(3))))
def test_a_public_link_follows_a_dated_default(shop, travel, order):
    links = [SUMMER, link("audit", "untp:dcc", accessRole="regulator"), link("faqs", "gs1:faqs")]
    for place in order:
        shop.register(G, links[place])
    travel("2030-08-01T00:00:00")
    assert shop.target(G) == "faqs"


def test_the_api_takes_a_day_as_a_sheet_does(shop, travel):
    (link_id,) = shop.register(G, link(validFrom="2030-06-01", validUntil="2030-06-30"))
    stored = shop.root.get(f"/resolver/links/{link_id}").json()
    assert (stored["validFrom"], stored["validUntil"]) == (
        "2030-06-01T00:00:00Z",
        JUNE["validUntil"],
    )


def test_the_title_of_a_link_that_has_not_begun_is_not_the_description(shop, travel):
    shop.import_file(f"gtin,url,title,Valid from\n{GTIN},{url('a')},Secret launch,2030-06-01")
    for path in (G, f"{G}?linkType=all", f"/api/v4/gs1{G}?linkType=all", f"/linked-art{G}"):
        assert "Secret" not in shop.get(path).text + shop.get(path, **BROWSER).text
