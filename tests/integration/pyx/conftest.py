"""The client that the tests of Pyx's paths share."""

import pytest

from tests.support import pyx


@pytest.fixture(params=pyx.ALL)
def api(request, resolver):
    """A client of one base path. A test narrows the versions by parametrising `api` indirectly."""
    client = pyx.Client(resolver, request.param)
    assert client.call("POST", "/identifiers", json=pyx.scheme()).status_code == 200
    return client
