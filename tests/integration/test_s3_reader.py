"""The resolve function's own GET. The S3 stand-ins take any signature, so it is checked here."""

from datetime import datetime

import pytest

from idr.settings import S3Settings
from idr.stores.connections import Answer, Connections
from idr.stores.s3_reader import S3Reader


class Intercepted(Exception):
    pass


@pytest.mark.parametrize("key", ["gs1/01/1.json", "m/77.9a, b–d+e~.json", "m/a%2Fb ?#&=*.json"])
@pytest.mark.parametrize("bucket", ["links", "id.example.com"])
def test_it_signs_exactly_as_boto3_does(monkeypatch, bucket, key):
    for name, value in {"AWS_LAMBDA_FUNCTION_NAME": "f", "AWS_SESSION_TOKEN": "token"}.items():
        monkeypatch.setenv(name, value)
    for name in ("AWS_ENDPOINT_URL", "HTTPS_PROXY", "https_proxy"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("botocore.auth.get_current_datetime", lambda: datetime(2026, 1, 1))
    reader, sent = S3Reader(S3Settings(bucket, region="eu-west-1")), []

    def ours(_, path, headers):
        sent.append(headers["Authorization"])
        return Answer(200, "", b"")

    def theirs(request, **_):
        sent.append(request.headers["Authorization"].decode())
        raise Intercepted  # before anything is sent

    monkeypatch.setattr(Connections, "get", ours)
    reader.client.meta.events.register("before-send", theirs)
    reader.get(key)
    with pytest.raises(Intercepted):
        reader.client.get_object(Bucket=bucket, Key=key)
    assert sent[0] == sent[1]


def test_a_connection_that_the_server_closed_is_replaced(s3):
    s3.put("k", b"1")
    reader = S3Reader(s3.settings)
    reader.map(reader.get, ["k"] * 8)
    for _, connection in reader._connections._idle:
        connection.sock.shutdown(2)
    assert reader.get("k").body == b"1"
