"""The logger and the metrics.

Nothing here is handed a header, a query or a body, so no key and no `decryptionKey` can be logged.
"""

import os
import threading
from functools import cache

from aws_lambda_powertools.logging import Logger
from aws_lambda_powertools.metrics import EphemeralMetrics

_SERVICE = os.environ.get("POWERTOOLS_SERVICE_NAME", "serverless-idr")
# pino's names, as older environment files have them, beside Python's.
_LEVELS = {"TRACE": "DEBUG", "WARN": "WARNING", "FATAL": "CRITICAL", "SILENT": "CRITICAL"}
_LEVELS |= {name: name for name in ("DEBUG", "INFO", "WARNING", "ERROR", "CRITICAL")}

logger = Logger(
    service=_SERVICE,
    level=_LEVELS.get(os.environ.get("LOG_LEVEL", "").upper()),
)
_emitting = threading.Lock()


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


@cache
def _metrics(namespace: str) -> EphemeralMetrics:
    return EphemeralMetrics(namespace=namespace, service=_SERVICE)
