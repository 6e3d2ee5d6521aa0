"""Retargets the prefix rules of a scheme."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from idr.domain import Document, Scheme, scheme_validation
from idr.domain.identifiers.scheme import Rule
from idr.domain.links import targets
from idr.registry import Registry
from idr.retargets.url_prefixes import Replacement
from idr.services import redirect_loops


class RuleChange(NamedTuple):
    """A prefix rule's document, before and after."""

    was: Document
    now: Document


def changes(scheme: Scheme, replacement: Replacement) -> Iterator[RuleChange]:
    """Yield a change for each of the scheme's rules whose URL the replacement alters."""
    for rule in scheme.document.get("rules") or ():
        member = "target" if rule.get("target") else "handledBy"
        if new_url := rule.get(member) and replacement.apply(rule[member]):
            yield RuleChange(rule, rule | {member: new_url})


def url(rule: Document) -> str:
    """Return where a rule leads: its target, or the resolver that handles its keys."""
    return str(rule.get("target") or rule["handledBy"])


def problem(registry: Registry, scheme: Scheme, change: RuleChange) -> str:
    """Return why the rule cannot change, or "" if it can. A fault that it had is no reason."""
    if change.now in scheme.document["rules"]:
        return "the scheme has that rule already"
    check = targets.target_problem if change.now.get("target") else targets.url_problem
    if invalid := check(url(change.now)):
        return invalid
    was, now = (scheme._replace(rules=(Rule.from_document(rule),)) for rule in change)
    old = set(scheme_validation.rule_faults(was))
    faults = chain(scheme_validation.rule_faults(now), redirect_loops.rule_faults(registry, now))
    return next((fault.message for fault in faults if fault not in old), "")


def applied(scheme: Scheme, accepted: list[RuleChange]) -> Document:
    """Return the scheme's document with the changes made."""
    current = scheme.document.get("rules") or []
    rules = [next((now for was, now in accepted if was == rule), rule) for rule in current]
    return scheme.document | {"rules": rules}
