"""Our own gets and puts: their signatures, their credentials, and their reading of HTTP."""

import hashlib
import io
import json
import socket
import ssl
import sys
import threading
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest import mock
from urllib.parse import quote

import botocore.credentials
import pytest
from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest
from hypothesis import given
from hypothesis import strategies as st

from idr import entry, registry
from idr.jobs.bucket_outputs import BucketOutputs
from idr.settings import S3Settings
from idr.stores import LostRace
from idr.stores.s3 import Refusal, S3Store
from idr.stores.s3_connections import Connections, S3Response
from idr.stores.s3_signature import Credentials, signed_headers
from tests.support import proxy


def by_botocore(url, region, credentials, moment, body=None, more=None):
    request = AWSRequest("GET" if body is None else "PUT", url, more, body)
    with mock.patch("botocore.auth.get_current_datetime", return_value=moment):
        S3SigV4Auth(botocore.credentials.Credentials(*credentials), "s3", region).add_auth(request)
    return {name.lower(): value for name, value in request.headers.items()}


BASE_64 = st.from_regex(r"[A-Za-z0-9+/=]{1,60}", fullmatch=True)


@given(
    key=st.text(min_size=1) | st.text("a/.%2F +~", min_size=1),
    root=st.sampled_from(
        [
            "https://b.s3.eu-west-1.amazonaws.com",
            "https://Store.example:443/b",
            "http://store.example:443/under/b",
            "http://127.0.0.1:80/b",
            "http://[::1]:9000/b",
        ]
    ),
    region=st.from_regex(r"[a-z0-9-]{1,20}", fullmatch=True),
    credentials=st.builds(Credentials, BASE_64, st.text(min_size=1), st.none() | BASE_64),
    seconds=st.integers(10**9, 4 * 10**9),
    body=st.none() | st.binary(),
    more=st.dictionaries(st.sampled_from(["if-match", "content-type", "if-none-match"]), BASE_64),
)
def test_the_signer_equals_botocores(key, root, region, credentials, seconds, body, more):
    url = f"{root}/{quote(key)}"
    with mock.patch("time.time", return_value=seconds):
        path = "/" + url.split("/", 3)[3]
        ours = signed_headers(Connections(root, 1).host, path, region, credentials, body, more)
    del ours["host"]  # botocore signs it, and leaves the sending of it to its client
    moment = datetime.fromtimestamp(seconds, UTC)
    assert ours == by_botocore(url, region, credentials, moment, body, more)


@pytest.fixture
def sent(monkeypatch):
    """The headers of each of the reader's requests. None leaves the process."""
    for name in ("AWS_ENDPOINT_URL", "HTTPS_PROXY", "https_proxy"):
        monkeypatch.delenv(name, raising=False)
    found = []
    monkeypatch.setattr(
        Connections,
        "get",
        lambda _, path, headers: found.append(headers) or S3Response(200, "", b""),
    )
    return found


class Intercepted(Exception):
    pass


@pytest.mark.parametrize("key", ["gs1/01/1.json", "m/77.9a, b–d+e~.json", "m/a%2Fb ?#&=*.json"])
@pytest.mark.parametrize("bucket", ["links", "id.example.com"])
def test_it_signs_exactly_as_boto3_does(monkeypatch, sent, bucket, key):
    for name, value in {"AWS_LAMBDA_FUNCTION_NAME": "f", "AWS_SESSION_TOKEN": "token"}.items():
        monkeypatch.setenv(name, value)
    reader = S3Store(S3Settings(bucket, region="eu-west-1"))
    reader.get(key)
    moment = datetime.fromisoformat(sent[0]["x-amz-date"])
    monkeypatch.setattr("botocore.crt.auth.get_current_datetime", lambda **_: moment)

    def intercept(request, **_):
        raise Intercepted(request.headers["Authorization"].decode())  # before anything is sent

    reader.client.meta.events.register("before-send", intercept)
    with pytest.raises(Intercepted) as theirs:
        reader.client.get_object(Bucket=bucket, Key=key)
    assert sent[0]["authorization"] == str(theirs.value)


