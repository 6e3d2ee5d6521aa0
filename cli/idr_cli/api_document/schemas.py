"""Adapts pydantic's JSON schemas for client generators."""

import json
import re

from pydantic import TypeAdapter

from idr.domain import Document

_COMPONENTS = "#/components/schemas/"
# Names that are clear within their modules, but not among all the others.
_LINKED_ART = ("Assignment", "Creation", "Dimension", "Equivalent", "Identifier", "Name", "Right")
_NAMES = {name: f"LinkedArt{name}" for name in (*_LINKED_ART, "Statement", "TimeSpan", "Type")}
_NAMES |= {"Example": "RetargetExample", "Preview": "RetargetPreview"}
# What these leave out stays as it is stored, so no default is true of them.
_PARTIAL = ("LinkUpdate", "Registration")


class Components:
    """The document's named schemas."""

    def __init__(self) -> None:
        self._schemas: Document = {}

    def add(self, schemas: Document, *, is_answer: bool = False) -> None:
        """Add named schemas. Raise `ValueError` if two different models have one name.

        Requests' schemas are added first. A response may use them, but not take their names.
        """
        for name, schema in schemas.items():
            tidied = tidy(schema, tells_defaults=not is_answer and name not in _PARTIAL)
            existing = self._schemas.setdefault(_renamed(name), tidied)
            if existing.get("properties", {}).keys() != tidied.get("properties", {}).keys():
                raise ValueError(f"Two models are named {name}.")

    def schema_for(self, kind: object) -> Document:
        """Return the schema of a type, and add the models that it refers to."""
        if kind is bytes:
            return {"type": "string", "format": "binary"}
        # Within a list, even the outermost model is given by name.
        adapter: TypeAdapter[object] = TypeAdapter(list[kind])  # type: ignore[valid-type]
        schema = adapter.json_schema(ref_template=_COMPONENTS + "{model}")
        self.add(schema.get("$defs", {}), is_answer=True)
        return tidy(schema["items"])

    def by_name(self) -> Document:
        """Return every schema, sorted by name."""
        return dict(sorted(self._schemas.items()))


def tidy(schema: Document, *, tells_defaults: bool = False) -> Document:
    """Return the schema without titles, defaults and examples.

    A generator names classes by their titles, and pydantic's are not unique. A generated client
    sends every default, so that changing a link's title would also switch it on. And members'
    examples do not add up to a request that works. A member's example moves into its description,
    and with `tells_defaults` so does its default.
    """

    def inner(part: Document) -> Document:
        return tidy(part, tells_defaults=tells_defaults)

    tidied = {k: v for k, v in schema.items() if k not in ("title", "default", "examples")}
    for keyword, value in tidied.items():
        if keyword == "$ref":
            tidied[keyword] = _COMPONENTS + _renamed(value.removeprefix(_COMPONENTS))
        elif keyword == "properties":
            tidied[keyword] = {name: inner(part) for name, part in value.items()}
        elif keyword in ("anyOf", "oneOf", "allOf"):
            tidied[keyword] = list(map(inner, value))
        elif keyword in ("items", "additionalProperties") and isinstance(value, dict):
            tidied[keyword] = inner(value)
    sentences = [schema.get("description", "")]
    if tells_defaults and schema.get("default"):
        sentences.append(f"Default: `{json.dumps(schema['default'])}`.")
    if schema.get("examples") and "properties" not in schema:
        sentences.append(f"Such as `{json.dumps(schema['examples'][0])}`.")
    return tidied | ({"description": " ".join(filter(None, sentences))} if any(sentences) else {})


def never_null(schema: Document) -> Document:
    """Turn a schema for `X | None` into one for `X`.

    In a parameter or a body, `None` means only that it may be left out.
    """
    kinds = [kind for kind in schema.get("anyOf", ()) if kind != {"type": "null"}]
    if len(kinds) != 1:
        return schema
    return {**{k: v for k, v in schema.items() if k != "anyOf"}, **kinds[0]}


def _renamed(name: str) -> str:
    """Return the name that a model has in the document."""
    if not name.startswith("Reference_"):
        return _NAMES.get(name, name)
    classes = re.findall("[A-Za-z]+", name.removeprefix("Reference_Literal"))
    return f"LinkedArt{'Or'.join(classes) if len(classes) < 4 else 'Any'}Reference"
