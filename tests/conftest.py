import os
import uuid
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.support import servers
from tests.support.resolver import Resolver

servers.seal_environment()

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def fixtures():
    if not os.environ.get("IDR_FIXTURES"):
        pytest.skip("IDR_FIXTURES does not name the folder of outside test data")
    return Path(os.environ["IDR_FIXTURES"]).resolve()


@pytest.fixture
def resolver(tmp_path):
    """The handlers behind the local gateway, in this process, on an empty embedded store."""
    with Resolver.embedded(tmp_path) as found:
        yield found


@pytest.fixture
def shop(resolver):
    """With the built-in GS1 scheme."""
    resolver.install("gs1")
    return resolver


@pytest.fixture
def herd(resolver):
    """With a scheme that has none of GS1's rules."""
    resolver.add_scheme()
    return resolver


@pytest.fixture(scope="session")
def ministack(tmp_path_factory):
    """An S3 whose conditional writes are atomic."""
    with servers.ministack(tmp_path_factory.mktemp("ministack")) as url:
        yield url


@pytest.fixture(scope="session")
def moto():
    with servers.moto() as url:
        yield url


@pytest.fixture
def s3(ministack):
    """A store on a new bucket."""
    return servers.new_bucket(ministack, f"test-{uuid.uuid4().hex}")


@pytest.fixture(scope="module", params=["embedded", "s3"])
def served(request, tmp_path_factory):
    """`idr serve` in a process of its own, on each store."""
    bucket = None
    if request.param == "s3":
        bucket = servers.new_bucket(request.getfixturevalue("ministack"), uuid.uuid4().hex)
    with Resolver.served(tmp_path_factory.mktemp("served"), bucket) as found:
        yield found
