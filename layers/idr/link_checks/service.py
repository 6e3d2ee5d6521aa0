"""Lists the results of checks, for the targets that are in use now and in a caller's scope."""

from collections import Counter
from datetime import UTC, datetime

from idr import clock, limits
from idr.domain import Caller, Document, Scheme, documents
from idr.domain.identifiers import folding, url_paths
from idr.domain.links import targets
from idr.errors import InvalidInput, quoted
from idr.link_checks import on_request, public_targets, results, set_aside
from idr.link_checks.public_targets import Target, Use
from idr.link_checks.results import Result
from idr.link_checks.set_aside import SetAside
from idr.link_checks.verdicts import STATES
from idr.registry import Registry
from idr.search import entries, reader

PART_BYTES = limits.PAGE_BYTES


def page(
    registry: Registry, caller: Caller, namespace: str, state: str, cursor: int, limit: int
) -> Document:
    """Return a page of the checked targets in the given states, as `CheckedLinks`."""
    wanted = parse_states(state) or STATES
    caller.require_namespace(namespace)
    scheme = registry.schemes.get(namespace)
    aside = set_aside.read(registry.store, namespace)
    all_stored = results.read(registry.store, namespace).by_target
    stored = reported(all_stored, aside)
    index = reader.for_a_request(registry, namespace, lambda index: index)
    checked, unchecked = public_targets.collect(
        registry, caller, scheme, index, stored, lambda url: aside.hides(url, all_stored.get(url))
    )
    states = {target.url: stored[target.url].state for target in checked}
    counts = Counter(states.values())
    latest = max((stored[url].checked_at for url in states), default=0)
    matches = [target for target in checked if states[target.url] in wanted]
    matches.sort(key=lambda target: (-target.scans, STATES.index(states[target.url])))
    links, size = [], 0
    for target in matches[cursor : cursor + limit]:
        links.append(_link(scheme, target, redacted(caller, scheme, stored[target.url])))
        if (size := size + len(documents.dump(links[-1]))) > PART_BYTES:
            break
    end = cursor + len(links)
    return {
        "links": links,
        "total": len(matches),
        "counts": {name: counts[name] for name in STATES},
        "unchecked": unchecked,
        "checkedAt": timestamp(latest),
        "nextCursor": end if end < len(matches) else None,
        "canStart": on_request.is_available(registry),
        # These are of the whole namespace, so they could tell a member of another's links.
        "run": None if caller.key_prefixes else on_request.latest(registry, namespace),
        "setAside": (SetAside() if caller.key_prefixes else aside).to_document(),
    }


def reported(by_target: dict[str, Result], aside: SetAside) -> dict[str, Result]:
    """Return a namespace's results as people are shown them, without what is set aside."""
    results_shown = results.as_reported(by_target).items()
    return {url: result for url, result in results_shown if not aside.hides(url, result)}


def parse_states(text: str) -> tuple[str, ...]:
    """Return the states in a comma-separated list, and refuse any that is unknown."""
    given = tuple(filter(None, text.split(",")))
    for name in given:
        if name not in STATES:
            raise InvalidInput.at("state", f"{quoted(name)} is not one of {', '.join(STATES)}")
    return given


def redacted(caller: Caller, scheme: Scheme, result: Result) -> Result:
    """Return the result without its URLs and title, if they came from a key outside the scope.

    A shared template may have been filled from a key that the caller must not learn.
    """
    object_key = result.filled_from
    if not (object_key and caller.key_prefixes):
        return result
    identifier = entries.identifier_at(object_key)
    # Where folding has changed, the object key alone cannot tell: see `services.scopes`.
    if caller.covers_identifier(scheme, identifier) and not folding.has_changed(
        scheme, identifier.ai
    ):
        return result
    return result._replace(filled_url="", final_url="", title="")


def moved_to(url: str, result: Result) -> str:
    """Return where the target permanently redirects, or "" unless a retarget accepts both."""
    are_targets = not (targets.url_problem(url) or targets.url_problem(result.final_url))
    return result.final_url if result.has_moved and are_targets else ""


def timestamp(seconds: float) -> str | None:
    """Return seconds since the epoch as a timestamp, or None for 0."""
    return clock.timestamp(datetime.fromtimestamp(seconds, UTC)) if seconds else None


def _link(scheme: Scheme, target: Target, result: Result) -> Document:
    return {
        "url": target.url,
        "state": result.state,
        "reason": result.reason,
        "status": result.status or None,
        "checkedAt": timestamp(result.checked_at),
        "failures": result.failures,
        "failingSince": timestamp(result.failing_since),
        "checkedUrl": result.filled_url or None,
        "finalUrl": result.final_url or None,
        "title": result.title or None,
        "movedTo": moved_to(target.url, result) or None,
        "scans": target.scans,
        "recordCount": target.records,
        "ruleCount": target.rules,
        "records": [_record(scheme, use) for use in target.top],
    }


def _record(scheme: Scheme, use: Use) -> Document:
    identifier = entries.identifier_at(use.object_key)
    return identifier.to_members() | {
        "path": url_paths.listed_path(scheme, identifier),
        "scans": use.scans,
    }
