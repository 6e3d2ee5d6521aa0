"""Warnings that tell an operator what an edit of a scheme does to codes that are in print."""

from collections.abc import Iterator

from idr.domain.editions import edition
from idr.domain.identifiers.parsing import display_name
from idr.domain.identifiers.scheme import ApplicationIdentifier, Rule, Scheme
from idr.errors import quoted

_STILL = "Stored records still resolve and can be edited"
_NOT_FOR_NEW = f"{_STILL}; new ones cannot use it."
_SAME_RECORDS = "URLs and placeholders with either name lead to the same records."


def warnings(old: Scheme, new: Scheme, *, has_records: bool) -> list[str]:
    """Return a message for each effect of replacing the scheme `old` with `new`.

    A scheme with no records and no prefix rules has no codes in print, and gets no warnings.
    """
    messages = list(_rules(old, new))
    if has_records or old.rules:
        for compare in (_standard, _parts, _names, _link_types):
            messages += compare(old, new)
    return messages


def _standard(old: Scheme, new: Scheme) -> Iterator[str]:
    if old.is_gs1 != new.is_gs1:
        yield (
            f"GS1's rules {'now' if new.is_gs1 else 'no longer'} apply. {_STILL}. A GTIN is one "
            "identifier in each of its lengths, and a scan tries GS1's levels."
        )
        yield (
            "The prefixes of existing API keys keep the meaning that they had. Issue a key again "
            f"to have them read as {'company prefixes' if new.is_gs1 else 'the start of a key'}."
        )


def _parts(old: Scheme, new: Scheme) -> Iterator[str]:
    renamed = dict(edition.renamed_parts(old, new))
    current = {part.ai: part for part in edition.path_parts(new)}
    for part in edition.path_parts(old):
        new_part = renamed.get(part) or current.get(part.ai)
        if new_part is None or new_part.type != part.type:
            kind = "key type" if part.type == "I" else "qualifier"
            yield f"The {kind} {display_name(part)} is gone. {_NOT_FOR_NEW}"
            continue
        was, name = display_name(part), display_name(new_part)
        if (new_part.ai, new_part.shortcode) != (part.ai, part.shortcode):
            yield f"{was} is now {name}. {_SAME_RECORDS}"
        if new_part.regex != part.regex:
            yield f"The pattern of {name} is now {new_part.regex} for new identifiers. {_STILL}."
        yield from _options(part, new_part)
        for lost in _lost_qualifiers(old, part, new, new_part):
            yield f"{display_name(lost)} no longer follows {name}. {_NOT_FOR_NEW}"


def _options(part: ApplicationIdentifier, new_part: ApplicationIdentifier) -> Iterator[str]:
    name = display_name(new_part)
    if new_part.fold != part.fold:
        yield (
            f"Keys of {name} now ignore {' and '.join(new_part.fold) or 'nothing'}. {_STILL}. "
            "Issue an API key again to have its prefixes read in the same way."
        )
    if part.passes_suffix and not new_part.passes_suffix:
        yield f"{name} no longer passes a suffix on. Codes that have one now get 404."


def _lost_qualifiers(
    old: Scheme, part: ApplicationIdentifier, new: Scheme, new_part: ApplicationIdentifier
) -> Iterator[ApplicationIdentifier]:
    """Yield the qualifiers that no longer follow a key type, but are still in the scheme.

    Those that have left the scheme are reported as gone.
    """
    for name in part.qualifiers:
        qualifier = old.qualifier(part, name)
        kept = qualifier and new.names.get(qualifier.ai)
        if qualifier and kept and kept.type == "Q" and not new.qualifier(new_part, qualifier.ai):
            yield qualifier


def _names(old: Scheme, new: Scheme) -> Iterator[str]:
    """Warn of each name that has passed from one part to another."""
    for name, part in new.names.items():
        former = old.names.get(name)
        if former and former.type == part.type != "D" and former.ai not in new.codes(part.ai):
            yield (
                f"{quoted(name)} named {display_name(former)}, and still does in the URLs and "
                f"templates of stored records. Use {quoted(part.ai)} for the part that has the "
                "name now."
            )


def _rules(old: Scheme, new: Scheme) -> Iterator[str]:
    def scope(rule: Rule) -> tuple[str, ...]:
        return rule.prefix, rule.company_prefix, rule.key_type, rule.link_type

    kept = {scope(rule) for rule in new.rules}
    unchanged = {(scope(rule), rule.target, rule.handled_by) for rule in new.rules}
    for rule in old.rules:
        if (scope(rule), rule.target, rule.handled_by) not in unchanged:
            change = "has changed" if scope(rule) in kept else "is gone"
            yield (
                f"The rule for the prefix {quoted(rule.company_prefix or rule.prefix)} {change}. "
                f"Codes with no record no longer lead to {rule.target or rule.handled_by}"
            )


def _link_types(old: Scheme, new: Scheme) -> Iterator[str]:
    for key in (key for key in old.link_types if key not in new.link_types):
        yield f"The link type {quoted(key)} is gone. Stored links keep it; new ones cannot use it."
    if old.namespace_uri != new.namespace_uri:
        yield "namespaceURI changed, and with it the names of this scheme's link types in linksets."
    allowed = new.document.get("targetSchemes") or ()
    for name in (name for name in old.document.get("targetSchemes") or () if name not in allowed):
        yield f"Targets in {name}: are no longer allowed. Stored links keep theirs."
    if old.fallback_to_default and not new.fallback_to_default:
        yield "fallbackToDefault is off. A scan that asks for a missing link type now gets 404."
