"""Buckets that Pyx wrote, loaded unchanged into S3, with the answers that Pyx gave."""

import json

import pytest

from idr.domain.identifiers.identifier import Identifier
from tests.support import pyx
from tests.support.resolver import Resolver, checked
from tests.support.samples import url

BASES = {"1.1.3": pyx.V1, "3.0.1": pyx.V3, "4.0.0": pyx.V4}


def objects(folder):
    paths = (path for path in folder.rglob("*.json") if path.name != "answers.json")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def records(folder):
    stored = objects(folder).items()
    return {key: json.loads(body) for key, body in stored if key.startswith(("gs1/", "herd/"))}


@pytest.fixture(params=BASES)
def folder(request, fixtures):
    return fixtures / "pyx-buckets" / request.param


@pytest.fixture
def bucket(folder, s3, tmp_path):
    s3.map(lambda item: s3.put(*item), list(objects(folder).items()))
    with Resolver.embedded(tmp_path, s3) as resolver:
        yield resolver


def replay(resolver, folder):
    for case in json.loads((folder / "answers.json").read_text()):
        request = resolver.public.build_request("GET", BASES[folder.name] + case["path"])
        del request.headers["Accept"]
        request.headers.update(case["headers"])
        answer = resolver.public.send(request)
        assert (answer.status_code, answer.headers.get("Location")) == (
            case["status"],
            case.get("location"),
        ), case
        if case["status"] == 200:
            targets = [
                t for v in answer.json()["linkset"][0].values() if isinstance(v, list) for t in v
            ]
            earlier = [t for t in targets if "predecessor-version" in t.get("rel", ())]
            assert sorted({t["href"] for t in targets if t not in earlier}) == case["linkset_hrefs"]
            assert sorted({t["href"] for t in earlier}) == case.get("predecessor_hrefs", [])


def test_every_recorded_answer_is_given_and_nothing_is_written(bucket, folder):
    replay(bucket, folder)
    assert {key: stored.body for key, stored in bucket.snapshot().items()} == objects(folder)


def test_the_linkset_is_the_one_that_pyx_stored(bucket, folder):
    for key, document in records(folder).items():
        if document["active"]:
            path = BASES[folder.name] + Identifier.from_object_key(key).path
            assert bucket.linkset(path)[0] == document["linkset"], key


def test_records_resolve_under_every_base_path_and_our_own(bucket, folder):
    for key, document in records(folder).items():
        default = [k["targetUrl"] for k in document["responses"] if k["defaultLinkType"]]
        for base in ("", *pyx.ALL):
            answer = bucket.get(base + Identifier.from_object_key(key).path)
            assert answer.headers.get("Location") == (default[0] if document["active"] else None)


@pytest.mark.parametrize("base", ["", *pyx.ALL])
def test_the_first_write_keeps_everything(bucket, folder, base):
    for key, before in records(folder).items():
        link_type = "gs1:faqs" if base in ("", pyx.V3, pyx.V4) else before["namespace"] + ":faqs"
        description = before.get("description") or before["itemDescription"]
        path = Identifier.from_object_key(key).path
        client = pyx.Client(bucket, base)
        client.register(
            pyx.link("new", link_type),
            path=path,
            itemDescription=description,
            active=before["active"],
        )
        after = bucket.stored(key)
        for old, new in zip(before["responses"], after["responses"], strict=False):
            assert old.items() <= new.items()
        assert after["versionHistory"][1:] == before.get("versionHistory", [])
        assert after["version"] == before.get("version", 1) + 1
        changed = {
            "responses",
            "versionHistory",
            "version",
            "updatedAt",
            "linkset",
            "linkHeaderText",
        }
        assert all(after[name] == before[name] for name in before.keys() - changed)


def test_links_are_edited_by_the_ids_that_pyx_gave_them(bucket, folder):
    for key, document in records(folder).items():
        listed = checked(
            bucket.root.get(
                "/resolver/links",
                params={
                    k: document[k]
                    for k in (
                        "namespace",
                        "identificationKeyType",
                        "identificationKey",
                        "qualifierPath",
                    )
                },
            )
        ).json()
        for number, (link, shown) in enumerate(zip(document["responses"], listed, strict=True)):
            base = ("", *pyx.MANAGED)[number % 4]
            link_id = link.get("linkId", shown["linkId"])
            checked(pyx.Client(bucket, base).put(link_id, title=f"Edited {number}"))
            assert bucket.stored(key)["responses"][number]["title"] == f"Edited {number}"
    replay(bucket, folder)


def test_a_key_that_pyx_stored_with_a_bare_percent_sign(herd):
    herd.put("herd/name/50%.json", {"active": True, "responses": [pyx.link("old")]})
    assert herd.target("/herd/name/50%25") == "old"
    herd.register("/herd/name/50%25", pyx.link("new"))
    assert [k["targetUrl"] for k in herd.stored("herd/name/50%25.json")["responses"]] == [
        url("old"),
        url("new"),
    ]
    assert len(herd.root.get("/admin/records?namespace=herd").json()["records"]) == 1


def test_an_escaped_key_is_not_mistaken_for_one_that_pyx_stored(herd):
    herd.register("/herd/name/a%2Fb")
    assert herd.get("/herd/name/a%252Fb").status_code == 404


def test_links_that_pyx_let_through_do_not_break_their_record(herd):
    links = [
        pyx.link(targetUrl=None),
        pyx.link("x", "nonsense", targetUrl="example.com/{x}", title="\ud83d"),
    ]
    herd.put("herd/name/a.json", {"active": True, "responses": links})
    assert herd.location("/herd/name/a") == "https://example.com/%7Bx%7D"
    assert herd.linkset("/api/v4/herd/name/a")
    herd.register("/herd/name/a")
    assert len(herd.stored("herd/name/a.json")["responses"]) == 3


@pytest.mark.parametrize("base", pyx.MANAGED)
def test_another_versions_default_is_understood(bucket, base):
    asked = f"{base}/gs1/01/09520001000018?linkType=gs1:pip"
    assert bucket.location(asked, accept_language="ko") == "https://www.example.com/coffee/en-us"
