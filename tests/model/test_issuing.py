"""Any sequence of changes: no key or serial is issued twice, and a run's file stays the same."""

import tempfile
from contextlib import ExitStack
from pathlib import Path

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from tests.model.machine import choices
from tests.model.settings import settings_for
from tests.support.minting import mint
from tests.support.records import act, named
from tests.support.resolver import Resolver, checked
from tests.support.runs import fetch_again, make_run
from tests.support.samples import G, gtin, part, registration, url

numbers = st.integers(1, 12)
namespaces = st.sampled_from(["gs1", "farm"])


def path_of(namespace, number):
    return f"/gs1/01/{gtin(number)}" if namespace == "gs1" else f"/farm/item/AB-{number}"


class Issuing(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        self.move_in()
        self.resolver.install("gs1")
        self.resolver.register(G)
        self.define_the_farm([])
        self.taken = set()  # paths that ever had a record
        self.serials, self.files = set(), {}  # the second is by run
        self.requests, self.imports, self.backups = [], [], []

    def move_in(self):
        folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.resolver = self.stack.enter_context(Resolver.embedded(folder))

    def teardown(self):
        self.stack.close()

    @rule(fold=st.sampled_from([["case"], ["case", "hyphens"]]))
    def define_the_farm(self, fold):
        parts = [part("item", fold=fold)]
        self.resolver.add_scheme({"namespace": "farm", "applicationIdentifiers": parts})

    @rule(namespace=namespaces, count=st.integers(1, 3), start=st.none() | numbers)
    def mint(self, namespace, count, start):
        prefix, once = "9529876" if namespace == "gs1" else "AB-", f"#{len(self.requests)}"
        request = {"namespace": namespace, "prefix": prefix, "count": count, "startAt": start}
        keys = checked(mint(self.resolver, once=once, **request)).json()["keys"]
        paths = {f"{path_of(namespace, 0).rpartition('/')[0]}/{key}" for key in keys}
        assert (len(paths), paths & self.taken) == (count, set())
        self.taken |= paths
        self.requests.append((request | {"once": once}, keys))

    @precondition(lambda self: self.requests)
    @rule(choice=choices)
    def repeat_a_mint(self, choice):
        request, keys = self.requests[choice % len(self.requests)]
        assert mint(self.resolver, **request).json()["keys"] == keys

    @rule(namespace=namespaces, number=numbers)
    def create_only(self, namespace, number):
        path, headers = path_of(namespace, number), {"If-None-Match": "*"}
        answer = self.resolver.root.post("/resolver", json=registration(path), headers=headers)
        assert answer.status_code == (412 if path in self.taken else 201)
        self.taken.add(path)

    @rule(namespace=namespaces, number=numbers)
    def delete(self, namespace, number):
        self.resolver.root.delete("/admin/records", params=named(path_of(namespace, number)))

    @rule(namespace=namespaces, number=numbers, to=numbers)
    def move(self, namespace, number, to):
        source, destination = path_of(namespace, number), path_of(namespace, to)
        if act(self.resolver, "move", source, **named(destination)).is_success:
            self.taken.add(destination)

    @rule(number=numbers)
    def import_a_row(self, number):
        self.imports.append(self.resolver.upload(f"gtin,url\n{gtin(number)},{url('a')}")["id"])
        self.taken.add(path_of("gs1", number))

    @precondition(lambda self: self.imports)
    @rule()
    def undo(self):
        self.resolver.root.post(f"/admin/imports/{self.imports.pop()}/undo")

    @rule(order=st.sampled_from(["sequential", "random"]))
    def make_a_run(self, order):
        self.resolver.register(G)  # an undone restore may have deleted it
        run = make_run(self.resolver, serials=order)
        assert self.serials.isdisjoint(run["serials"])
        self.serials.update(run["serials"])
        self.files[run["id"]] = run["content"]

    @rule()
    def back_up(self):
        self.backups.append((self.resolver.idr("export").stdout, set(self.taken), dict(self.files)))

    @precondition(lambda self: self.backups)
    @rule(choice=choices, mode=st.sampled_from(["add", "update", "replace"]))
    def restore_over_the_store(self, choice, mode):
        text, taken, files = self.backups[choice % len(self.backups)]
        self.imports.append(self.resolver.upload(text, mode=mode)["id"])
        self.taken, self.files = self.taken | taken, self.files | files

    @precondition(lambda self: self.backups)
    @rule(choice=choices)
    def lose_the_store(self, choice):
        """Keys since the backup are forgotten, as the manual warns. Serials must still be new."""
        text, taken, files = self.backups[choice % len(self.backups)]
        self.move_in()
        assert self.resolver.upload(text)["refused"] == 0
        self.taken, self.files, self.requests, self.imports = set(taken), dict(files), [], []
        self.backups = [(text, taken, files)]

    @rule()
    def lose_the_counters(self):
        store = self.resolver.store
        store.map(store.delete, [*store.keys("_counters/"), "_index/run-clock.json"])

    @invariant()
    def the_oldest_run_is_as_it_was(self):
        for run_id, content in list(self.files.items())[:1]:
            assert fetch_again(self.resolver, run_id)["content"] == content


TestIssuing = Issuing.TestCase
TestIssuing.settings = settings_for(quick_examples=15)
