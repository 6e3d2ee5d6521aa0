"""Each command with --url, against a server, from a folder that has no store."""

import json
import re

import pytest
from click.testing import CliRunner

from idr_cli.main import main
from tests.support import samples
from tests.support.resolver import KEY, Resolver
from tests.support.samples import G, gtin, url


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with Resolver.served(tmp_path_factory.mktemp("served")) as found:
        found.install("gs1")
        yield found


@pytest.fixture
def idr(server, tmp_path, monkeypatch):
    def run(*words, key=KEY, status=0):
        env = {"IDR_URL": server.base, "API_KEY": key}
        result = CliRunner().invoke(main, list(map(str, words)), env=env, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output if status else result.stdout

    monkeypatch.chdir(tmp_path)
    yield run
    assert not (tmp_path / ".idr-data").exists()


def test_schemes(idr, tmp_path):
    (tmp_path / "herd.json").write_text(json.dumps(samples.scheme()), "utf-16")
    assert idr("scheme", "add", "herd.json") == "Created the scheme herd.\n"
    assert idr("scheme", "add", "museum", "--namespace", "herd") == "Overwrote the scheme herd.\n"
    assert "accession" in idr("scheme", "list")
    assert json.loads(idr("scheme", "show", "herd"))["namespace"] == "herd"
    idr("scheme", "delete", "herd")
    assert "herd" in idr("scheme", "show", "herd", status=1)


def test_keys_and_their_scope(idr):
    issued = json.loads(idr("key", "add", "Member", "--namespace", "gs1", "--key-prefix", "9521"))
    assert issued["id"] in idr("key", "list")
    idr("link", "add", gtin(1, "9521111"), url("ours"), key=issued["key"])
    assert "covers only" in idr("link", "add", G, url("theirs"), key=issued["key"], status=1)
    idr("key", "revoke", issued["id"])
    idr("link", "list", gtin(1, "9521111"), key=issued["key"], status=1)


def test_links_and_trial_scans(idr, server):
    idr("link", "add", G, url("en"))
    added = idr("link", "add", G, url("fr"), "--language", "fr")
    assert idr("resolve", G, "--language", "fr").startswith(f"307 {url('fr')}")
    idr("link", "retire", re.search(r"link (\S+)", added)[1])
    assert server.target(G, accept_language="fr") == "en"


def test_several_files_are_one_import_which_one_undo_takes_back(idr, server, tmp_path):
    for folder, number in (("a", 1), ("b", 2)):
        (tmp_path / folder).mkdir()
        rows = f"gtin,url\n{gtin(number)},{url(folder)}\n12,{url('bad')}"
        (tmp_path / folder / "links.csv").write_text(rows)
    flags = ["--report", "report.json", "--refused", "refused.csv"]
    said = idr("import", "a/links.csv", "b/links.csv", *flags, status=1)
    report = json.loads((tmp_path / "report.json").read_text())
    assert (report["created"], report["refused"], len(report["problems"])) == (2, 2, 2)
    assert (tmp_path / "refused.csv").read_text().count(url("bad")) == 2
    assert [server.target(f"/01/{gtin(number)}") for number in (1, 2)] == ["a", "b"]
    assert idr(*re.search(r"idr (undo \w+)", said)[1].split()).endswith(
        "2 codes stopped answering.\nPut back 2 records.\n"
    )
    assert server.get(f"/01/{gtin(1)}").status_code == 404


def test_a_dry_run_and_a_refused_file_write_nothing(idr, server, tmp_path):
    (tmp_path / "links.csv").write_text(f"gtin,url\n{gtin(3)},{url('c')}")
    assert "1 created" in idr("import", "links.csv", "--dry-run")
    (tmp_path / "links.csv").write_text("colour,size\nred,large")
    assert "column" in idr("import", "links.csv", "--report", "report.json", status=2)
    assert json.loads((tmp_path / "report.json").read_text())["rows"] == 0
    assert server.get(f"/01/{gtin(3)}").status_code == 404


def test_a_code_keeps_its_data_attributes(idr, server, tmp_path):
    said = idr("qr", f"(01){gtin(1)}(10)A/1(17)271231", "--long", "-o", "code.svg")
    path = f"/gs1/01/{gtin(1)}/10/A%2F1?17=271231"
    assert said == f"code.svg: {server.base}{path}\n"
    assert (tmp_path / "code.svg").read_bytes() == server.get(f"/qr{path}&format=svg").content
