"""Linked Art Identifiers are registered, imported and served."""

import copy
import json
from urllib.parse import quote

import jsonschema
import pytest
from referencing import Registry, Resource

from idr.domain import aat
from tests.support.resolver import checked, counts, faults, hrefs
from tests.support.samples import BROWSER, G, link, url

CONTEXT = "https://linked.art/ns/v1/linked-art.json"
MEDIA_TYPE = f'application/ld+json;profile="{CONTEXT}"'
EMBEDDED = ("Identifier", "Name", "LinguisticObject", "AttributeAssignment", "TimeSpan")
A1 = "/museum/accession/A1"


def kind(uri):
    return {"id": uri, "type": "Type"}


def identifier(content="A1", uri=aat.ACCESSION_NUMBER, **more):
    return {"type": "Identifier", "content": content, "classified_as": [kind(uri)], **more}


def thing(name, *identifiers, **more):
    page = {"id": url(f"pages/{name}"), "type": "LinguisticObject", "format": "text/html"}
    members = {"identified_by": list(identifiers) or [identifier()], "subject_of": [page]}
    return {"id": url(f"data/{name}"), "type": "HumanMadeObject", "_label": name, **members, **more}


def as_the_schema_wants(node):
    """Remove what the prose allows and the official schema does not."""
    if isinstance(node, list):
        return [as_the_schema_wants(item) for item in node]
    if not isinstance(node, dict):
        return node
    dropped = {"@context", "_links", "_complete", *(["id"] if node["type"] in EMBEDDED else [])}
    return {k: as_the_schema_wants(v) for k, v in node.items() if k not in dropped}


@pytest.fixture
def museum(resolver):
    resolver.install("museum")
    return resolver


@pytest.fixture(scope="module")
def conforms(fixtures):
    core = json.loads((fixtures / "linked-art/schema/core.json").read_text())
    registry = Registry().with_resource(core["$id"], Resource.from_contents(core))
    validator = jsonschema.Draft202012Validator(
        {"$ref": core["$id"] + "#/$defs/Identifier"},
        registry=registry,
        format_checker=jsonschema.Draft202012Validator.FORMAT_CHECKER,
    )
    return lambda served: validator.validate(as_the_schema_wants(served))


def test_the_specifications_example_comes_back_whole(museum, fixtures, conforms):
    example = json.loads(
        (fixtures / "linked-art/examples/accession-number-standalone.json").read_text()
    )
    path = "/museum/accession/1997-A1752"
    museum.register(path, linkedArt=example)
    served = museum.get(f"/linked-art{path}").json()
    assert served == example | {"id": f"{museum.base}/linked-art{path}"}
    conforms(served)


def test_the_example_inside_its_object_imports_whole(museum, fixtures, conforms):
    path = fixtures / "linked-art/examples/accession-number-in-object.json"
    report = museum.import_file(path)
    served = museum.get("/linked-art/museum/accession/1997-A1752").json()
    conforms(served)
    assert served["assigned_by"][0]["carried_out_by"][0].pop("id").startswith("urn:uuid:")
    assert served.items() >= json.loads(path.read_text())["identified_by"][0].items()
    assert [p["message"] for p in report["problems"]] == ["gave an id to a Group that had none"]


@pytest.mark.parametrize("with_local_types", [False, True])
def test_every_mapped_identifier_of_real_records_resolves(
    museum, fixtures, conforms, with_local_types
):
    folder = fixtures / "linked-art"
    expected = json.loads((folder / "expected.json").read_text())
    scheme = json.loads(museum.idr("scheme", "show", "museum").stdout)
    if with_local_types:
        local = scheme["applicationIdentifiers"][1]["classifiedAs"]
        local += expected["yale-lux-fossil.json"]["identifiers"][0]["classified_as"]
        local += ["https://data.getty.edu/local/thesaurus/slug-identifier"]
        museum.add_scheme(scheme)
    first, *others = sorted((folder / "records").iterdir())
    report = museum.import_file(first, *others)

    mapped = [
        (part["ai"], found["content"], record["id"])
        for record in expected.values()
        for found in record["identifiers"]
        for part in scheme["applicationIdentifiers"]
        if set(part["classifiedAs"]) & set(found["classified_as"])
    ]
    assert ("Skull #19" in [content for _, content, _ in mapped]) == with_local_types
    assert counts(report) == {"created": len(mapped), "skipped": 33 - len(mapped)}
    for key_type, content, record_id in mapped:
        path = f"/museum/{key_type}/{quote(content, safe='')}"
        assert museum.location(path, accept="application/ld+json") == record_id
        served = museum.get(f"/linked-art{path}").json()
        assert served["content"] == content
        conforms(served)
    assert counts(museum.import_file(first, *others)).keys() == {"unchanged", "skipped"}


