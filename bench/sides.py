"""This checkout's code and an earlier release's, ready to run in turn with the same libraries.

`IDR_BENCH_RELEASE` names the release's commit.
"""

import os
import resource
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median, quantiles

from bench.results import Result
from tests.support.runtime import ROOT

RELEASE = os.environ.get("IDR_BENCH_RELEASE", "5e5e211")


def both(folder: Path) -> list[Path]:
    """Return two folders of compiled packages: ours, and the release's."""
    release = folder / "release"
    release.mkdir()
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x", "-C", release], input=archive, check=True)
    return [_compiled(ROOT, folder / "ours"), _compiled(release, folder / "theirs")]


def compare(
    what: str, rounds: int, sides: list[Callable[[], float]], unit: str, **target: float
) -> Result:
    """Take the median ratio of rounds, since a shared machine's speed drifts between them."""
    ours, theirs = sides
    pairs = [
        (ours(), theirs()) if turn % 2 else (theirs(), ours())[::-1]  # each goes first in turn
        for turn in range(rounds)
    ]
    low, middle, high = quantiles((a / b for a, b in pairs), n=4)
    each = " / ".join(f"{median(side):.4g}" for side in zip(*pairs, strict=True))
    detail = f"{low:.2f} to {high:.2f}; {each} {unit}"
    return Result(f"{what}, of {RELEASE}", middle, detail=detail, **target)


def idr(code: Path, env: dict[str, str], *words: object) -> float:
    """Run one side's `idr`. Return the milliseconds of CPU of the command and its helpers."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run(command(code, *words), **options(code, env), capture_output=True, check=True)
    return (sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before) * 1000


def command(code: Path, *words: object) -> list[str]:
    return [sys.executable, "-m", "idr_cli", *map(str, words), "--data", str(code / "data")]


def options(code: Path, env: dict[str, str]) -> dict:
    # The release did not install awscrt, with which boto3 signs in another way.
    own = {"PYTHONPATH": str(code), "BOTO_DISABLE_CRT": str(code.name == "theirs").lower()}
    return {"env": os.environ | env | own, "cwd": code}


def _compiled(checkout: Path, code: Path) -> Path:
    """Copy a checkout's packages into one folder, with bytecode for both Pythons."""
    functions = checkout.glob("functions/*/idr_*")
    for package in (checkout / "layers/idr", checkout / "cli/idr_cli", *functions):
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(package, code / package.name, ignore=ignored)
    for python in (sys.executable, ROOT / ".venvs/runtime/bin/python"):
        flags = ["-q", "--invalidation-mode", "unchecked-hash"]
        subprocess.run([python, "-m", "compileall", *flags, code], check=True)
    return code
