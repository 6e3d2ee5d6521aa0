"""An identifier is withdrawn, moved and reinstated, and its printed code lives on."""

import pytest

from tests.support import pyx
from tests.support.records import act
from tests.support.resolver import BASE, Resolver, bearer, checked, counts, faults, hrefs
from tests.support.samples import GTIN, G, T, gtin, link, registration, url

NEW_KEY = gtin(1)
NEW = f"/01/{NEW_KEY}"


def move(resolver, path=G, key=NEW_KEY, **more):
    return act(resolver, "move", path, identificationKey=key, **more)


def onward(resolver, path):
    answer = resolver.get(path)
    assert answer.status_code == 307, answer.text
    return answer.headers["Location"].removeprefix(BASE)


def actions(resolver, key=GTIN):
    history = resolver.stored(f"gs1/01/{key}.json")["versionHistory"]
    return [entry["changes"][-1]["action"] for entry in reversed(history)]


@pytest.fixture
def stocked(shop):
    shop.add_scheme(shop.install("gs1") | {"rules": [{"target": url("ruled")}]})
    links = [link("passport", "untp:dpp"), link("page", defaultLinkType=True)]
    shop.ids = shop.register(G, *links, description="Coffee")
    shop.register(f"{G}/10/OWN", link("recall", "gs1:recallStatus"))
    return shop


def test_a_withdrawn_identifier_says_what_it_was_and_why(stocked):
    checked(act(stocked, "withdraw", reason="Discontinued", successor=NEW_KEY))
    for path in (G, f"{G}/10/OTHER", f"{G}.", f"/api/v4/gs1{G}"):
        answer = stocked.get(path)
        about = answer.json()
        assert (answer.status_code, about["description"], about["reason"]) == (
            410,
            "Coffee",
            "Discontinued",
        )
        assert about["successor"].endswith(f"/gs1{NEW}")
        assert about["withdrawnAt"] == stocked.stored(f"gs1/01/{GTIN}.json")["withdrawn"]["at"]
        assert [one["href"] for one in about["links"]] == [url("passport"), url("page")]


def test_a_passport_and_a_lots_own_record_outlive_the_product(stocked):
    act(stocked, "withdraw", successor="https://example.org/new")
    assert stocked.target(f"{G}?linkType=dpp") == "passport"
    assert stocked.target(f"/api/v4/gs1{G}?linkType=dpp") == "passport"
    assert stocked.target(f"{G}/10/OWN") == "recall"
    assert hrefs(stocked.linkset(G)[0], "successor-version") == [url("new")]


def test_no_later_write_brings_a_withdrawn_identifier_back_or_hands_it_to_a_rule(stocked):
    act(stocked, "withdraw")
    assert "withdrawn" in stocked.post(G, link("more", "gs1:faqs")).json()["warnings"][0]
    stocked.import_file(f"gtin,url\n{GTIN},{url('imported')}", "--mode", "replace")
    stocked.register(G, active=False)
    assert stocked.get(G).status_code == 410
    assert stocked.get(G).json()["links"] == []


def test_reinstating_undoes_a_withdrawal_and_each_is_a_version(stocked):
    first = act(stocked, "withdraw", reason="Typo").json()["withdrawn"]
    assert act(stocked, "withdraw", reason="Sold").json()["withdrawn"] == first | {"reason": "Sold"}
    checked(act(stocked, "reinstate"))
    checked(act(stocked, "reinstate"))
    assert stocked.target(G) == "page"
    assert actions(stocked)[1:] == ["record_withdrawn", "record_updated", "record_reinstated"]


@pytest.mark.parametrize("successor", ["javascript://x", "123", GTIN, "/nowhere/a/b", BASE + G])
def test_a_bad_successor_is_refused(stocked, successor):
    assert "successor" in faults(act(stocked, "withdraw", successor=successor))
    assert stocked.target(G) == "page"


