import json
import subprocess

from tests.support.servers import ROOT


def make(*words):
    return subprocess.check_output(["make", "-s", *map(str, words)], cwd=ROOT, text=True)


def test_sam_locals_settings_follow_the_port_and_keep_the_key(tmp_path):
    path, seen = tmp_path / "sam-local.json", []
    for port in (3001, 3002):
        make(path, f"DATA={tmp_path}", f"PORT={port}")
        seen.append(json.loads(path.read_text())["Parameters"])
        assert seen[-1]["RESOLVER_DOMAIN"] == f"http://127.0.0.1:{port}"
    assert (seen[0]["API_KEY"], len(seen[0]["API_KEY"])) == (seen[1]["API_KEY"], 48)


def test_a_deployment_that_changes_nothing_is_no_failure():
    printed = make("--dry-run", "deploy", "deploy-standby")
    assert printed.count("sam deploy --no-fail-on-empty-changeset") == 2
