"""The rules that a scheme must meet before it is stored. Each check yields all of its faults."""

import re
from collections.abc import Iterator, Sequence

from idr import routes
from idr.domain.identifiers import patterns
from idr.domain.identifiers.scheme import ApplicationIdentifier, Rule, Scheme
from idr.domain.links import link_types, targets
from idr.domain.resolution import prefix_rules
from idr.errors import Fault, quoted

# Kept even where no route has them: API Gateway itself answers /ping and /sping.
RESERVED_NAMESPACES = frozenset(
    {"admin", "api", "api-docs", "api-docs-json", "console", "health-check", "identifiers"}
    | {"linked-art", "qr", "resolver", "voc", "ping", "sping"}
)
_NAMESPACE = re.compile(r"[A-Za-z][A-Za-z0-9_.-]{0,63}")

Parts = Sequence[ApplicationIdentifier]


def namespace_faults(namespace: str, identifier_path: str) -> Iterator[Fault]:
    """Yield a fault if the namespace's name is malformed, reserved or taken by a route."""
    is_route = routes.is_taken(namespace) or namespace == identifier_path.partition("/")[0]
    if not _NAMESPACE.fullmatch(namespace):
        form = "start with a letter, and have up to 64 letters, digits and _.-"
        yield Fault("namespace", f"must {form}")
    elif is_route or namespace in RESERVED_NAMESPACES:
        yield Fault("namespace", f"{quoted(namespace)} is reserved")


def scheme_faults(scheme: Scheme, parts: Parts) -> Iterator[Fault]:
    """Yield the faults of a scheme's parts and prefix rules.

    `parts` is the list as it was sent, since the scheme itself would hide a duplicate.
    """
    if not any(part.type == "I" for part in parts):
        yield Fault("applicationIdentifiers", "must have at least one identifier of type I")
    yield from part_faults(scheme, parts)
    yield from rule_faults(scheme)


def rule_faults(scheme: Scheme) -> Iterator[Fault]:
    """Yield the faults of a scheme's prefix rules."""
    for index, rule in enumerate(scheme.rules):
        for field, message in _rule_problems(scheme, rule):
            if message:
                yield Fault(f"rules.{index}.{field}", message)


def part_faults(scheme: Scheme, parts: Parts) -> Iterator[Fault]:
    """Yield the faults of each part's names, pattern, qualifiers and options."""
    listed = {name for key_type in scheme.key_types for name in key_type.qualifiers}
    owners: dict[str, int] = {}
    for index, part in enumerate(parts):
        at = f"applicationIdentifiers.{index}"
        # One name for two parts would make a path ambiguous, even as an `ai` and a shortcode.
        for name, field in {part.ai: "ai", part.shortcode: "shortcode"}.items():
            if owners.setdefault(name, index) != index:
                message = f"{quoted(name)} is not unique: item {owners[name]} has it too"
                yield Fault(f"{at}.{field}", message, "duplicate")
        try:
            patterns.check(part.regex)
        except patterns.PatternError as error:
            yield Fault(f"{at}.regex", str(error), "pattern")
        for message in _qualifier_problems(scheme, part, listed):
            yield Fault(f"{at}.qualifiers", message, "qualifier")
        yield from (Fault(f"{at}.{field}", why) for field, why in _option_problems(scheme, part))


def _option_problems(scheme: Scheme, part: ApplicationIdentifier) -> Iterator[tuple[str, str]]:
    options = {"fold": part.fold, "path": part.is_path, "passSuffix": part.passes_suffix}
    for field in filter(options.get, options):
        if part.type != "I":
            yield field, "is only for a key type (type I)"
        elif scheme.is_gs1:
            yield field, "cannot go with GS1's rules"
    if part.is_path and part.qualifiers:
        yield "qualifiers", "cannot follow a key that is the rest of the path"
    if part.passes_suffix and not part.is_path:
        yield "passSuffix", "needs path: true"


def _qualifier_problems(
    scheme: Scheme, part: ApplicationIdentifier, listed: set[str]
) -> Iterator[str]:
    if part.type == "I":
        for name in part.qualifiers:
            if not scheme.qualifier(part, name):
                yield f"{quoted(name)} is not a qualifier (type Q) of this scheme"
    elif part.qualifiers:
        yield f"type {part.type} cannot have qualifiers"
    if part.type == "Q" and not listed & {part.ai, part.shortcode}:
        yield f"{quoted(part.ai)} is a qualifier, but no identifier (type I) lists it"


def _rule_problems(scheme: Scheme, rule: Rule) -> Iterator[tuple[str, str]]:
    """Yield fields of a rule, each with its problem, which is empty if the field is valid."""
    if rule.prefix and rule.company_prefix:
        yield "prefix", "give prefix or companyPrefix, not both"
    if rule.company_prefix and not scheme.is_gs1:
        yield "companyPrefix", 'needs standard: "gs1"'
    if bool(rule.target) == bool(rule.handled_by):
        yield "target", "give either target or handledBy"
    if re.search(r"[?#{]", rule.handled_by):
        yield "handledBy", "must be a resolver's root, with no query or placeholder"
    if rule.link_type:
        yield "linkType", link_types.problem(scheme, rule.link_type)
    key_type = scheme.key_type(rule.key_type)
    if rule.key_type and not key_type:
        yield "keyType", f"{quoted(rule.key_type)} is not a key type of this scheme"
    yield "target", targets.uri_scheme_problem(scheme, rule.target)
    key_types = [key_type] if key_type else scheme.key_types
    yield "target", targets.template_problem(rule.target, scheme, key_types, (prefix_rules.SUFFIX,))
