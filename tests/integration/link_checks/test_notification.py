"""Which failures are believed, and what is sent to the alarm topic."""

import pytest

from idr.errors import StorageError
from tests.integration.link_checks.sites import DAY, page, redirect


def hosts(checker, count):
    for number in range(count):
        checker.add(number, f"h{number}.example/")
    return [f"h{number}.example" for number in range(count)]


@pytest.mark.parametrize(("dead", "of"), [(1, 1), (2, 2), (2, 3), (3, 6)])
def test_a_few_dead_sites_are_believed(network, checker, dead, of):
    network.lose(*hosts(checker, of)[:dead])
    assert not checker.run().silent_hosts
    assert checker.found()["counts"]["failing"] == dead


def test_sites_that_answer_404_show_that_the_network_works(site, checker):
    site.pages = {f"{host}/": page(404) for host in hosts(checker, 4)}
    assert checker.run().checked == 4


def test_a_run_in_which_most_hosts_fail_is_discarded_and_that_is_reported_once(network, checker):
    names = hosts(checker, 4)
    checker.run()
    before = checker.found()
    network.lose(*names)
    for _ in range(4):
        assert sorted(checker.run(after=2 * DAY).silent_hosts) == names
    assert checker.found() == before
    assert [subject for subject, _ in checker.notifications] == ["Link checks were discarded"]


def test_mostly_dead_sites_are_believed_a_day_later_and_from_then_on(network, checker):
    network.lose(*hosts(checker, 4)[:3])
    waits = (0, 3600, DAY, 2 * DAY, 2 * DAY + 9)
    assert [checker.run(after=s, is_thorough=False).checked for s in waits] == [0, 0, 4, 3, 3]
    assert checker.notifications[-1][0] == "3 links newly broken"


def test_sites_known_to_be_dead_do_not_spoil_a_later_run_of_their_other_links(network, checker):
    dead = hosts(checker, 6)[:3]
    network.lose(*dead)
    checker.run()
    checker.add(9, *(f"{host}/more" for host in dead))
    assert checker.run(is_thorough=False).checked == 3


def test_a_site_that_came_back_counts_towards_an_outage_again(network, checker):
    names = hosts(checker, 3)
    network.lose(names[0])
    checker.run()
    network.names.clear()
    checker.run()
    network.lose(*names)
    assert checker.run().checked == 0


def test_one_notification_names_each_newly_broken_link_once(site, checker):
    def named_over(*statuses):
        checker.notifications.clear()
        for status in statuses:
            site.pages["a.example/1"] = page(status, "\x1b[2J Call us")
            checker.run(after=2 * DAY)
        return [[n for n in "12" if f"a.example/{n}" in text] for _, text in checker.notifications]

    checker.add(1, "a.example/1", "a.example/2")
    site.pages["a.example/2"] = redirect(302, "/call-us")
    site.pages["a.example/call-us"] = page(410)
    assert named_over(404, 404) == []
    assert named_over(404, 404, 404) == [["1", "2"]]
    assert "call" not in checker.notifications[0][1].lower()
    assert named_over(403, 404, 404, 404) == []
    assert named_over(200, 404, 404, 404) == [["1"]]


def test_a_notification_that_was_not_taken_is_sent_by_the_next_run(site, checker, monkeypatch):
    def refuse(*_):
        raise StorageError("The topic is down.")

    checker.add(1, "a.example/1")
    site.pages["a.example/1"] = page(404)
    checker.run(), checker.run(after=2 * DAY)
    with monkeypatch.context() as patch:
        patch.setattr(checker, "send", refuse)
        with pytest.raises(StorageError):
            checker.run(after=2 * DAY)
    checker.run(is_thorough=False)
    assert [subject for subject, _ in checker.notifications] == ["1 link newly broken"]
