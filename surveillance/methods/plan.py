"""How series are to be judged: the settings that a monitor and `detect` have in common."""

from typing import TYPE_CHECKING, Any, ClassVar, Self

from pydantic import Field, create_model, field_validator, model_validator

from surveillance.core.errors import nearest
from surveillance.core.options import Options
from surveillance.methods.baselines.registry import BASELINES, DEFAULT_BASELINE, Baseline
from surveillance.methods.detectors.registry import DEFAULT_METHODS, DETECTORS, Detector
from surveillance.methods.periods import Period
from surveillance.methods.series import run_up

_REGISTERED: dict[str, Detector | Baseline] = {**DETECTORS, **BASELINES}

if TYPE_CHECKING:
    _WithOptions = Options
else:
    _WithOptions = create_model(
        "_WithOptions",
        __base__=Options,
        **{
            name: (entry.options, Field(entry.options(), description=f"The settings of `{name}`."))
            for name, entry in _REGISTERED.items()
            if entry.options.model_fields
        },
    )


def one_of(word: str, known: tuple[str, ...], what: str) -> str:
    if word not in known:
        raise ValueError(f'there is no {what} "{word}".{nearest(word, known)} Choose from: {", ".join(known)}.')
    return word


class Plan(_WithOptions):
    known_methods: ClassVar[tuple[str, ...]] = tuple(DETECTORS)

    methods: tuple[str, ...] = Field(DEFAULT_METHODS, description="The methods that judge each series.")
    baseline: str | None = Field(
        None,
        description=f"Where expected counts come from. Unset: the records' own where they have them, else "
        f"`{DEFAULT_BASELINE}`.",
    )
    expected: float | None = Field(None, gt=0, description="The expected count of every period: the `fixed` baseline.")
    min_cases: int = Field(2, ge=1, description="The fewest cases in a period that signal, on an estimated baseline.")
    dispersion: bool = Field(True, description="Allow for counts that vary more than Poisson counts do.")

    @field_validator("methods", mode="before")
    @classmethod
    def _one_method_is_a_list(cls, methods: Any) -> Any:
        return [methods] if isinstance(methods, str) else methods

    @field_validator("methods")
    @classmethod
    def _methods_exist(cls, methods: tuple[str, ...]) -> tuple[str, ...]:
        if not methods:
            raise ValueError("name at least one method.")
        return tuple(dict.fromkeys(one_of(name, cls.known_methods, "method") for name in methods))

    @field_validator("baseline")
    @classmethod
    def _baseline_exists(cls, baseline: str | None) -> str | None:
        return baseline if baseline is None else one_of(baseline, tuple(BASELINES), "baseline")

    @model_validator(mode="after")
    def _expected_goes_with_fixed(self) -> Self:
        if self.baseline == "fixed" and self.expected is None:
            raise ValueError("the fixed baseline needs `expected`, the count expected in every period.")
        if self.expected is not None and self.baseline not in (None, "fixed"):
            raise ValueError(f'`expected` is for the fixed baseline, not "{self.baseline}". Remove one of them.')
        return self

    @property
    def baseline_name(self) -> str:
        return self.baseline or (DEFAULT_BASELINE if self.expected is None else "fixed")

    @property
    def detectors(self) -> tuple[str, ...]:
        return tuple(name for name in self.methods if name in DETECTORS)

    @property
    def uses_population(self) -> bool:
        return BASELINES[self.baseline_name].uses_population(self.options(self.baseline_name))

    def options(self, name: str) -> Options:
        """The settings of a detector or a baseline."""
        return getattr(self, name, Options())

    def history(self, period: Period) -> int:
        """How many periods before the first assessed one can bear on it."""
        looks = {name: _REGISTERED[name].history(self.options(name), period) for name in self.detectors}
        baseline = BASELINES[self.baseline_name].history(self.options(self.baseline_name), period)
        return max([baseline + run_up(period), *looks.values()])
