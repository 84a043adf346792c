"""Whether two names of areas or conditions are likely to be one."""

import re
import unicodedata
from contextlib import suppress
from difflib import SequenceMatcher
from functools import lru_cache

FEWEST_LETTERS = 5  # one letter is all that tells many short words apart, as in hepatitis A and E
LIKENESS = 0.83
FEWEST_INITIALS = 3

_SMALL_WORDS = ("and", "of", "the", "y", "de", "del", "la", "por")
_PLAIN_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"})  # noqa: RUF001
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


def spelling_keys(name: str) -> set[str]:
    """Names that share a key differ only in case, accents, punctuation, the order of words or leading zeros."""
    keys = set()
    for spelling in (name, name.lower().translate(_UMLAUTS)):
        words = words_of(spelling)
        keys.add("".join(f"({word})" if word.isdecimal() else word for word in words))
        # In a code, such as K1A, the order is all.
        if not any(word.isdecimal() or len(word) == 1 for word in words):
            keys.add("".join(sorted(words)))
    return keys - {""}


@lru_cache(maxsize=20_000)
def words_of(name: str) -> tuple[str, ...]:
    """Its words and numbers, each at its plainest."""
    with suppress(UnicodeError):
        name = name.encode("cp1252").decode("utf-8")  # UTF-8 that was read as Windows text
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name.casefold())).translate(_PLAIN_LETTERS)
    plain = re.sub(r"^(\d+)[.,]0+$", r"\1", plain)
    plain = re.sub(r"(?<=\w)-$", " minus", plain)  # as in Rh-
    # In many scripts a vowel is a mark, so a word is whatever is not punctuation or space.
    spaced = "".join(" " if unicodedata.category(sign)[0] in "PZC" else sign for sign in plain)
    return tuple(re.sub(r"^0+(?=\d)", "", word) for word in re.findall(r"\d+|[^\d\s]+", spaced))


def is_slip(name: str, other: str) -> bool:
    """Whether they differ in one word, and that only a little; or one is the other's initials."""
    words, others = words_of(name), words_of(other)
    if _abbreviates(words, others) or _abbreviates(others, words):
        return True
    if len(words) != len(others):
        return False
    differing = [pair for pair in zip(words, others, strict=True) if pair[0] != pair[1]]
    if len(differing) != 1:
        return False
    shorter, longer = sorted(differing[0], key=len)
    if len(longer) < FEWEST_LETTERS or longer.isdecimal() or longer in (f"para{shorter}", f"non{shorter}"):
        return False
    return _one_swap_apart(shorter, longer) or _are_alike(shorter, longer)


def _are_alike(word: str, other: str) -> bool:
    likeness = SequenceMatcher(None, word, other)
    return likeness.quick_ratio() >= LIKENESS and likeness.ratio() >= LIKENESS


def _one_swap_apart(word: str, other: str) -> bool:
    swapped = (word[:at] + word[at + 1] + word[at] + word[at + 2 :] for at in range(len(word) - 1))
    return len(word) == len(other) and other in swapped


def _abbreviates(short: tuple[str, ...], full: tuple[str, ...]) -> bool:
    initials = "".join(word[0] for word in full if word not in _SMALL_WORDS)
    return len(initials) >= FEWEST_INITIALS and short == (initials,)
