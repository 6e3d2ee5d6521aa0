"""Several writers may open a new embedded store at once."""

import sqlite3
import threading
from contextlib import closing

import pytest

from idr.errors import StorageError
from idr.stores import sqlite


@pytest.fixture
def rival(tmp_path):
    """A connection that holds the write lock of a file which is not in WAL mode yet."""
    with closing(sqlite3.connect(tmp_path / "store", check_same_thread=False)) as connection:
        connection.execute("BEGIN IMMEDIATE")
        yield connection


def test_a_writer_waits_for_whoever_is_creating_the_file(tmp_path, rival):
    store = sqlite.SqliteStore(tmp_path / "store")
    release = threading.Timer(0.2, rival.rollback)
    release.start()
    try:
        store.put_if("k", b"1", None)
    finally:
        release.join()
    assert store.get("k").body == b"1"


def test_a_lock_that_is_never_released_is_an_error(tmp_path, rival, monkeypatch):
    monkeypatch.setattr(sqlite, "_LOCK_SECONDS", 0.05)
    with pytest.raises(StorageError, match="locked"):
        sqlite.SqliteStore(tmp_path / "store").put("k", b"1")
