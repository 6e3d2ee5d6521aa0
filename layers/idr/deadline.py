"""How long a request may go on retrying storage."""

import random
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar

# API Gateway gives up at 29 seconds. This leaves room for one last stalled call.
BUDGET_SECONDS = 15.0

_deadline: ContextVar[float | None] = ContextVar("deadline", default=None)


def within(seconds: float = BUDGET_SECONDS) -> AbstractContextManager[None]:
    """Make every retry loop inside the block share one budget."""
    return _ending_at(time.monotonic() + seconds)


def lifted() -> AbstractContextManager[None]:
    """Give each retry loop inside the block its own budget again, for long work in a request."""
    return _ending_at(None)


@contextmanager
def _ending_at(end: float | None) -> Iterator[None]:
    token = _deadline.set(end)
    try:
        yield
    finally:
        _deadline.reset(token)


def has_passed() -> bool:
    """Return True inside a `within` block whose time has run out."""
    end = _deadline.get()
    return end is not None and time.monotonic() >= end


def attempts(*, most: int = 1000, longest_pause: float = 1.0) -> Iterator[int]:
    """Count attempts while time is left, pausing between them with full jitter."""
    end = _deadline.get() or time.monotonic() + BUDGET_SECONDS
    yield 0
    for attempt in range(1, most):
        pause = random.uniform(0, min(longest_pause, 0.02 * 2 ** min(attempt, 10)))
        if time.monotonic() + pause >= end:
            return
        time.sleep(pause)
        yield attempt
