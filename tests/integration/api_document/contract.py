"""Holds real answers to the OpenAPI document, and sends its examples."""

import re
from functools import cache, reduce
from urllib.parse import quote

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match

from idr_cli import openapi
from tests.support import servers
from tests.support.resolver import checked

document = cache(openapi.document)


def operations(described):
    """Each method, path and operation, in the document's order."""
    paths = described["paths"].items()
    return [(m.upper(), path, o) for path, methods in paths for m, o in methods.items()]


def closed(schema):
    """The document lets an answer gain members. Here, one that it does not declare is an error."""
    if isinstance(schema, list):
        return list(map(closed, schema))
    if not isinstance(schema, dict):
        return schema
    is_model = schema.get("type") == "object" and "properties" in schema
    ban = {"additionalProperties": False} if is_model else {}
    return ban | {name: closed(part) for name, part in schema.items()}


class Contract:
    """Checks every answer that a resolver's clients get, and notes which it has seen."""

    def __init__(self, resolver=None, *, is_closed=True):
        components = document()["components"]
        self._components = {"components": closed(components) if is_closed else components}
        self.seen = set()
        for client in (resolver.public, resolver.root) if resolver else ():
            client.event_hooks["response"].append(self.check)

    def validate(self, value, schema, where):
        error = best_match(Draft202012Validator(schema | self._components).iter_errors(value))
        assert error is None, f"{where}: {error.json_path}: {error.message[-400:]}"

    def check(self, answer):
        if not (operation := _operation_of(answer.request)):
            return
        name, status = operation["operationId"], str(answer.status_code)
        assert status in operation["responses"], f"{name} does not declare {status}"
        declared = operation["responses"][status]
        self.seen.add((name, status))
        for header in ("ETag", "Location"):
            assert header not in answer.headers or header in declared.get("headers", {}), name
        if not answer.read():
            assert "content" not in declared, f"{name} {status} has no body"
            return
        media_type = answer.headers["Content-Type"].removesuffix("; charset=utf-8")
        assert media_type in declared.get("content", {}), f"{name} {status} is {media_type}"
        if "json" in media_type:
            self.validate(answer.json(), declared["content"][media_type]["schema"], name)


def _operation_of(request):
    """As in OpenAPI, a fixed segment outranks a parameter."""
    sent = request.url.raw_path.decode().partition("?")[0]
    matches = [
        (path.count("{"), operation)
        for method, path, operation in operations(document())
        if method == request.method and re.fullmatch(re.sub(r"{\w+}", "[^/]+", path), sent)
    ]
    return min(matches, key=lambda pair: pair[0])[1] if matches else None


def send_examples(resolver, described):
    """As a reader would, who knows only the document. Returns the answers by operation."""
    passed, answers = {}, {}
    for method, path, operation in operations(described):
        name = operation["operationId"]
        given = {p["name"]: p["example"] for p in operation["parameters"] if "example" in p}
        given |= passed.get(name, {})
        in_path = {n: quote(given.pop(n), safe="") for n in re.findall(r"{(\w+)}", path)}
        body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
        client = resolver.root if operation["security"] else resolver.public
        answers[name] = answer = checked(
            client.request(method, path.format(**in_path), params=given, json=body.get("example"))
        )
        for link in operation["responses"][str(answer.status_code)].get("links", {}).values():
            values = {n: _pointed_at(answer, to) for n, to in link["parameters"].items()}
            passed[link["operationId"]] = values
        if sample := re.search(r"(?s)```csv\n(.*)```", operation.get("description", "")):
            checked(resolver.public.put(answer.json()["uploadUrl"], content=sample[1]))
        if sample or answer.status_code == 202:
            job = ended(resolver, answer.json()["id"])
            assert (job["status"], job["refused"], job["rows"] > 0) == ("done", 0, True), job
    return answers


def ended(resolver, job_id):
    def report():
        if hasattr(resolver, "registry"):
            resolver.registry.uploads.drain()
        job = checked(resolver.root.get(f"/admin/jobs/{job_id}")).json()
        return job["status"] not in ("waiting", "running") and job

    return servers.wait_for(report, what="the job")


def _pointed_at(answer, expression):
    steps = expression.removeprefix("$response.body#/").split("/")
    return reduce(lambda at, step: at[int(step) if step.isdigit() else step], steps, answer.json())
