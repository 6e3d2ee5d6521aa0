"""Fixtures that several features share: a small search index, and people who sign in."""

import pytest

from idr.search import reader, refresh
from tests.support import issuer as issuers
from tests.support.resolver import Resolver


@pytest.fixture
def small_shards(monkeypatch):
    """Make shards so small that a few records fill several."""
    monkeypatch.setattr(refresh, "SHARD_RECORDS", 3)


@pytest.fixture
def large(monkeypatch, small_shards):
    """Make a namespace of over six records too large for a request to refresh."""
    monkeypatch.setattr(reader, "SMALL_EMBEDDED", 6)


@pytest.fixture(scope="session")
def issuer():
    with issuers.running() as found:
        yield found


@pytest.fixture
def team(tmp_path, issuer):
    """With the built-in GS1 scheme, and an issuer to sign in with."""
    with Resolver.embedded(tmp_path, oidc=issuer.settings) as found:
        found.install("gs1")
        yield found
