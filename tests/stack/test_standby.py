"""A standby in another region: it outlives the main stack, and is promoted as the guide says."""

import json
import re
import shlex
import subprocess
import sys
from contextlib import ExitStack

from tests.stack.deployment import deploy
from tests.stack.test_template import resources, transformed  # noqa: F401
from tests.support import front, servers
from tests.support.resolver import Resolver, bearer, checked
from tests.support.runtime import BUILD
from tests.support.samples import G, T, gtin, link, registration, url
from tests.support.servers import ROOT

GUIDE = (ROOT / "docs/running/recovery.md").read_text()


def commands(heading, **values):
    """The commands under one of the guide's headings, with its example values replaced."""
    section = GUIDE.split(f"## {heading}\n")[1].split("\n## ")[0].replace("\\\n", "")
    for name, value in values.items():
        section = section.replace(name, value)
    blocks = re.findall(r"(?s)```sh\n(.*?)```", section)
    return [line.strip() for block in blocks for line in block.splitlines() if line.strip()]


def make(command, aws, proxy, folder):
    """Do what a `make deploy` or `make deploy-standby` does, but without a custom domain."""
    _, target, arguments = shlex.split(command)
    options, _, overrides = arguments.removeprefix("ARGS=").partition("--parameter-overrides")
    parameters = [p for p in overrides.split() if not p.startswith(("DomainName", "Certificate"))]
    region = re.search(r"--region (\S+)", options)[1]
    build = BUILD.with_name("standby") if target == "deploy-standby" else BUILD
    stack = f"{target}-{region}"
    return deploy(aws, proxy, folder, *parameters, stack=stack, region=region, build=build)


def start_replicating(main, template, replica):
    """ministack does not take a bucket's replication from a template, so give it the same rule."""
    (rule,) = template["Bucket"]["Properties"]["ReplicationConfiguration"]["Fn::If"][1]["Rules"]
    arn = rule["Destination"]["Bucket"]["Fn::Sub"].replace("${AWS::Partition}", "aws")
    rule |= {"Destination": {"Bucket": arn.replace("${ReplicaBucketName}", replica)}}
    rule["ID"] = rule.pop("Id")
    role = main.client("iam").get_role(RoleName=main.resources["ReplicationRole"])["Role"]["Arn"]
    main.client("s3").put_bucket_replication(
        Bucket=main.store.bucket, ReplicationConfiguration={"Role": role, "Rules": [rule]}
    )


def lose(main):
    """End the main stack's gateway, and destroy its bucket."""
    s3, bucket = main.client("s3"), main.store.bucket
    main.client("apigateway").delete_rest_api(restApiId=main.outputs["ApiId"])
    listed = s3.list_object_versions(Bucket=bucket)
    for version in [*listed["Versions"], *listed.get("DeleteMarkers", ())]:
        s3.delete_object(Bucket=bucket, Key=version["Key"], VersionId=version["VersionId"])
    s3.delete_bucket(Bucket=bucket)


def bodies(store):
    """Every object but those that the resolver rewrites by itself."""
    keys = (key for key in store.keys("") if not key.startswith(("_scans/", "_catalogue/")))
    return {key: store.get(key).body for key in keys}


def test_a_standby_outlives_the_main_stack_and_is_promoted(aws, resources, tmp_path):  # noqa: F811
    with ExitStack() as stack:
        first, second, third = (stack.enter_context(front.running()) for _ in range(3))
        values = {"https://id.example.org": first.url}
        standby = make(commands("Set up a standby", **values)[0], aws, second, tmp_path)
        values["REPLICA"] = standby.store.bucket
        main = make(commands("Set up a standby", **values)[1], aws, first, tmp_path)
        start_replicating(main, resources, standby.store.bucket)

        main.install("gs1")
        main.add_scheme()
        (link_id,) = main.register(G, link("first"))
        main.register(T)
        checked(main.root.patch(f"/resolver/links/{link_id}", json={"targetUrl": url("second")}))
        main.upload(f"gtin,url\n{gtin(1)},{url('imported')}", main.key, namespace="gs1")
        kept, revoked = main.issue_key("gs1"), main.issue_key("gs1")
        checked(main.root.delete(f"/admin/keys/{revoked['id']}"))
        checked(main.root.delete("/identifiers", params={"namespace": "herd"}))
        copied = bodies(main.store)
        servers.wait_for(lambda: bodies(standby.store) == copied, what="replication")
        lose(main)
        assert not main.get(G).is_redirect

        assert [standby.target(path) for path in (G, f"/01/{gtin(1)}")] == ["second", "imported"]
        assert standby.linkset(G)[0]["anchor"].startswith(first.url)
        assert standby.get(T).status_code == 404
        checked(standby.get("/health-check?store=true"))
        for key in (kept, revoked):
            body, headers = registration(G, link("third")), bearer(key["key"])
            refused = standby.public.post("/resolver", json=body, headers=headers)
            assert (refused.status_code, "read-only" in refused.text) == (503, True)
        with Resolver.served(tmp_path, standby.store, env={"READ_ONLY": "true"}) as served:
            assert statuses(served, kept, revoked) == [200, 401]
        assert bodies(standby.store) == copied

        promoted = make(commands("Promote the standby", **values)[0], aws, third, tmp_path)
        values["API_ID"] = promoted.outputs["ApiId"]
        _, fence, repair = commands("Promote the standby", **values)
        statements = make(fence, aws, second, tmp_path).bucket_policy["Statement"]
        assert [s["Effect"] for s in statements if "s3:Replicate" in json.dumps(s)] == ["Deny"]
        repair = repair.replace(" idr ", f" AWS_ENDPOINT_URL={aws} {sys.executable} -m idr_cli ")
        subprocess.run(repair, shell=True, cwd=tmp_path, check=True, capture_output=True)

        assert bodies(promoted.store).items() >= copied.items()
        assert statuses(promoted, kept, revoked) == [200, 401]
        assert [s["namespace"] for s in promoted.root.get("/identifiers").json()] == ["gs1"]
        edit = {"json": {"targetUrl": url("third")}, "headers": bearer(kept["key"])}
        checked(promoted.public.patch(f"/resolver/links/{link_id}", **edit))
        assert promoted.target(G) == standby.target(G) == "third"
        promoted.add_scheme()
        assert promoted.target(T) == "page"


def statuses(resolver, *keys):
    return [resolver.public.get("/admin/me", headers=bearer(k["key"])).status_code for k in keys]
