"""Changes to links and schemes, imports and restores, and what must hold after each."""

import tempfile
from contextlib import ExitStack
from itertools import count
from pathlib import Path

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from tests.model import plain
from tests.model.plain import Slot, Thing
from tests.support import pyx
from tests.support.resolver import Resolver, checked
from tests.support.samples import gtin, link, part, registration, url

SLOTS = [
    Slot("gs1:recallStatus"),
    Slot("gs1:pip", "en"),
    Slot("gs1:pip", "fr"),
    Slot("untp:dpp"),
    Slot("untp:dpp", role="untp:accessRole#Regulator"),
]
THINGS = [
    Thing("herd", "12345678"),
    Thing("herd", "12345678", "2024"),
    Thing("herd", "123456789"),
    Thing("gs1", gtin(1)[1:]),
    Thing("gs1", gtin(1)[1:], "2024"),
    Thing("gs1", gtin(2)),
]
things, slots = st.sampled_from(THINGS), st.sampled_from(SLOTS)
choices = st.integers(0, 1000)


def herd(name, ai, digits, has_season):
    tag = part(name, regex=rf"\d{{{digits}}}", title="Tag", ai=ai, qualifiers=["10"] * has_season)
    return {
        "namespace": "herd",
        "applicationIdentifiers": [tag, part("lot", "Q", ai="10")][: 1 + has_season],
    }


def name_of(href):
    assert "%7B" not in href, f"{href} has a placeholder that was not filled"
    return href.removeprefix(url("")).partition("/")[0]


