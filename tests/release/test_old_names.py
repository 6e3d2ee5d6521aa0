"""An old name does not merely import: a program can call, set and patch it as it used to."""

import io
import pickle
import subprocess
import sys
from importlib import import_module
from unittest import mock

import pytest

from idr._old_names import table
from idr.domain.identifiers.identifier import Identifier
from idr.domain.links.link import Link
from idr.errors import FileRefused, Forbidden, PreconditionFailed
from tests.release import names, record
from tests.support.printing import codes_in
from tests.support.resolver import BASE
from tests.support.samples import GTIN, G, link, url


@pytest.mark.parametrize(
    "program",
    [
        "import idr.core; idr.core.links.Link",
        "import idr.core.links; idr.core.links.Link",
        "from idr.core.homes import *; seek, Sought",
        "from idr.imports import cells; cells.text",
        "import idr_cli.workspace as w; w.open_registry",
        "from idr_cli import gateway; gateway.Gateway",
        "import idr_resolve.dead_ends",
        "import idr_admin.naming",
        "from idr.errors import Stale",
    ],
)
def test_an_old_path_can_be_a_programs_first_import(program):
    subprocess.run([sys.executable, "-W", "error", "-c", program], check=True)


def test_an_old_name_is_the_present_object():
    from idr.core.links import Link as OldLink

    from idr.errors import Stale

    assert (OldLink, Stale) == (Link, PreconditionFailed)
    assert pickle.loads(b"cidr.core.links\nLink\n.") is Link


def test_a_name_that_never_was_is_still_missing():
    import idr.core

    assert not hasattr(idr.core, "nothing")
    with pytest.raises(ModuleNotFoundError):
        import idr.core.nothing


def test_patching_an_old_name_patches_the_present_one():
    from idr.labels import choosing, selection

    limit = selection.MAX_ON_SHEETS
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(choosing, "MOST_ON_SHEETS", 1)
        assert selection.MAX_ON_SHEETS == 1
    with mock.patch("idr.labels.choosing.MOST_ON_SHEETS", 2):
        assert selection.MAX_ON_SHEETS == 2
    assert choosing.MOST_ON_SHEETS == selection.MAX_ON_SHEETS == limit


def test_a_function_whose_parameters_were_renamed_can_be_pickled_and_patched():
    from idr.services import life, lifecycle

    present = lifecycle.withdraw
    assert "withdraw" in table.PARAMETERS["idr.services.life"]
    assert pickle.loads(pickle.dumps(life.withdraw)) is life.withdraw
    with mock.patch("idr.services.life.withdraw") as patched:
        assert life.withdraw is lifecycle.withdraw is patched
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(life, "withdraw", print)
    assert lifecycle.withdraw is present


def test_a_subclass_that_overrides_an_old_method_is_heeded():
    from idr.core.access import Caller

    class Narrow(Caller):
        def sees(self, namespace):
            return namespace != "secret" and super().sees(namespace)

        def reaches(self, scheme, identifier):
            return False

    caller = Narrow("id", "name")
    caller.require_namespace("gs1")
    with pytest.raises(Forbidden):
        caller.require_namespace("secret")
    with pytest.raises(Forbidden):
        caller.require_identifier(None, Identifier("gs1", "01", GTIN))


def test_a_mixin_can_override_an_old_method_and_keeps_its_own_hook():
    from idr.core.access import Caller

    class Closed:
        def __init_subclass__(cls, reason):
            super().__init_subclass__()
            cls.reason = reason

        def sees(self, namespace):
            return False

    class Before(Closed, Caller, reason="first"):
        pass

    class After(Caller, Closed, reason="last"):
        pass

    assert (Before.reason, After.reason) == ("first", "last")
    After("id", "name").require_namespace("gs1")
    with pytest.raises(Forbidden):
        Before("id", "name").require_namespace("gs1")


def test_an_old_method_can_be_patched_on_an_instance():
    from idr.jobs.job import Job

    job = Job(None, {})
    with mock.patch.object(job, "note") as patched:
        assert job.note is job.update is patched
    assert job.note == job.update != patched


