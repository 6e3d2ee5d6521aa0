"""Default flags and history, when a record's links are edited."""

from idr.domain.identifiers.identifier import Identifier
from idr.domain.links.link import Link
from idr.domain.records import editing, history
from idr.domain.records.record import Record

EMPTY = Record(Identifier("gs1", "01", "1"))


def link(name, *flags, link_type="gs1:pip", **more):
    return Link(link_type, name, name, flags=frozenset(flags), **more)


def flagged(record, flag):
    return [k.target for k in record.links if flag in k.flags]


def stored(old, new):
    return history.next_version(old, new, "now", {})


def test_the_link_written_last_gets_a_flag_even_if_it_is_stored_first():
    record = editing.merge(EMPTY, [link("a"), link("b", "defaultLinkType")])
    record = editing.merge(record, [link("a", "defaultLinkType")])
    assert flagged(record, "defaultLinkType") == ["a"]


def test_one_link_has_a_flag_in_each_scope():
    links = [
        link("en1", "defaultContext", languages=("en",)),
        link("fr", "defaultContext", languages=("fr",)),
        link("en2", "defaultContext", languages=("EN",)),
        link("other", "defaultContext", languages=("en",), link_type="gs1:faqs"),
    ]
    assert flagged(editing.merge(EMPTY, links), "defaultContext") == ["fr", "en2", "other"]


def test_an_inactive_link_takes_no_flag_from_an_active_one():
    links = [link("a", "defaultLinkType"), link("b", "defaultLinkType", active=False)]
    assert flagged(editing.merge(EMPTY, links), "defaultLinkType") == ["a"]


def test_posting_two_flagged_links_again_is_no_change():
    links = [link("a", "defaultLinkType"), link("b", "defaultLinkType")]
    first = stored(EMPTY, editing.merge(EMPTY, links))
    assert stored(first, editing.merge(first, links)) is None


def test_history_says_what_a_change_replaced():
    first = stored(EMPTY, editing.merge(EMPTY, [link("a")]))
    second = stored(first, editing.replace(first, first.links[0]._replace(target="b")))
    change = {"linkId": first.links[0].id, "action": "updated", "previousTargetUrl": "a"}
    assert second.history[0] == {"version": 2, "updatedAt": "now", "changes": [change]}
