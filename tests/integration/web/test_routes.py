"""`idr.routes` against the functions that it sends requests to."""

import re

import pytest

import idr_admin.handler
import idr_identifiers.handler
import idr_links.handler
from idr import routes
from tests.support import samples
from tests.support.resolver import checked, faults

APIS = {
    "admin": idr_admin.handler.api,
    "identifiers": idr_identifiers.handler.api,
    "links": idr_links.handler.api,
}


@pytest.mark.parametrize("function", APIS)
def test_each_keyed_route_is_sent_to_the_function_that_has_it(function):
    paths = {re.sub(r"<\w+>", "x", path) for _, path in APIS[function].route_table}
    assert set(map(routes.function_for, paths)) == {function}


def test_no_namespace_can_be_hidden_by_a_route(resolver):
    firsts = {
        *routes.PAGES,
        *routes.ALWAYS_NOT_FOUND,
        *(path.split("/")[1] for path in routes.PATHS),
    }
    for name in firsts - {""}:
        answer = resolver.root.post("/identifiers", json=samples.scheme(name))
        assert "namespace" in faults(answer), name


def test_a_wrong_method_is_405_and_an_id_that_no_route_takes_is_404(resolver):
    refused = resolver.root.put("/identifiers")
    assert (refused.status_code, refused.headers["Allow"]) == (405, "POST, GET, DELETE, OPTIONS")
    assert resolver.root.get("/resolver/links/a`b").status_code == 404


def test_every_file_of_the_api_page_is_there(resolver):
    """Swagger UI is served from inside powertools, which may move it."""
    files = re.findall(r'(?:src|href)="\./([^"]+)"', resolver.get("/api-docs").text)
    assert any("swagger-ui-bundle" in name for name in files)
    assert all(checked(resolver.get(f"/{name}")).content for name in files)
