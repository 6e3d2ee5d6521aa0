"""The function that checks whether links' targets still answer."""

import os
from functools import partial
from typing import Any

from idr import observability, registry
from idr.link_checks import notification, requested_run, runner

_MARGIN_SECONDS = 90  # for the requests under way, saving the results, and the notification
_LONGEST_SECONDS = 900


def handle(event: object, context: Any) -> None:
    """Check the links that are due, and notify the alarm topic of those that have newly broken.

    An event with a `namespace` is someone's request to check all of its links.
    """
    left = context.get_remaining_time_in_millis() / 1000 if context else _LONGEST_SECONDS
    current = registry.current()
    means, seconds = (
        runner.real_dependencies(current, os.environ),
        max(left - _MARGIN_SECONDS, left / 2),
    )
    if isinstance(event, dict) and "namespace" in event:
        requested_run.run(current, event["namespace"], means, seconds)
        return
    schemes = current.schemes.all()
    outcome = runner.run(current, schemes, means, seconds)
    observability.logger.info("Links were checked", **outcome._asdict())
    if topic := os.environ.get("ALARM_TOPIC_ARN"):
        namespaces = [scheme.namespace for scheme in schemes]
        notification.notify(current, namespaces, outcome, partial(notification.to_topic, topic))
