"""The checks of `idr doctor --url`, which test a deployment over HTTP alone.

Start at `run_checks`. The checks are in `writes`, `scans`, `imports` and `reports`, and they work
in a `scratch_namespace` that is deleted afterwards. A brand's host gets those of `brand_host`.
"""

from collections.abc import Callable, Generator, Iterator
from functools import partial

from idr.errors import IdrError, Unauthorized
from idr.services.maintenance.doctor import CheckResult
from idr_cli.checkup import brand_host, imports, reports, scans, writes
from idr_cli.checkup.scratch_namespace import ScratchNamespace
from idr_cli.client import Client, Unreachable

# What is being tried, and how. One that fails does not stop the next.
_CHECKS = {
    "Scanning": scans.check_keys,
    "Racing writes": writes.check_race,
    "Fetching a QR code": scans.check_png,
    "Checking CORS": scans.check_cors,
    "Importing": imports.check_dry_run,
    "Downloading": reports.check_download,
    "Counting scans": reports.check_counting,
}
_SEE_THE_LOG = "The resolver's log has the cause."


def run_checks(client: Client) -> Generator[CheckResult, None, None]:
    """Run every check, and yield the results.

    The scratch namespace is deleted even if the generator is closed early.
    """
    if brand := brand_host.brand_at(client):
        yield from _attempt("Checking the brand", partial(brand_host.check, client, brand))
        return
    if problem := _access_problem(client):
        yield CheckResult("problem", problem)
        return
    yield CheckResult("ok", "The resolver answers, and takes the key.")
    scratch = ScratchNamespace(client)
    try:
        yield from _attempt("Reading the public URL", partial(scans.check_public_url, client))
        registration = _attempt("Registering", partial(writes.check_registration, scratch))
        yield from registration
        if registration[-1].level != "problem":
            for action, check in _CHECKS.items():
                yield from _attempt(action, partial(check, scratch))
    finally:  # on Ctrl+C too
        cleanup = _attempt(f"Removing the namespace {scratch.namespace}", scratch.delete)
    yield from cleanup


def _attempt(action: str, check: Callable[[], Iterator[CheckResult]]) -> list[CheckResult]:
    """Run one check, and return its results. An `IdrError` becomes a problem among them."""
    results: list[CheckResult] = []
    try:
        results.extend(check())
    except Unreachable as error:
        results.append(CheckResult("problem", f"{action} failed. {error} Check the network to it."))
    except IdrError as error:
        advice = "Grant that to the function's role." if "AccessDenied" in str(error) else ""
        results.append(CheckResult("problem", f"{action} failed. {error} {advice or _SEE_THE_LOG}"))
    return results


def _access_problem(client: Client) -> str:
    """Return why the resolver cannot be reached with the root key, or "" if it can."""
    try:
        health = client.send("GET", f"{client.url}/health-check")
        if health.status_code >= 500:
            return f"/health-check answers {health.status_code}. {_SEE_THE_LOG}"
        if health.status_code != 200 or '"OK"' not in health.text:
            advice = "Give the resolver's root: a gateway's own URL ends in /live."
            return f"No resolver answers at {client.url}. {advice}"
        caller = client.call("GET", "/admin/me")
    except Unreachable as error:
        return f"{error} Check the URL, and that its name points at the stack's DomainTarget."
    except Unauthorized:
        advice = "Set API_KEY to the root key, and let any proxy pass Authorization on."
        return f"The key is refused. {advice}"
    except IdrError as error:
        return f"The key could not be checked. {error} {_SEE_THE_LOG}"
    if not caller["root"]:
        return "A scoped key cannot add a scheme. Set API_KEY to the root key."
    return ""
