import os
import platform
import sys
import tempfile
from pathlib import Path

from tests.support import servers

servers.seal_environment()
os.environ["LOG_LEVEL"] = "WARNING"

# The logger reads its level on import.
from bench import exports, functions, release, runs, s3, scale, scans, search, serving, workers  # noqa: E402

PARTS = {
    "functions": functions.measure,
    "serve": serving.measure,
    "records": scale.records,
    "imports": scale.imports,
    "import-rates": scale.import_rates,
    "search": search.measure,
    "scans": scans.measure,
    "exports": exports.measure,
    "runs": runs.measure,
    "release": release.measure,
    "release-import": release.embedded_import,
    "s3": s3.measure,
    "s3-worker": s3.worker,
    "s3-serve": s3.serve,
    "latency": workers.with_latency,
}

print(
    f"{os.cpu_count()} cores, {platform.machine()}, harness on Python {platform.python_version()}"
)
for name in sys.argv[1:] or PARTS:
    with tempfile.TemporaryDirectory() as folder:
        for result in PARTS[name](Path(folder)):
            print(result, flush=True)
