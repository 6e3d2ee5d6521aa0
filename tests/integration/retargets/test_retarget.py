"""Which targets a retarget changes, which it refuses, and how its job runs."""

import pytest

from idr.jobs.job import Job
from idr.retargets import job as retargets
from idr.retargets import plan
from idr.retargets.models import Retarget
from idr.retargets.url_prefixes import Replacement
from tests.integration.search.queries import find, names, stock
from tests.support.records import act
from tests.support.resolver import BASE, KEY, bearer, checked, counts, faults
from tests.support.samples import GTIN, TAG, G, T, address, gtin, link, part, url

OLD, NEW = "https://example.org", "https://example.net"


def start(resolver, old=OLD, new=NEW, key=KEY, **more):
    body = {"old": old, "new": new, **more}
    return resolver.public.post("/admin/retargets", json=body, headers=bearer(key))


def retarget(resolver, *arguments, **more):
    started = checked(start(resolver, *arguments, **more))
    Retarget.model_validate(started.json(), strict=True)
    report = resolver.finished(started.json()["id"])
    Retarget.model_validate(report, strict=True)
    return report


def undo(resolver, report):
    started = checked(resolver.root.post(f"/admin/imports/{report['id']}/undo"))
    return resolver.finished(started.json()["id"])


def stored_targets(resolver, key=GTIN):
    return [link["targetUrl"] for link in resolver.stored(f"gs1/01/{key}.json")["responses"]]


def said(report):
    return " ".join(problem["message"] for problem in report["problems"])


def lasting(resolver):
    stored = resolver.snapshot().items()
    return {key: value for key, value in stored if not key.startswith(("_imports", "_catalogue"))}


class IdleWorker:
    """A worker that leaves its jobs for the test to do."""

    def submit(self, job_id):
        self.job_id = job_id


def planned(resolver, *arguments, **more):
    resolver.registry.worker = IdleWorker()
    job = Job.find(resolver.store, checked(start(resolver, *arguments, **more)).json()["id"])
    retargets.STEPS.plan(resolver.registry, job)
    return job


@pytest.mark.parametrize(
    ("old", "new", "target", "expected"),
    [
        ("A", "B", "A", "B"),
        ("A", "B", "A/x?y#z", "B/x?y#z"),
        ("A", "B", "HTTPS://A.Example/X", "B/X"),
        ("A", "B", "a.example/x", "B/x"),
        ("A", "B", "A.net/x", None),
        ("A", "B", "A:8443/x", None),
        ("A", "B", "A@c.example/x", None),
        ("A", "B", "http://a.example/x", None),
        ("A", "B", "https://c.example/?to=A/x", None),
        ("A/", "B", "A/x", "B/x"),
        ("A/", "B/", "A", "B/"),
        ("A", "B/", "A/x", "B/x"),
        ("A/shop", "B", "A/shop/x", "B/x"),
        ("A/shop", "B", "A/shop?x=1", "B?x=1"),
        ("A/shop", "B", "A/shopping", None),
        ("A/shop", "B", "A/shop.html", None),
        ("A/shop", "B", "A/Shop", None),
        ("A/shop", "B", "A/shop{gtin}", None),
        ("A/shop/", "B", "A/shop", None),
        ("A/shop/", "B/p?id=", "A/shop/{gtin}", "B/p?id={gtin}"),
        ("A/p?id=", "B/p/", "A/p?id=7", "B/p/7"),
        ("A/p?id=", "B", "A/p?id=.c.example", "B/.c.example"),
        ("A/p?id=1", "B/one", "A/p?id=12", None),
        ("A/p?id=1", "B/one", "A/p?id=1&x=2", "B/one?x=2"),
        ("A/p", "B/p?v=2", "A/p?x=1", "B/p?v=2&x=1"),
        ("A/item-", "B/items/", "A/item-7", "B/items/7"),
        ("A/thé", "B", "A/th%C3%A9/x", "B/x"),
        ("A", "A/shop", "A/x", "A/shop/x"),
        ("A", "A/shop", "A/shop/x", None),
        ("A/shop", "A", "A/shop/x", "A/x"),
        ("A/shop", "A/shop/", "A/shop", "A/shop/"),
        (
            "mailto:a@a.example",
            "mailto:b@b.example",
            "mailto:a@a.example?subject=x",
            "mailto:b@b.example?subject=x",
        ),
    ],
)
def test_a_start_ends_at_a_boundary(old, new, target, expected):
    def expand(text):
        if not text or text.startswith("HTTPS"):
            return text
        return (
            text.replace("%A", "%a")
            .replace("A", "https://a.example")
            .replace("B", "https://b.example")
            .replace("%a", "%A")
        )

    replacement = Replacement(expand(old), expand(new))
    assert replacement.apply(expand(target)) == expand(expected)
    assert not expected or replacement.search_text in expand(target).lower()