class Changes(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.model = plain.Registry()
        self.names = (f"t{number}" for number in count())
        self.printed = {}  # by path: its thing
        self.imports, self.backups = [], []
        self.key_type, self.is_gs1 = "tag", False
        self.serving = {}  # by thing: the slot that a plain scan gets
        self.may_serve = {}  # by thing: the types that this step may have moved that to
        self.former = {}  # by thing: types that it lost for want of a link
        self.move_in()

    def move_in(self):
        folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.resolver = self.stack.enter_context(Resolver.embedded(folder))

    def teardown(self):
        self.stack.close()

    @initialize()
    def start(self):
        self.resolver.add_scheme(herd("tag", None, "8,9", True))
        self.resolver.add_scheme(pyx.scheme())

    # Spelling things

    def path(self, thing, choice=0):
        """As the thing was printed before, or as today's scheme spells it."""
        key = (
            thing.key.zfill(14)
            if self.is_gs1 and thing.namespace == "gs1" and choice % 2
            else thing.key
        )
        name = self.key_type if thing.namespace == "herd" else "gtin"
        today = f"/{thing.namespace}/{name}/{key}" + f"/10/{thing.batch}" * bool(thing.batch)
        earlier = [path for path, printed in self.printed.items() if printed == thing]
        return earlier[choice % len(earlier)] if earlier and choice % 3 == 0 else today

    def target(self, path, name):
        return url(f"{name}/{{{path.split('/')[2]}}}")

    def named(self, thing):
        path = next(path for path, printed in self.printed.items() if printed == thing)
        return {k: v for k, v in registration(path).items() if k != "responses"}

    def stored(self, thing, held):
        links = checked(self.resolver.root.get("/resolver/links", params=self.named(thing))).json()
        (found,) = (one for one in links if name_of(one["targetUrl"]) == held.name)
        return found

    def pick(self, choice):
        held = [(thing, k) for thing, links in self.model.records.items() for k in links.values()]
        return held[choice % len(held)]

    def has_links(self):
        return any(self.model.records.values())

    def wrote(self, thing, path, is_refused):
        """Unless it has moved, a record can be written under a path that it was printed with."""
        if thing in self.model.moved:
            assert is_refused, path
            return False
        assert not (is_refused and path in self.printed), path
        if not is_refused:
            self.printed[path] = thing
        return not is_refused

    # Links

    @rule(
        thing=things,
        slot=slots,
        choice=choices,
        base=st.sampled_from(["", pyx.V2, pyx.V4]),
        claims=st.booleans(),
    )
    def register(self, thing, slot, choice, base, claims):
        path, name = self.path(thing, choice), next(self.names)
        members = {"targetUrl": self.target(path, name), "defaultLinkType": claims}
        members |= {"accessRole": [slot.role]} if slot.role else {}
        if base and slot.language:
            body = registration(
                path, pyx.link(name, slot.link_type, slot.language, **members), **pyx.ENVELOPE
            )
            answer = self.resolver.root.post(
                f"{base if thing.namespace == 'gs1' else pyx.V4}/resolver", json=body
            )
        else:
            answer = self.resolver.post(
                path, link(name, slot.link_type, hreflang=slot.language, **members)
            )
        assert answer.status_code in (201, 400, 409), answer.text
        if self.wrote(thing, path, answer.status_code != 201):
            self.model.add(thing, slot, name)
            if claims:
                self.serving[thing] = slot

    @precondition(has_links)
    @rule(
        choice=choices,
        base=st.sampled_from(["", pyx.V4]),
        change=st.sampled_from(["retarget", "toggle", "claim", "remove", "echo"]),
    )
    def edit_a_link(self, choice, base, change):
        thing, held = self.pick(choice)
        path, root = (
            f"{base}/resolver/links/{self.stored(thing, held)['linkId']}",
            self.resolver.root,
        )
        if change == "retarget":
            held.name = next(self.names)
            checked(root.put(path, json={"targetUrl": url(held.name)}))
        elif change == "toggle":
            held.active = not held.active
            checked(root.put(path, json={"active": held.active}))
        elif change == "claim" and held.active:
            checked(root.put(path, json={"defaultLinkType": True}))
            self.serving[thing] = held.slot
            if any(link.dates != (None, None) for link in self.model.active(thing)):
                self.may_serve[thing] = (
                    None  # it may have held the flag all along, or be out of date
                )
        elif change == "remove":
            checked(root.delete(path, params={"hard": "true"}))
            del self.model.records[thing][held.uid]
        else:
            checked(root.put(path, json=checked(root.get(path)).json()))

    @precondition(has_links)
    @rule(choice=choices)
    def delete_a_record(self, choice):
        thing, _ = self.pick(choice)
        checked(self.resolver.root.delete("/admin/records", params=self.named(thing)))
        if thing in self.model.withdrawn:
            self.backups.clear()  # the model does not know what a restore makes of a withdrawal
        self.model.delete(thing)

    # Schemes

    @rule(
        name=st.sampled_from(["tag", "eartag"]),
        ai=st.sampled_from([None, "03"]),
        digits=st.sampled_from(["8", "9", "8,9"]),
        has_season=st.booleans(),
        is_deleted_first=st.booleans(),
    )
    def edit_the_herd_scheme(self, name, ai, digits, has_season, is_deleted_first):
        if is_deleted_first:
            checked(self.resolver.root.delete("/identifiers?namespace=herd"))
        self.resolver.add_scheme(herd(name, ai, digits, has_season))
        self.key_type = name

    @rule(
        route=st.sampled_from(
            ["/identifiers/built-in/gs1", "/identifiers", f"{pyx.V4}/identifiers"]
        )
    )
    def edit_the_gs1_scheme(self, route):
        checked(self.resolver.root.post(route, json=pyx.scheme()))
        self.is_gs1 = self.resolver.stored("identifiers/gs1.json").get("standard") == "gs1"

    # Imports

    @rule(
        wanted=st.dictionaries(things, st.sets(slots, min_size=1), min_size=1, max_size=2),
        mode=st.sampled_from(["add", "update", "replace"]),
        choice=choices,
        is_uploaded=st.booleans(),
    )
    def import_rows(self, wanted, mode, choice, is_uploaded):
        rows = {
            thing: {slot: next(self.names) for slot in sorted(own)}
            for thing, own in wanted.items()
            # Of two links that nothing tells apart, a row could stand for either.
            if all(len(self.model.active(thing, slot)) < 2 for slot in own)
        }
        paths = {thing: self.path(thing, choice) for thing in rows}
        lines = [(thing, slot, name) for thing in rows for slot, name in rows[thing].items()]
        text = "namespace,keyType,key,qualifierPath,url,linkType,language,accessRole\n" + "".join(
            ",".join(
                [
                    *paths[thing].split("/")[1:4],
                    f"/10/{thing.batch}" * bool(thing.batch),
                    self.target(paths[thing], name),
                    *slot,
                ]
            )
            + "\n"
            for thing, slot, name in lines
        )
        if not lines:
            return
        resolver, before = self.resolver, self.model.copy()
        report = (
            resolver.upload(text, mode=mode)
            if is_uploaded
            else resolver.import_file(text, "--mode", mode)
        )
        refused = {lines[p["row"] - 2][0] for p in report["problems"] if p["severity"] == "error"}
        was_active = {k.uid for thing in rows for k in self.model.active(thing)}
        for thing in rows:
            if self.wrote(thing, paths[thing], thing in refused):
                self.model.lay(thing, rows[thing], mode)
        is_active = {k.uid for thing in rows for k in self.model.active(thing)}
        assert report["retired"] == len(was_active - is_active)
        self.note(report, before)

    def note(self, report, before):
        if before != self.model.records:
            self.imports.append(plain.Import(report["id"], before, self.model.copy()))

    @precondition(lambda self: self.imports)
    @rule(choice=choices)
    def undo(self, choice):
        done = self.imports[-1 - choice % len(self.imports)]
        started = checked(self.resolver.root.post(f"/admin/imports/{done.id}/undo")).json()
        said = str(self.resolver.finished(started["id"])["problems"])

        def is_spared(thing, held):
            """The model does not know flags, and one that a link has gained is a change to it."""
            if f"/{held.name}/" not in said and f"/{held.name} " not in said:
                return False
            return any(v for k, v in self.stored(thing, held).items() if k.startswith("default"))

        self.model.undo(done, is_spared)
        self.may_serve = {
            thing: None for thing in done.after if done.after[thing] != done.before.get(thing)
        }

    @precondition(has_links)
    @rule()
    def export(self):
        self.backups.append((self.resolver.idr("export").stdout, self.model.copy()))

    @precondition(lambda self: self.backups)
    @rule(choice=choices, mode=st.sampled_from(["add", "update"]))
    def restore(self, choice, mode):
        (text, backup), before = self.backups[choice % len(self.backups)], self.model.copy()
        report = self.resolver.import_file(text, "--mode", mode, name="backup.jsonl")
        assert report["exit"] == 0, report
        self.model.restore(backup, prevails=mode == "update")
        self.may_serve = dict.fromkeys(backup) if mode == "update" else {}
        self.note(report, before)

    @precondition(has_links)
    @rule(mode=st.sampled_from(["add", "update", "replace"]))
    def import_the_spreadsheet_that_was_just_exported(self, mode):
        text, before = (
            self.resolver.idr("export", "--format", "csv").stdout,
            self.resolver.snapshot(),
        )
        report = self.resolver.import_file(text, "--mode", mode)
        assert (report["unchanged"], self.resolver.snapshot()) == (report["rows"], before), report

    @precondition(has_links)
    @rule()
    def move_to_a_new_store(self):
        backup = self.resolver.idr("export").stdout
        self.move_in()
        assert self.resolver.import_file(backup, name="backup.jsonl")["exit"] == 0
        self.imports.clear()

    # What must hold

    @invariant()
    def each_code_has_the_links_that_it_should(self):
        for path, thing in list(self.printed.items()):
            answer = self.resolver.get(f"{path}?linkType=all")
            if answer.status_code == 307:
                assert any(level in self.model.moved for level in thing.levels), path
                continue
            levels = self.model.levels(thing)
            expected = {k.name for level in levels for k in self.model.served(level)}
            found = {
                name_of(target["href"])
                for context in answer.json().get("linkset", [])
                for relation, targets in context.items()
                for target in (targets if isinstance(targets, list) else [])
                if "rel" not in target and relation != "successor-version"
            }
            assert found == expected, (found, expected, path, answer.text)

    @invariant()
    def a_plain_scan_keeps_to_its_link_type(self):
        for path, thing in self.printed.items():
            slots = {held.name: held.slot for held in self.model.served(thing)}
            slots = {} if thing in self.model.withdrawn else slots
            was, former = self.serving.pop(thing, None), self.former.setdefault(thing, set())
            if slots:
                now = self.serving[thing] = slots[name_of(self.resolver.location(path))]
            if slots and was and thing not in self.may_serve and now.link_type not in former:
                usable = [slot for slot in slots.values() if slot.role in ("", was.role)]
                kin = [slot for slot in usable if slot.link_type == was.link_type]
                assert now in (kin or usable or slots.values()), (path, was, now)
            if was and was != self.serving.get(thing):
                former.add(was.link_type)
        self.may_serve = {}

    @invariant()
    def one_identifier_is_one_record(self):
        stored = [key for name in ("herd/", "gs1/") for key in self.resolver.store.keys(name)]
        assert len(stored) == len(set(self.printed.values())), stored
