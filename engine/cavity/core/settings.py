"""The base of every group of user-chosen settings."""

from collections.abc import Mapping
from typing import Any, Literal, Self

import pydantic
from pydantic import BaseModel, ConfigDict, ValidationError

from cavity.core.errors import SettingError


class Settings(BaseModel):
    """Fields are flat: text, numbers, booleans and literals, so flags and forms can show them."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def checked(cls, values: Mapping[str, Any]) -> Self:
        """Validate, turning the first fault into a sentence."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            fault = error.errors()[0]
        name = str(fault["loc"][0]) if fault["loc"] else None
        reason = fault["msg"].removeprefix("Value error, ").rstrip(".")
        if fault["type"] == "extra_forbidden":
            reason = f"there is no such setting; choose from {', '.join(cls.model_fields)}"
        reason = reason.replace("Input should", "it should")
        raise SettingError(f"Cannot use {name!r}: {reason}." if name else f"{reason}.", name)


class AnalysisSettings(Settings):
    """The settings that all analyses share. Descriptions are the help shown to users."""

    effort: Literal["fast", "balanced", "thorough"] = pydantic.Field(
        "balanced", description="How hard to search. More effort takes longer."
    )
    time_limit: float | None = pydantic.Field(
        None, gt=0, description="Stop after this many seconds and keep the best answer so far."
    )
    seed: int = pydantic.Field(
        0, ge=0, lt=2**53, description="The same seed and inputs give the same answer."
    )
    threads: int | None = pydantic.Field(
        None, ge=1, le=256, description="Processor cores to use; all of them if left out."
    )


class Field(BaseModel):
    """One setting, as a flag or a form needs it. A default of None means "decide for me"."""

    name: str
    type: Literal["boolean", "integer", "number", "string"]
    choices: list[str | int]
    default: str | bool | int | float | None
    help: str


def fields_of(model: type[Settings]) -> list[Field]:
    fields = []
    for name, schema in model.model_json_schema()["properties"].items():
        shapes = [shape for shape in schema.get("anyOf", [schema]) if shape.get("type") != "null"]
        shape = shapes[0] if len(shapes) == 1 else {}
        fields.append(
            Field(
                name=name,
                type=shape.get("type", "string"),
                choices=shape.get("enum", []),
                default=schema.get("default"),
                help=schema.get("description", ""),
            )
        )
    return fields
