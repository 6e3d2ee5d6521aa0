"""Reading settings from the environment."""

import pytest

from idr.errors import InvalidInput
from idr.settings import S3Settings, Settings
from idr.stores.s3 import bucket_url


def test_an_existing_environment_file_works():
    settings = Settings.from_environment(
        {
            "OBJECT_STORAGE_ENDPOINT": "minio",
            "OBJECT_STORAGE_PORT": "9000",
            "OBJECT_STORAGE_USE_SSL": "false",
            "OBJECT_STORAGE_PATH_STYLE": "true",
            "OBJECT_STORAGE_REGION": "ap-southeast-2",
            "OBJECT_STORAGE_ACCESS_KEY": "access",
            "OBJECT_STORAGE_SECRET_KEY": "secret",
            "OBJECT_STORAGE_BUCKET_NAME": "idr-bucket",
            "IDENTIFIER_PATH": "schemes",
            "RESOLVER_DOMAIN": "https://id.example.com/api/2.0.0",
            "API_KEY": "root-key",
            "APP_NAME": "Herd book",
            "LINK_HEADER_MAX_SIZE": "4000",
            "NODE_ENV": "production",
        }
    )
    s3 = S3Settings("idr-bucket", "http://minio:9000", "ap-southeast-2", "access", "secret", True)
    assert settings == Settings(
        "https://id.example.com", "Herd book", "root-key", "", "schemes"
    )._replace(link_header_max_size=4000, s3=s3)
    assert "secret" not in repr(settings)
    assert "root-key" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("RESOLVER_DOMAIN", "id.example.com"),
        ("RESOLVER_DOMAIN", "https://id.example.com/>"),
        ("LINK_HEADER_MAX_SIZE", "0"),
        ("SCHEME_CACHE_SECONDS", "soon"),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(InvalidInput, match=name):
        Settings.from_environment({name: value})


@pytest.mark.parametrize(
    ("bucket", "url"),
    [
        ("links", "https://links.s3.eu-west-1.amazonaws.com"),
        ("id.example.com", "https://s3.eu-west-1.amazonaws.com/id.example.com"),
    ],
)
def test_the_url_of_a_bucket_on_aws(bucket, url):
    assert bucket_url(S3Settings(bucket, region="eu-west-1")) == url
