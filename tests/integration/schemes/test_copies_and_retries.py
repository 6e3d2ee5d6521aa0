"""A scheme whose put is sent twice, and a deleted one that an earlier release backed up."""

import json

import pytest

from idr.stores import LostRace
from tests.support.records import gets, messages
from tests.support.resolver import Resolver, checked
from tests.support.samples import G, scheme


@pytest.mark.parametrize(("stored_name", "status"), [("Ours", 200), ("Theirs", 412)])
def test_a_save_whose_reply_is_lost_knows_its_own_put(herd, monkeypatch, stored_name, status):
    etag = herd.root.get("/identifiers?namespace=herd").headers["ETag"]
    put_if = herd.store.inner.put_if

    def lose_the_reply(key, body, condition):
        monkeypatch.undo()
        put_if(key, body.replace(b"Ours", stored_name.encode()), condition)
        raise LostRace(key)

    monkeypatch.setattr(herd.store.inner, "put_if", lose_the_reply)
    edited = scheme(contact={"name": "Ours", "url": "https://example.org"})
    answer = herd.root.post("/identifiers", json=edited, headers={"If-Match": etag})
    assert answer.status_code == status
    assert herd.stored("identifiers/herd.json")["contact"]["name"] == stored_name


@pytest.mark.parametrize("has_scheme", [True, False])
def test_a_backup_of_a_marker_deletes_no_scheme(shop, tmp_path_factory, has_scheme):
    shop.register(G)
    checked(shop.root.delete("/identifiers?namespace=gs1"))
    backup = "\n".join(
        json.dumps(shop.stored(key)) for key in ("identifiers/gs1.json", f"gs1{G}.json")
    )
    with Resolver.embedded(tmp_path_factory.mktemp("other")) as other:
        if has_scheme:
            other.install("gs1")
        report = other.upload(backup)
        assert ("which is kept" if has_scheme else "was deleted") in messages(report)
        assert gets(other, G) == ("page" if has_scheme else 404)
