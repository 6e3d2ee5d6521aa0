"""The right that each keyed route needs. Pyx's routes have the same paths, and so the same rights.

A use case checks again, and asks for more where that depends on the request, such as its mode.
"""

from idr.domain.roles import Right

_ROUTES: dict[Right, tuple[str, ...]] = {
    "read": (
        "GET /identifiers",
        "GET /resolver/links",
        "GET /resolver/links/<link_id>",
        "GET /admin/brands",
        "GET /admin/brands/<host>",
        "GET /admin/changes",
        "GET /admin/checks",
        "GET /admin/checks/report",
        "POST /admin/exports",
        "GET /admin/import-template",
        "GET /admin/imports",
        "GET /admin/imports/<import_id>",
        "GET /admin/imports/<import_id>/refused",
        "GET /admin/jobs",
        "GET /admin/jobs/<job_id>",
        "POST /admin/labels",
        "GET /admin/labels/options",
        "GET /admin/me",
        "GET /admin/records",
        "GET /admin/records/history",
        "GET /admin/records/outcomes",
        "GET /admin/runs",
        "POST /admin/runs/<run_id>/file",
        "GET /admin/scans",
        "GET /admin/trials/name",
        "GET /admin/trials/pattern",
        "GET /admin/trials/scan",
    ),
    "edit": (
        "POST /resolver",
        "PUT /resolver/links/<link_id>",
        "PATCH /resolver/links/<link_id>",
        "POST /admin/checks",
        "POST /admin/checks/set-aside",
        "DELETE /admin/checks/set-aside",
        "POST /admin/imports",
        "POST /admin/mint",
        "PATCH /admin/records",
        "POST /admin/records/recall",
        "POST /admin/records/end-recall",
        "POST /admin/runs",
    ),
    "delete": ("DELETE /resolver/links/<link_id>", "DELETE /admin/records"),
    "move": ("POST /admin/records/move",),
    "withdraw": ("POST /admin/records/withdraw", "POST /admin/records/reinstate"),
    "retarget": ("POST /admin/retargets",),
    "undo": (
        "POST /admin/imports/<import_id>/undo",
        "POST /admin/records/restore",
        "POST /admin/rollbacks",
    ),
    "grant": (
        "GET /admin/keys",
        "POST /admin/keys",
        "DELETE /admin/keys/<key_id>",
        "GET /admin/members",
        "POST /admin/members",
        "DELETE /admin/members/<member_id>",
    ),
    "configure": (
        "POST /identifiers",
        "POST /identifiers/built-in/<name>",
        "DELETE /identifiers",
        "PUT /admin/brands/<host>",
        "DELETE /admin/brands/<host>",
    ),
}
RIGHTS = {route: right for right, routes in _ROUTES.items() for route in routes}


def right_for(method: str, rule: str) -> Right:
    """Return the right that a route needs.

    A test keeps all of ours listed. Another program's route is a read, or else a manager's.
    """
    return RIGHTS.get(f"{method} {rule}", "read" if method == "GET" else "delete")
