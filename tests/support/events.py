"""Gateway events, made from the samples in events/."""

import json
from urllib.parse import parse_qs

from tests.support.servers import ROOT


def sample(name):
    return json.loads((ROOT / f"events/{name}.json").read_text())


def rest(method, target, headers=None, body=None):
    path, _, query = target.partition("?")
    values = parse_qs(query, keep_blank_values=True)
    return sample("resolve") | {
        "httpMethod": method,
        "path": path,
        "headers": headers,
        "multiValueHeaders": {name: [value] for name, value in (headers or {}).items()} or None,
        "queryStringParameters": {name: given[-1] for name, given in values.items()} or None,
        "multiValueQueryStringParameters": values or None,
        "body": body and json.dumps(body),
    }


def function_url(method, target, headers=None, body=None):
    path, _, query = target.partition("?")
    event = sample("resolve-function-url")
    event["requestContext"]["http"] |= {"method": method, "path": path}
    lowered = {name.lower(): value for name, value in (headers or {}).items()}
    return event | {
        "rawPath": path,
        "rawQueryString": query,
        "headers": lowered,
        "body": body and json.dumps(body),
    }
