"""Settings that check themselves, and say what is wrong in words."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from surveillance.errors import InputError, nearest


class Options(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            for key in given:
                if key not in known:
                    hint = nearest(str(key), known) or f" The known keys are: {', '.join(known) or 'none'}."
                    raise ValueError(f'unknown key "{key}".{hint}')
        return given


Parsed = TypeVar("Parsed", bound=BaseModel)


def parse(model: type[Parsed], given: Mapping[str, Any], where: str) -> Parsed:
    """Check `given` against the model. `where` opens each line of the error: a file's name, or a flag."""
    try:
        return model.model_validate(given)
    except ValidationError as invalid:
        raise InputError("\n".join(_in_words(fault, where) for fault in invalid.errors())) from None


def _in_words(fault: Mapping[str, Any], where: str) -> str:
    # Pydantic counts from 0, and names the branches of a union, such as "list[str]".
    steps = [f" {step + 1}" if isinstance(step, int) else f", {step}" for step in fault["loc"] if "[" not in str(step)]
    if fault["type"] == "missing":
        cause = "this is required."
    elif fault["type"] == "value_error":
        cause = fault["msg"].removeprefix("Value error, ")
    else:
        cause = f"{fault['msg'].removeprefix('Input ')}, not {fault['input']!r}."
    return f"{where}{''.join(steps)}: {cause}"
