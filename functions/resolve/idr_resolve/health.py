"""/health-check and /favicon.ico, which monitors and browsers ask for by themselves."""

import queue
import threading

from idr import deadline
from idr.errors import InvalidInput, StorageError
from idr.registry import Registry
from idr.stores import Store
from idr.web.request import Request
from idr.web.response import Response, cacheable, json_response

from . import scans

_STORE_SECONDS = 1.5


def answer(request: Request, registry: Registry) -> Response:
    """Answer the health check, or give an empty icon. A path below /health-check is a scan."""
    if request.path.startswith("/favicon.ico"):
        return cacheable(Response(204, {}), 86400)
    if request.path.rstrip("/") != "/health-check":
        return scans.answer(request, registry)
    asked = request.parameters.get("store", "false")
    if asked not in ("true", "false"):
        raise InvalidInput.at("store", "must be true or false")
    if asked == "true":
        _check(registry.store)
    return json_response({"status": "OK"})


def _check(store: Store) -> None:
    """Read from the store, and raise `StorageError` if that fails or is slow.

    The read has a thread of its own, since one attempt may wait longer than a monitor does.
    """
    outcome: queue.SimpleQueue[Exception | None] = queue.SimpleQueue()

    def read() -> None:
        try:
            with deadline.within(_STORE_SECONDS):
                store.get("_health.json")  # there is none, and only a working store can say so
            outcome.put(None)
        except Exception as error:
            outcome.put(error)

    threading.Thread(target=read, daemon=True).start()
    try:
        error = outcome.get(timeout=_STORE_SECONDS)
    except queue.Empty:
        error = StorageError(f"The store did not answer within {_STORE_SECONDS} seconds.")
    if error:
        raise error
