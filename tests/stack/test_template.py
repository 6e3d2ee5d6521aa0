"""The template after SAM's transform. A circular dependency shows only there."""

import json
import re
import subprocess
from fnmatch import fnmatchcase

import pytest

from idr_cli.gateway import function_for
from tests.integration.test_keys import ROUTES
from tests.support.servers import ROOT

BIN = ROOT / ".venvs/sam/bin"


@pytest.fixture(scope="module")
def transformed(tmp_path_factory):
    command = [BIN / "python", ROOT / "tests/stack/transform.py", ROOT / "template.yaml"]
    path = tmp_path_factory.mktemp("template") / "template.json"
    path.write_bytes(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return path


@pytest.fixture(scope="module")
def resources(transformed):
    return json.loads(transformed.read_text())["Resources"]


def test_lint(transformed):
    for template in (ROOT / "template.yaml", transformed):
        lint = subprocess.run([BIN / "cfn-lint", template], capture_output=True, text=True)
        assert lint.returncode == 0, lint.stdout + lint.stderr


def listed(value):
    return value if isinstance(value, list) else [value]


def may(resources, function, action, key):
    """Evaluate the role's own statements for an object of the data bucket."""
    effects = set()
    for policy in resources[f"{function}FunctionRole"]["Properties"]["Policies"]:
        for statement in policy["PolicyDocument"]["Statement"]:
            patterns = re.findall(r'\$\{Name\}/([^"]*)', json.dumps(statement["Resource"]))
            covers = any(
                fnmatchcase(key, p.replace("${IdentifierPath}", "identifiers")) for p in patterns
            )
            if covers and any(
                fnmatchcase(f"s3:{action}Object", a) for a in listed(statement["Action"])
            ):
                effects.add(statement["Effect"])
    return effects == {"Allow"}


KEYS = ("identifiers/gs1.json", "gs1/01/1.json", "_keys/a.json", "_imports/jobs/a.json")


@pytest.mark.parametrize(
    ("function", "on_scheme_record_key_and_job"),
    [
        ("Resolve", ["G", "G", "", ""]),
        ("Identifiers", ["GPD", "", "G", ""]),
        ("Links", ["G", "GP", "G", "G"]),
        ("Admin", ["G", "GP", "GPD", "GP"]),
        ("Import", ["GP", "", "", "GP"]),
        ("ImportWorker", ["G", "GP", "", "GP"]),
        ("ImportFailure", ["", "", "", "GP"]),
    ],
)
def test_what_each_role_may_get_put_and_delete(resources, function, on_scheme_record_key_and_job):
    actions = ("Get", "Put", "Delete")
    found = ["".join(a[0] for a in actions if may(resources, function, a, key)) for key in KEYS]
    assert found == on_scheme_record_key_and_job


def test_the_resolve_function_has_no_way_to_the_root_key(resources):
    assert "ApiKey" not in json.dumps(
        [resources["ResolveFunction"], resources["ResolveFunctionRole"]]
    )


def test_the_bucket_outlives_the_stack(resources):
    bucket = resources["Bucket"]
    assert (bucket["DeletionPolicy"], bucket["UpdateReplacePolicy"]) == ("Retain", "Retain")
    assert bucket["Properties"]["VersioningConfiguration"] == {"Status": "Enabled"}
    assert all(bucket["Properties"]["PublicAccessBlockConfiguration"].values())


@pytest.mark.parametrize(("method", "base", "path"), ROUTES)
def test_each_keyed_route_reaches_its_function_and_is_never_cached(resources, method, base, path):
    path = re.sub("<.*>", "x", base + path)
    routes = resources["Api"]["Properties"]["Body"]["paths"]
    matching = [
        r
        for r in routes
        if re.fullmatch(r.replace("{proxy+}", ".+").replace("{version}", "[^/]+"), path)
    ]
    operations = routes[max(matching, key=lambda route: len(route.removesuffix("{proxy+}")))]
    assert f"{function_for(path).title()}Function.Arn" in json.dumps(operations[method.lower()])
    assert "options" in operations
    behaviours = resources["Distribution"]["Properties"]["DistributionConfig"]["CacheBehaviors"]
    behaviour = next(b for b in behaviours if fnmatchcase(path, b["PathPattern"]))
    assert "CachingDisabled" in json.dumps(behaviour["CachePolicyId"])


def test_the_cache_key_holds_all_that_negotiation_reads(resources):
    key = resources["CachePolicy"]["Properties"]["CachePolicyConfig"][
        "ParametersInCacheKeyAndForwardedToOrigin"
    ]
    assert key["HeadersConfig"]["Headers"] == ["Accept", "Accept-Language"]
    assert key["QueryStringsConfig"] == {"QueryStringBehavior": "all"}
    default = resources["Distribution"]["Properties"]["DistributionConfig"]["DefaultCacheBehavior"]
    assert "OriginRequestPolicyId" not in default


def test_the_dashboard_is_json_and_names_each_metric(resources):
    body = json.loads(resources["Dashboard"]["Properties"]["DashboardBody"]["Fn::Sub"])
    assert re.findall(r'MetricName=\\"(\w+)', json.dumps(body)) == [
        "Scans",
        "WriteConflicts",
        "ImportRows",
    ]
