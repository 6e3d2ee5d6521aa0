"""What the search index needs of the disk, and of Python's SQLite."""

import os
import sqlite3
import subprocess
import sys
from functools import partial

from tests.support.resolver import checked
from tests.support.samples import G

USE = "from idr.search import shard_cache; print(shard_cache.made_folder(), flush=True); input()"


def test_a_killed_processs_copy_is_cleared_and_a_live_ones_is_not(tmp_path):
    def start():
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        env = os.environ | {"TMPDIR": str(tmp_path)}
        process = subprocess.Popen([sys.executable, "-c", USE], env=env, **pipes)
        return process, process.stdout.readline().strip()

    (killed, _), (alive, kept) = start(), start()
    killed.kill()
    killed.communicate()
    later, own = start()
    assert set(map(str, tmp_path.iterdir())) == {kept, own}
    for process in (alive, later):
        process.communicate("\n")
    assert list(tmp_path.iterdir()) == []


def test_search_needs_no_serialize(shop, monkeypatch):
    class Lacking(sqlite3.Connection):
        serialize = deserialize = None

    monkeypatch.setattr(sqlite3, "connect", partial(sqlite3.connect, factory=Lacking))
    shop.register(G)
    found = shop.root.get("/admin/records", params={"namespace": "gs1", "q": "page"})
    assert checked(found).json()["total"] == 1
