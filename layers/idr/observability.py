"""The logger and the metrics.

Nothing here is handed a header, a query or a body, so no key and no `decryptionKey` can be logged.

powertools writes every line but a scan's, and is loaded on first use. A scan writes one plain line:
its log entry and its metric, with the members that powertools gives them, and what reports count.
"""

import json
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from aws_lambda_powertools.logging import Logger
    from aws_lambda_powertools.metrics import EphemeralMetrics

SCAN_MEMBER = "idrScan"  # also the term that the stack's subscription looks for

_SERVICE = os.environ.get("POWERTOOLS_SERVICE_NAME", "serverless-idr")
# pino's names, as older environment files have them, beside Python's.
_LEVELS = {"TRACE": "DEBUG", "WARN": "WARNING", "FATAL": "CRITICAL", "SILENT": "CRITICAL"}
_LEVELS |= {name: name for name in ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")}
_LOGS_REQUESTS = _LEVELS.get(os.environ.get("LOG_LEVEL", "").upper(), "INFO") in ("DEBUG", "INFO")
# Only powertools knows what its other settings mean, so with any of them it writes every line.
_HAS_POWERTOOLS_SETTINGS = any(
    name.startswith(("POWERTOOLS_", "AWS_LAMBDA_LOG_LEVEL"))
    for name in os.environ.keys() - {"POWERTOOLS_SERVICE_NAME", "POWERTOOLS_METRICS_NAMESPACE"}
)

logger: "Logger"  # `__getattr__` makes it on first use

_emitting = threading.Lock()
_line: ContextVar["RequestLine | None"] = ContextVar("line", default=None)
_is_unlogged = ContextVar("is_unlogged", default=False)


class RequestLine:
    """The log line of the request that is answered inside the block."""

    def __init__(self) -> None:
        self.dimensions: dict[str, str] = {}  # of a scan's metric
        self.scan: dict[str, Any] | None = None
        self.caller: str | None = None

    def __enter__(self) -> "RequestLine":
        self._token = _line.set(self)
        return self

    def __exit__(self, *_: object) -> None:
        _line.reset(self._token)

    def write(self, **members: Any) -> None:
        """Log the request with these members. A scan's line also has its metric and its event."""
        if _is_unlogged.get():
            return
        if self.dimensions:
            line = (_entry(members) if _LOGS_REQUESTS else {}) | _scan_metric(self.dimensions)
        else:
            _logger().info("request", stacklevel=3, **members, caller=self.caller)
            line = {}
        if self.scan:  # at every level of logging
            line[SCAN_MEMBER] = self.scan
        if line:
            with _emitting:
                sys.stdout.write(json.dumps(line, separators=(",", ":")) + "\n")
                sys.stdout.flush()


@contextmanager
def unlogged_requests() -> Iterator[None]:
    """Log no request inside the block, for a command that calls the handlers itself."""
    token = _is_unlogged.set(True)
    try:
        yield
    finally:
        _is_unlogged.reset(token)


def count(name: str, value: int = 1, **dimensions: str) -> None:
    """Emit one metric. Metrics are on where the stack names a namespace for them."""
    metrics_namespace = os.environ.get("POWERTOOLS_METRICS_NAMESPACE")
    if not metrics_namespace:
        return
    metrics = _metrics(metrics_namespace)
    with _emitting:
        for dimension, label in dimensions.items():
            metrics.add_dimension(dimension, label)
        metrics.add_metric(name, "Count", value)
        metrics.flush_metrics()


def count_scan(namespace: str, outcome: str, scan: dict[str, Any] | None = None) -> None:
    """Count a scan in the `Scans` metric, and put its event for reports on the request's line."""
    if line := _line.get():
        line.scan = scan
    if line and not _HAS_POWERTOOLS_SETTINGS:
        line.dimensions = {"namespace": namespace, "outcome": outcome}
    else:
        count("Scans", namespace=namespace, outcome=outcome)


def name_caller(caller_id: str) -> None:
    """Put the id of a keyed request's caller on its line."""
    if line := _line.get():
        line.caller = caller_id


def loggable(path: str) -> str:
    """Return a path cut short before anything that may be a secret."""
    # A key may be pasted where its id belongs, and a query may arrive encoded into the path.
    for secret in ("/admin/keys/", "idr_", "decryptionKey"):
        if secret in path:
            path = path.partition(secret)[0] + secret + "..."
    return path[:500]


def _entry(members: dict[str, Any]) -> dict[str, Any]:
    """Return a log entry with the members that powertools would give it."""
    now, caller = time.time(), sys._getframe(2)
    timestamp = time.strftime(f"%Y-%m-%d %H:%M:%S,{int(now % 1 * 1000):03}%z", time.localtime(now))
    trace = os.environ.get("_X_AMZN_TRACE_ID", "").partition(";")[0].removeprefix("Root=")
    entry = {
        "level": "INFO",
        "location": f"{caller.f_code.co_name}:{caller.f_lineno}",
        "message": "request",
        "timestamp": timestamp,
        "service": _SERVICE,
        **members,
        "xray_trace_id": trace or None,
    }
    return {name: value for name, value in entry.items() if value is not None}


def _scan_metric(own: dict[str, str]) -> dict[str, Any]:
    """Return a scan's metric in CloudWatch's embedded format, which allows other members too."""
    metrics_namespace = os.environ.get("POWERTOOLS_METRICS_NAMESPACE")
    if not metrics_namespace:
        return {}
    dimensions = own | {"service": _SERVICE}
    declared = {
        "Namespace": metrics_namespace,
        "Dimensions": [list(dimensions)],
        "Metrics": [{"Name": "Scans", "Unit": "Count"}],
    }
    header = {"Timestamp": int(time.time() * 1000), "CloudWatchMetrics": [declared]}
    return {"_aws": header, **dimensions, "Scans": [1.0]}


@cache
def _logger() -> "Logger":
    from aws_lambda_powertools.logging import Logger

    return Logger(service=_SERVICE, level=_LEVELS.get(os.environ.get("LOG_LEVEL", "").upper()))


@cache
def _metrics(namespace: str) -> "EphemeralMetrics":
    from aws_lambda_powertools.metrics import EphemeralMetrics

    return EphemeralMetrics(namespace=namespace, service=_SERVICE)


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name != "logger":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return _logger()