def test_links_templates_and_rules_move_and_an_undo_puts_them_back(shop):
    rules = [
        {"prefix": "AU", "target": url("au/{suffix}")},
        {"prefix": "UK", "handledBy": url("r")},
    ]
    shop.add_scheme(rules=rules)
    shop.register(T, link("{tag}", "describedby"))
    other = link("other", "gs1:faqs", targetUrl="https://example.org.example/")
    links = link("en", hreflang="en"), link("fr", hreflang="fr"), link("old", active=False), other
    ids = shop.register(G, *links, description="Tea")
    scans = [
        (G, "fr"),
        (G, "en"),
        (T, "en"),
        ("/herd/tag/AU00000001", ""),
        ("/herd/tag/UK00000001", ""),
    ]

    def locations():
        return [shop.location(path, accept_language=language) for path, language in scans]

    before, targets = locations(), stored_targets(shop)
    report = retarget(shop)
    assert (counts(report), report["links"], report["rules"]) == ({"updated": 4}, 4, 2)
    assert locations() == [location.replace(OLD, NEW) for location in before]
    assert stored_targets(shop) == [f"{NEW}/en", f"{NEW}/fr", f"{NEW}/old", other["targetUrl"]]
    assert [link["linkId"] for link in shop.stored(f"gs1/01/{GTIN}.json")["responses"]] == ids
    assert names(shop, f"{NEW}/fr") == ["Tea"]
    assert counts(retarget(shop)) == {}
    assert counts(undo(shop, report)) == {"updated": 4}
    assert (locations(), stored_targets(shop)) == (before, targets)


def test_a_dry_run_counts_shows_examples_and_changes_nothing(shop):
    shop.add_scheme(rules={"AU": url("au")})
    stock(shop, range(12))
    before = lasting(shop)
    report = retarget(shop, dryRun=True)
    assert lasting(shop) == before
    examples = report["preview"].pop("examples")
    assert report["preview"] == {"records": 12, "links": 12, "rules": 1}
    first = {"path": f"/gs1/01/{gtin(0)}", "description": "Item 00"}
    assert (len(examples), examples[0]) == (
        10,
        first | {"before": url("p/0"), "after": f"{NEW}/p/0"},
    )
    assert shop.root.post(f"/admin/imports/{report['id']}/undo").status_code == 409
    real = retarget(shop)
    assert (counts(real), real["links"]) == (counts(report), report["links"])


def test_a_record_that_a_stale_index_lacks_is_not_missed(shop, large, monkeypatch):
    monkeypatch.setattr(plan, "PAGE", 4)
    stock(shop, range(8))
    find(shop)
    stock(shop, [8])
    assert find(shop)["total"] == 8
    report = retarget(shop, namespace="gs1")
    assert (counts(report), report["chunks"]["total"]) == ({"updated": 9}, 3)
    assert stored_targets(shop, gtin(8)) == [f"{NEW}/p/8"]


def test_a_plan_that_runs_out_of_time_goes_on_in_its_next_turn(shop, large, monkeypatch):
    stock(shop, range(12))
    monkeypatch.setattr(plan, "TURN_SECONDS", 0)
    job = planned(shop)
    for _ in range(2):
        assert "chunks" not in job.document
        retargets.STEPS.plan(shop.registry, job)
    assert job.document["chunks"] == [12]