def test_the_released_decorator_of_options_can_be_pickled():
    from idr_cli import drawing

    assert pickle.loads(pickle.dumps(drawing.options)) is drawing.options


def test_threads_can_import_at_once():
    program = """
import idr
from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

modules = ["core.access", "core.links", "core.records", "domain.links.targets", "registry"]
with ThreadPoolExecutor(5) as pool:
    list(pool.map(lambda name: import_module("idr." + name), modules))
"""
    for _ in range(5):
        subprocess.run([sys.executable, "-c", program], check=True)


def test_old_fields_and_keywords_work_beside_the_present_ones(shop):
    from idr.core.access import ROOT
    from idr.core.parsing import Parsed

    name = Identifier("gs1", "01", GTIN)
    parsed = Parsed(identifier=name, doubts={}, as_sent=name)
    assert parsed == Parsed(name, pattern_faults={}, as_sent=name)
    assert parsed._replace(doubts={"01": "x"}).doubts == {"01": "x"}

    shop.register(G)
    registry = shop.registry
    written = registry.records.update(
        registry.schemes.get("gs1"), name, lambda r: r._replace(description="Tea"), stamp=ROOT.stamp
    )
    assert written.record.history[0]["by"]["id"] == "root"
    registry.inbox = None
    assert registry.uploads is None


def test_a_scan_can_be_made_with_the_released_functions(shop):
    from idr.core import resolution, selection

    from idr.services import finding, lookup, qr

    shop.register(G, link("tea"))
    registry, segments = shop.registry, ["01", GTIN]
    located, found = finding.find(registry, registry.schemes.find, segments)
    assert located == lookup.locate(registry, registry.schemes.find, segments)
    assert found.found == lookup.look_up(registry, located=located).found
    assert resolution.choose(found, "", selection.Preferences()).links[0].target == url("tea")
    assert codes_in(qr.draw(BASE + G, "png"))[0].text == BASE + G


def test_an_export_can_be_written_with_the_released_functions(shop):
    from idr.imports import export

    shop.register(G, link("thé"))
    schemes = shop.registry.schemes.all()
    for write, kind in ((export.json_lines, "jsonl"), (export.table, "csv")):
        assert write(shop.registry, schemes, out := io.StringIO(), print) == 1
        assert out.getvalue().encode() == shop.idr("export", "--format", kind).stdout_bytes
    assert export.workbook(shop.registry, schemes, book := io.BytesIO(), print) == 1
    assert url("thé") in record.cells(book)[0][1]


def test_imports_can_be_listed_with_the_released_functions(shop):
    from idr.core.access import ROOT

    from idr.jobs import reports
    from idr.services import imports

    report = shop.upload(f"gtin,url\n{GTIN},{url('tea')}", filename="tea.csv")
    (job,), _ = imports.recent(shop.registry, ROOT, "", 10)
    assert job.id == imports.read(shop.registry, ROOT, report["id"]).id
    assert (job.options.mode, job.stamp["writeId"]) == ("add", job.id)
    assert reports.problem(job, "error", "No.")["file"] == "tea.csv"


def test_a_table_can_be_read_with_methods_that_are_gone(shop):
    from idr.imports.options import ImportOptions

    from idr.imports.readers import tables
    from idr.imports.rows import Reading, Source

    reading, header = Reading(shop.registry, ImportOptions()), ["gtin", "url"]
    finder, table = tables.finder(reading), tables.Table(reading, header, Source("a.csv"))

    assert finder.columns(header) == {"identificationKey": 0, "targetUrl": 1}
    with pytest.raises(FileRefused, match="No column holds the url"):
        finder.columns(["gtin"])
    (row,) = table.rows([(2, [GTIN, url("tea")])])
    assert row == table.row(2, [GTIN, url("tea")])
    assert row.data["responses"][0]["targetUrl"] == url("tea")


def test_no_present_module_holds_an_old_name():
    present = dict(names.modules())
    assert not present.keys() & table.MODULES.keys()
    for module in table.NAMES.keys() & present.keys():
        held = vars(found := import_module(module))
        # A module may import a name that has moved out of it, but not give it another meaning.
        assert all(held[name] is getattr(found, name) for name in table.NAMES[module].keys() & held)
