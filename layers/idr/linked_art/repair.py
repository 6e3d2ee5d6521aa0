"""Repairing a published Identifier until it is valid, and saying what was repaired."""

import uuid
from typing import Any

from pydantic import ValidationError

from idr.domain import Document, aat
from idr.linked_art.nodes import classes, plain_text
from idr.models.base import faults, field_name
from idr.models.linked_art import Identifier

_OLD_NAMES = {"value": "content", "label": "_label"}
_OLD_CLASSES = {"ManMadeObject": "HumanMadeObject"}
# Members that are always arrays, and the class of a member that states none.
_ARRAYS = {
    "classified_as": "Type",
    "technique": "Type",
    "language": "Language",
    "identified_by": "Name",
    "referred_to_by": "LinguisticObject",
    "assigned_by": "AttributeAssignment",
    "carried_out_by": "",
    "equivalent": "",
    "part": "",
}
_MAX_REMOVALS = 100


class Unrepairable(ValueError):
    """An Identifier cannot be repaired: its own type or content is wrong, or too much else is."""


def repair_identifier(published: Document) -> tuple[Document, list[str]]:
    """Return a valid form of a published Identifier, and a message for each repair.

    Old forms are rewritten, and whatever is still invalid is left out.
    """
    repairs: list[str] = []
    if (stated := published.get("type")) != "Identifier":
        repairs.append(f"read the type {stated} as Identifier" if stated else "gave it a type")
        published = {k: v for k, v in published.items() if k != "@type"} | {"type": "Identifier"}
    identifier = modernise(published, repairs)
    for _ in range(_MAX_REMOVALS):
        try:
            return Identifier.model_validate(identifier).to_document(), list(dict.fromkeys(repairs))
        except ValidationError as error:
            repairs.append(_remove(identifier, dict(error.errors()[0])))
    raise Unrepairable("has too many faults to mend")


def modernise(node: Document, repairs: list[str]) -> Document:
    """Rewrite earlier drafts' forms and common mistakes as 1.0 has them. Add each to `repairs`."""
    mended: Document = {}
    for name, value in node.items():
        new_name = name
        if name in _OLD_NAMES and _OLD_NAMES[name] not in node and node.get("type") != "Dimension":
            new_name = _OLD_NAMES[name]
            repairs.append(f"read {name} as {new_name}")
        mended[new_name] = _member(new_name, value, repairs)
    if mended.get("type") in ("Person", "Group") and "id" not in mended and mended.get("_label"):
        mended["id"] = uuid.uuid5(uuid.NAMESPACE_URL, str(mended["_label"])).urn
        repairs.append(f"gave an id to a {mended['type']} that had none")
    return mended


def _member(name: str, value: Any, repairs: list[str]) -> Any:
    if name in _ARRAYS:
        if not isinstance(value, list):
            repairs.append(f"made {name} an array")
        listed = value if isinstance(value, list) else [value]
        kept = [v for v in listed if not (isinstance(v, dict) and classes(v) & aat.CONTACT_POINTS)]
        if len(kept) < len(listed):
            repairs.append(f"left a contact point out of {name}: it is personal data")
        return [_item(name, item, repairs) for item in kept]
    if name == "notation":
        return None  # the official schema has none; it is reported as it is left out
    if name in ("content", "_label") and not isinstance(value, str):
        # 1982.50 and 1982.5 are the same number, so a fraction cannot be trusted as a key.
        if isinstance(value, float) and name == "content":
            return value
        repairs.append(f"made {name} a string")
        return plain_text(value)
    if name == "id" and isinstance(value, str) and aat.expand(value) != value:
        repairs.append("wrote an AAT id in full")
        return aat.expand(value)
    if name == "type" and isinstance(value, str) and value in _OLD_CLASSES:
        repairs.append(f"read {value} as {_OLD_CLASSES[value]}")
        return _OLD_CLASSES[value]
    return modernise(value, repairs) if isinstance(value, dict) else value


def _item(name: str, value: Any, repairs: list[str]) -> Any:
    if isinstance(value, str) and _ARRAYS[name] in ("Type", "Language"):
        repairs.append(f"made a bare id in {name} a reference")
        value = {"id": value}
    if not isinstance(value, dict):
        return value
    if "type" not in value and _ARRAYS[name]:
        repairs.append(f"gave a type to an item of {name}")
        value = value | {"type": _ARRAYS[name]}
    return modernise(value, repairs)


def _remove(identifier: Document, error: Document) -> str:
    """Take out the member at fault or, if that member is missing, the structure that lacks it."""
    fault = faults([error])[0]
    path = [step for step in error["loc"] if not str(step).startswith("<")]
    if error["type"] == "missing":
        path.pop()
    if not path or path[0] in ("type", "content"):
        raise Unrepairable(f"{fault.field} {fault.message}")
    parent: Any = identifier
    for depth, step in enumerate(path):
        if depth == len(path) - 1 or not isinstance(parent[step], dict | list):
            del parent[step]
            break
        parent = parent[step]
    if path[-1] == "notation":
        return "left out a notation, which the official schema does not allow"
    return f"left out {field_name(path)}, because {fault.field} {fault.message}"
