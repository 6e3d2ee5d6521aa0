"""Any sequence of writes: the scans that change are those that `effects` names, and recalls hold.

Its scans are real ones, and know nothing of how effects are worked out.
"""

import json
import tempfile
from contextlib import ExitStack
from itertools import count, product
from pathlib import Path
from unittest.mock import patch

from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from idr import clock
from idr_resolve.handler import handle
from tests.model.machine import choices
from tests.model.settings import settings_for
from tests.support import events
from tests.support.records import gets, named
from tests.support.resolver import BASE, KEY, Resolver, bearer, checked
from tests.support.samples import BROWSER, gtin, link, part, registration, url

PRODUCTS = [*(f"/gs1/01/{gtin(n)}" for n in range(3)), "/farm/item/AB-1", "/farm/item/AB-2"]
BELOW = ["", "/10/L1", "/10/L2", "/21/5"]
CODES = [path + below for path in PRODUCTS for below in [*BELOW, "/10/l1", "/10/L1/21/5"]]
EVENT = events.rest("GET", "/")
START, END = "2990-01-01T00:00:00Z", "2991-01-01T00:00:00Z"
LANGUAGES, MOMENTS = [None, "en", "fr"], [None, START, END]
DATES = [
    {},
    {},
    {"validFrom": START, "validUntil": END},
    {"validUntil": START},
    {"validUntil": "2001-01-01"},
]

# The first is the likeliest, so that writes meet.
products = st.sampled_from([PRODUCTS[0]] * 3 + PRODUCTS)
records = st.builds(str.__add__, products, st.sampled_from(["", "", *BELOW]))
callers = st.sampled_from(["root", "member"])


def product_of(code):
    return "/".join(code.split("/")[:4])


def is_within(code, other):
    """Whether a code has all the qualifiers of another."""
    pairs = [
        set(zip(*[iter(path.lower().split("/")[4:])] * 2, strict=True)) for path in (code, other)
    ]
    return pairs[0] >= pairs[1]


