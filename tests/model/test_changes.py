"""Any sequence of changes, against a plain model: a code leads where it did unless told not to."""

from itertools import count

from hypothesis import strategies as st
from hypothesis.stateful import invariant, precondition, rule

from tests.model.machine import Changes, choices, name_of
from tests.model.settings import settings_for
from tests.support.resolver import BASE, checked
from tests.support.samples import gtin, url

DATES = [
    {"validFrom": None, "validUntil": "2001-01-01T00:00:00Z"},
    {"validFrom": "2999-01-01T00:00:00Z", "validUntil": None},
    {"validFrom": "2001-01-01T00:00:00Z", "validUntil": "2999-01-01T00:00:00Z"},
    {"validFrom": None, "validUntil": None},
]


class Lives(Changes):
    """With what befalls an identifier over the years."""

    def __init__(self):
        super().__init__()
        self.numbers = count(10)

    def act(self, action, thing, **body):
        return self.resolver.root.post(
            f"/admin/records/{action}", params=self.named(thing), json=body
        )

    @precondition(Changes.has_links)
    @rule(choice=choices, dates=st.sampled_from(DATES))
    def date_a_link(self, choice, dates):
        thing, held = self.pick(choice)
        path = f"/resolver/links/{self.stored(thing, held)['linkId']}"
        checked(self.resolver.root.patch(path, json=dates))
        held.dates, held.is_valid = tuple(dates.values()), dates in DATES[2:]
        self.may_serve[thing] = None

    @precondition(Changes.has_links)
    @rule(choice=choices)
    def withdraw(self, choice):
        thing, _ = self.pick(choice)
        checked(self.act("withdraw", thing, reason="No longer made"))
        self.model.withdrawn.add(thing)
        self.backups.clear()

    @precondition(Changes.has_links)
    @rule(choice=choices, digits=st.sampled_from([8, 9]))
    def move(self, choice, digits):
        thing, _ = self.pick(choice)
        number = next(self.numbers)
        key = gtin(number) if thing.namespace == "gs1" else str(number).zfill(digits)
        answer = self.act("move", thing, identificationKey=key)
        if answer.status_code == 400 and thing.namespace == "herd":
            return  # today's scheme does not take the new identifier
        checked(answer)
        to = thing._replace(key=key)
        self.printed[self.path(to, 1)] = to
        self.model.move(thing, to)
        if thing in self.serving:
            self.serving[to] = self.serving[thing]
        self.former[to] = set(self.former.get(thing, ()))
        self.backups.clear()

    @precondition(lambda self: self.model.withdrawn or self.model.moved)
    @rule(choice=choices)
    def reinstate(self, choice):
        gone = sorted({*self.model.withdrawn, *self.model.moved})
        thing = gone[choice % len(gone)]
        checked(self.act("reinstate", thing))
        self.model.reinstate(thing)
        self.backups.clear()

    @precondition(Changes.has_links)
    @rule(choice=choices, is_dry=st.booleans(), is_everywhere=st.booleans())
    def retarget(self, choice, is_dry, is_everywhere):
        """One name is often the start of another, as t1 is of t12. Only its own links move."""
        (thing, held), name, before = self.pick(choice), next(self.names), self.model.copy()
        every = (link for links in self.model.records.values() for link in links.values())
        copies = [link for link in every if link.name == held.name]
        body = {"old": url(held.name), "new": url(name), "dryRun": is_dry}
        body["namespace"] = "" if is_everywhere else thing.namespace
        started = checked(self.resolver.root.post("/admin/retargets", json=body)).json()
        report = self.resolver.finished(started["id"])
        # A link that has ended, or stands behind the default, is retargeted with a warning.
        others = [p for p in report["problems"] if "is served to nobody" not in p["message"]]
        assert (report.get("links"), others) == (len(copies), []), report
        for link in () if is_dry else copies:
            link.name = name
        self.note(report, before)

    @precondition(Changes.has_links)
    @rule()
    def search(self):
        for namespace in ("herd", "gs1"):
            params = {"namespace": namespace, "q": "", "state": "active"}
            found = checked(self.resolver.root.get("/admin/records", params=params)).json()
            things = {thing for thing in self.model.records if thing.namespace == namespace}
            live = [thing for thing in things - self.model.withdrawn if self.model.served(thing)]
            assert found["total"] == len(live)

    @invariant()
    def a_withdrawn_code_says_so_and_a_moved_one_leads_on(self):
        for path, thing in self.printed.items():
            if thing in self.model.withdrawn:
                assert self.resolver.get(path).status_code == 410, path
            if (to := self.model.moved.get(thing)) and self.model.served(to):
                onward = self.resolver.location(path).removeprefix(BASE)
                if to not in self.model.withdrawn:
                    names = {link.name for link in self.model.served(to)}
                    assert name_of(self.resolver.location(onward)) in names, (path, onward)


TestChanges = Lives.TestCase
TestChanges.settings = settings_for(quick_examples=15)
