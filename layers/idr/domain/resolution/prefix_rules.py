"""Prefix rules: an answer for keys that have no record."""

from idr.domain.identifiers import folding, path_keys, url_paths
from idr.domain.identifiers.identifier import Identifier
from idr.domain.identifiers.scheme import Rule, Scheme
from idr.domain.links import targets
from idr.domain.links.link import Link
from idr.domain.records.record import Record
from idr.gs1 import syntax as gs1

HANDLED_BY = "gs1:handledBy"
SUFFIX = "suffix"  # the placeholder for what follows the prefix


def record_for(scheme: Scheme, identifier: Identifier) -> tuple[Rule, Record] | None:
    """Return the rule that matches the most of the key, and an unstored record of its links.

    Rules that share a prefix give one link each. One that names the key type beats one that does
    not.
    """
    by_length: dict[tuple[int, bool], list[tuple[Rule, Link]]] = {}
    for rule in scheme.rules:
        end = _match(scheme, rule, identifier)
        if end is not None and (link := _link(scheme, rule, identifier, identifier.key[end:])):
            by_length.setdefault((end, bool(rule.key_type)), []).append((rule, link))
    if not by_length:
        return None
    best = by_length[max(by_length)]
    rule = best[0][0]
    return rule, Record(identifier, description=rule.title, links=tuple(link for _, link in best))


def _match(scheme: Scheme, rule: Rule, identifier: Identifier) -> int | None:
    """Return where the rule's prefix ends in the key, or None if the rule does not match."""
    if rule.key_type and not _is_of_type(scheme, identifier, rule.key_type):
        return None
    start = gs1.company_prefix_start(identifier.ai) if rule.company_prefix else 0
    prefix = rule.company_prefix or rule.prefix
    if (part := scheme.part(identifier.ai)) and part.fold:
        prefix = folding.folded(part, prefix)
        is_match = folding.folded(part, identifier.key).startswith(prefix)
        end = len(folding.split(part, identifier.key, prefix)[0])
        # A hyphen that ends the prefix is not the start of the suffix.
        ends_in_hyphen = rule.prefix[-1:] == "-" == identifier.key[end : end + 1]
        return end + ends_in_hyphen if is_match else None
    return start + len(prefix) if identifier.key.startswith(prefix, start) else None


def _is_of_type(scheme: Scheme, identifier: Identifier, name: str) -> bool:
    key_type = next(filter(None, (e.key_type(name) for e in (scheme, *scheme.former))), None)
    return key_type is not None and key_type.ai in scheme.codes(identifier.ai)


def _link(scheme: Scheme, rule: Rule, identifier: Identifier, suffix: str) -> Link | None:
    """Return the rule's link for the identifier, or None if its target cannot be filled."""
    if rule.handled_by:
        target = rule.handled_by.rstrip("/") + url_paths.path(scheme, identifier, "")
        return Link(HANDLED_BY, target, rule.title or "The resolver for this identifier")
    values = {SUFFIX: suffix} | targets.placeholder_values(scheme, identifier)
    part = scheme.part(identifier.ai)
    is_path = part is not None and part.is_path
    written = path_keys.in_a_path(part, suffix) if is_path else ""
    if written is None:
        return None
    in_path = {SUFFIX: written} | targets.path_key_values(scheme, identifier) if is_path else {}
    filled = targets.fill(rule.target, values, SUFFIX * is_path, in_path)
    # Braces that are left are text, and must not be read as a template a second time.
    filled = filled and filled.replace("{", "%7B").replace("}", "%7D")
    link_type = rule.link_type or scheme.usual_link_type
    return Link(link_type, filled, rule.title or identifier.key) if filled else None
