"""Parsing a key and its qualifiers, and checking them against their scheme.

From the mildest to the strictest: `parse_leniently` is for scans, `parse` wants each value to
contain a match of its pattern, and `parse_new` is for a record that is about to be created.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from idr import limits
from idr.domain.identifiers import ark_keys, folding, patterns
from idr.domain.identifiers.identifier import Identifier, Pair, key_segment
from idr.domain.identifiers.scheme import ApplicationIdentifier, Scheme
from idr.errors import Fault, InvalidInput, quoted, raise_if_any

CONTROL_CHARACTER = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class ParsedIdentifier(NamedTuple):
    """An identifier that is well formed, and the faults of any values that the scheme refuses.

    An older or laxer writer may have let such a value through. It stops a new record, but a URL
    must never break, so one that is already stored is still served.
    """

    identifier: Identifier
    pattern_faults: dict[str, Fault]  # by `ai`
    as_sent: Identifier  # before its key was padded or folded


def parse(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair] = ()
) -> ParsedIdentifier:
    """Parse an identifier whose values at least contain a match of their patterns."""
    parsed = parse_leniently(scheme, key_type, key, qualifiers)
    raise_if_any(faults_without_any_match(scheme, parsed).values())
    return parsed


def parse_leniently(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair] = ()
) -> ParsedIdentifier:
    """Parse whatever could be stored, and list the values that break a rule in `pattern_faults`.

    Raises `InvalidInput` for what no record could have: an unknown key type or qualifier, or a
    value that is empty, too long or has a control character.
    """
    primary = find_key_type(scheme, key_type)
    parts = _find_qualifiers(scheme, primary, qualifiers)
    pairs = tuple([(part.ai, value) for part, value in parts])
    padded = scheme.standard.pad(primary.ai, key)
    if primary.is_path or primary.fold:
        key, padded = folding.trimmed(primary, key), folding.canonical(primary, key)
    as_sent = Identifier(scheme.namespace, primary.ai, key, pairs)
    identifier = as_sent if padded == key else as_sent._replace(key=padded)

    faults, pattern_faults = [], {}
    for part, value in [(primary, identifier.key), *parts]:
        spelling = key if part.fold else value
        if problem := _unusable(part, value) or (part.fold and _unusable(part, spelling)):
            faults.append(_value_fault(part, spelling, problem))
        elif part.is_ark and (problem := ark_keys.problem(key, value)):
            pattern_faults[part.ai] = _value_fault(part, key, problem)
        elif (problem := _mismatch(scheme, part, value)) and _mismatch(scheme, part, spelling):
            pattern_faults[part.ai] = _value_fault(part, spelling, problem)
    if parts and not faults:
        if len(identifier.object_key.encode()) > limits.OBJECT_KEY_BYTES:
            message = f"is over the limit of {limits.OBJECT_KEY_BYTES} bytes for a whole identifier"
            faults.append(Fault("qualifierPath", message, "qualifier-value"))
        if problem := scheme.standard.order_problem(identifier):
            pattern_faults.setdefault(pairs[-1][0], Fault("qualifierPath", problem, "qualifier"))
    parsed = ParsedIdentifier(identifier, pattern_faults, as_sent)
    if faults:
        raise InvalidInput([*faults_without_any_match(scheme, parsed).values(), *faults])
    return parsed


def faults_without_any_match(scheme: Scheme, parsed: ParsedIdentifier) -> dict[str, Fault]:
    """Return the pattern faults of the values that do not even contain a match."""
    faults = parsed.pattern_faults
    values = dict(parsed.identifier.pairs) if faults else {}
    return {ai: faults[ai] for ai in faults if not _could_be_stored(scheme.names[ai], values[ai])}


def parse_new(
    scheme: Scheme, key_type: str, key: str, qualifiers: Sequence[Pair] = ()
) -> Identifier:
    """Parse an identifier that links are about to be registered on."""
    identifier, pattern_faults, _ = parse(scheme, key_type, key, qualifiers)
    raise_if_any(pattern_faults.values())
    raise_if_any(new_record_faults(scheme, identifier))
    return identifier


def new_record_faults(scheme: Scheme, identifier: Identifier) -> list[Fault]:
    """Return the reasons why an identifier that may be scanned cannot have a record of its own."""
    if problem := scheme.standard.registration_problem(identifier):
        return [Fault("qualifierPath", problem, "qualifier")]
    if scheme.is_gs1 or can_have_a_record(part := scheme.part(identifier.ai), identifier.key):
        return []
    limit = ark_keys.MAX_LENGTH if part and part.is_ark else limits.PATH_KEY_BYTES
    message = f"is over the limit of {limit} bytes for a key with a record"
    return [Fault("identificationKey", message, "key")]


def can_have_a_record(part: ApplicationIdentifier | None, key: str) -> bool:
    """Return True if a key of this type is short enough to have a record of its own."""
    if (
        part
        and part.is_ark
        and len(key) <= ark_keys.MAX_LENGTH
        and re.fullmatch(ark_keys.PATTERN, key)
    ):
        return True
    return len(key_segment(key).encode()) <= limits.PATH_KEY_BYTES


def can_start_a_key(text: str) -> bool:
    """Return True unless the text is too long for a key, or has a control character."""
    return (
        not CONTROL_CHARACTER.search(text) and len(key_segment(text).encode()) < limits.VALUE_BYTES
    )


def find_key_type(scheme: Scheme, name: str) -> ApplicationIdentifier:
    """Return the key type with this `ai` or shortcode, or raise `InvalidInput`."""
    if primary := scheme.key_type(name):
        return primary
    known = ", ".join(map(display_name, scheme.key_types[:20]))
    message = f"{quoted(name)} is not a key type of {scheme.namespace}, which has {known or 'none'}"
    raise InvalidInput.at("identificationKeyType", message, "key-type")


def display_name(part: ApplicationIdentifier) -> str:
    """Return a part's name for a message, such as `gtin (01)`."""
    return part.ai if part.ai == part.shortcode else f"{part.shortcode} ({part.ai})"


