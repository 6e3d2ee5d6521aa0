"""An upload URL must be one that the console's content policy allows. Nothing here is sent."""

import re
from types import SimpleNamespace

import boto3
import pytest

from idr.imports import bucket
from idr.settings import S3Settings, aws_domain
from idr.stores.s3 import S3Store, bucket_url
from tests.support.resolver import Resolver

REGIONS = ["us-east-1", "eu-west-1", "ap-east-1", "us-gov-west-1", "cn-north-1", "eusc-de-east-1"]


@pytest.fixture(autouse=True)
def _aws_itself(monkeypatch):
    monkeypatch.delenv("AWS_ENDPOINT_URL")


@pytest.mark.parametrize("region", REGIONS)
def test_the_console_may_reach_the_upload_url(tmp_path, region):
    s3 = S3Settings("records", region=region)
    with Resolver.embedded(tmp_path, s3=s3, imports_bucket="idr-imports") as resolver:
        policy = resolver.get("/console").headers["Content-Security-Policy"]
        url = bucket.from_settings(resolver.registry.settings).upload_url(SimpleNamespace(id="1"))
    assert url.startswith(re.search(r"connect-src 'self' (https://[^ ;]+/)", policy)[1])


@pytest.mark.parametrize("region", [*REGIONS[:2], ""])
@pytest.mark.parametrize(
    "settings",
    [
        S3Settings("with.dots"),
        S3Settings("plain", path_style=True),
        S3Settings("plain", "http://127.0.0.1:9000"),
    ],
)
def test_a_presigned_url_is_under_the_buckets_url(settings, region):
    settings = settings._replace(region=region)
    url = S3Store(settings).presigned_url("put_object", "a b", 60)
    assert url.startswith(f"{bucket_url(settings)}/a%20b?")


@pytest.mark.parametrize("variable", ["AWS_USE_DUALSTACK_ENDPOINT", "AWS_USE_FIPS_ENDPOINT"])
def test_botocores_own_choice_of_host_does_not_move_it(monkeypatch, variable):
    monkeypatch.setenv(variable, "true")
    settings = S3Settings("plain", region="us-east-1")
    url = S3Store(settings).presigned_url("put_object", "k", 60)
    assert url.startswith(f"{bucket_url(settings)}/k?")


def test_each_partitions_domain_is_botocores():
    session = boto3.Session()
    partitions = session._session.get_data("partitions")["partitions"]
    assert len(partitions) > 5
    for partition in partitions:
        regions = [name for name in partition["regions"] if not name.endswith("-global")]
        assert set(map(aws_domain, regions)) == {partition["outputs"]["dnsSuffix"]}
