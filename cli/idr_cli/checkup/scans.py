"""Checks the public routes, for faults that a gateway or a proxy in front may cause."""

from collections.abc import Iterator

import httpx

from idr.services.maintenance.doctor import CheckResult
from idr_cli.checkup.scratch_namespace import ORIGIN, PLAIN_KEY, ScratchNamespace, target
from idr_cli.client import Client

_AWKWARD_KEYS = {
    "a slash (%2F)": "a/b",
    "a space": "a b",
    "a plus sign": "a+b",
    "a percent sign": "a%41",
    "non-ASCII text": "é–書",
}
_QUERY = "?note=a%26b"


def check_public_url(client: Client) -> Iterator[CheckResult]:
    """Check that the URL which goes in codes is the client's own, and is fit to print.

    A different one is not tried: the doctor goes only where it was sent.
    """
    public = client.call("GET", "/admin/me")["resolver"]["root"]
    if _canonical(public) != _canonical(client.url):
        yield CheckResult(
            "problem",
            f"Codes and linksets name {public}, not {client.url}. If that is right, give it as "
            "--url. If not, set DomainName or ResolverUrl on the stack, or RESOLVER_DOMAIN.",
        )
    elif not public.startswith("https://") or ".execute-api." in public:
        advice = "Before printing codes, set DomainName on the stack, or RESOLVER_DOMAIN."
        yield CheckResult("warning", f"The public URL is {public}. {advice}")
    else:
        yield CheckResult("ok", f"The public URL is {public}.")


def check_keys(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that a scan redirects, also with awkward characters in its key or with a query."""
    plain = _scan(scratch, PLAIN_KEY)
    if plain.headers.get("Location") != target(PLAIN_KEY):
        advice = "Check the resolve function's log and role, and that no proxy follows redirects."
        yield CheckResult("problem", f"A plain scan answers {_summary(plain)}. {advice}")
        return
    broken = []
    for kind, key in _AWKWARD_KEYS.items():
        scratch.register(key, key)
        if _scan(scratch, key).headers.get("Location") != target(key):
            broken.append(kind)
    if broken:
        yield CheckResult(
            "problem",
            f"A key with {' or '.join(broken)} does not resolve. Make whatever stands in front "
            "pass the path on undecoded: a REST API does, an HTTP API and `sam local` do not.",
        )
    else:
        yield CheckResult("ok", f"Keys resolve with {', '.join(_AWKWARD_KEYS)}.")
    if _scan(scratch, PLAIN_KEY, _QUERY).headers.get("Location") != target(PLAIN_KEY) + _QUERY:
        advice = "Make the CDN or proxy forward it, and cache by it."
        yield CheckResult("problem", f"A scan's query does not reach its target. {advice}")


def check_png(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that a QR code arrives as a PNG's bytes."""
    url = f"{scratch.client.url}/qr{scratch.path(PLAIN_KEY)}?format=png"
    answer = scratch.client.send("GET", url)
    if answer.content.startswith(b"\x89PNG\r\n\x1a\n"):
        yield CheckResult("ok", "A PNG arrives as bytes.")
    elif answer.is_success:
        advice = "Set the API's BinaryMediaTypes to *~1*, and deploy its stage again."
        yield CheckResult("problem", f"A QR code does not arrive as a PNG. {advice}")
    else:
        advice = "Check the resolve function's log."
        yield CheckResult("problem", f"A QR code answers {_summary(answer)}. {advice}")


def check_cors(scratch: ScratchNamespace) -> Iterator[CheckResult]:
    """Check that a page on another site may scan, and may call the API."""
    is_open = _allows_origin(_scan(scratch, PLAIN_KEY), ORIGIN) and passes_preflight(
        scratch.client, f"{scratch.client.url}/resolver", "POST", "authorization"
    )
    if is_open:
        yield CheckResult("ok", "Pages on other sites may call the resolver.")
    else:
        advice = "Make whatever stands in front pass on OPTIONS and the Access-Control headers."
        yield CheckResult("problem", f"CORS stops pages on other sites from calling. {advice}")


def passes_preflight(
    client: Client, url: str, method: str, header: str, origin: str = ORIGIN
) -> bool:
    """Return True if CORS lets a page at `origin` send this method and header to the URL."""
    asked = {"Access-Control-Request-Method": method, "Access-Control-Request-Headers": header}
    answer = client.send("OPTIONS", url, headers={"Origin": origin, **asked})
    methods = answer.headers.get_list("Access-Control-Allow-Methods", split_commas=True)
    names = answer.headers.get("Access-Control-Allow-Headers", "").lower()
    # The Fetch standard lets a wildcard stand for every header but Authorization.
    takes_header = header in names or ("*" in names and header != "authorization")
    is_allowed = takes_header and (method in methods or "*" in methods)
    return answer.is_success and is_allowed and _allows_origin(answer, origin)


def _allows_origin(answer: httpx.Response, origin: str) -> bool:
    return answer.headers.get("Access-Control-Allow-Origin") in ("*", origin)


def _scan(scratch: ScratchNamespace, key: str, query: str = "") -> httpx.Response:
    url = scratch.client.url + scratch.path(key) + query
    return scratch.client.send("GET", url, headers={"Origin": ORIGIN})


def _summary(answer: httpx.Response) -> str:
    return f"{answer.status_code} {answer.headers.get('Location') or answer.text[:300]}".strip()


def _canonical(url: str) -> str:
    return str(httpx.URL(url)).replace("://localhost", "://127.0.0.1").rstrip("/")
