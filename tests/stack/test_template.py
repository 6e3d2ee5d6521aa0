"""The template after SAM's transform. A circular dependency shows only there."""

import json
import re
import subprocess
from fnmatch import fnmatchcase

import pytest
import yaml

from idr import routes
from tests.support.runtime import BUILD
from tests.support.servers import ROOT

BIN = ROOT / ".venvs/sam/bin"


def transform(template, folder):
    command = [BIN / "python", ROOT / "tests/stack/transform.py", ROOT / template]
    path = folder / "template.json"
    path.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return path


@pytest.fixture(scope="module")
def transformed(tmp_path_factory):
    return transform("template.yaml", tmp_path_factory.mktemp("template"))


@pytest.fixture(scope="module")
def standby(tmp_path_factory):
    return transform("standby.yaml", tmp_path_factory.mktemp("standby"))


@pytest.fixture(scope="module")
def resources(transformed):
    return json.loads(transformed.read_text())["Resources"]


@pytest.fixture(scope="module")
def parameters(transformed):
    return json.loads(transformed.read_text())["Parameters"]


def test_lint(transformed, standby):
    written = (ROOT / f"{name}.yaml" for name in ("template", "standby", "brand-domain"))
    for template in (*written, transformed, standby):
        lint = subprocess.run([BIN / "cfn-lint", template], capture_output=True, text=True)
        assert lint.returncode == 0, lint.stdout + lint.stderr


def test_what_is_deployed_has_no_yaml_alias():
    """CloudFormation refuses them."""
    tokens = list(yaml.scan((BUILD / "template.yaml").read_text()))
    assert not any(isinstance(token, yaml.AliasToken) for token in tokens)
    assert not any(getattr(token, "value", None) == "<<" for token in tokens)


def test_the_resolve_function_has_no_way_to_the_root_key(resources):
    assert "ApiKey" not in json.dumps(
        [resources["ResolveFunction"], resources["ResolveFunctionRole"]]
    )


def test_the_bucket_outlives_the_stack(resources):
    bucket = resources["Bucket"]
    assert (bucket["DeletionPolicy"], bucket["UpdateReplacePolicy"]) == (
        "RetainExceptOnCreate",
        "Retain",
    )
    assert bucket["Properties"]["VersioningConfiguration"] == {"Status": "Enabled"}
    assert all(bucket["Properties"]["PublicAccessBlockConfiguration"].values())


def test_only_jobs_expire_unless_old_versions_are_told_to(resources, parameters):
    *always, optional = resources["Bucket"]["Properties"]["LifecycleConfiguration"]["Rules"]
    scan_lines = ["_scans/inbox/", "_scans/unread/", "_scans/seen/"]
    expiring = [rule["Prefix"] for rule in always if "ExpirationInDays" in rule]
    assert expiring == ["_imports/by-time/", "_imports/jobs/", "_imports/", *scan_lines]
    assert {rule["Prefix"] for rule in always} - {*expiring} == {
        "_catalogue/",
        "_checks/",
        "_scans/",
    }
    condition, rule, _ = optional["Fn::If"]
    assert (condition, parameters["OldVersionDays"]["Default"]) == ("ExpiresOldVersions", 0)
    assert rule.keys() == {"Id", "Status", "NoncurrentVersionExpiration"}


def test_the_defaults_fit_a_new_account_in_any_region(resources, parameters):
    assert parameters["BurstLimit"]["Default"] <= 1250
    assert parameters["ImportConcurrency"]["Default"] == 4
    scaling = resources["ImportWorkerFunctionChunks"]["Properties"]["ScalingConfig"]
    assert scaling == {"MaximumConcurrency": {"Ref": "ImportConcurrency"}}
    assert "ReservedConcurrentExecutions" not in json.dumps(resources)
    assert "firehose" not in json.dumps(resources).lower()


def of_type(resources, kind):
    return {name: r["Properties"] for name, r in resources.items() if r["Type"].endswith(kind)}


def test_only_the_link_checks_are_called_without_an_alias(resources):
    callers = ("::Permission", "::EventSourceMapping", "::SubscriptionFilter", "::Rule", "::Bucket")
    text = json.dumps([of_type(resources, kind) for kind in (*callers, "::RestApi")])
    unaliased = r'(?:"Ref": "|GetAtt": \["|\$\{)(\w+)Function[".](?!Arn\}:live/)'
    assert set(re.findall(unaliased, text)) == {"Checks"}


@pytest.mark.parametrize("template", ["transformed", "standby"])
def test_a_change_of_any_parameter_that_a_function_reads_publishes_a_version(request, template):
    whole = json.loads(request.getfixturevalue(template).read_text())
    # The transform writes their values into the layer's description, so read it as it is written.
    source = (ROOT / "template.yaml").read_text()
    in_the_layer = set(re.findall(r"\w+", re.search(r"(?s)\n  SharedLayer:.*?\n\n", source)[0]))

    def read_by(value):
        names = set(re.findall(r"\w+", json.dumps(value)))
        conditions = (whole["Conditions"][name] for name in names & whole["Conditions"].keys())
        if any(name.startswith("SharedLayer") for name in names):
            names |= in_the_layer
        return (names & whole["Parameters"].keys()).union(*map(read_by, conditions))

    versions = of_type(whole["Resources"], "Lambda::Version").values()
    assert versions
    for version in versions:
        function = whole["Resources"][version["FunctionName"]["Ref"]]["Properties"]
        # Lambda publishes no version of a function that has not changed.
        assert function["Description"] == version["Description"]
        assert read_by(function) == read_by(version["Description"])


