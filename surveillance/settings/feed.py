"""How to read a file, and the [[feed]] tables that save it."""

import codecs
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, TypedDict

from pydantic import Field, field_validator

from surveillance.core.errors import nearest
from surveillance.core.layout import KINDS
from surveillance.core.messages import Message
from surveillance.core.options import ONE_OR_MANY, Options
from surveillance.settings.criteria import Criteria, Given, criteria_of

Allowance = Literal["takeover", "blanking", "doubling", "withdrawal"]
Across = Literal["area", "period", "condition", "sex", "age_group"]


def not_a_kind(name: str) -> Message:
    hint = nearest(name, KINDS) or Message("known_kinds", " The kinds are: {kinds:commas}.", kinds=KINDS)
    return Message("not_a_kind", '"{name}" is not a kind of record.{hint}', name=name, hint=hint)


class Reading(Options):
    """What a file cannot tell by itself."""

    map: dict[str, str] = Field(default={}, description='The column that holds each field; "" for none.')
    set: dict[str, str] = Field(default={}, description="Fields that have one value in every row.")
    compute: dict[str, str] = Field(default={}, description="Fields made by a SQL expression on the file's columns.")
    where: Criteria = Field(default=(), description="Keep the rows that meet all of these tests.")
    unless: Criteria = Field(default=(), description="Drop the rows that meet any of these tests.")
    day_first: bool | None = Field(default=None, description="Whether 03/04/2024 is 3 April (true) or 4 March (false).")
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark, where 1.234 or 1,234 could be read either way."
    )
    encoding: str | None = Field(default=None, description="The text's encoding, if not UTF-8, UTF-16 or cp1252.")
    sheet: str | None = Field(default=None, description="The sheet of a workbook, or the table of an Access file.")
    header_row: int | None = Field(default=None, ge=1, description="The row that holds the header, counted from 1.")
    local_time: bool = Field(default=False, description="Date times with a zone in the site's zone, not as written.")

    absent_is_zero: bool = Field(default=False, description="In counts, a blank or absent period is 0, not unknown.")
    across: Across | None = Field(default=None, description="What the columns of a wide table of counts are.")
    cumulative: bool | None = Field(default=None, description="Whether the counts are running totals.")
    total: Criteria = Field(default=(), description="Values that stand for the sum of the others in their column.")
    stratum: Annotated[tuple[str, ...], ONE_OR_MANY] = Field(
        default=(), description="Columns that tell rows of counts apart, and over which they add up."
    )
    add_up: bool = Field(default=False, description="Rows of counts that share a key add up.")

    @property
    def flags_of_counts(self) -> list[str]:
        """Those that are given, of the flags that only counts take."""
        keys = ("absent_is_zero", "across", "cumulative", "total", "stratum", "add_up")
        return ["--" + key.replace("_", "-") for key in keys if getattr(self, key)]

    @field_validator("map", "set", mode="before")
    @classmethod
    def _as_text(cls, given: Any) -> Any:
        # TOML gives numbers and dates their own types: set = { year = 2024 }.
        return {field: str(value) for field, value in given.items()} if isinstance(given, dict) else given

    @field_validator("total")
    @classmethod
    def _names_values(cls, given: Given) -> Given:
        for criterion in criteria_of(given):
            if criterion.sign != "=":
                refusal = Message(
                    "total_not_a_pair", '"{given}" should have the form COLUMN=VALUE.', given=str(criterion)
                )
                raise ValueError(refusal)
        return given

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        if name is None:
            return None
        try:
            "a".encode(name)
        except (LookupError, UnicodeError):
            refusal = Message(
                "not_an_encoding", '"{name}" is not an encoding. Examples: utf-8, cp850, cp1251.', name=name
            )
            raise ValueError(refusal) from None
        return codecs.lookup(name).name


Tests = str | Sequence[str] | Mapping[str, object]


class FileKeywords(TypedDict, total=False):
    """`Reading` as keywords, but for `where`, which a cluster test has for itself."""

    map: Mapping[str, str] | None
    set: Mapping[str, object] | None
    compute: Mapping[str, str] | None
    unless: Tests | None
    day_first: bool | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    sheet: str | None
    header_row: int | None
    local_time: bool | None
    absent_is_zero: bool | None
    across: Across | None
    cumulative: bool | None
    total: Tests | None
    stratum: str | Sequence[str] | None
    add_up: bool | None


class ReadingKeywords(FileKeywords, total=False):
    """`Reading`, as the keywords of the functions that read a file."""

    where: Tests | None


class Feed(Reading):
    """A stream of files of one kind, from one sender."""

    name: str = Field(min_length=1, description="The feed's name, which each of its rows carries.")
    kind: str = Field(description="The kind of record that its files hold.")
    files: str = Field(default="*", description='The names of its files, as a pattern such as "lab_*.csv".')
    replace: bool = Field(default=False, description="Each file is the whole truth: rows that it lacks are withdrawn.")
    skip_bad: bool = Field(default=False, description="Load the good rows of a file, and set the bad ones aside.")
    id_prefix: str = Field(
        default="", description="Put before each case_id, or a cohort's person_id, to keep senders' ids apart."
    )
    allow: Annotated[tuple[Allowance, ...], ONE_OR_MANY] = Field(
        default=(), description="The sorts of harm that are usual for its files, and do not hold them."
    )
    silent_after_days: int | None = Field(
        default=None,
        ge=0,
        description="Days without a record after which it is reported; 0 for never. Unset: by its habit.",
    )

    @field_validator("kind")
    @classmethod
    def _known_kind(cls, kind: str) -> str:
        if kind not in KINDS:
            raise ValueError(not_a_kind(kind))
        return kind