def _find_qualifiers(
    scheme: Scheme, primary: ApplicationIdentifier, qualifiers: Sequence[Pair]
) -> list[tuple[ApplicationIdentifier, str]]:
    if len(qualifiers) > limits.QUALIFIERS:
        raise _qualifier_error(f"is over the limit of {limits.QUALIFIERS} qualifiers")
    values: dict[ApplicationIdentifier, str] = {}
    for name, value in qualifiers:
        part = scheme.qualifier(primary, name)
        if part is None:
            raise _qualifier_error(f"{quoted(name)} is not a qualifier of {display_name(primary)}")
        if part in values:
            raise _qualifier_error(f"{display_name(part)} is given twice")
        values[part] = value
    return list(values.items())


def _qualifier_error(message: str) -> InvalidInput:
    return InvalidInput.at("qualifierPath", message, "qualifier")


def _unusable(part: ApplicationIdentifier, value: str) -> str:
    """Say why no scheme could store the value, or return nothing."""
    if not value:
        return "it is empty"
    if CONTROL_CHARACTER.search(value):
        return "it holds a line break or another control character"
    limit = limits.PATH_BYTES if part.is_path else limits.VALUE_BYTES
    if len(key_segment(value).encode()) > limit:
        return f"it is over the limit of {limit} bytes for a key or qualifier value"
    return ""


def _mismatch(scheme: Scheme, part: ApplicationIdentifier, value: str) -> str:
    """Say how the value breaks its standard or its pattern, or return nothing."""
    if problem := scheme.standard.value_problem(part.ai, value):
        return problem
    try:
        if patterns.matches(part.regex, value):
            return ""
    except patterns.PatternError as error:
        return f"the scheme's pattern {error}"
    return ark_keys.mismatch(part.regex) if part.is_ark else f"it must match {part.regex}"


def _could_be_stored(part: ApplicationIdentifier, value: str) -> bool:
    try:
        return patterns.occurs_in(part.regex, value)
    except patterns.PatternError:
        return True


def _value_fault(part: ApplicationIdentifier, value: str, problem: str) -> Fault:
    message = f"{quoted(value)} is not a valid {display_name(part)}: {problem}"
    if part.type == "I":
        return Fault("identificationKey", message, "key")
    return Fault("qualifierPath", message, "qualifier-value")
