import subprocess
from contextlib import contextmanager

import boto3
import httpx
import pytest

from tests.support import servers
from tests.support.resolver import KEY, Resolver
from tests.support.servers import ROOT

SAM = ROOT / ".venvs/sam"


@pytest.fixture(scope="session")
def aws(tmp_path_factory):
    """ministack on Lambda's Python, since it runs the functions itself."""
    with servers.ministack(tmp_path_factory.mktemp("aws"), "ministack-3.13") as url:
        yield url


@pytest.fixture(scope="session")
def deployed(aws, tmp_path_factory):
    servers.new_bucket(aws, "artifacts")
    folder = tmp_path_factory.mktemp("deploy")
    command = [SAM / "bin/sam", "deploy", "--template", ROOT / ".aws-sam/build/template.yaml"]
    command += [
        "--stack-name",
        "idr",
        "--s3-bucket",
        "artifacts",
        "--capabilities",
        "CAPABILITY_IAM",
    ]
    env = {"AWS_ENDPOINT_URL": aws, "__SAM_CLI_APP_DIR": str(SAM / "state")}
    with servers.process(command, folder / "log", env, cwd=folder, stdin=subprocess.DEVNULL) as sam:
        assert sam.wait(300) == 0, (folder / "log").read_text()[-4000:]
    (stack,) = boto3.client("cloudformation", endpoint_url=aws).describe_stacks(StackName="idr")[
        "Stacks"
    ]
    outputs = {output["OutputKey"]: output["OutputValue"] for output in stack["Outputs"]}
    secrets = boto3.client("secretsmanager", endpoint_url=aws)
    key = secrets.get_secret_value(SecretId=outputs["ApiKeySecret"])["SecretString"]
    resolver = Resolver(
        f"{aws}/live", servers.new_bucket(aws, outputs["BucketName"]), folder, key=key
    )
    api_id = httpx.URL(outputs["GatewayUrl"]).host.partition(".")[0]
    for client in (resolver.public, resolver.root):
        client.headers["Host"] = f"{api_id}.execute-api.localhost:{httpx.URL(aws).port}"
    resolver.imports = servers.new_bucket(aws, outputs["ImportsBucketName"])
    return resolver


@contextmanager
def sam_gateway(aws, folder):
    port, bucket = servers.free_port(), servers.new_bucket(aws, "local")
    base = f"http://127.0.0.1:{port}"
    env = servers.bucket_environment(bucket) | {"API_KEY": KEY, "RESOLVER_DOMAIN": base}
    command = [SAM / "bin/python", "-m", "tests.stack.sam_gateway", str(port), folder / "log"]
    with servers.process(command, folder / "log", env, cwd=ROOT) as process:
        servers.wait_for(lambda: process.poll() is not None or servers.is_listening(port))
        assert process.poll() is None, (folder / "log").read_text()
        yield Resolver(base, bucket, folder)


@pytest.fixture(scope="session")
def sam_local(aws, tmp_path_factory):
    with sam_gateway(aws, tmp_path_factory.mktemp("sam")) as resolver:
        yield resolver
