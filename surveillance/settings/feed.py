"""How to read a file, and the [[feed]] tables that save it."""

import codecs
import re
import unicodedata
from collections.abc import Mapping
from typing import Any, Literal, TypedDict

from pydantic import Field, field_validator

from surveillance.core.errors import nearest
from surveillance.core.layout import KINDS
from surveillance.core.messages import Message
from surveillance.core.options import Options


def column_name(header: str) -> str:
    """The name under which a file's column is kept: "Función Pulmonar" becomes funcion_pulmonar."""
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", header))
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", unaccented).lower()).strip("_")


def not_a_kind(name: str) -> Message:
    hint = nearest(name, KINDS) or Message("known_kinds", " The kinds are: {kinds:commas}.", kinds=KINDS)
    return Message("not_a_kind", '"{name}" is not a kind of record.{hint}', name=name, hint=hint)


class Reading(Options):
    """What a file cannot tell by itself."""

    map: dict[str, str] = Field(default={}, description='The column that holds each field; "" for none.')
    set: dict[str, str] = Field(default={}, description="Fields that have one value in every row.")
    day_first: bool | None = Field(default=None, description="Whether 03/04/2024 is 3 April (true) or 4 March (false).")
    decimal: Literal["point", "comma"] | None = Field(
        default=None, description="The decimal mark, where 1.234 or 1,234 could be read either way."
    )
    encoding: str | None = Field(default=None, description="The text's encoding, if not UTF-8, UTF-16 or cp1252.")
    sheet: str | None = Field(default=None, description="The sheet of a workbook, or the table of an Access file.")
    absent_is_zero: bool = Field(default=False, description="In counts, a blank or absent period is 0, not unknown.")

    @field_validator("map", "set", mode="before")
    @classmethod
    def _as_text(cls, given: Any) -> Any:
        # TOML gives numbers and dates their own types: set = { year = 2024 }.
        return {field: str(value) for field, value in given.items()} if isinstance(given, dict) else given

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


class ReadingKeywords(TypedDict, total=False):
    """`Reading`, as the keywords of the functions that read a file."""

    map: Mapping[str, str] | None
    set: Mapping[str, object] | None
    day_first: bool | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    sheet: str | None
    absent_is_zero: bool | None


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
