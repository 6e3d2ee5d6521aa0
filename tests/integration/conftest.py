import pytest

from idr.search import reader, refresh


@pytest.fixture
def thin_volumes(monkeypatch):
    """So that a few records fill several volumes."""
    monkeypatch.setattr(refresh, "VOLUME_RECORDS", 3)


@pytest.fixture
def large(monkeypatch, thin_volumes):
    """A namespace of over six records is then too large for a request to refresh."""
    monkeypatch.setattr(reader, "SMALL_EMBEDDED", 6)