def test_a_new_layer_alone_publishes_new_versions(resources, tmp_path):
    changed = (
        (ROOT / "template.yaml")
        .read_text()
        .replace("Policy: Delete\n      Pub", "Policy: Retain\n      Pub")
    )
    (tmp_path / "changed.yaml").write_text(changed)
    after = json.loads(transform(tmp_path / "changed.yaml", tmp_path).read_text())["Resources"]
    versions = [of_type(side, "Lambda::Version").keys() for side in (resources, after)]
    assert (len(versions[0]), versions[0] & versions[1]) == (10, set())


def test_every_function_that_nobody_waits_for_has_an_alarm(resources):
    alarms = json.dumps(of_type(resources, "::Alarm"))
    for name in ("Catalogue", "Checks", "Scans", "ScanInbox"):
        assert f'{{"Ref": "{name}Function"}}' in alarms
    assert '{"Ref": "ScanSubscription"}' in alarms


def test_a_message_outlasts_a_day_of_throttling(resources):
    queue = resources["ImportQueue"]["Properties"]
    assert queue["VisibilityTimeout"] * queue["RedrivePolicy"]["maxReceiveCount"] >= 86400


def test_the_standbys_bucket_and_role_match_the_main_stacks(resources, standby):
    def settings(stack):
        bucket = stack["Bucket"]["Properties"]
        rules = [rule for rule in bucket["LifecycleConfiguration"]["Rules"] if "Id" in rule]
        role = json.dumps(stack["ResolveFunctionRole"]["Properties"]["Policies"])
        kept = ("VersioningConfiguration", "BucketEncryption", "PublicAccessBlockConfiguration")
        return rules, [bucket[name] for name in kept], re.findall(r"s3:\w+|/_\w+/", role)

    assert settings(json.loads(standby.read_text())["Resources"]) == settings(resources)


def test_the_api_is_the_declared_routes_with_every_method(resources):
    def function(operation):
        uri = operation["x-amazon-apigateway-integration"]["uri"]["Fn::Sub"]
        return re.search(r"(\w+)Function\.Arn\}:live/", uri)[1].lower()

    paths = resources["Api"]["Properties"]["Body"]["paths"]
    found = {path: {m.upper(): function(o) for m, o in paths[path].items()} for path in paths}
    assert found == {path: dict.fromkeys(routes.METHODS, f) for path, f in routes.PATHS.items()}
    assert {path.rpartition("/")[0] or "/" for path in paths} <= paths.keys()  # no bare resource
    for name in map(str.title, set(routes.PATHS.values())):
        permitted = resources[f"{name}Permission"]["Properties"]["FunctionName"]
        assert permitted == {"Ref": f"{name}FunctionAliaslive"}
        assert permitted["Ref"] in resources["Api"]["DependsOn"]


def test_the_gateways_own_answers_can_be_read_by_a_page(resources):
    answers = resources["Api"]["Properties"]["Body"]["x-amazon-apigateway-gateway-responses"]
    assert {"DEFAULT_4XX", "DEFAULT_5XX"} <= answers.keys()
    for answer in answers.values():
        header = "gatewayresponse.header.Access-Control-Allow-Origin"
        assert answer["responseParameters"] == {header: "'*'"}


def test_every_type_may_be_binary(resources):
    api = resources["Api"]["Properties"]
    assert "BinaryMediaTypes" not in api  # an update of it can fail
    assert api["Body"]["x-amazon-apigateway-binary-media-types"] == ["*/*"]


@pytest.mark.parametrize(("path", "function"), routes.PATHS.items())
def test_cloudfront_takes_every_method_and_never_caches_a_keyed_route(resources, path, function):
    config = resources["Distribution"]["Properties"]["DistributionConfig"]
    path = re.sub("{.*?}", "x", path)
    matching = (b for b in config["CacheBehaviors"] if fnmatchcase(path, b["PathPattern"]))
    behaviour = next(matching, config["DefaultCacheBehavior"])
    assert ("CachingDisabled" in json.dumps(behaviour["CachePolicyId"])) == (function != "resolve")
    assert set(behaviour["AllowedMethods"]) == set(routes.METHODS)


def test_the_cache_key_holds_all_that_negotiation_reads(resources):
    key = resources["CachePolicy"]["Properties"]["CachePolicyConfig"][
        "ParametersInCacheKeyAndForwardedToOrigin"
    ]
    assert key["HeadersConfig"]["Headers"] == ["Accept", "Accept-Language", "X-Viewer-Host"]
    assert key["QueryStringsConfig"] == {"QueryStringBehavior": "all"}
    default = resources["Distribution"]["Properties"]["DistributionConfig"]["DefaultCacheBehavior"]
    assert default["OriginRequestPolicyId"]["Fn::If"][1] == {"Ref": "ScanHeaders"}
    also = resources["ScanHeaders"]["Properties"]["OriginRequestPolicyConfig"]["HeadersConfig"]
    assert also["Headers"] == ["User-Agent", "CloudFront-Viewer-Country"]


def test_the_dashboard_is_json_and_names_each_metric(resources):
    body = json.loads(resources["Dashboard"]["Properties"]["DashboardBody"]["Fn::Sub"])
    assert re.findall(r'MetricName=\\"(\w+)', json.dumps(body)) == [
        "Scans",
        "WriteConflicts",
        "ImportRows",
    ]
