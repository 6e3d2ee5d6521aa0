"""Fixtures that shrink the search index, for the features that read it."""

import pytest

from idr.search import reader, refresh


@pytest.fixture
def small_shards(monkeypatch):
    """Make shards so small that a few records fill several."""
    monkeypatch.setattr(refresh, "SHARD_RECORDS", 3)


@pytest.fixture
def large(monkeypatch, small_shards):
    """Make a namespace of over six records too large for a request to refresh."""
    monkeypatch.setattr(reader, "SMALL_EMBEDDED", 6)
