"""Sends one message for all the links that have newly broken, and one when an outage begins."""

from collections.abc import Callable, Sequence
from functools import partial

from idr.domain.links import targets
from idr.errors import StorageError, counted
from idr.link_checks import results, set_aside
from idr.link_checks.results import Results
from idr.link_checks.runner import Outcome
from idr.registry import Registry

Send = Callable[[str, str], None]  # a subject and a text

_MAX_NAMED = 50
_URL_CHARACTERS = 500  # SNS takes 256 kB


def notify(registry: Registry, namespaces: Sequence[str], outcome: Outcome, send: Send) -> None:
    """Send the messages that a run's outcome calls for.

    A result is marked as notified only after its message has gone, so a failure loses none.
    """
    if outcome.is_a_new_outage:
        send("Link checks were discarded", outage_message(outcome.silent_hosts))
    reasons: dict[str, str] = {}
    unreported: dict[str, set[str]] = {}
    for namespace in namespaces:
        aside = set_aside.read(registry.store, namespace)
        for url, result in results.read(registry.store, namespace).by_target.items():
            if result.state == "broken" and not (result.is_notified or aside.hides(url, result)):
                reasons[url] = result.reason
                unreported.setdefault(namespace, set()).add(url)
    if reasons:
        send(f"{counted(len(reasons), 'link')} newly broken", _text(registry, reasons, unreported))
    for namespace, urls in unreported.items():
        results.change(registry.store, namespace, partial(_mark_notified, urls))


def outage_message(hosts: Sequence[str]) -> str:
    """Return the message that says why a run's checks were discarded."""
    named = ", ".join(sorted(hosts)[:5]) + (", ..." if len(hosts) > 5 else "")
    return (
        f"Most hosts failed at once ({named}), so the fault may be in the checker's own network."
        " These checks were discarded. If the same hosts fail a day later while another answers,"
        " that is believed."
    )


def to_topic(topic_arn: str, subject: str, text: str) -> None:
    """Publish a message to an SNS topic."""
    import boto3
    from botocore.exceptions import BotoCoreError, ClientError

    try:
        boto3.Session().client("sns").publish(TopicArn=topic_arn, Subject=subject, Message=text)
    except (BotoCoreError, ClientError) as error:
        raise StorageError(f"The alarm topic did not take the digest: {error}") from error


def _text(registry: Registry, reasons: dict[str, str], unreported: dict[str, set[str]]) -> str:
    lines = [f"These links of {registry.base} have failed every check for at least four days.", ""]
    for url, reason in list(reasons.items())[:_MAX_NAMED]:
        used_in = ", ".join(namespace for namespace, urls in unreported.items() if url in urls)
        lines += [_one_line(url), f"  In {used_in}: {reason}."]
    if len(reasons) > _MAX_NAMED:
        lines.append(f"And {len(reasons) - _MAX_NAMED:,} more.")
    return "\n".join([*lines, "", f"The records that use them: {registry.base}/console#/checks"])


def _one_line(url: str) -> str:
    """Return a target, which a user wrote, as one short line, escaped but for placeholders."""
    return targets.to_uri(url).replace("%7B", "{").replace("%7D", "}")[:_URL_CHARACTERS]


def _mark_notified(urls: set[str], stored: Results) -> Results:
    by_target = dict(stored.by_target)
    for url in urls & by_target.keys():
        if by_target[url].state == "broken":
            by_target[url] = by_target[url]._replace(is_notified=True)
    return stored._replace(by_target=by_target)
