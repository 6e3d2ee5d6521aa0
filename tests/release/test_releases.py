"""Both promises: what a release stored opens whole, and what it offered is still offered.

Each folder here is named for the commit that wrote it, by `record.py`.
"""

import csv
import json
import re
from pathlib import Path

import pytest

from tests.release import awkward_values, names, record, surface
from tests.support.resolver import bearer, checked, counts
from tests.support.samples import VOC, G, T, gtin, link, registration, url

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/store.json"))
WITH_WORKBOOKS = [folder for folder in RELEASES if (folder / "export.xlsx").exists()]


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def answers(release):
    found = json.loads((release / "answers.json").read_text())
    # A corrected wrong result: a withdrawn record's linkset named a default link.
    if withdrawn := found["portable"].get(f"/01/{gtin(5)}?linkType=all"):
        withdrawn["body"]["linkset"][0].pop(f"{VOC}defaultLink", None)
    return found


@pytest.fixture
def opened(release, resolver):
    for key, body in json.loads((release / "store.json").read_text()).items():
        resolver.store.put(key, record.body_from_json(body))
    return resolver


def holds(now, then):
    """Whether an answer has all that it had. It may have gained members."""
    if isinstance(then, dict):
        return isinstance(now, dict) and all(k in now and holds(now[k], v) for k, v in then.items())
    if isinstance(then, list):
        return isinstance(now, list) and len(now) == len(then) and all(map(holds, now, then))
    return now == then


def changed(resolver, answers):
    return [
        path
        for path, then in answers.items()
        if not holds(record.answer(resolver.root, path), then)
    ]


def test_its_store_gives_the_same_answers_and_reading_it_writes_nothing(opened, answers):
    before = opened.snapshot()
    assert changed(opened, answers["portable"] | answers["local"]) == []
    assert opened.snapshot() == before
    assert changed(opened, answers.get("indexed", {})) == []
    assert opened.idr("doctor").exit_code == 0


def test_its_store_exports_as_it_did(opened, release):
    assert opened.idr("export").stdout == (release / "export.jsonl").read_text()


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_its_store_exports_the_same_csv_columns_and_cells(opened, release):
    assert opened.idr("export", "-o", path := opened.folder / "export.csv").exit_code == 0
    then = rows_of(release / "export.csv")
    if release.name == "5e5e211":  # it put an apostrophe before each GTIN, which was a fault
        then = [[re.sub(r"^'(?=\d)", "", cell) for cell in row] for row in then]
    assert [row[: len(then[0])] for row in rows_of(path)] == then


@pytest.mark.parametrize("release", WITH_WORKBOOKS, ids=lambda folder: folder.name)
def test_its_store_exports_the_same_workbook(opened, release):
    assert opened.idr("export", "-o", path := opened.folder / "export.xlsx").exit_code == 0
    assert record.cells(path) == record.cells(release / "export.xlsx")


@pytest.fixture
def awkward(shop):
    shop.install("museum")
    shop.import_file(awkward_values.registrations(), name="rows.jsonl")
    assert shop.idr("export", "-o", shop.folder / "awkward.csv").exit_code == 0
    return shop


def test_awkward_values_are_exported_as_the_first_release_wrote_them(awkward):
    then = rows_of(Path(__file__).parent / "afc3d9b" / "awkward.csv")
    assert [row[: len(then[0])] for row in rows_of(awkward.folder / "awkward.csv")] == then


@pytest.mark.parametrize("folder", [*RELEASES, None], ids=lambda f: f.name if f else "today")
def test_its_csv_of_awkward_values_imports_unchanged(awkward, folder):
    report = awkward.import_file((folder or awkward.folder) / "awkward.csv", "--mode", "update")
    assert (counts(report), report["problems"]) == (
        {"unchanged": len(awkward_values.VALUES) + 1},
        [],
    )


def test_its_export_restores_whole(resolver, release, answers):
    assert counts(resolver.import_file(release / "export.jsonl")).keys() == {"created"}
    for answer in answers["portable"].values():
        if isinstance(answer["body"], dict):
            answer["body"].pop("archivedVersion", None)  # where history lies is each store's own
    assert changed(resolver, answers["portable"]) == []
    assert resolver.idr("export").stdout == (release / "export.jsonl").read_text()


def test_its_key_keeps_its_scope(opened, answers):
    def status(key):
        body = registration(f"/01/{key}", link("more", "gs1:faqs"))
        return opened.public.post(
            "/resolver", json=body, headers=bearer(answers["key"])
        ).status_code

    assert (status(gtin(2)), status(gtin(2, "9521111"))) == (201, 403)


def test_its_records_can_be_edited_and_keep_their_history(opened, answers):
    (path,) = (path for path in answers["portable"] if "records?namespace=herd" in path)
    then = answers["portable"][path]["body"]
    edit = {"targetUrl": url("next")}
    checked(opened.root.patch(f"/resolver/links/{then['responses'][0]['linkId']}", json=edit))
    assert opened.target(T) == "next"
    assert opened.root.get(path).json()["versionHistory"][1:] == then["versionHistory"]


def test_its_import_can_be_undone(opened, answers):
    (path,) = (path for path in answers["local"] if "imports" in path)
    assert checked(opened.root.post(f"{path}/undo")).json()["updated"] == 2
    assert (opened.get(f"/01/{gtin(2)}").status_code, opened.target(G)) == (404, "en")


def test_its_routes_flags_and_stack_parameters_remain(release):
    then = (release / "surface.txt").read_text().splitlines()
    assert sorted(set(then) - set(surface.offered())) == []


def test_its_python_names_still_work(release):
    lines = (release / "names.txt").read_text().splitlines()
    assert {line: fault for line in lines if (fault := names.fault(line))} == {}


@pytest.mark.parametrize(
    "line",
    [
        "idr.no_such_module",
        "idr.clock:no_such_name",
        "idr.registry:Registry.no_such_member",
        "idr.clock:timestamp (when=None)",
        "idr.clock:timestamp (moment=0)",
        "idr.clock:timestamp (moment=None | zone=None)",
        "idr.errors:counted (noun | count)",
        "idr.errors:counted (count)",
        "idr.registry:current (read_only=False)",
        "idr.registry:current (* read_only=True)",
    ],
)
def test_a_lost_name_parameter_or_default_is_noticed(line):
    assert names.fault(line)
