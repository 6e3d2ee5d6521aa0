"""Who sent a keyed request, and which of a person's memberships it acts under."""

from collections.abc import Callable

from idr import observability
from idr.domain import Caller
from idr.errors import Forbidden
from idr.registry import Registry
from idr.services import api_keys
from idr.web.request import Request
from idr.web.response import Response

MEMBERSHIP_HEADER = "idr-membership"


def of_request(registry: Registry, request: Request) -> list[Caller]:
    """Return an API key's caller, or one for each membership of the person whose token this is."""
    token = request.bearer_token
    is_a_token = registry.settings.oidc.issuer and token.count(".") == 2
    if not is_a_token or api_keys.is_root_key(registry, token):
        return [api_keys.authenticate(registry, token)]
    from idr.members import service as members  # it loads the library for tokens
    from idr.members import tokens

    person = tokens.verify(registry.settings.oidc, token)
    observability.name_caller(person.id)
    return members.callers_of(registry, person, request.header(MEMBERSHIP_HEADER))


def as_first_allowed(callers: list[Caller], answer: Callable[[Caller], Response]) -> Response:
    """Answer as the first caller that is not refused. A refusal changes nothing.

    So the role of one membership is never used in the scope of another.
    """
    observability.name_caller(callers[0].id)
    refusals = []
    for caller in callers:
        try:
            return answer(caller)
        except Forbidden as refusal:
            refusals.append(refusal)
    raise refusals[0]