def test_a_key_that_is_revoked_meanwhile_moves_nothing(shop):
    shop.register(G)
    issued = shop.issue_key("gs1")
    job = planned(shop, key=issued["key"])
    checked(shop.root.delete(f"/admin/keys/{issued['id']}"))
    retargets.STEPS.run(shop.registry, job, 0)
    assert (job.summary()["status"], shop.location(G)) == ("failed", url("page"))


def test_each_record_is_checked_again_before_it_is_changed(shop):
    (link_id,) = shop.register(G)
    stock(shop, [1, 2])
    job = planned(shop)
    checked(shop.root.patch(f"/resolver/links/{link_id}", json={"targetUrl": "https://c.example"}))
    checked(shop.root.delete("/admin/records", params=address(key=gtin(1))))
    shop.store.put(f"gs1/01/{gtin(2)}.json", b"{")
    before = lasting(shop)
    retargets.STEPS.run(shop.registry, job, 0)
    assert (counts(job.summary()), lasting(shop)) == ({"unchanged": 2, "refused": 1}, before)


def test_a_chunk_that_runs_twice_moves_once(herd):
    herd.add_scheme(rules={"AU": url("a/a/x")})
    herd.register(T, link("a/a/x", "describedby"))
    job = planned(herd, url("a"), OLD)
    for number in (0, 1, 0, 1):
        retargets.STEPS.run(herd.registry, job, number)
    assert herd.target(T) == herd.target("/herd/tag/AU00000001") == "a/x"
    assert counts(job.summary()) == {"updated": 2}


@pytest.mark.parametrize("is_dry", [True, False])
@pytest.mark.parametrize(
    ("new", "reason"),
    [
        (NEW, "has that link already"),
        (f"{NEW}/{{colour}}", "placeholder {colour}"),
        (f"{NEW}/{'x' * 4070}", "limit of 4,096 bytes"),
        ("mailto:a@example.net", "targetSchemes lacks mailto"),
        (f"{BASE}/01", "round for ever"),
    ],
)
def test_a_link_that_would_break_stays_and_is_reported(shop, new, reason, is_dry):
    shop.register(G, link(GTIN), link(targetUrl=f"{NEW}/{GTIN}"))
    before = lasting(shop)
    report = retarget(shop, new=new, dryRun=is_dry)
    assert (counts(report), report["preview"]["examples"]) == ({"refused": 1}, [])
    assert reason in said(report)
    assert lasting(shop) == before


def test_a_template_with_a_name_that_its_scheme_has_dropped_still_moves(herd):
    herd.register(f"{T}/pen/4", link("{tag}/{pen}", "describedby"))
    herd.add_scheme(applicationIdentifiers=[part("eartag", ai="03")])
    assert counts(retarget(herd, new=f"{NEW}/{{colour}}")) == {"refused": 1}
    assert counts(retarget(herd)) == {"updated": 1}
    assert herd.location(f"{T}/pen/4") == f"{NEW}/{TAG}/4"


def test_a_target_that_is_no_web_address_moves_where_its_scheme_allows_it(resolver):
    old, new = "mailto:vet@example.org", "mailto:vet@example.net"
    resolver.add_scheme(targetSchemes=["mailto"], rules={"AU": old})
    resolver.register(T, link(targetUrl=f"{old}?subject={{tag}}"))
    assert counts(retarget(resolver, old, new)) == {"updated": 2}
    assert f"{new}?subject={TAG}" in str(resolver.linkset(T))


def test_the_other_links_of_that_record_move(shop):
    shop.register(
        G, link("a"), link(targetUrl=f"{NEW}/a"), link("b"), link(targetUrl="https://EXAMPLE.org/b")
    )
    report = retarget(shop)
    assert (counts(report), report["links"], len(report["problems"])) == ({"updated": 1}, 1, 2)
    assert stored_targets(shop) == [url("a"), f"{NEW}/a", f"{NEW}/b", "https://EXAMPLE.org/b"]


def test_a_link_that_was_retired_for_its_twin_is_no_error(shop):
    shop.register(G, link("a", active=False), link(targetUrl=f"{NEW}/a"))
    report = retarget(shop)
    assert (counts(report), report["problems"]) == ({"unchanged": 1}, [])


