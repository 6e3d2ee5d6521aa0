"""Minting, and restoring a backup into a store of its own."""

from contextlib import contextmanager

from idr import registry
from tests.support.resolver import KEY, Resolver, bearer, counts


def mint(resolver, namespace="gs1", prefix="9529876", key=KEY, once=None, dry=False, **body):
    """`once` is the Idempotency-Key."""
    headers = bearer(key) | ({"Idempotency-Key": once} if once else {})
    body = {"namespace": namespace, "prefix": prefix, **body}
    params = {"dryRun": "true"} if dry else {}
    return resolver.public.post("/admin/mint", json=body, headers=headers, params=params)


def minted(resolver, *arguments, **options):
    answer = mint(resolver, *arguments, **options)
    assert answer.status_code == 201, answer.text
    return answer.json()["keys"]


@contextmanager
def restored(resolver, backup):
    """A new store that holds only the backup. Afterwards, `resolver` answers again."""
    (folder := resolver.folder / "restored").mkdir()
    with Resolver.embedded(folder) as other:
        assert counts(other.upload(backup)).keys() == {"created"}
        yield other
    registry.install(resolver.registry)
