"""Turning folding on for more keys than a request has time for."""

import pytest

from idr import deadline
from idr.jobs import runner
from idr.jobs.job import Job
from idr.refolding import job as folding_job
from idr.refolding import key_shares
from idr.services.maintenance import doctor, fold_migration
from idr.stores import LostRace
from idr_cli.commands import scheme as scheme_command
from idr_cli.local import in_process
from idr_cli.local.worker import LocalWorker
from tests.support.resolver import Resolver, checked
from tests.support.samples import link, part, scheme

KEYS = ["AB-1", "AB-2", "CD-3", "ef4", "GH-5", "IJ-6", "KL-7"]
FOLDED = scheme(applicationIdentifiers=[part("name", fold=["case", "hyphens"])])


@pytest.fixture
def large(s3, tmp_path, monkeypatch):
    """A request's time runs out as it lists the keys, and the job takes a turn for each step."""
    monkeypatch.setattr(fold_migration, "_changed", lambda *_: [deadline._deadline.set(0.1)])
    monkeypatch.setattr(key_shares, "SHARES", 3)
    monkeypatch.setattr(key_shares, "LISTED_AT_ONCE", 2)
    monkeypatch.setattr(folding_job, "TURN_SECONDS", 0)
    with Resolver.embedded(tmp_path, s3, scheme_cache_seconds=0) as resolver:
        resolver.registry.worker = LocalWorker(resolver.registry)
        resolver.add_scheme(scheme(applicationIdentifiers=[part("name")]))
        for key in KEYS:
            resolver.register(f"/herd/name/{key}", link(key))
        yield resolver


def start(resolver):
    answer = resolver.root.post("/identifiers", json=FOLDED)
    assert (answer.status_code, answer.json().get("kind")) == (202, "folding"), answer.text
    return answer.json()["id"]


def finish(resolver, job_id):
    resolver.registry.worker.drain()
    return checked(resolver.root.get(f"/admin/jobs/{job_id}")).json()


def take_turns(resolver, job_id, until):
    while not until():
        folding_job.STEPS.plan(resolver.registry, Job.find(resolver.store, job_id))


def is_folded(resolver):
    return bool(resolver.registry.schemes.get("herd").key_type("name").fold)


def has_pointers(resolver):
    return any(resolver.store.keys("_index/spellings/"))


def test_a_job_saves_the_scheme_and_every_spelling_then_resolves(large):
    job_id = start(large)
    assert (is_folded(large), large.target("/herd/name/AB-1")) == (False, "AB-1")
    assert finish(large, job_id)["status"] == "done"
    for spell in (str, str.lower, lambda key: key.replace("-", "").upper()):
        assert [large.target(f"/herd/name/{spell(key)}") for key in KEYS] == KEYS
    large.register("/herd/name/ab1", link("more"))
    assert len(large.stored("herd/name/AB-1.json")["responses"]) == 2
    assert {found.level for found in doctor.check_contents(large.registry, repair=False)} == {"ok"}


def test_the_job_is_queued_though_the_store_asks_for_a_retry_after_the_time_is_up(
    large, monkeypatch
):
    put_if, lost = large.store.put_if, set()

    def lose_each_first_try(key, body, etag):
        if key.startswith("_imports/jobs/") and etag not in lost:
            lost.add(etag)
            raise LostRace(key)
        put_if(key, body, etag)

    monkeypatch.setattr(large.store, "put_if", lose_each_first_try)
    assert finish(large, start(large))["status"] == "done"
    assert is_folded(large)


def test_two_keys_that_would_become_one_refuse_it_before_anything_is_written(large):
    large.register("/herd/name/kl7")
    job = finish(large, start(large))
    assert (job["status"], "'KL-7' and 'kl7'" in job["message"]) == ("refused", True)
    assert (is_folded(large), has_pointers(large)) == (False, False)


def test_an_edit_of_the_scheme_meanwhile_is_not_overwritten(large):
    job_id = start(large)
    large.add_scheme(scheme(applicationIdentifiers=[part("name"), part("other")]))
    job = finish(large, job_id)
    assert (job["status"], "Someone else" in job["message"]) == ("refused", True)
    assert large.registry.schemes.get("herd").key_type("other")


def test_a_later_edit_that_folds_too_keeps_its_other_changes(large):
    job_id = start(large)
    large.registry.schemes.change("herd", lambda s: s.document | folded_with_contact(large, job_id))
    finish(large, job_id)
    assert large.stored("identifiers/herd.json")["contact"] == {"name": "Registrar"}


def folded_with_contact(resolver, job_id):
    return resolver.stored(folding_job.change_key(job_id))["new"] | {
        "contact": {"name": "Registrar"}
    }


def test_records_that_are_made_meanwhile_are_found_or_reported(large):
    job_id = start(large)
    take_turns(large, job_id, lambda: has_pointers(large))
    large.register("/herd/name/AA-0", link("late"))
    large.register("/herd/name/Cd-3", link("twin"))
    job = finish(large, job_id)
    assert (job["status"], large.target("/herd/name/aa0")) == ("done", "late")
    assert [large.target(f"/herd/name/{key}") for key in ("CD-3", "Cd-3")] == ["CD-3", "twin"]
    assert ["'CD-3' and 'Cd-3'" in problem["message"] for problem in job["problems"]] == [True]


def test_it_can_start_again_after_the_scheme_was_saved(large):
    job_id = start(large)
    take_turns(large, job_id, lambda: is_folded(large))
    saved = large.stored("identifiers/herd.json")
    Job.find(large.store, job_id).update(reached=None)
    assert finish(large, job_id)["status"] == "done"
    assert large.stored("identifiers/herd.json") == saved


@pytest.mark.parametrize(
    "parts", [[part("name")], [*FOLDED["applicationIdentifiers"], part("other")]]
)
def test_an_edit_after_it_saved_stands_when_a_second_server_reaches_that_step(large, parts):
    job_id = start(large)
    second = Job.find(large.store, job_id)
    take_turns(large, job_id, lambda: is_folded(large))
    large.add_scheme(scheme(applicationIdentifiers=parts))
    edited = large.stored("identifiers/herd.json")
    runner.complete(large.registry, second, folding_job.STEPS)
    assert (finish(large, job_id)["status"], large.stored("identifiers/herd.json")) == (
        "done",
        edited,
    )


def test_with_no_worker_the_answer_says_what_to_do(large):
    large.registry.worker = None
    answer = large.root.post("/identifiers", json=FOLDED)
    assert (answer.status_code, "idr scheme add" in answer.text) == (503, True)


def test_the_command_waits_for_the_job(large):
    with in_process.client(large.registry) as client:
        is_new, saved = scheme_command._post(client, "", None, FOLDED)
    assert (is_new, saved["namespace"], is_folded(large)) == (False, "herd", True)
