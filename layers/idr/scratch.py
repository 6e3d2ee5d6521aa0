"""Temporary folders that do not outlive their process, even one that is killed.

Lambda keeps the disk of a process that ran out of time or memory for the next one.
"""

import atexit
import os
import shutil
import tempfile
from functools import cache
from pathlib import Path


@cache
def folder(name: str) -> Path:
    """Return this process's folder of this name. The first call removes those of dead processes."""
    prefix = f"idr-{name}-"
    for other in Path(tempfile.gettempdir()).glob(f"{prefix}*-*"):
        if _is_dead(other.name.removeprefix(prefix).partition("-")[0]):
            shutil.rmtree(other, ignore_errors=True)
    own = tempfile.mkdtemp(prefix=f"{prefix}{os.getpid()}-")
    atexit.register(shutil.rmtree, own, ignore_errors=True)
    return Path(own)


def _is_dead(pid: str) -> bool:
    """Return True if no other process has this id. Only Linux can tell."""
    return pid == str(os.getpid()) or (
        Path("/proc/self").exists() and not Path("/proc", pid).exists()
    )
