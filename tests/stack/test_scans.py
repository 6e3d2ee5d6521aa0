"""Scan reports in the template, and from the inbox to a report on the deployed stack."""

import json

from idr.observability import SCAN_MEMBER
from tests.stack.test_template import parameters, resources, transformed  # noqa: F401
from tests.support import servers
from tests.support.resolver import checked
from tests.support.samples import G, address, gtin
from tests.support.scans import PHONE


def test_one_parameter_turns_all_of_it_off(resources, parameters):  # noqa: F811
    assert parameters["ScanReports"]["Default"] == "true"
    conditions = {name: r.get("Condition") for name, r in resources.items() if "Scan" in name}
    assert conditions.pop("ScanHeaders") == "CountsScansAtTheEdge"
    assert set(conditions.values()) == {"CountsScans"}
    assert {"ScanSubscription", "ScanInboxFunction", "ScansFunctionDue"} <= conditions.keys()
    for name in ("ResolveFunction", "AdminFunction"):
        variables = resources[name]["Properties"]["Environment"]["Variables"]
        assert variables["SCAN_REPORTS"] == {"Ref": "ScanReports"}
        assert variables["RESOLVE_CACHE_SECONDS"] == {"Ref": "ResolveCacheSeconds"}


def test_the_subscription_takes_scans_from_a_log_that_its_function_does_not_write(resources):  # noqa: F811
    subscription = resources["ScanSubscription"]["Properties"]
    assert subscription["FilterPattern"] == SCAN_MEMBER
    own = resources["ScanInboxFunction"]["Properties"]["LoggingConfig"]["LogGroup"]
    assert own != subscription["LogGroupName"]


def test_a_scan_is_delivered_and_added_up_under_the_functions_roles(deployed):
    key = gtin(77)
    deployed.install("gs1")
    deployed.register(f"/01/{key}")
    for path in (f"/01/{key}", f"/01/{key}/21/A7", G + "0"):
        deployed.get(path, user_agent=PHONE)

    def is_counted():
        run = deployed.client("lambda").invoke(FunctionName=deployed.resources["ScansFunction"])
        assert "scans" in json.load(run["Payload"])
        report = checked(deployed.root.get("/admin/scans", params=address(key=key)))
        return report.json()["total"] == 2

    servers.wait_for(is_counted, what="the scans")