class Writes(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.stack = ExitStack()
        folder = Path(self.stack.enter_context(tempfile.TemporaryDirectory()))
        self.resolver = self.stack.enter_context(Resolver.embedded(folder))
        self.resolver.install("gs1")
        self.define_the_farm([])
        member = self.resolver.issue_key("gs1", "farm", keyPrefixes=["9529876", "AB-"])
        self.keys = {"root": KEY, "member": member["key"]}
        self.names = (f"t{number}" for number in count())
        self.link_ids, self.jobs, self.backups = [], [], []
        self.notices = {}  # by printed code: the notice of a recall that nobody has ended
        self.used = set()  # products
        self.table = self.scan_everything()

    def teardown(self):
        self.stack.close()

    def define_the_farm(self, fold):
        below = [part("lot", "Q", ai="10"), part("ser", "Q", ai="21")]
        parts = [part("item", qualifiers=["10", "21"], fold=fold), *below]
        self.resolver.add_scheme({"namespace": "farm", "applicationIdentifiers": parts})

    def scan_everything(self):
        """By code, language and moment. A product that nobody has written to is not scanned."""
        table = dict.fromkeys(product(CODES, LANGUAGES, MOMENTS), 404)
        codes, real = [code for code in CODES if product_of(code) in self.used], clock.timestamp
        for moment in MOMENTS:
            with patch.object(
                clock, "timestamp", lambda at=None, now=moment: real(at) if at else now or real()
            ):
                for code, language in product(codes, LANGUAGES):
                    table[code, language, moment] = self.scan(code, language or "zu")
        return table

    def scan(self, code, language):
        headers = {"Accept-Language": language}
        answer = handle(EVENT | {"path": code, "headers": headers, "multiValueHeaders": None}, None)
        return self.as_printed(answer["headers"].get("Location", answer["statusCode"]))

    def as_printed(self, result):
        """Spell a URL of ours as `CODES` do, whether or not its key is stored folded."""
        if type(result) is int or not result.startswith(BASE):
            return result
        return result.removeprefix(BASE).replace("/ab1", "/AB-1").replace("/ab2", "/AB-2")

    def state_of(self, path):
        answer = self.resolver.root.get("/admin/records", params=named(path))
        return answer.json() if answer.is_success else {}

    # The check of every write

    def write(self, caller, method, route, written, **options):
        """Send a dry run and then the write. `written` has the records that it may change."""

        def send(**more):
            params = options.get("params", {}) | more
            headers = bearer(self.keys[caller])
            return self.resolver.public.request(
                method, route, params=params, json=options.get("json"), headers=headers
            )

        self.used |= set(map(product_of, written))
        dry, real = send(dryRun=True), send()
        assert real.status_code in (200, 201, 204, 400, 404, 409), real.text
        assert dry.status_code == (200 if real.is_success else real.status_code)
        said = dry.json() if real.is_success else {"effects": []}
        if real.is_success and real.content:
            assert (real.json()["effects"], real.json().get("warnings")) == (
                said["effects"],
                said.get("warnings"),
            )
        stops = self.check(said["effects"], written)
        assert not stops or "stops answering" in str(said["warnings"])
        return real

    def check(self, effects, written, has_unlisted=False):
        """Hold effects to real scans. Return the records whose code stopped answering."""
        before, after = self.table, self.scan_everything()
        self.table = after
        listed = [
            (
                self.as_printed(e["identifier"]),
                e["language"],
                e["from"],
                self.as_printed(e["before"]),
                self.as_printed(e["after"]),
            )
            for e in effects
        ]
        for *scan, was, becomes in listed:
            assert (before[tuple(scan)], after[tuple(scan)]) == (was, becomes), scan
            assert was != becomes
        for scan in (scan for scan in after if before[scan] != after[scan]):
            code, language, moment = scan
            if code in written:
                assert any(
                    (e[0], *e[3:]) == (code, before[scan], after[scan])
                    and e[1] in (language, None)
                    and (e[2] or "") <= (moment or "")
                    for e in listed
                ), (scan, before[scan], after[scan], listed)
            elif not has_unlisted:
                assert any(is_within(code, e[0]) for e in listed), (
                    scan,
                    before[scan],
                    after[scan],
                    listed,
                )
        now = [(code, language, None) for code in written for language in LANGUAGES]
        return {s[0] for s in now if type(before[s]) is str and type(after[s]) is int}

    def run_job(self, start):
        existing = [
            code
            for code in CODES
            if code.count("/") < 6 and "l1" not in code and self.state_of(code)
        ]
        versions = {code: self.state_of(code)["version"] for code in existing}
        report = start()
        assert report["status"] == "done", report
        written = [
            code for code in existing if self.state_of(code).get("version") != versions[code]
        ]
        if len(report["effects"]) < 100:
            stops = self.check(report["effects"], written, has_unlisted=True)
            assert report["stopped"] >= len(stops)
            assert all(any(code in p["message"] for p in report["problems"]) for code in stops), (
                report
            )
        self.table = self.scan_everything()
        return report

    # Links

    @rule(
        caller=callers,
        path=records,
        link_type=st.sampled_from(["gs1:pip", "gs1:pip", "gs1:promotion", "gs1:recallStatus"]),
        language=st.sampled_from(["", "en", "fr"]),
        dates=st.sampled_from(DATES),
        claims=st.booleans(),
    )
    def register(self, caller, path, link_type, language, dates, claims):
        new = link(next(self.names), link_type, hreflang=language, defaultLinkType=claims, **dates)
        answer = self.write(caller, "POST", "/resolver", [path], json=registration(path, new))
        if answer.is_success:
            self.link_ids.append(answer.json()["responses"][0]["linkId"])

    @precondition(lambda self: self.link_ids)
    @rule(
        caller=callers,
        choice=choices,
        body=st.sampled_from([None, {"active": True}, {"defaultLinkType": True}, *DATES[2:]]),
    )
    def edit_a_link(self, caller, choice, body):
        route = f"/resolver/links/{self.link_ids[choice % len(self.link_ids)]}"
        target = self.resolver.root.get(route).json().get("linkId")
        holders = [
            c
            for c in CODES
            if c.count("/") < 6
            and "l1" not in c
            and target
            and target in str(self.state_of(c).get("responses"))
        ]
        self.write(caller, "PATCH" if body else "DELETE", route, holders, json=body)

    # Records

    @rule(
        caller=callers, path=records, action=st.sampled_from(["withdraw", "reinstate", "on", "off"])
    )
    def change_a_record(self, caller, path, action):
        if action in ("on", "off"):
            self.write(
                caller,
                "PATCH",
                "/admin/records",
                [path],
                params=named(path),
                json={"active": action == "on"},
            )
        else:
            self.write(caller, "POST", f"/admin/records/{action}", [path], params=named(path))

    @rule(caller=callers, path=records)
    def delete_a_record(self, caller, path):
        if self.write(caller, "DELETE", "/admin/records", [path], params=named(path)).is_success:
            self.forget_the_notices_that_ended(is_allowed=path in PRODUCTS or self.has_moved_lots())

    @rule(caller=callers, number=st.integers(0, 2))
    def mint(self, caller, number):
        """Its range is one number that it gets only if no record of it was ever stored."""
        path, body = PRODUCTS[number], {"namespace": "gs1", "prefix": gtin(number)[1:-1]}
        was_used = any(self.resolver.store.keys(path[1:]))
        assert self.write(caller, "POST", "/admin/mint", [path], json=body).is_success != was_used

    def has_moved_lots(self):
        return any(
            "movedTo" in self.state_of(path + below) for path in PRODUCTS for below in BELOW[1:]
        )

    @rule(caller=callers, path=records, to=products)
    def move(self, caller, path, to):
        to += path.removeprefix(product_of(path))
        was_answered = type(gets(self.resolver, path)) is str
        served = self.targets_of(path)
        body = named(to)
        if self.write(
            caller, "POST", "/admin/records/move", [path, to], params=named(path), json=body
        ).is_success:
            assert type(gets(self.resolver, path)) is str or not was_answered
            assert served <= self.targets_of(to)

    def targets_of(self, path):
        record = self.state_of(path)
        return (
            {k["targetUrl"] for k in record["responses"] if k["active"]}
            if record.get("active")
            else set()
        )

    @rule()
    def turn_folding_on(self):
        self.define_the_farm(["case", "hyphens"])
        assert self.scan_everything() == self.table

    # Recalls

    @rule(
        caller=callers,
        path=products,
        what=st.sampled_from([{"lots": ["L1"]}, {"lots": ["L1", "L2"]}, {"serials": ["5"]}, {}]),
    )
    def recall(self, caller, path, what):
        name = f"notice-{next(self.names)}"
        below = [f"/10/{lot}" for lot in what.get("lots", ())] + [
            f"/21/{s}" for s in what.get("serials", ())
        ]
        body = {"targetUrl": url(name), "targets": {"fr": url(f"{name}-fr")}, **what}
        written = [path + one for one in ["", *below]]
        if self.write(
            caller, "POST", "/admin/records/recall", written, params=named(path), json=body
        ).is_success:
            own = (code for code in CODES if product_of(code) == path)
            self.notices |= {
                c: name for c in own if any(is_within(c, path + one) for one in below or [""])
            }
            assert (
                not below
                or gets(self.resolver, path, **BROWSER) == 200
                or "notice" in gets(self.resolver, path)
            )

    @rule(caller=callers, path=products)
    def end_a_recall(self, caller, path):
        for recall in self.state_of(path).get("recalls", ())[:1]:
            body = {"id": recall["id"]}
            checked(
                self.write(
                    caller,
                    "POST",
                    "/admin/records/end-recall",
                    [path],
                    params=named(path),
                    json=body,
                )
            )
            name = recall["targetUrl"].removeprefix(url(""))
            self.notices = {code: other for code, other in self.notices.items() if other != name}

    def forget_the_notices_that_ended(self, is_allowed):
        if is_allowed:
            self.notices = {
                c: n for c, n in self.notices.items() if "notice" in str(gets(self.resolver, c))
            }

    # Jobs

    @rule(
        caller=callers,
        path=records,
        mode=st.sampled_from(["add", "update", "replace"]),
        until=st.sampled_from(["", "2001-01-01"]),
    )
    def import_a_row(self, caller, path, mode, until):
        self.used.add(product_of(path))
        cells = [*named(path).values(), url(next(self.names)), "gs1:pip", until]
        text = "namespace,keyType,key,qualifierPath,url,linkType,validUntil\n" + ",".join(cells)
        options = {"mode": mode, "namespace": cells[0]}
        dry = self.resolver.upload(text, self.keys[caller], dryRun=True, **options)
        report = self.run_job(lambda: self.resolver.upload(text, self.keys[caller], **options))
        assert (dry["effects"], dry["stopped"]) == (report["effects"], report["stopped"])
        self.jobs += [report["id"]] * bool(report["created"] or report["updated"])

    @precondition(lambda self: self.jobs)
    @rule(choice=choices)
    def undo(self, choice):
        route = f"/admin/imports/{self.jobs[choice % len(self.jobs)]}/undo"
        self.run_job(
            lambda: self.resolver.finished(checked(self.resolver.root.post(route)).json()["id"])
        )

    @rule()
    def back_up(self):
        states = {path: self.state_of(path) for path in PRODUCTS}
        self.backups.append((self.resolver.idr("export").stdout, states))

    @precondition(lambda self: self.backups)
    @rule(caller=callers, choice=choices, mode=st.sampled_from(["add", "update"]))
    def restore(self, caller, choice, mode):
        text, then = self.backups[choice % len(self.backups)]
        before, said = {path: self.state_of(path) for path in PRODUCTS}, ""
        for namespace in ("gs1", "farm"):
            lines = [
                line for line in text.splitlines() if json.loads(line)["namespace"] == namespace
            ]
            key, options = self.keys[caller], {"mode": mode, "namespace": namespace}
            report = self.run_job(lambda: self.resolver.upload("\n".join(lines), key, **options))  # noqa: B023
            assert not report["refused"], report
            said += str(report["problems"])
        for path in (path for path in PRODUCTS if then[path] and before[path]):
            now = self.state_of(path)
            expected = (
                then[path] if mode == "update" and "movedTo" not in then[path] else before[path]
            )
            assert [now.get(m) for m in ("withdrawn", "movedTo")] == [
                expected.get(m) for m in ("withdrawn", "movedTo")
            ]
            has_ended = any(m in before[path] and m not in now for m in ("withdrawn", "movedTo"))
            assert not has_ended or path in said

    # What must hold

    @invariant()
    def a_recalled_code_gets_a_notice_until_someone_ends_the_recall(self):
        for code in self.notices:
            assert "notice" in str(gets(self.resolver, code, **BROWSER)), code

    @invariant()
    def no_code_loops(self):
        assert "a loop" not in [gets(self.resolver, code) for code in CODES]


TestWrites = Writes.TestCase
TestWrites.settings = settings_for(quick_examples=4)
