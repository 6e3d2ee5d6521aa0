"""Checks that links are written, and that none is lost."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from idr.services.maintenance.doctor import CheckResult
from idr_cli.checkup.scratch_namespace import PLAIN_KEY, ScratchNamespace

_RACES = 10  # two requests that are sent together do not always meet


def check_registration(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that a scheme and a link can be registered. Later checks use both."""
    scratch.create()
    scratch.register(PLAIN_KEY, PLAIN_KEY)
    yield CheckResult("ok", "A scheme and a link can be registered.")


def check_race(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that no link is lost when two are added to one record at once."""
    with ThreadPoolExecutor(2) as pool:
        for race in range(_RACES):
            list(pool.map(partial(scratch.register, "race"), (f"{race}a", f"{race}b")))
    kept = scratch.client.call("GET", "/resolver/links", params=scratch.ref("race"))
    if lost := 2 * _RACES - len(kept):
        advice = "Use a store that honours If-Match and If-None-Match."
        yield CheckResult("problem", f"Racing writes lost {lost} of {2 * _RACES} links. {advice}")
    else:
        yield CheckResult("ok", "Racing writes lose no link.")