def test_credentials_that_are_about_to_expire_are_refreshed(monkeypatch, sent, tmp_path):
    issued, config = tmp_path / "issued.json", tmp_path / "config"
    show = "import sys; print(open(sys.argv[1]).read())"
    config.write_text(f"[default]\ncredential_process = {sys.executable} -c '{show}' {issued}")
    monkeypatch.setenv("AWS_CONFIG_FILE", str(config))
    monkeypatch.delenv("AWS_ACCESS_KEY_ID")
    reader = S3Store(S3Settings("links", region="eu-west-1"))
    for number in "12":
        keys = Credentials(f"id{number}", f"secret{number}", f"token{number}")
        named = dict(zip(("AccessKeyId", "SecretAccessKey", "SessionToken"), keys, strict=True))
        soon = (datetime.now(UTC) + timedelta(minutes=1)).isoformat()
        issued.write_text(json.dumps({"Version": 1, "Expiration": soon, **named}))
        reader.get("k")
        url, moment = f"https://{sent[-1].pop('host')}/k", sent[-1]["x-amz-date"]
        assert sent[-1] == by_botocore(url, "eu-west-1", keys, datetime.fromisoformat(moment))


def test_a_connection_that_the_server_closed_is_replaced(s3):
    s3.put("k", b"1")
    reader = S3Store(s3.settings)
    reader.map(reader.get, ["k"] * 8)
    for _, connection in reader._requests.connections._idle:
        connection.sock.shutdown(2)
    assert reader.get("k").body == b"1"


@contextmanager
def answering(*answers):
    """Connections to a server that gives these answers on one connection, and hangs up."""

    def serve():
        with listener.accept()[0] as connection:
            for answer in answers:
                connection.recv(4096)
                connection.sendall(answer)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=serve, daemon=True).start()
        yield Connections(f"http://127.0.0.1:{listener.getsockname()[1]}", 2)


OK = b'HTTP/1.1 200 OK\r\nETAG: "e"\r\n'
SIZED = OK + b"Content-Length: 4\r\n\r\nab\r\n"
CHUNKED = OK + b"Transfer-Encoding: Chunked\r\n\r\n1;x=y\r\na\r\n3\r\nb\r\n\r\n0\r\nT: 1\r\n\r\n"


@pytest.mark.parametrize("answer", [SIZED, CHUNKED, b"HTTP/1.1 103 Hints\r\nA: b\r\n\r\n" + SIZED])
def test_an_answer_is_read_to_its_end_and_no_further(answer):
    with answering(answer, answer) as connections:
        assert [connections.get("/", {}) for _ in "12"] == [(200, '"e"', b"ab\r\n")] * 2


@pytest.mark.parametrize(
    "answer",
    [
        OK + b"\r\nab\r\n",
        SIZED.replace(b"1.1", b"1.0"),
        SIZED.replace(b"ETAG", b"Connection: Close\r\nETAG"),
    ],
)
def test_a_connection_that_ends_with_its_answer_is_not_kept(answer):
    with answering(answer) as connections:
        assert connections.get("/", {}).body == b"ab\r\n"
        assert not connections._idle


@pytest.mark.parametrize("whole", [SIZED, CHUNKED])
def test_an_answer_cut_at_any_byte_is_a_failure_not_a_shorter_record(whole):
    for length in range(len(whole)):
        with answering(whole[:length]) as connections, pytest.raises(ConnectionError):
            connections.get("/", {})


@pytest.mark.parametrize(
    "answer", [b"SSH-2.0\r\n", SIZED.replace(b": 4", b": -1"), CHUNKED.replace(b"1;", b"z;")]
)
def test_what_is_not_http_is_a_failure(answer):
    with answering(answer) as connections, pytest.raises(ConnectionError):
        connections.get("/", {})


def test_tls_checks_the_authority_and_the_name(s3, tmp_path, monkeypatch):
    s3.put("k", b"1")
    with proxy.running(s3.settings.endpoint, tls=proxy.certified(tmp_path / "ca.pem")) as secure:
        with pytest.raises(ssl.SSLCertVerificationError):
            Connections(secure.url, 2).get("/", {})
        monkeypatch.setenv("AWS_CA_BUNDLE", str(tmp_path / "ca.pem"))
        with pytest.raises(ssl.SSLCertVerificationError, match="mismatch"):
            Connections(secure.url.replace("127.0.0.1", "localhost"), 2).get("/", {})
        assert S3Store(s3.settings._replace(endpoint=secure.url)).get("k").body == b"1"


def test_on_lambda_the_authorities_are_loaded_during_start_up(monkeypatch, sent):
    monkeypatch.setenv("AWS_LAMBDA_FUNCTION_NAME", "resolve")
    monkeypatch.setenv("OBJECT_STORAGE_BUCKET_NAME", "links")
    monkeypatch.setattr(registry, "_current", None)
    with mock.patch("ssl.create_default_context") as load:
        entry.start_up("resolve")
    assert (load.call_count, sent) == (1, [])


