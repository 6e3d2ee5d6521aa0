"""Turns what a search asks for into SQL conditions on a shard's `terms` table."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from idr.domain import Caller, Scheme
from idr.domain.identifiers.folding import folded, has_changed
from idr.domain.text import bare_key, for_search
from idr.search import entries

_QUOTES = str.maketrans(dict.fromkeys("„«»「」", '"'))
# A quote that is not closed, as while someone is typing, runs to the end. One in a word is inches.
_WORD_OR_PHRASE = re.compile(r'"([^"]*)"?|(\S+)')
_REGISTERED_KEY = (
    "coalesce((SELECT nullif(key, '') FROM entries e WHERE e.n = terms.n), stored_key)"
)


class Condition(NamedTuple):
    """A SQL expression, and the values for its `?` marks."""

    sql: str
    values: tuple[object, ...] = ()


def every(conditions: Iterable[Condition]) -> Condition:
    """Join conditions with AND. With none, every row matches."""
    return _joined(" AND ", list(conditions) or [Condition("1")])


def either(conditions: Iterable[Condition]) -> Condition:
    """Join conditions with OR. With none, no row matches."""
    return _joined(" OR ", list(conditions) or [Condition("0")])


def among(column: str, values: Iterable[str]) -> Condition:
    """Match the rows whose column has one of the values.

    The values are written as literals, since a scope may have more prefixes than a statement may
    have variables.
    """
    texts = (f"CAST(x'{value.encode(errors='replace').hex()}' AS TEXT)" for value in values)
    return Condition(f"{column} IN ({', '.join(texts)})")


def in_state(states: Sequence[str]) -> Condition:
    """Match the records in any of the states. With none, match all that are not deleted."""
    return among("state", states) if states else Condition("state != ?", (entries.DELETED,))


def in_scope(caller: Caller, scheme: Scheme) -> Condition:
    """Match the records that the caller's key prefixes cover.

    This restates `services.scopes.covers` in SQL, for a million rows at once, so change the two
    together. It does not check the namespace.
    """
    if not caller.key_prefixes:
        return every([])
    is_refolded = any(has_changed(scheme, part.ai) for part in scheme.key_types)
    key = _REGISTERED_KEY if is_refolded else "stored_key"
    columns = ("company_key" if is_gs1 else key for is_gs1 in caller.standards(scheme))
    scope = every(_starting(column, caller.key_prefixes) for column in columns)
    for part in scheme.as_of(caller.issued_at).key_types:
        if part.fold:
            starts = [folded(part, prefix) or prefix for prefix in caller.key_prefixes]
            if_fold = _starting(f"folded({key}, '{' '.join(part.fold)}')", starts)
            is_type = among("ai", scheme.codes(part.ai))
            scope = Condition(f"(CASE WHEN {is_type.sql} THEN {if_fold.sql} ELSE {scope.sql} END)")
    return scope


def with_text(text: str) -> Condition:
    """Match the records that hold every word of the text, or whose key it is a spelling of."""
    in_words = every(Condition("instr(words, ?)", (word,)) for word in words(text))
    return (
        either([in_words, Condition("bare_key = ?", (key,))])
        if (key := bare_key(text))
        else in_words
    )


def words(text: str) -> list[str]:
    """Return the text's words and its phrases in quotes, without repeats.

    The longest come first, since they rule out the most rows.
    """
    parts = _WORD_OR_PHRASE.findall(for_search(text).translate(_QUOTES))
    found = {entries.without_apostrophes(phrase or word).strip() for phrase, word in parts}
    return sorted(found - {""}, key=len, reverse=True)


def _starting(column: str, prefixes: Iterable[str]) -> Condition:
    """Match the rows whose column starts with one of the prefixes."""
    by_length = groupby(sorted(prefixes, key=len), len)
    return either(among(f"substr({column}, 1, {length})", group) for length, group in by_length)


def _joined(operator: str, conditions: list[Condition]) -> Condition:
    sql = operator.join(condition.sql for condition in conditions)
    return Condition(f"({sql})", tuple(value for c in conditions for value in c.values))
