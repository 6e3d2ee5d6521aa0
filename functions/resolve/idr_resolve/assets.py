"""Serving the static files of the console and the API's documentation."""

from pathlib import Path

from idr.errors import NotFound
from idr.web.request import Request
from idr.web.response import Response, cacheable, conditional

STATIC = Path(__file__).parent / "static"

_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
}


def asset(request: Request, folders: list[Path], name: str) -> Response:
    """Serve the named file from the first folder that has it.

    The name is looked for among the folders' files, and never joined to a path, so it cannot reach
    outside them.
    """
    files = {p.relative_to(root).as_posix(): p for root in folders[::-1] for p in root.rglob("*")}
    if (path := files.get(name)) and path.suffix in _MEDIA_TYPES:
        headers = {"Content-Type": _MEDIA_TYPES[path.suffix]}
        return conditional(request, cacheable(Response(200, headers, path.read_bytes()), 0))
    raise NotFound("There is no such file.")


def application(request: Request, template: Path, policy: str) -> Response:
    """Serve the HTML page of an application that runs scripts.

    `policy` is added to its Content Security Policy. Its URLs are relative, so it works behind any
    stage or domain.
    """
    root = "../" if request.path.endswith("/") else "./"
    headers = {
        "Content-Type": "text/html; charset=utf-8",
        "Content-Security-Policy": f"default-src 'none'; script-src 'self'; {policy}; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
        "Referrer-Policy": "no-referrer",
    }
    return Response(200, headers, template.read_bytes().replace(b"{root}", root.encode()))
