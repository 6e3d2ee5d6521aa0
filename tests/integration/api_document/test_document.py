"""The document is whole. Its routes come from the routers themselves."""

import re

import pytest
from openapi_spec_validator import validate
from pydantic import create_model

import idr_admin.handler
import idr_identifiers.handler
import idr_links.handler
from idr import routes
from idr.labels import one_code
from idr.web.authenticated import KeyedApi, Reply, answers, reply
from idr_cli import api_document
from idr_cli.api_document import authenticated, schemas
from tests.integration.api_document.contract import Contract, document, operations

APIS = (idr_identifiers.handler.api, idr_links.handler.api, idr_admin.handler.api)
ROUTES = [(m, re.sub(r"<(\w+)>", r"{\1}", path)) for api in APIS for m, path in api.route_table]
PUBLIC = [("GET", path) for path in api_document.public_paths()]
FOR_BROWSERS = {"", "api-docs", "console", "favicon.ico"}


def test_the_document_is_valid_openapi():
    validate(document())


def test_each_authenticated_route_has_a_row_and_each_row_a_route():
    assert set(authenticated.OPERATIONS) == {f"{method} {path}" for method, path in ROUTES}


def test_each_public_page_is_described_unless_it_is_for_browsers():
    described = {path.split("/")[1] for _, path in PUBLIC}
    assert routes.PAGES.keys() - described == FOR_BROWSERS


@pytest.mark.parametrize(("method", "path"), ROUTES + PUBLIC)
def test_an_operation_has_a_name_a_tag_and_types(method, path):
    operation = document()["paths"][path][method.lower()]
    assert re.fullmatch(r"[a-z][A-Za-z0-9]{4,24}", operation["operationId"])
    assert len(operation["tags"]) == 1
    assert operation["security"] == [{"bearer": []}] * ((method, path) in ROUTES)
    for parameter in operation["parameters"]:
        assert parameter["schema"]["type"] in ("string", "integer", "number", "boolean")
        if "example" in parameter:
            Contract().validate(parameter["example"], parameter["schema"], parameter["name"])
    if "requestBody" in operation:
        body = operation["requestBody"]["content"]["application/json"]
        assert "$ref" in body["schema"]
        Contract().validate(body["example"], body["schema"], "the example")
    for status, answer in operation["responses"].items():
        assert answer["description"]
        if status not in ("204", "302", "303", "304", "307"):
            assert answer.get("content"), f"{status} has no model"
            assert all(media["schema"] for media in answer["content"].values())


def test_names_are_unique():
    names = [operation["operationId"] for _, _, operation in operations(document())]
    assert len(set(names)) == len(names)


def test_swagger_ui_shows_the_examples_in_the_order_that_works():
    tags = [operation["tags"][0] for _, _, operation in operations(document())]
    assert tags == sorted(tags, key=[tag["name"] for tag in document()["tags"]].index)


def test_every_option_of_a_code_is_described():
    parameters = document()["paths"]["/qr/{namespace}/{keyType}/{key}"]["get"]["parameters"]
    assert {parameter["name"] for parameter in parameters} >= set(one_code.PARAMETERS)


def test_no_member_has_a_default_for_a_client_to_send_or_an_example_that_is_never_sent():
    for name, model in document()["components"]["schemas"].items():
        for schema in (model, *model["properties"].values()):
            assert not {"default", "example", "examples"} & schema.keys(), name


def test_a_route_with_no_row_is_still_listed():
    api = KeyedApi()

    @api.get("/admin/new", responses=answers({200: "Something."}))
    def new(size: int = 0) -> Reply:
        return reply({})

    operation = api_document.document([api])["paths"]["/admin/new"]["get"]
    assert operation["responses"]["200"] == {"description": "Something."}


def test_two_models_cannot_share_a_name():
    components = schemas.Components()
    components.schema_for(create_model("Thing", size=int))
    with pytest.raises(ValueError, match="Two models are named Thing"):
        components.schema_for(create_model("Thing", colour=str))
