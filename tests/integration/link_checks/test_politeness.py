"""How often a host is asked, and how long it is left alone."""

import threading
from email.utils import formatdate
from itertools import pairwise
from time import sleep

import pytest

from idr.link_checks.crawler import Crawl
from tests.integration.link_checks.sites import DAY, page, redirect


@pytest.fixture
def crawl(network, time):
    return Crawl(network.fetcher().get, time.clock, {})


def ranks(crawl, urls, **more):
    return sorted(rank for rank, _ in crawl.follow([f"http://{url}" for url in urls], **more))


def test_a_host_is_asked_a_second_apart_through_redirects_too(site, crawl):
    site.pages = {f"{h}.example/1": redirect(302, f"http://a.example/from-{h}") for h in "abc"}
    urls = ["a.example/1", "b.example/1", "c.example/1", "a.example/2", "A.example.:443/3"]
    assert ranks(crawl, urls) == [0, 1, 2, 3, 4]
    times = [visit.at for visit in site.visits if visit.url.startswith("a.")]
    assert [later - earlier for earlier, later in pairwise(times)] == [1] * 5


def test_a_slow_host_gets_one_request_at_a_time_and_holds_no_other_up(site, time, crawl):
    other_was_asked, seen = threading.Event(), []

    def slow(_):
        seen.append(other_was_asked.wait(5))
        time.sleep(10)
        sleep(0.05)
        seen.append("a.example/2" in site.asked)
        return page()

    site.pages = {"a.example/1": slow, "b.example/1": lambda _: other_was_asked.set() or page()}
    ranks(crawl, ["a.example/1", "a.example/2", "b.example/1"])
    assert seen == [True, False]


def test_a_url_is_fetched_once_however_it_is_written_or_reached(site, crawl):
    site.pages = {"a.example/old": redirect(301, "/"), "b.example/": redirect(302, "//a.example")}
    urls = ["a.example/old", "b.example", "a.example", "A.EXAMPLE:80/#top", "a.example/old"]
    assert ranks(crawl, urls) == [0, 1, 2, 3, 4]
    assert sorted(site.asked) == ["a.example/", "a.example/old", "b.example/"]


def test_no_request_starts_once_the_time_is_up(site, time, crawl):
    assert ranks(crawl, [f"a.example/{n}" for n in range(9)], stop_at=time.now + 2.5) == [0, 1, 2]
    assert (len(site.visits), crawl.is_cut_short) == (3, True)


@pytest.mark.parametrize(
    ("retry_after", "seconds"),
    [("120", 120), (formatdate(1_800_000_600, usegmt=True), 600), ("9" * 30, 7 * DAY), ("?", 0)],
)
def test_a_host_that_asks_for_a_pause_is_left_alone(site, time, crawl, retry_after, seconds):
    start = time.now
    site.pages["a.example/1"] = page(429, Retry_After=retry_after)
    site.pages["b.example/2"] = redirect(302, "http://a.example/3")
    assert ranks(crawl, ["a.example/1", "a.example/2", "b.example/1", "b.example/2"]) == [0, 2]
    assert (crawl.waits, crawl.is_cut_short) == ({"a.example": start + seconds}, False)
    assert [url for url in site.asked if url.startswith("a.")] == ["a.example/1"]
