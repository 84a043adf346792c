"""Kinds of text that several settings share."""

import re
import unicodedata
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator


def condition_key(name: str) -> str:
    """What all spellings of a condition have in common. The SQL macro of this name is its twin."""
    return unicodedata.normalize("NFC", " ".join(name.split())).lower()


def _address(text: str) -> str:
    bare = r"[^\s@<>,;\"]+@[^\s@<>,;\"]+"
    if not re.fullmatch(rf"{bare}|[^@<>\r\n]*<{bare}>", text.strip()):
        raise ValueError(f"{text!r} is not one mail address.")
    return text.strip()


def _as_list(given: Any) -> Any:
    return [given] if isinstance(given, str) else given


Address = Annotated[str, AfterValidator(_address)]
Addresses = Annotated[list[Address], BeforeValidator(_as_list)]