@pytest.mark.parametrize(
    ("name", "key", "browser", "relations"),
    [
        ("rijksmuseum-drawing", "RP-T-1930-54(V)", "https://www.rijksmuseum.nl/nl/", {"related"}),
        ("getty-drawing", "84.GB.48", "http://www.getty.edu/art/", {"alternate", "preview"}),
        ("pma-painting", "1944-95-4", "https://www.philamuseum.org/", {"preview"}),
        ("ans-coin", "1944.100.51606", "http://numismatics.org/collection/", {"alternate"}),
        ("nga-painting", "1987.58.6", "http://api.nga.gov/art/tms/objects/70182", set()),
    ],
)
def test_a_browser_gets_the_page_or_else_the_record(
    museum, fixtures, name, key, browser, relations
):
    museum.import_file(fixtures / f"linked-art/records/{name}.json")
    path = f"/museum/accession/{quote(key)}"
    assert museum.location(path, **BROWSER).startswith(browser)
    (context,) = museum.linkset(path)
    assert context.keys() & {"alternate", "preview", "related"} == relations
    assert f"{museum.base}/linked-art{path}" in hrefs(context, "describedby")


NAME = {"type": "Name", "content": "n"}
ASSIGNED = {"type": "AttributeAssignment"}


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"type": "Name"}, "type"),
        ({"content": None}, "content"),
        ({"content": "A2"}, "content"),
        ({"language": []}, "language"),
        ({"id": "not a uri"}, "id"),
        ({"_complete": False}, "_complete"),
        ({"classified_as": [{"type": "Type"}]}, "classified_as.0.id"),
        ({"classified_as": [kind("aat:300435686")]}, "classified_as"),
        ({"identified_by": [identifier()]}, "identified_by.0.type"),
        (
            {"identified_by": [NAME | {"language": [kind("urn:x")]}]},
            "identified_by.0.language.0.type",
        ),
        ({"referred_to_by": [{"type": "LinguisticObject"}]}, "referred_to_by.0.content"),
        (
            {"referred_to_by": [{"type": "LinguisticObject", "id": "urn:x", "_complete": False}]},
            "referred_to_by.0._complete",
        ),
        ({"assigned_by": [ASSIGNED | {"assigned": []}]}, "assigned_by.0.assigned"),
        (
            {"assigned_by": [ASSIGNED | {"carried_out_by": [{"type": "Group"}]}]},
            "assigned_by.0.carried_out_by.0.id",
        ),
        (
            {"assigned_by": [ASSIGNED | {"timespan": {"type": "TimeSpan"}}]},
            "assigned_by.0.timespan",
        ),
        (
            {
                "assigned_by": [
                    ASSIGNED
                    | {"timespan": {"type": "TimeSpan", "end_of_the_end": "1997-02-30T00:00:00Z"}}
                ]
            },
            "assigned_by.0.timespan.end_of_the_end",
        ),
    ],
)
def test_registration_is_strict_and_gives_the_path_to_the_fault(museum, change, path):
    assert faults(museum.post(A1, linkedArt=identifier() | change)).keys() == {f"linkedArt.{path}"}


def test_all_that_the_prose_allows_is_kept(museum):
    note = {"type": "LinguisticObject", "content": "c", "id": "urn:note", "_complete": False}
    span = {"type": "TimeSpan", "begin_of_the_begin": "-0500-01-01T00:00:00Z"}
    assignment = ASSIGNED | {"timespan": span, "identified_by": [NAME, identifier("B")]}
    whole = identifier(
        referred_to_by=[note, {"type": "LinguisticObject", "id": "urn:book"}],
        assigned_by=[assignment],
        part=[identifier("A")],
    )
    museum.register(A1, linkedArt=whole)
    museum.register(A1, link("another"))
    assert museum.get(f"/linked-art{A1}").json().items() >= whole.items()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("form", ["array", "lines", "one"])
