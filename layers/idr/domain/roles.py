"""The four roles, and what each may do. Routes, jobs and the console all read this table."""

from typing import Literal, get_args

Role = Literal["viewer", "editor", "manager", "admin"]
ROLES: tuple[Role, ...] = get_args(Role)  # each may do all that those before it may

Right = Literal[
    "read",  # and print, and export
    "edit",  # add and change links, recall, mint, make runs, and import with `add` or `update`
    "delete",
    "move",
    "withdraw",  # and reinstate, and switch a record off or on
    "retarget",
    "replace",  # import in that mode
    "undo",  # and roll back, and bring a deleted record back
    "grant",  # give and take away API keys and memberships
    "configure",  # change a scheme or a brand
]

LEAST_ROLE: dict[Right, Role] = {
    "read": "viewer",
    "edit": "editor",
    "delete": "manager",
    "move": "manager",
    "withdraw": "manager",
    "retarget": "manager",
    "replace": "manager",
    "undo": "manager",
    "grant": "admin",
    "configure": "admin",
}


def includes(role: str, other: str) -> bool:
    """Return True if one role may do all that another may. An unknown role may do nothing."""
    return role in ROLES and other in ROLES and ROLES.index(role) >= ROLES.index(other)


def rights_of(role: str) -> list[Right]:
    """Return all that a role may do."""
    return [right for right, least in LEAST_ROLE.items() if includes(role, least)]
