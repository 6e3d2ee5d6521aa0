"""The route that mints identifiers."""

from idr.minting import service as minting
from idr.minting.models import NewIdentifiers
from idr.services.effects.watch import Watch
from idr.web.authenticated import Reply, answers, reply
from idr.web.effects import DRY_RUN, summed_effects
from idr.web.parameters import DryRun, IdempotencyKey

from . import record_views
from .api import api


@api.post(
    "/admin/mint",
    summary="Make identifiers that nobody has had, and reserve a record for each",
    tags=["Making identifiers"],
    responses=answers({201: "The new `keys`.", 200: DRY_RUN}, 404, 409, 422),
)
def mint(
    body: NewIdentifiers, idempotency_key: IdempotencyKey = None, dry_run: DryRun = False
) -> Reply:
    watch = Watch(api.registry, is_dry_run=dry_run)
    scheme, identifiers, warnings = minting.mint(watch.registry, api.caller, body, idempotency_key)
    answer = {
        "keys": [identifier.key for identifier in identifiers],
        "records": [record_views.name_of(identifier, scheme) for identifier in identifiers],
    }
    return reply(answer | summed_effects(watch, warnings), 200 if dry_run else 201)
