"""Writes to a record as a whole, and their effects in short."""

from tests.support.resolver import BASE, checked
from tests.support.samples import G, registration, url


def named(path=G):
    """The query that names a path's record."""
    return {name: value for name, value in registration(path).items() if name != "responses"}


def act(resolver, action, path=G, headers=None, dry=False, **body):
    params = named(path) | ({"dryRun": "true"} if dry else {})
    route = f"/admin/records/{action}"
    return resolver.root.post(route, params=params, json=body or None, headers=headers)


def read(resolver, path=G):
    return checked(resolver.root.get("/admin/records", params=named(path))).json()


def short(result):
    """The name of a sample link, the path of a URL on the resolver, or a status."""
    return (
        result if type(result) is int else result.removeprefix(url("")).removeprefix(BASE + "/gs1")
    )


def effects(answer):
    """Each as its path, language, date, before and after."""
    listed = (answer if isinstance(answer, dict) else checked(answer).json())["effects"]
    return [
        (short(e["identifier"]), e["language"], e["from"], short(e["before"]), short(e["after"]))
        for e in listed
    ]


def warnings(answer):
    return " ".join(checked(answer).json().get("warnings", ()))


def messages(report):
    return " ".join(problem["message"] for problem in report["problems"])


def gets(resolver, path, **headers):
    """What a plain scan gets, after following any moves."""
    for _ in range(10):
        answer = resolver.get(path, **headers)
        path = answer.headers.get("Location", "")
        if not path.startswith(BASE):
            return short(path.partition("?")[0] or answer.status_code)
    return "a loop"
