"""Rolling one person's changes back, and bringing a deleted record back."""

import time

import pytest

from idr import clock
from tests.support.records import act, effects, gets, messages, named, read
from tests.support.resolver import KEY, bearer, checked
from tests.support.samples import G, gtin, link, registration, url

PATHS = [f"/01/{gtin(n)}" for n in range(6)]


def now():
    time.sleep(0.002)  # so that no write shares its millisecond
    return clock.timestamp()


def roll_back(shop, since, key=KEY, **more):
    body = {"namespace": "gs1", "since": since, **more}
    started = shop.public.post("/admin/rollbacks", json=body, headers=bearer(key))
    return shop.finished(checked(started).json()["id"])


@pytest.fixture
def afternoon(shop):
    """When a manager began to change, delete, withdraw, move, recall and create records."""
    ids = [shop.register(path)[0] for path in PATHS[:5]]
    key, since = shop.issue_key("gs1", name="Manager")["key"], now()
    them = bearer(key)
    checked(
        shop.root.patch(f"/resolver/links/{ids[0]}", json={"targetUrl": url("bad")}, headers=them)
    )
    checked(shop.root.delete("/admin/records", params=named(PATHS[1]), headers=them))
    checked(act(shop, "withdraw", PATHS[2], them))
    checked(act(shop, "move", PATHS[3], them, identificationKey=gtin(9)))
    checked(act(shop, "recall", PATHS[4], them, targetUrl=url("notice")))
    checked(shop.root.post("/resolver", json=registration(PATHS[5]), headers=them))
    return since


def scans(shop):
    return [gets(shop, path) for path in PATHS]


def test_a_rollback_is_previewed_made_and_undone(shop, afternoon):
    bad = scans(shop)
    dry = roll_back(shop, afternoon, by="Manager", dryRun=True)
    assert scans(shop) == bad == ["bad", 404, 410, "page", "notice", "page"]
    assert (PATHS[0], None, None, "bad", "page") in effects(dry)
    job = roll_back(shop, afternoon, by="Manager")
    assert scans(shop) == ["page"] * 4 + ["notice", "page"]
    assert (gets(shop, f"/01/{gtin(9)}"), shop.target(PATHS[3])) == ("page", "page")
    assert "later identifier" in messages(job)
    assert "recall" in messages(job)
    assert job["updated"] == dry["updated"]
    undo = checked(shop.root.post(f"/admin/imports/{job['id']}/undo")).json()
    assert shop.finished(undo["id"])["status"] == "done"
    assert scans(shop) == bad


def test_what_others_did_is_left(shop, afternoon):
    shop.register(PATHS[0], link("manual", "gs1:instructions"))
    roll_back(shop, afternoon, by="Manager")
    assert [k["targetUrl"] for k in read(shop, PATHS[0])["responses"]] == [
        url("page"),
        url("manual"),
    ]


def test_another_member_rolls_nothing_of_ours_back(shop, afternoon):
    bad, other = scans(shop), shop.issue_key("gs1", keyPrefixes=["9521111"])["key"]
    job = roll_back(shop, afternoon, other)
    assert (scans(shop), job["updated"], job["problems"]) == (bad, 0, [])


def test_the_command_rolls_back(shop, afternoon):
    assert (
        shop.idr(
            "rollback", "--namespace", "gs1", "--since", afternoon, "--by", "Manager"
        ).exit_code
        == 0
    )
    assert gets(shop, PATHS[0]) == "page"


def test_a_deleted_record_is_found_and_brought_back(shop):
    shop.register(G, link("a"), link("b", "gs1:instructions"), description="Green tea")
    links = read(shop)["responses"]
    checked(shop.root.delete("/admin/records", params=named()))

    def found(**query):
        answer = shop.root.get("/admin/records", params={"namespace": "gs1", "q": "tea", **query})
        return len(checked(answer).json()["records"])

    assert (found(), found(state="deleted")) == (0, 1)
    assert (act(shop, "restore", dry=True).status_code, gets(shop, G)) == (200, 404)
    checked(act(shop, "restore"))
    assert [k["linkId"] for k in read(shop)["responses"]] == [k["linkId"] for k in links]
    assert (gets(shop, G), found(), found(state="deleted")) == ("a", 1, 0)
    assert act(shop, "restore").status_code == 409


@pytest.mark.parametrize("way_back", ["restore", "register", "rollback"])
def test_a_record_that_was_deleted_and_came_back_ends_as_it_began(shop, way_back):
    shop.register(G, description="Tea")
    since = now()
    checked(shop.root.delete("/admin/records", params=named()))
    {
        "restore": lambda: checked(act(shop, "restore")),
        "register": lambda: shop.register(G, link("other"), description="Other"),
        "rollback": lambda: roll_back(shop, since),
    }[way_back]()
    roll_back(shop, since)
    assert (gets(shop, G), read(shop)["description"]) == ("page", "Tea")


@pytest.mark.parametrize("moves", [1, 2])
@pytest.mark.parametrize("is_onto_a_record", [False, True])
def test_a_move_stays_once_someone_else_has_changed_the_new_number(shop, moves, is_onto_a_record):
    shop.register(PATHS[0])
    if is_onto_a_record:
        shop.register(PATHS[moves], link("manual", "gs1:instructions"))
    them, since = bearer(shop.issue_key("gs1", name="Manager")["key"]), now()
    for n in range(moves):
        checked(act(shop, "move", PATHS[n], them, identificationKey=gtin(n + 1)))
    shop.register(PATHS[moves], link("corrected", defaultLinkType=True))
    links = read(shop, PATHS[moves])["responses"]
    assert "that it moved to has changed" in messages(roll_back(shop, since, by="Manager"))
    assert (gets(shop, PATHS[0]), read(shop, PATHS[moves])["responses"]) == ("corrected", links)