def test_a_moved_identifier_leads_to_the_new_one_with_its_qualifiers_and_query(stocked):
    assert checked(move(stocked)).json()["movedTo"]["identificationKey"] == NEW_KEY
    assert (onward(stocked, G), stocked.target(NEW)) == (NEW, "page")
    assert (
        onward(stocked, f"/gs1{G}/10/A%2F1/21/S?17=271231") == f"/gs1{NEW}/10/A%2F1/21/S?17=271231"
    )
    assert onward(stocked, f"{G}?linkType=all") == f"{NEW}?linkType=all"
    assert onward(stocked, f"/api/3.0.0/gs1{G}?linkType=dpp") == f"/api/3.0.0/gs1{NEW}?linkType=dpp"
    assert stocked.target(f"{G}/10/OWN") == "recall"
    assert onward(stocked, f"{G}/10/OWN?linkType=dpp") == f"{NEW}/10/OWN?linkType=dpp"
    assert stocked.linkset(NEW)[0]["itemDescription"] == "Coffee"
    assert actions(stocked) == ["record_created", "record_moved"]
    assert stocked.idr("doctor").exit_code == 0


def test_a_links_id_follows_it_through_moves(stocked):
    move(stocked)
    move(stocked, NEW, gtin(2))
    checked(stocked.root.patch(f"/resolver/links/{stocked.ids[1]}", json={"targetUrl": url("a")}))
    assert stocked.root.get(f"/api/v4/resolver/links/{stocked.ids[1]}").json()["targetUrl"] == url(
        "a"
    )
    assert stocked.target(onward(stocked, onward(stocked, G))) == "a"


def test_links_cannot_be_written_to_a_moved_identifier(stocked):
    move(stocked)
    assert stocked.post(G, link("more")).status_code == 409
    assert pyx.Client(stocked, pyx.V1).post().status_code == 409
    report = stocked.import_file(f"gtin,url\n{GTIN},{url('more')}")
    assert (counts(report), NEW_KEY in report["problems"][0]["message"]) == ({"refused": 1}, True)


def test_moving_onto_a_record_merges_and_leaves_its_default(stocked):
    stocked.register(NEW, link("own", "gs1:faqs"), link("page"), description="Tea")
    assert "had links already" in move(stocked).json()["warnings"][0]
    assert (stocked.target(NEW), stocked.target(f"{NEW}?linkType=dpp")) == ("own", "passport")
    assert len(stocked.stored(f"gs1/01/{NEW_KEY}.json")["responses"]) == 3


def test_a_move_to_another_scheme_takes_only_the_qualifiers_that_it_has(stocked):
    stocked.add_scheme()
    checked(move(stocked, key="NZ00412233", namespace="herd", identificationKeyType="tag"))
    assert stocked.target(onward(stocked, f"{G}/10/L")) == stocked.target(T) == "page"


def test_a_move_is_refused_if_its_links_would_not_work_there(stocked):
    stocked.add_scheme()
    stocked.register(G, link("{ser}", "gs1:faqs"))
    answer = move(stocked, key="Daisy", namespace="herd", identificationKeyType="name")
    assert "{ser}" in faults(answer)["identificationKey"]


def test_loops_are_refused_and_change_nothing(stocked):
    move(stocked)
    move(stocked, NEW, gtin(2))
    last, before = f"/01/{gtin(2)}", stocked.snapshot()
    assert [move(stocked, last, key).status_code for key in (GTIN, NEW_KEY)] == [409, 409]
    assert move(stocked, last, gtin(2)).status_code == 400
    assert move(stocked, last, gtin(2), qualifierPath="/10/L").status_code == 400
    assert move(stocked, G, gtin(3)).status_code == 409
    assert stocked.snapshot() == before


def test_a_scoped_key_must_reach_both_ends(stocked):
    key, outside = (
        bearer(stocked.issue_key("gs1", keyPrefixes=["9529876"])["key"]),
        gtin(1, "9521111"),
    )
    assert move(stocked, key=outside, headers=key).status_code == 403
    move(stocked, key=outside)
    assert act(stocked, "reinstate", headers=key).status_code == 403
    edit = stocked.public.patch(
        f"/resolver/links/{stocked.ids[0]}", json={"title": "a"}, headers=key
    )
    assert edit.status_code == 403


def test_reinstating_a_move_leaves_both_codes_working(stocked):
    links = stocked.stored(f"gs1/01/{GTIN}.json")["responses"]
    move(stocked)
    answer = checked(act(stocked, "reinstate")).json()
    assert [k["linkId"] for k in answer["responses"]] == [k["linkId"] for k in links]
    assert stocked.target(G) == stocked.target(NEW) == "page"
    assert "movedFrom" not in stocked.stored(f"gs1/01/{NEW_KEY}.json")


