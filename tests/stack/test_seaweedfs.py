"""On a real S3 server, which checks signatures. The contract's tests run here on its `s3`."""

import uuid
from concurrent.futures import ThreadPoolExecutor

import pytest

from idr.stores.s3 import Refusal, S3Store
from tests.integration.stores.test_store_contract import *  # noqa: F403
from tests.support import servers
from tests.support.resolver import Resolver
from tests.support.samples import T, link


@pytest.fixture(scope="module")
def seaweedfs(tmp_path_factory):
    with servers.seaweedfs(tmp_path_factory.mktemp("seaweedfs")) as url:
        yield url


@pytest.fixture
def s3(seaweedfs):
    return servers.new_bucket(seaweedfs, f"test-{uuid.uuid4().hex}")


@pytest.fixture
def store(request, s3):
    if request.node.originalname == "test_an_object_is_listed_before_the_folder_of_its_name":
        request.applymarker(pytest.mark.xfail(reason="SeaweedFS lists folders first", strict=True))
    return s3


@pytest.mark.parametrize("key", ["a/b.json", "m/77.9a, b–d+e~書.json", "m/a%2Fb ?#&=*'().json"])
def test_the_server_takes_our_own_signature(s3, monkeypatch, key):
    monkeypatch.delattr(S3Store, "client")  # or boto3 would rescue a refused request
    store = S3Store(s3.settings)
    store.put_if(key, b"0", None)
    store.put_if(key, b"1", store.get(key).etag)
    assert (store.get(key).body, store.get(key + "x")) == (b"1", None)


def test_the_server_refuses_a_wrong_secret(s3):
    with pytest.raises(Refusal, match="GetObject on 'k': SignatureDoesNotMatch"):
        S3Store(s3.settings._replace(secret_key="wrong")).get("k")


def test_two_writers_racing_on_one_record_lose_no_link(s3, tmp_path):
    with Resolver.served(tmp_path, s3) as herd, ThreadPoolExecutor(2) as pool:
        herd.add_scheme()
        ids = set(pool.map(lambda n: herd.register(T, link(str(n)))[0], range(40)))
        (key,) = s3.keys("herd/")
        assert {stored["linkId"] for stored in herd.stored(key)["responses"]} == ids
    assert len(ids) == 40
