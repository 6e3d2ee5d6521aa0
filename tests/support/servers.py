"""Servers for tests. All listen on 127.0.0.1, and each is ended by its own process id."""

import logging
import os
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from idr.settings import S3Settings
from idr.stores.s3 import S3Store

ROOT = Path(__file__).parents[2]

SEALED = {
    "AWS_ACCESS_KEY_ID": "testing",
    "AWS_SECRET_ACCESS_KEY": "testing",
    "AWS_REGION": "us-east-1",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
    "AWS_CONFIG_FILE": os.devnull,
    "AWS_SHARED_CREDENTIALS_FILE": os.devnull,
    "SAM_CLI_TELEMETRY": "0",
    "NO_PROXY": "127.0.0.1,localhost",
}
_SETTINGS = ("AWS_", "OBJECT_STORAGE_", "POWERTOOLS_", "API_KEY", "RESOLVE", "IDENTIFIER_PATH")
_MORE_SETTINGS = ("DEFAULT_NAMESPACE", "SCHEME_CACHE_", "IMPORT", "IDR_DATA", "LOG_LEVEL", "PORT")
_MORE_SETTINGS += ("IDR_URL", "BEHIND_CDN", "CHECK_", "ALARM_TOPIC")
_MORE_SETTINGS += ("READ_ONLY", "PRIMARY_URL", "IDR_HOST", "DEAD_LETTER_", "OIDC_")


def seal_environment():
    """Whatever the developer's shell holds, no test can reach a real account or bucket."""
    for name in [name for name in os.environ if name.startswith(_SETTINGS + _MORE_SETTINGS)]:
        del os.environ[name]
    os.environ.update(SEALED, AWS_ENDPOINT_URL=f"http://127.0.0.1:{free_port()}")


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(check, seconds=60, what="the condition"):
    give_up = time.monotonic() + seconds
    while not (result := check()):
        assert time.monotonic() < give_up, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def process(command, log, env=None, **options):
    with Path(log).open("ab") as output:
        started = subprocess.Popen(
            command, stdout=output, stderr=output, env=os.environ | (env or {}), **options
        )
    try:
        yield started
    finally:
        started.terminate()
        try:
            started.wait(10)
        except subprocess.TimeoutExpired:
            started.kill()
            started.wait()


@contextmanager
def ministack(folder, environment="ministack", **more):
    port = free_port()
    env = {
        "BIND_HOST": "127.0.0.1",
        "GATEWAY_PORT": str(port),
        "SFTP_ENABLED": "0",
        "IOT_MTLS_ENABLED": "0",
        "AWS_ENDPOINT_URL": f"http://127.0.0.1:{port}",
        "TMPDIR": str(folder),
        **more,
    }
    with process(
        [ROOT / ".venvs" / environment / "bin/ministack"], folder / "log", env, cwd=folder
    ):
        wait_for(lambda: is_listening(port), what="ministack")
        yield f"http://127.0.0.1:{port}"


@contextmanager
def seaweedfs(folder):
    """An S3 server that checks signatures. By default it would listen widely, and report home."""
    services = ("master", "volume", "filer", "s3")
    ports = {f"{name}.port{kind}": free_port() for name in services for kind in ("", ".grpc")}
    command = [ROOT / ".venvs/seaweedfs/bin/weed", "server", "-s3", f"-dir={folder}"]
    command += ["-ip=127.0.0.1", "-ip.bind=127.0.0.1", "-master.telemetry=false"]
    command += ["-s3.port.iceberg=0", "-s3.port.lance=0", "-volume.preStopSeconds=0"]
    command += ["-volume.max=500", "-master.volumeSizeLimitMB=8"]  # each bucket takes several
    command += [f"-{name}={port}" for name, port in ports.items()]
    with process(command, folder / "log", {"TMPDIR": str(folder)}, cwd=folder):
        wait_for(lambda: is_listening(ports["s3.port"]), what="SeaweedFS")
        yield f"http://127.0.0.1:{ports['s3.port']}"


@contextmanager
def moto():
    from moto.server import ThreadedMotoServer

    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    try:
        yield f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    finally:
        server.stop()


def new_bucket(endpoint, name):
    store = S3Store(S3Settings(name, endpoint, "us-east-1", "testing", "testing"))
    store.ensure_bucket()
    return store


def bucket_environment(store):
    return {
        "OBJECT_STORAGE_BUCKET_NAME": store.bucket,
        "OBJECT_STORAGE_ENDPOINT": "127.0.0.1",
        "OBJECT_STORAGE_PORT": store.settings.endpoint.rpartition(":")[2],
        "OBJECT_STORAGE_ACCESS_KEY": "testing",
        "OBJECT_STORAGE_SECRET_KEY": "testing",
    }
