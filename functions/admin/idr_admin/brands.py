"""Routes under /admin/brands, which give a member its own host and look."""

from idr.brands import service as brands
from idr.brands.models import NewBrand
from idr.registry import Registry
from idr.stores.overlay import OverlayStore
from idr.web.authenticated import Reply, answers, reply
from idr.web.parameters import DryRun

from .api import api

_TAGS = ["Brands"]
_ONE = "/admin/brands/<host>"
_SAVED = {201: "The new brand.", 200: "It was overwritten, or this was a dry run. Read `warnings`."}


@api.put(
    _ONE,
    summary="Print some identifiers on a host of their own, with their own look",
    tags=_TAGS,
    responses=answers(_SAVED, 404, 409, 413),
)
def save_brand(host: str, body: NewBrand, dry_run: DryRun = False) -> Reply:
    brand, is_new = brands.put(_registry(dry_run), api.caller, host, body)
    return reply(brand, 201 if is_new and not dry_run else 200)


@api.get(_ONE, summary="Read a brand", tags=_TAGS, responses=answers({200: "All of it."}, 404))
def read_brand(host: str) -> Reply:
    return reply(brands.read(api.registry, api.caller, host))


@api.delete(
    _ONE,
    summary="Remove a brand",
    tags=_TAGS,
    responses=answers({200: "`warnings` of what is in print."}, 404),
)
def remove_brand(host: str, dry_run: DryRun = False) -> Reply:
    return reply({"warnings": brands.remove(_registry(dry_run), api.caller, host)})


@api.get(
    "/admin/brands",
    summary="List the brands within the caller's scope",
    tags=_TAGS,
    responses=answers({200: "An array of them, without their logos and app links."}),
)
def list_brands() -> Reply:
    return reply(brands.listed(api.registry, api.caller))


def _registry(is_dry_run: bool) -> Registry:
    own = api.registry
    return own.with_store(OverlayStore(own.store)) if is_dry_run else own
