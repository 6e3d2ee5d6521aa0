"""`sam deploy` to ministack, and what must be allowed for where ministack is not AWS."""

import json
import subprocess

import boto3
import httpx

from idr.settings import S3Settings
from idr.stores.s3 import S3Store
from tests.support import servers
from tests.support.resolver import Resolver
from tests.support.runtime import BUILD

SAM = servers.ROOT / ".venvs/sam"
STACK = "idr"


def deploy(aws, proxy, folder, *parameters, stack=STACK, region="us-east-1", build=BUILD):
    """The resolver, behind a proxy that stands in for a custom domain."""

    def client(service):
        return boto3.client(service, endpoint_url=aws, region_name=region)

    is_url_given = any(parameter.startswith("ResolverUrl=") for parameter in parameters)
    own = [] if is_url_given else [f"ResolverUrl={proxy.url}"]
    _sam_deploy(aws, folder, build, stack, region, *own, *parameters)
    stacks = client("cloudformation")
    (described,) = stacks.describe_stacks(StackName=stack)["Stacks"]
    outputs = {output["OutputKey"]: output["OutputValue"] for output in described["Outputs"]}
    listed = stacks.describe_stack_resources(StackName=stack)["StackResources"]
    secret = {"Name": "", "SecretString": "none"}  # a standby has no root key
    if "ApiKeySecret" in outputs:
        secret = client("secretsmanager").get_secret_value(SecretId=outputs["ApiKeySecret"])

    policy = None
    if any(r["LogicalResourceId"] == "BucketPolicy" for r in listed):
        policy = json.loads(client("s3").get_bucket_policy(Bucket=outputs["BucketName"])["Policy"])
        client("s3").delete_bucket_policy(Bucket=outputs["BucketName"])  # it demands TLS
    for role in (r["PhysicalResourceId"] for r in listed if r["ResourceType"] == "AWS::IAM::Role"):
        _translate_grants(client("iam"), role, secret)
    _make_numbers_of_limits(client("lambda"))
    api = httpx.URL(outputs["GatewayUrl"]).host.partition(".")[0]
    proxy.upstream, proxy.alter = aws, _as_aws(f"{api}.execute-api.localhost")

    bucket = servers.new_bucket(aws, outputs["BucketName"])
    resolver = Resolver(proxy.url, bucket, folder, key=secret["SecretString"])
    if "ImportsBucketName" in outputs:
        resolver.imports = servers.new_bucket(aws, outputs["ImportsBucketName"])
    resolver.key, resolver.client, resolver.aws = secret["SecretString"], client, aws
    resolver.resources = {r["LogicalResourceId"]: r["PhysicalResourceId"] for r in listed}
    resolver.outputs, resolver.bucket_policy = outputs, policy
    return resolver


def finished(resolver, job_id):
    def report():
        found = resolver.root.get(f"/admin/imports/{job_id}").json()
        return found["status"] not in ("waiting", "running") and found

    return servers.wait_for(report, 120, "the import")


def job_of(resolver, file):
    def listed():
        jobs = resolver.root.get("/admin/imports").json()["imports"]
        return [job for job in jobs if job["file"] == file]

    (job,) = servers.wait_for(listed, what=f"the import of {file}")
    return job


def _sam_deploy(aws, folder, build, stack, region, *parameters):
    artifacts = S3Store(S3Settings(f"artifacts-{region}", aws, region, "testing", "testing"))
    artifacts.ensure_bucket()
    template, built = build / "for-ministack.yaml", (build / "template.yaml").read_text()
    # ministack does not read media types from an API's definition.
    stage = "      StageName: live\n"
    template.write_text(built.replace(stage, f"{stage}      BinaryMediaTypes: ['*/*']\n"))
    command = [SAM / "bin/sam", "deploy", "--template", template, "--region", region]
    command += ["--stack-name", stack, "--s3-bucket", artifacts.bucket]
    command += ["--capabilities", "CAPABILITY_IAM", "--parameter-overrides", *parameters]
    env = {"AWS_ENDPOINT_URL": aws, "__SAM_CLI_APP_DIR": str(SAM / "state")}
    with servers.process(command, folder / "log", env, cwd=folder, stdin=subprocess.DEVNULL) as sam:
        assert sam.wait(300) == 0, (folder / "log").read_text()[-4000:]


def _translate_grants(iam, role, secret):
    """Say two grants as ministack wants them. A role that lacks one does not gain it."""
    for name in iam.list_role_policies(RoleName=role)["PolicyNames"]:
        policy = iam.get_role_policy(RoleName=role, PolicyName=name)["PolicyDocument"]
        for statement in policy["Statement"]:
            if statement["Resource"] == secret["Name"]:  # on AWS, !Ref gives the ARN
                statement["Resource"] = secret["ARN"]
            if statement["Action"] == "sqs:SendMessage":  # on AWS, it covers a batch
                statement["Action"] = ["sqs:SendMessage", "sqs:SendMessageBatch"]
        iam.put_role_policy(RoleName=role, PolicyName=name, PolicyDocument=json.dumps(policy))


def _make_numbers_of_limits(functions):
    """ministack leaves a Number parameter as text, and its queue poller then fails on it."""
    for mapping in functions.list_event_source_mappings()["EventSourceMappings"]:
        if limits := mapping.get("ScalingConfig"):
            numbers = {name: int(limit) for name, limit in limits.items()}
            functions.update_event_source_mapping(UUID=mapping["UUID"], ScalingConfig=numbers)


def _as_aws(host):
    def alter(target, headers):
        path, mark, query = target.partition("?")
        # ministack decodes a REST API's path, and AWS does not.
        return f"/live{path.replace('%', '%25')}{mark}{query}", headers | {"Host": host}

    return alter
