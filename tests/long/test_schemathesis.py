import subprocess
import sys
from pathlib import Path

from tests.support.resolver import KEY, Resolver


def test_no_request_that_the_openapi_document_suggests_gives_a_500(tmp_path):
    with Resolver.served(tmp_path, None, "--demo") as served:
        command = [
            Path(sys.executable).with_name("schemathesis"),
            "run",
            f"{served.base}/api-docs-json",
        ]
        command += ["--header", f"Authorization: Bearer {KEY}", "--checks", "not_a_server_error"]
        command += ["--seed", "1", "--max-examples", "60", "--phases", "examples,fuzzing"]
        # Redirects lead to other hosts, and must not be followed.
        command += ["--max-redirects", "0", "--generation-database", "none"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=400)
        log = served.log.read_text()
    assert run.returncode == 0, run.stdout[-6000:]
    assert '"status":500' not in log
    assert log.count('"message":"request"') > 1000
