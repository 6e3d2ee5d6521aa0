"""Comparing what plain scans get before a write of one record, and after it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from idr import limits
from idr.domain import Document, Identifier, Record, Scheme
from idr.domain.resolution import outcomes
from idr.domain.resolution.outcomes import Outcome
from idr.services.effects import codes
from idr.services.effects.scanner import Scanner


class Write(NamedTuple):
    """A record before and after it was written."""

    scheme: Scheme
    before: Record
    after: Record


class Trial(NamedTuple):
    """One plain scan, tried before and after a write."""

    code: Identifier
    language: str  # "" for any other
    moment: str  # "" for now
    before: Outcome
    after: Outcome

    @property
    def is_changed(self) -> bool:
        return self.before.result != self.after.result

    @property
    def is_stopped(self) -> bool:
        """Whether the scan reached a page before, and no longer does."""
        return self.before.is_an_answer and not self.after.is_an_answer

    @property
    def loses_a_recall(self) -> bool:
        return self.before.is_a_recall and not self.after.is_a_recall


class Comparison(NamedTuple):
    """The scans that were tried for one write."""

    write: Write
    trials: list[Trial]
    is_whole: bool  # False if there were too many to try

    @property
    def stopped(self) -> int:
        """How many codes answered until now, and no longer do."""
        return len({trial.code for trial in self.trials if trial.is_stopped and not trial.moment})

    def effects(self, base: str) -> list[Document]:
        """Return the scans that change, as the API lists them. `base` is the resolver's URL."""
        return [
            {
                "identifier": base + codes.path(self.write.scheme, trial.code),
                "language": trial.language or None,
                "from": trial.moment or None,
                "before": shown(trial.before, trial.code),
                "after": shown(trial.after, trial.code),
            }
            for trial in self.trials
            if trial.is_changed
        ]


def compare(
    write: Write, before: Scanner, after: Scanner, more: Iterable[Identifier] = ()
) -> Comparison:
    """Try the scans that the write may have changed, and those of `more` codes, within limits."""
    trials: list[Trial] = []
    links = len(write.before.links) + len(write.after.links) + 1
    most = min(limits.TRIED_SCANS, limits.TRIED_LINKS // links)
    for trial in _trials(write.scheme, [*_codes(write, before, after), *more], before, after):
        if len(trials) == most:
            return Comparison(write, trials, is_whole=False)
        trials.append(trial)
    return Comparison(write, trials, is_whole=True)


def shown(outcome: Outcome, code: Identifier) -> str | int:
    """Return an outcome as the API gives it: a URL, or a status."""
    result = outcome.result
    return codes.with_placeholders(result, code) if isinstance(result, str) else result


def _trials(
    scheme: Scheme, listed: list[Identifier], before: Scanner, after: Scanner
) -> Iterator[Trial]:
    for code in dict.fromkeys(listed):
        links = [*before.deciding_links(scheme, code), *after.deciding_links(scheme, code)]
        languages = outcomes.languages(links)[: limits.TRIED_LANGUAGES]
        for moment in outcomes.moments(links, after.now):
            results = (
                scanner.outcomes(scheme, code, languages, moment) for scanner in (before, after)
            )
            for language, was, becomes in zip(languages, *results, strict=True):
                yield Trial(code, language, moment, was, becomes)


def _codes(write: Write, before: Scanner, after: Scanner) -> Iterator[Identifier]:
    scheme, was, becomes = write
    yield codes.own(becomes)
    # The lots of a record that had moved were recalled at its destination.
    beyond = before.destination(was).recalls if was.moved_to != becomes.moved_to else ()
    yield from codes.of_recalls(scheme, was._replace(recalls=(*was.recalls, *beyond)), becomes)
    for record in (was, becomes):
        yield from codes.of_templates(scheme, record)
    formers = (former for former in was.moved_from if former.namespace == scheme.namespace)
    yield from (former for former in formers if not after.is_given(former))
