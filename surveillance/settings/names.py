"""Kinds of text that several settings share."""

import re
import unicodedata
from typing import Annotated

from pydantic import AfterValidator

from surveillance.core.messages import Message
from surveillance.core.options import ONE_OR_MANY


def condition_key(name: str) -> str:
    """What all spellings of a condition have in common. The SQL macro of this name is its twin."""
    return unicodedata.normalize("NFC", " ".join(name.split())).lower()


def column_name(header: str) -> str:
    """The name under which a file's column is kept: "Función Pulmonar" becomes funcion_pulmonar."""
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", header))
    return re.sub(r"[\W_]+", "_", unicodedata.normalize("NFC", unaccented).lower()).strip("_")


def is_address(text: str) -> bool:
    """One mail address, bare or after its owner's name."""
    bare = r"[^\s@<>,;\"]+@[^\s@<>,;\"]+"
    return bool(re.fullmatch(rf"{bare}|[^@<>\r\n]*<{bare}>", text.strip()))


def _address(text: str) -> str:
    if not is_address(text):
        raise ValueError(Message("not_an_address", "{text!r} is not one mail address.", text=text))
    return text.strip()


Address = Annotated[str, AfterValidator(_address)]
Addresses = Annotated[list[Address], ONE_OR_MANY]
