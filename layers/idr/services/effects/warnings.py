"""Putting into words what a write did that its author may not have meant."""

from collections.abc import Iterator
from datetime import datetime

from idr.domain import Link
from idr.domain.links import targets, validity
from idr.domain.records import default_link
from idr.domain.resolution import preferences
from idr.services.effects import codes
from idr.services.effects.comparison import Comparison, Trial, Write, shown

_MOST_OF_A_KIND = 5


def warnings_of(comparison: Comparison, now: str) -> list[str]:
    """Return the warnings of a comparison. That a code stops answering now comes first."""
    write = comparison.write
    written = _written_links(write) if write.after.active and not write.after.withdrawn else []
    kinds = (
        _stops(comparison),
        _endings(comparison),
        _unreached_defaults(comparison, written, now),
        _unserved_links(comparison, written, now),
    )
    texts = [text for kind in kinds for text in list(kind)[:_MOST_OF_A_KIND]]
    if not comparison.is_whole:
        texts.append(
            f"Only the first {len(comparison.trials):,} scans of {_path(write)} were tried."
        )
    return texts


def _stops(comparison: Comparison) -> Iterator[str]:
    write = comparison.write
    first: dict[object, Trial] = {}
    for trial in sorted(comparison.trials, key=lambda trial: bool(trial.moment)):
        if trial.is_stopped:
            first.setdefault(trial.code, trial)
    for trial in first.values():
        path, when = codes.path(write.scheme, trial.code), trial.moment and f" at {trial.moment}"
        why = trial.after.dead_end and f", which {trial.after.dead_end}"
        result = shown(trial.after, trial.code)
        yield f"{path} stops answering{when}: a plain scan gets {result}{why}."


def _endings(comparison: Comparison) -> Iterator[str]:
    write = comparison.write
    before, after, path = write.before, write.after, _path(write)
    if before.moved_to and not after.moved_to:
        yield f"{path} had moved to {before.moved_to.name}, and no longer leads there."
    if before.withdrawn and not (after.withdrawn or after.moved_to):
        yield f"The withdrawal of {path} ends."
    still_open = {recall.id for recall in after.recalls}
    if ended := [r for r in before.recalls if r.id not in still_open and not after.moved_to]:
        yield from (f"The recall of {recall.subject} ends, for {path}." for recall in ended)
        return
    for code in dict.fromkeys(t.code for t in comparison.trials if t.loses_a_recall):
        yield f"{codes.path(write.scheme, code)} no longer leads to its recall link or notice."


def _unreached_defaults(comparison: Comparison, written: list[Link], now: str) -> Iterator[str]:
    """Warn of each new default that a scan in one of its languages does not get."""
    write = comparison.write
    old = {link.id: link for link in write.before.links if link.active}
    ids = {link.id for link in written}
    for link in (link for link in written if default_link.FLAG in link.flags):
        was = old.get(link.id)
        if was and default_link.FLAG in was.flags and validity.period(was) == validity.period(link):
            continue
        missed = [
            trial
            for trial in _first_trials(comparison, link, now)
            if (not link.languages or trial.language.lower() in link.language_set)
            and not (trial.after.link and trial.after.link.id in ids)
        ]
        if missed and "{" not in link.target:
            names = ", ".join(trial.language or "other languages" for trial in missed)
            yield (
                f"The new default, {link.target}, is not reached in {names}: "
                f"a plain scan of {_path(write)} gets {missed[-1].after.result}."
            )


def _first_trials(comparison: Comparison, link: Link, now: str) -> list[Trial]:
    """Return the scans of the record's own code at the first moment when the link is valid."""
    own = codes.own(comparison.write.after)
    trials = [
        t for t in comparison.trials if t.code == own and validity.is_valid(link, t.moment or now)
    ]
    return [trial for trial in trials if trial.moment == trials[0].moment]


def _unserved_links(comparison: Comparison, written: list[Link], now: str) -> Iterator[str]:
    """Warn of each written link that has ended, or that always loses to another of its kind."""
    record = comparison.write.after
    reached = {trial.after.link.id for trial in comparison.trials if trial.after.link}
    alike: dict[object, list[Link]] = {}
    for link in (link for link in record.links if link.active):
        alike.setdefault(_kind(link), []).append(link)
    winners = {k.id for links in alike.values() for k in _winners(links)}
    for link in (link for link in written if link.id not in reached):
        _, end = validity.period(link)
        if end and end <= datetime.fromisoformat(now):
            yield f"The link to {link.target} is served to nobody: it ended in the past."
        elif link.id not in winners:
            winner = _winners(alike[_kind(link)])[0]
            yield (
                f"The link to {link.target} is served to nobody, except in a list of links: "
                f"a scan for {link.link_type} gets {winner.target}."
            )


def _kind(link: Link) -> object:
    """Return what the links share that compete for the same scans."""
    placeholders = frozenset(targets.PLACEHOLDER.findall(link.target))
    return link.variant, link.roles, validity.period(link), placeholders


def _winners(links: list[Link]) -> list[Link]:
    return preferences.narrow(links, preferences.Preferences()).links


def _written_links(write: Write) -> list[Link]:
    """Return the active links that the write added, or changed in who gets them."""
    old = {link.id: _reach(link) for link in write.before.links}
    links = (link for link in write.after.links if link.active)
    return [link for link in links if old.get(link.id) != _reach(link)]


def _reach(link: Link) -> object:
    is_flagged = default_link.FLAG in link.flags and link.active
    return link.identity, link.active, validity.period(link), is_flagged


def _path(write: Write) -> str:
    return codes.path(write.scheme, codes.own(write.after))
