"""What the input models share."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Annotated, Any, TypeVar

from pydantic import AfterValidator, BaseModel, ConfigDict, StringConstraints, ValidationError
from pydantic.alias_generators import to_camel

from idr import limits
from idr.domain.links import targets
from idr.errors import Fault, InvalidInput

M = TypeVar("M", bound=BaseModel)


class Model(BaseModel):
    """Members are camelCase. Unknown ones are ignored, so what was read can be posted back."""

    model_config = ConfigDict(alias_generator=to_camel)


def rule(problem: Callable[[str], str]) -> AfterValidator:
    """Make a validator from a function that returns what is wrong with a value, or ""."""

    def check(value: str) -> str:
        if message := problem(value):
            raise ValueError(message)
        return value

    return AfterValidator(check)


def form(pattern: str, description: str) -> AfterValidator:
    """Make a validator that the whole value must match. Its message is "must be {description}"."""
    matches = re.compile(pattern, re.ASCII).fullmatch
    return rule(lambda value: "" if matches(value) else f"must be {description}")


def one_or_many(value: object) -> object:
    """Turn a single string into a list of one, and None or "" into an empty list."""
    return ([value] if value else []) if isinstance(value, str | None) else value


Text = Annotated[str, StringConstraints(max_length=limits.TEXT_CHARACTERS)]
FilledText = Annotated[Text, rule(lambda value: "" if value.strip() else "must not be empty")]
HttpUrl = Annotated[str, rule(targets.url_problem)]
Target = Annotated[str, rule(targets.target_problem)]
Word = Annotated[Text, form(r"[!-~]{1,200}", "printable ASCII with no spaces")]


def validate(model: type[M], value: object) -> M:
    """Return the value as the model, or raise `InvalidInput` with every fault."""
    try:
        return model.model_validate(value)
    except ValidationError as error:
        raise InvalidInput(faults(error.errors())) from None


def faults(errors: Iterable[Mapping[str, Any]]) -> list[Fault]:
    """Turn pydantic's errors into faults, in our own wording."""
    return [Fault(field_name(error["loc"]), _message(error)) for error in errors]


def field_name(location: Iterable[object]) -> str:
    """Return an error's location as a dotted path, such as `responses.0.title`.

    The tags of union members, written in angle brackets, are left out.
    """
    return ".".join(str(part) for part in location if not str(part).startswith("<")) or "body"


def _message(error: Mapping[str, Any]) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "too_long":
        return f"is over the limit of {context['max_length']:,} items"
    if kind == "string_too_long":
        return f"is over the limit of {context['max_length']:,} characters"
    plain = {
        "missing": "is required",
        "extra_forbidden": "is not allowed here",
        "string_unicode": "holds bytes that are not valid text",
        "model_type": "must be an object",
        "model_attributes_type": "must be an object",
        "list_type": "must be an array",
        "too_short": "must not be empty",
    }
    said = str(error["msg"]).removeprefix("Value error, ").replace("Input should", "must")
    return plain.get(kind, said)