@pytest.mark.parametrize("is_dry", [True, False])
def test_the_link_that_would_close_a_loop_of_two_stays(shop, is_dry):
    shop.register(f"/01/{gtin(1)}", link(gtin(2)))
    shop.register(f"/01/{gtin(2)}", link(gtin(1)))
    report = retarget(shop, new=f"{BASE}/01", dryRun=is_dry)
    assert counts(report) == {"updated": 1, "refused": 1}
    assert stored_targets(shop, gtin(2)) == [url(gtin(1))]


@pytest.mark.parametrize("new", [BASE, f"{NEW}/?x=1", NEW])
def test_a_rule_that_would_break_stays(resolver, new):
    resolver.add_scheme(rules=[{"prefix": "", "handledBy": site} for site in (OLD, NEW)])
    before = lasting(resolver)
    assert (counts(retarget(resolver, new=new)), lasting(resolver)) == ({"refused": 1}, before)


def test_a_scoped_key_moves_and_sees_only_its_own(shop):
    shop.add_scheme()
    shop.register(T, link("cow", "describedby"))
    scheme = shop.root.get("/identifiers?namespace=gs1").json()
    shop.add_scheme(scheme | {"rules": [{"companyPrefix": "9522222", "target": url("rule")}]})
    theirs = gtin(1, "9521111")
    shop.register(G)
    shop.register(f"/01/{theirs}")
    key = shop.issue_key("gs1", keyPrefixes=["9529876"])["key"]
    report = retarget(shop, key=key)
    assert (counts(report), report["preview"]["links"]) == ({"updated": 1}, 1)
    assert theirs not in str(report)
    assert TAG not in str(report)
    assert said(report) == "Only the root key can move 1 rule of gs1."
    assert [shop.target(p) for p in (f"/01/{theirs}", T, f"/01/{gtin(1, '9522222')}")] == [
        "page",
        "cow",
        "rule",
    ]
    assert start(shop, key=key, namespace="herd").status_code == 403


def test_a_damaged_record_is_reported(shop):
    shop.store.put(f"gs1/01/{GTIN}.json", b"{")
    assert said(retarget(shop)) == "1 damaged record of gs1 could not be looked at."


def test_an_undo_leaves_a_link_that_has_changed_since(shop):
    first, _ = shop.register(G, link("a"), link("b"))
    report = retarget(shop)
    checked(shop.root.patch(f"/resolver/links/{first}", json={"targetUrl": f"{NEW}/c"}))
    assert "has changed since" in said(undo(shop, report))
    assert stored_targets(shop) == [f"{NEW}/c", url("b")]


@pytest.mark.parametrize(
    "given",
    [
        {"old": ""},
        {"old": "example.org"},
        {"old": "https://"},
        {"new": "https://a.example/\n"},
        {"new": "https://{gtin}.example"},
        {"new": "javascript:alert(1)"},
        {"new": OLD},
        {"dryRun": "yes"},
        {"dry_run": True},
    ],
)
def test_a_bad_retarget_is_refused_and_starts_nothing(shop, given):
    before = shop.snapshot()
    assert faults(start(shop, **given)).keys() == given.keys()
    assert start(shop, namespace="nowhere").status_code == 404
    assert shop.snapshot() == before


def test_a_successor_and_a_recalls_notice_move_with_their_site_and_come_back(shop):
    def urls():
        return shop.get(G).json()["successor"], shop.location(f"{G}/10/L", accept_language="fr")

    shop.register(G)
    targets = {"fr": "https://old.example/avis"}
    checked(act(shop, "recall", targetUrl="https://old.example/a", targets=targets, lots=["L"]))
    checked(act(shop, "withdraw", successor="https://old.example/next"))
    body = {"old": "https://old.example", "new": "https://new.example"}
    job = shop.finished(checked(shop.root.post("/admin/retargets", json=body)).json()["id"])
    assert urls() == ("https://new.example/next", "https://new.example/avis")
    checked(shop.root.post(f"/admin/imports/{job['id']}/undo"))
    assert urls() == ("https://old.example/next", "https://old.example/avis")