def test_a_small_object_is_written_and_read_without_boto3(s3, monkeypatch):
    store = S3Store(s3.settings._replace(region=""))  # as Pyx's settings for MinIO leave it
    monkeypatch.delattr(S3Store, "client")
    store.put_if("k", b"1", None)
    store.put_if("k", b"2", store.get("k").etag)
    with pytest.raises(LostRace):
        store.put_if("k", b"3", None)
    assert (store.get("k").body, store.get("absent")) == (b"2", None)


@pytest.mark.parametrize("size", [1, 100_000])
def test_every_put_is_taken_by_a_bucket_with_object_lock(moto, size):
    store = S3Store(S3Settings(uuid.uuid4().hex, moto, "us-east-1", "testing", "testing"))
    store.client.create_bucket(Bucket=store.bucket, ObjectLockEnabledForBucket=True)
    rule = {"DefaultRetention": {"Mode": "GOVERNANCE", "Days": 1}}
    lock = {"ObjectLockEnabled": "Enabled", "Rule": rule}
    store.client.put_object_lock_configuration(Bucket=store.bucket, ObjectLockConfiguration=lock)
    store.put_if("k", b"a" * size, None)
    store.put("k", b"b" * size)
    BucketOutputs(store).keep("file.csv", io.BytesIO(b"c" * size))
    assert [store.get(key).body for key in ("k", "outputs/file.csv")] == [b"b" * size, b"c" * size]


def test_a_bucket_in_another_region_is_left_to_boto3_from_then_on(s3, monkeypatch):
    asked = []
    moved = S3Response(301, "", b"<Error><Code>PermanentRedirect</Code></Error>")
    monkeypatch.setattr(Connections, "_send", lambda *request: asked.append(request) or moved)
    s3.put_if("k", b"1", None)
    assert (s3.get("k").body, len(asked)) == (b"1", 1)


@pytest.fixture
def profile(monkeypatch, tmp_path):
    """Writes the default profile, which then alone has the credentials and the region."""
    for name in ("AWS_ACCESS_KEY_ID", "AWS_REGION", "AWS_DEFAULT_REGION"):
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_CONFIG_FILE", str(tmp_path / "config"))
    monkeypatch.setenv("AWS_LOGIN_CACHE_DIRECTORY", str(tmp_path))
    return lambda text: (tmp_path / "config").write_text(f"[default]\nregion = eu-west-1\n{text}")


KEYS = "aws_access_key_id = a\naws_secret_access_key = b\n"
LOGIN = "arn:aws:iam::123456789012:user/operator"


def test_the_region_may_come_from_a_profile(profile, sent):
    profile(KEYS)
    S3Store(S3Settings("links")).get("k")
    assert sent[0]["host"] == "links.s3.eu-west-1.amazonaws.com"


def test_a_profile_with_an_endpoint_of_its_own_sends_nothing_to_aws(profile, sent, s3):
    s3.client.put_object(Bucket=s3.bucket, Key="k", Body=b"1")
    profile(f"{KEYS}endpoint_url = {s3.settings.endpoint}")
    assert (S3Store(S3Settings(s3.bucket, path_style=True)).get("k").body, sent) == (b"1", [])


def test_a_profile_from_aws_login_signs_requests(profile, sent, tmp_path):
    profile(f"login_session = {LOGIN}")
    later = (datetime.now(UTC) + timedelta(hours=1)).isoformat()
    keys = {"accessKeyId": "fromlogin", "secretAccessKey": "s", "sessionToken": "t"}
    token = {"accessToken": keys | {"accountId": "123456789012", "expiresAt": later}}
    token |= dict.fromkeys(("refreshToken", "dpopKey", "clientId"), "unused")
    (tmp_path / f"{hashlib.sha256(LOGIN.encode()).hexdigest()}.json").write_text(json.dumps(token))
    S3Store(S3Settings("links")).get("k")
    assert "Credential=fromlogin/" in sent[0]["authorization"]


@pytest.mark.parametrize(
    "text", ["", f"login_session = {LOGIN}", "credential_process = false", "aws_access_key_id = a"]
)
@pytest.mark.parametrize("call", [lambda s: s.get("k"), lambda s: list(s.keys(""))])
def test_a_credentials_error_says_that_it_is_one(profile, ministack, text, call):
    profile(text)
    with pytest.raises(Refusal, match="The AWS credentials cannot be used"):
        call(S3Store(S3Settings("links", ministack)))