def test_a_moved_linked_art_identifier_names_its_former_number(resolver):
    resolver.install("museum")
    about = {"type": "Identifier", "content": "1997/12", "_label": "Accession number"}
    resolver.register("/museum/accession/1997%2F12", link("bowl", "describedby"), linkedArt=about)
    result = resolver.idr("move", "/museum/accession/1997%2F12", "2001/5")
    assert result.exit_code == 0, result.output
    served = resolver.get(onward(resolver, "/linked-art/museum/accession/1997%2F12")).json()
    assert (served["content"], served["_label"]) == ("2001/5", "Accession number")
    assert served["referred_to_by"][0]["content"] == "Former number: 1997/12"


def test_they_survive_export_and_restore(stocked, tmp_path):
    earlier = stocked.idr("export").stdout
    move(stocked)
    act(stocked, "withdraw", NEW, reason="Sold")
    later = stocked.idr("export").stdout
    stocked.import_file(earlier, name="a.jsonl")
    assert onward(stocked, G) == NEW
    for name, backups in {"empty": [later], "behind": [earlier, later]}.items():
        (tmp_path / name).mkdir()
        with Resolver.embedded(tmp_path / name) as other:
            reports = [other.import_file(backup, name="a.jsonl") for backup in backups]
            assert (onward(other, G), other.get(NEW).json()["reason"]) == (NEW, "Sold")
            if name == "behind":
                other.idr("undo", reports[1]["id"])
            else:
                checked(act(other, "reinstate"))
            assert other.target(G) == "page"


def test_undoing_an_import_leaves_a_record_that_has_moved_since(stocked):
    report = stocked.import_file(f"gtin,url\n{gtin(5)},{url('a')}")
    move(stocked, f"/01/{gtin(5)}")
    assert "left 1 alone" in stocked.idr("undo", report["id"]).stdout
    assert stocked.target(onward(stocked, f"/01/{gtin(5)}")) == "a"


def test_the_commands(stocked):
    assert stocked.idr("withdraw", GTIN[1:], "--reason", "Sold").exit_code == 0
    assert stocked.idr("resolve", G).stdout.startswith("410 Gone")
    assert stocked.idr("reinstate", BASE + G).exit_code == 0
    assert stocked.idr("move", f"{G}/10/OWN", f"{G}/10/OTHER").exit_code == 0
    assert stocked.idr("resolve", f"{G}/10/OWN/21/S").stdout.startswith(
        f"307 {BASE}{G}/10/OTHER/21/S"
    )
    assert stocked.idr("withdraw", NEW).exit_code == 1


def test_a_description_can_be_changed_and_history_keeps_the_old_one(stocked):
    named = {k: v for k, v in registration(G).items() if k != "responses"}

    def patch(**options):
        return stocked.root.patch("/admin/records", params=named, **options)

    assert patch(json={}).status_code == 400
    assert patch(json={"description": ""}, headers={"If-Match": '"9"'}).status_code == 412
    assert checked(patch(json={"description": ""})).json()["description"] == ""
    (change,) = stocked.stored(f"gs1/01/{GTIN}.json")["versionHistory"][0]["changes"]
    assert change["previousDescription"] == "Coffee"


def test_undoing_the_import_that_made_a_record_leaves_its_withdrawal(shop):
    report = shop.upload(f"gtin,url\n{GTIN},{url('page')}")
    act(shop, "withdraw", reason="Recalled")
    undo = checked(shop.root.post(f"/admin/imports/{report['id']}/undo")).json()
    assert shop.finished(undo["id"])["status"] == "done"
    answer = shop.get(G)
    assert (answer.status_code, answer.json()["links"]) == (410, [])


def test_a_withdrawal_says_how_many_records_below_it_still_answer(stocked):
    for serial in "123":
        stocked.register(f"{G}/21/{serial}", link("unit"))
    checked(act(stocked, "withdraw", f"{G}/21/3"))
    answer = checked(act(stocked, "withdraw")).json()
    assert [name["qualifierPath"] for name in answer["answeringBelow"]] == ["/21/1", "/21/2"]
    assert answer["warnings"][0].startswith("2 records below it")
