"""Labels for codes that need no record: a list of identifiers, or a production run."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from urllib.parse import parse_qsl

from idr.domain import Caller, Document, Identifier, Record, Scheme, brands
from idr.domain.identifiers.identifier import split_path
from idr.errors import Fault, InvalidInput, NotFound, counted, quoted, raise_if_any
from idr.labels import one_code, printed_urls, selection
from idr.labels.label import Label
from idr.registry import Registry
from idr.repositories.schemes import SchemeSource
from idr.services import record_refs, run_refs, scopes
from idr.services.effects.scanner import Scanner
from idr.services.resolving import parse, typed_input
from idr.stores.read_once import ReadOnceStore


class Labels(NamedTuple):
    """Labels in the order in which they are printed, and warnings about them."""

    labels: list[Label]
    warnings: list[str]


def checked_paths(registry: Registry, caller: Caller, options: Document) -> tuple[str, list[str]]:
    """Return the namespace of the options' `identifiers`, and the path that each code will hold.

    Every fault is reported at once.
    """
    schemes, namespace = cache(registry.schemes.find), options["namespace"]
    given = schemes(namespace) if namespace else None

    def check(text: str) -> tuple[str, str] | InvalidInput | NotFound:
        try:
            whole = _with_its_key_type(given, text) if given else text
            return _checked_path(registry, caller, schemes, whole, options["short"])
        except (InvalidInput, NotFound) as error:
            return error

    results = registry.store.map(check, options["identifiers"])
    paths, faults = [], []
    for number, result in enumerate(results):
        if isinstance(result, tuple):
            namespace = namespace or result[0]
            paths.append(result[1])
        if problem := _problem(result, namespace):
            text = quoted(options["identifiers"][number])
            faults.append(Fault(f"identifiers.{number}", f"{text}: {problem}"))
    raise_if_any(faults)
    return namespace, paths


def of_paths(registry: Registry, namespace: str, base: str, paths: list[str]) -> Labels:
    """Return a label for each path from `checked_paths`, with the names of what is registered."""
    once, scheme = (
        registry.with_store(ReadOnceStore(registry.store)),
        registry.schemes.get(namespace),
    )
    schemes, scanner = cache(registry.schemes.find), Scanner(once, {})

    def label(path: str) -> tuple[Label, str]:
        bare, _, query = path.partition("?")
        parsed = parse.parse_path(once, schemes, split_path(bare)).parsed
        code = parsed.identifier if scheme.is_gs1 else parsed.as_sent
        record = record_refs.find_record(once, scheme, code)
        caption = record.description if record else ""
        made = Label.for_code(
            scheme, code, brands.root(base, scheme, code) + path, parse_qsl(query)
        )
        made = made._replace(caption=caption, product=selection.product_name(once, scheme, code))
        return made, _state(scanner, scheme, code, record)

    made = registry.store.map(label, paths)
    return Labels([label for label, _ in made], list(_state_warnings(made)))


def run_span(count: int, options: Document) -> range:
    """Return the places in a run that the options select. Refuse more than one file may hold."""
    places = selection.span(range(1, count + 1), options)
    if not places:
        raise InvalidInput.at("offset", f"must be less than the run's count, {count:,}")
    return range(places[0], places[-1] + 1)


def of_run(registry: Registry, caller: Caller, options: Document, base: str) -> Labels:
    """Return the labels of the run that the options name."""
    scheme, run = run_refs.stored_run(registry, caller, options["run"], options["namespace"])
    url = printed_urls.of_run(registry, scheme, run, base, is_short=options["short"])
    product = selection.product_name(registry, scheme, run.code(1))
    labels = (
        Label.for_code(scheme, code, url(code.qualifiers[-1][1]), run.attributes.items())
        for code in map(run.code, run_span(run.size, options))
    )
    named = [label._replace(product=product) for label in labels]
    return Labels(named, run_refs.warnings(registry, scheme, run))


def _with_its_key_type(scheme: Scheme, text: str) -> str:
    """Give a bare key the path of the scheme's first key type. GS1's keys need none."""
    starts = ("/", "http://", "https://", "ark:", f"{scheme.namespace}/".lower())
    if scheme.is_gs1 or not scheme.key_types or text.lower().startswith(starts):
        return text
    return Identifier(scheme.namespace, scheme.key_types[0].ai, text).path


def _checked_path(
    registry: Registry, caller: Caller, schemes: SchemeSource, text: str, is_short: bool
) -> tuple[str, str]:
    segments, query = typed_input.to_path(registry, schemes, text)
    path = parse.parse_path(registry, schemes, segments)
    caller.require_namespace(path.scheme.namespace)
    scopes.require(registry, caller, path.scheme, path.parsed.identifier, path.parsed.as_sent.key)
    url = one_code.url(registry, schemes, segments, query, {"short": is_short})
    root = brands.root(registry.base, path.scheme, path.parsed.identifier)
    return path.scheme.namespace, url.removeprefix(root)


def _problem(result: tuple[str, str] | InvalidInput | NotFound, namespace: str) -> str:
    if isinstance(result, InvalidInput):
        return result.faults[0].message
    if isinstance(result, NotFound):
        return str(result)
    return "" if result[0] == namespace else f"it is not in {namespace}, as the others are"


def _state(scanner: Scanner, scheme: Scheme, code: Identifier, record: Record | None) -> str:
    """Return why a code's label may be a mistake, or "" if a scan of it reaches its page."""
    if record and (ended := selection.end_state(record)):
        return ended
    (outcome,) = scanner.outcomes(scheme, code, [""])
    if outcome.is_a_recall:
        return "recalled"
    return "" if outcome.is_an_answer else "withdrawn" if outcome.result == 410 else "unlinked"


def _state_warnings(made: list[tuple[Label, str]]) -> Iterator[str]:
    if unlinked := sum(state == "unlinked" for _, state in made):
        yield f"Until a link is added, {counted(unlinked, 'code')} will lead nowhere."
    for label, state in made:
        if state not in ("", "unlinked"):
            yield selection.said(" ".join(label.readable), state)