def test_each_form_of_file_is_recognised_and_content_is_exact(museum, form, encoding):
    things = [thing("a", identifier(" é  1 ")), thing("b")]
    lines = [json.dumps(one, ensure_ascii=False) for one in things]
    text = {"array": f"[{','.join(lines)}]", "lines": "\r\n".join(lines), "one": lines[0]}[form]
    assert museum.import_file(text.encode(encoding), name="export.txt")["exit"] == 0
    assert museum.target("/museum/accession/%20%C3%A9%20%201%20") == "pages/a"


def test_each_repair_and_each_identifier_passed_over_is_listed(museum):
    old = {"type": "Identifier", "value": 74, "classified_as": "aat:300312355", "language": "en"}
    old["referred_to_by"] = [{"type": "LinguisticObject"}, {"content": "Kept"}]
    report = museum.import_file(json.dumps(thing("a", old, identifier(uri="urn:shelf"))))
    said = " | ".join(problem["message"] for problem in report["problems"])
    for repair in (
        "read value as content",
        "a string",
        "AAT id",
        "left out language",
        "left out referred_to_by.0",
        "urn:shelf",
    ):
        assert repair in said
    served = museum.get("/linked-art/museum/accession/74").json()
    assert served["referred_to_by"] == [{"type": "LinguisticObject", "content": "Kept"}]


@pytest.mark.parametrize("is_one_file", [True, False])
def test_one_key_on_two_objects_is_reported_and_neither_is_dropped(museum, is_one_file):
    things = [thing("first"), thing("second")]
    files = [json.dumps(things)] if is_one_file else [json.dumps(one) for one in things]
    report = [museum.import_file(file) for file in files][-1]
    assert any("is on two objects" in problem["message"] for problem in report["problems"])
    assert {url("pages/first"), url("pages/second")} < set(
        hrefs(museum.linkset(A1)[0], "describedby")
    )
    assert museum.target(A1, **BROWSER) == "pages/first"
    assert museum.target(A1, accept="application/ld+json") == "data/first"
    assert all(counts(museum.import_file(file)).keys() == {"unchanged"} for file in files)


def test_a_contact_point_is_never_a_key_and_never_stored(museum):
    address = "someone@example.org"
    contact = identifier(address)
    group = {"id": "urn:group", "type": "Group", "contact_point": [contact]}
    classed = copy.deepcopy(contact)
    classed["classified_as"].append(kind(aat.PREFIX + "300435686"))
    number = identifier(assigned_by=[ASSIGNED | {"carried_out_by": [group]}], part=[classed])
    report = museum.import_file(json.dumps(thing("a", number, classed, contact_point=[contact])))
    assert counts(report) == {"created": 1, "skipped": 2}
    assert address not in json.dumps(report)
    assert not any(
        address in key + stored.body.decode() for key, stored in museum.snapshot().items()
    )


def test_any_record_is_served_with_the_protocols_headers(shop, conforms):
    shop.register(G)
    answer = checked(shop.get(f"/linked-art/gs1{G}", accept=MEDIA_TYPE))
    assert answer.headers["Content-Type"] == MEDIA_TYPE
    assert answer.headers["Access-Control-Allow-Origin"] == "*"
    assert (answer.json()["@context"], answer.json()["id"]) == (CONTEXT, str(answer.url))
    conforms(answer.json())
    head = shop.public.head(answer.url)
    assert (head.content, head.headers["ETag"]) == (b"", answer.headers["ETag"])
    assert "Accept" in shop.public.options(answer.url).headers["Access-Control-Allow-Headers"]


def test_a_derived_identifier_has_its_key_types_class(museum):
    assert museum.get(f"/linked-art{A1}").status_code == 404
    museum.register(A1)
    assert museum.get(f"/linked-art{A1}").json()["classified_as"][0]["id"] == aat.ACCESSION_NUMBER
