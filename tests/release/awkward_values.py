"""Values that a spreadsheet or an import could change, as each release's CSV export wrote them.

It needs only the `idr` command, so it runs against any release:

    python tests/release/awkward_values.py FOLDER
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

VALUES = ["0042", "1997.10", "97.1", "'97.1", "''97.1", "'42", "'1234567", "12/3", "3E5", "1234.0"]
VALUES += ["12-Mar", "'12-Mar", "1/3/1997", "9.5E+12", "1" * 18, "1,000", "L1,L2", "12. Mrz"]
VALUES += ["NA", "'NA", "null", "all", "TRUE", "'TRUE", "#N/A", "-", "=1+1", "'=1+1", '="A"', "A1"]
GTIN = "09521234000013"


def registrations():
    """Each value as a key, a description and a title; and a GTIN that has no title."""
    link = {"linkType": "gs1:pip", "targetUrl": "https://example.org/a"}
    museum = {"namespace": "museum", "identificationKeyType": "accession"}
    rows = [
        museum | {"identificationKey": v, "description": v, "responses": [link | {"title": v}]}
        for v in VALUES
    ]
    gs1 = {"namespace": "gs1", "identificationKeyType": "01", "identificationKey": GTIN}
    return "\n".join(map(json.dumps, [*rows, gs1 | {"responses": [link]}]))


def record(folder):
    with tempfile.TemporaryDirectory() as data:

        def idr(*words):
            subprocess.run([sys.executable, "-m", "idr_cli", *words, "--data", data], check=True)

        (rows := Path(data, "rows.jsonl")).write_text(registrations())
        idr("scheme", "add", "gs1")
        idr("scheme", "add", "museum")
        idr("import", rows)
        idr("export", "-o", folder / "awkward.csv")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
