from contextlib import contextmanager

import pytest

from tests.stack.deployment import SAM, deploy
from tests.support import front, servers
from tests.support.resolver import KEY, Resolver
from tests.support.servers import ROOT


@pytest.fixture(scope="session")
def aws(tmp_path_factory):
    """ministack on Lambda's Python, since it runs the functions itself."""
    with servers.ministack(tmp_path_factory.mktemp("aws"), "ministack-3.13") as url:
        yield url


@pytest.fixture(scope="session")
def strict_aws(tmp_path_factory):
    """The same, with each function held to its role."""
    with servers.ministack(tmp_path_factory.mktemp("iam"), "ministack-3.13", AUTH="true") as url:
        yield url


@pytest.fixture(scope="session")
def deployed(strict_aws, tmp_path_factory):
    with front.running() as proxy:
        yield deploy(strict_aws, proxy, tmp_path_factory.mktemp("deploy"))


@contextmanager
def sam_gateway(aws, folder):
    port, bucket = servers.free_port(), servers.new_bucket(aws, "local")
    base = f"http://127.0.0.1:{port}"
    env = servers.bucket_environment(bucket) | {"API_KEY": KEY, "RESOLVER_DOMAIN": base}
    env["SCAN_REPORTS"] = "false"  # as in sam-local.json
    command = [SAM / "bin/python", "-m", "tests.stack.sam_gateway", str(port), folder / "log"]
    with servers.process(command, folder / "log", env, cwd=ROOT) as process:
        servers.wait_for(lambda: process.poll() is not None or servers.is_listening(port))
        assert process.poll() is None, (folder / "log").read_text()
        yield Resolver(base, bucket, folder)


@pytest.fixture(scope="session")
def sam_local(aws, tmp_path_factory):
    with sam_gateway(aws, tmp_path_factory.mktemp("sam")) as resolver:
        yield resolver
