"""Compare words as people do: case, accents, punctuation and stray spaces do not count."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from heapq import nlargest
from itertools import pairwise

from acpp_xl.model.text import Text

_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x202A, 0x202C, 0x2060, 0xFEFF])
_DASHES = dict.fromkeys([*range(0x2010, 0x2016), 0x2212], "-")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SHORT_LIST = 30
_FILLERS = frozenset({"a", "de", "del", "do", "da", "em", "en", "of", "an", "the", "la"})


def trim(text: str) -> str:
    """Return the text without invisible characters or outer spaces."""
    return (text if text.isascii() else text.translate(_INVISIBLE)).strip()


def tidy(text: str) -> str:
    """Return the text with one Unicode form for each letter, and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", trim(text)).translate(_FULL_WIDTH)
    return " ".join(text.replace("\0", "").split())


def fold(text: str) -> str:
    """Return the text in lower case, with no accents, plain dashes and single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", trim(text).translate(_DASHES))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.casefold().split())


def words(text: str) -> list[str]:
    """Return the words that carry the meaning of a label."""
    text = re.sub(r"(?i)\b([ao])[/&]([cd])\b", r"\1\2", text)  # A/C and O&D are one word
    found = re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)))
    return [word for word in found if word not in _FILLERS] or found


def squeeze(text: str) -> str:
    """Return a label's key for comparing, so that "Tiempo de vuelo" and "TIEMPO_VUELO" are one."""
    return "".join(words(text))


def spellings(label: Text, *more: str) -> set[str]:
    """Return the keys of a label in both languages, and of its other names."""
    return {squeeze(name) for name in (label.en, label.es, *more)}


@lru_cache(maxsize=10_000)
def _letter_pairs(word: str) -> frozenset[tuple[str, str]]:
    return frozenset(pairwise(f" {word} "))


def _shared(one: frozenset[object], other: frozenset[object]) -> float:
    return len(one & other) / (len(one) + len(other))


def nearest(word: str, known: Iterable[str], cutoff: float = 0.0) -> str | None:
    """Return the known word most like this one, if their likeness reaches `cutoff`."""
    from difflib import get_close_matches

    word, known = word[:100], list(known)
    if len(known) > _SHORT_LIST:  # measuring likeness is slow, so those that share few pairs of letters are let go
        own = _letter_pairs(word)
        known = nlargest(_SHORT_LIST, known, key=lambda other: _shared(own, _letter_pairs(other)))
    return next(iter(get_close_matches(word, known, n=1, cutoff=cutoff)), None)


def one_letter_off(one: str, other: str) -> bool:
    """Return whether the words differ by one letter changed, added or dropped, or two neighbours swapped."""
    if len(one) > len(other):
        one, other = other, one
    if one == other or len(other) - len(one) > 1:
        return False
    at = next((i for i, letter in enumerate(one) if letter != other[i]), len(one))
    if len(one) < len(other):
        return one[at:] == other[at + 1 :]
    swapped = one[at : at + 2] == other[at : at + 2][::-1] and one[at + 2 :] == other[at + 2 :]
    return swapped or one[at + 1 :] == other[at + 1 :]


def name_key(name: str) -> str:
    """Return the key that all spellings of one fleet or tail share."""
    return re.sub(r"[\s-]", "", name.upper())
