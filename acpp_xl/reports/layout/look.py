"""The colours and styles of every sheet, and how much room text takes."""

from __future__ import annotations

import math
import unicodedata
from functools import lru_cache

from acpp_xl.reports.layout.sheet import LINE_COLOUR, Style

NAVY = "1F3A5F"
BLUE = "2F6DB5"
PALE_BLUE = "E4EDF7"
GREY = "66717E"
PALE_GREY = "F3F5F7"
WHITE = "FFFFFF"
BLACK = "000000"
RED = "B3261E"
GREEN = "1E7B45"
AMBER = "8A5A00"
PALE_AMBER = "FFF6DD"
PURPLE = "7A4FA8"
PALE_PURPLE = "EBE1F5"
SERIES_COLOURS = (NAVY, "4F93D8", "9CC3E6", "3B9B66", "A5CF8F", "E8A33D")

ROW_POINTS = 15

TITLE = Style(size=18, bold=True, colour=NAVY, vertical="center")
HEADING = Style(size=13, bold=True, colour=NAVY, vertical="bottom")
NOTE = Style(colour=GREY)
NOTICE = Style(colour=AMBER, italic=True)
ALARM = Style(colour=RED, bold=True)
CAUTION = Style(colour=AMBER, bold=True)
FAULT = Style(colour=RED)
GOOD_NEWS = Style(bold=True, colour=GREEN)
LEAD = Style(bold=True, colour=NAVY)
HEADER = Style(bold=True, colour=WHITE, fill=NAVY, wrap=True, vertical="center")
BODY = Style(line="E1E5EA")
PROSE_BODY = Style(vertical="top").over(BODY)
BLOCK_TITLE = Style(bold=True, colour=WHITE, fill=NAVY)
BLOCK_HEADER = Style(fill=PALE_BLUE).over(LEAD)
TOTAL = Style(bold=True, fill=PALE_BLUE, line=LINE_COLOUR)
LINK = Style(colour=BLUE)
DEADHEAD = Style(italic=True, colour=PURPLE, fill=PALE_PURPLE)

BOLD_WIDENING = 1.06
_NARROW = frozenset(" .,:;!|'()[]-/·ijltfrIJí")
_WIDE = frozenset("mwMW%@")


def _character_width(character: str) -> float:
    if character in _NARROW:
        return 0.6
    if character in _WIDE:
        return 1.7
    if unicodedata.east_asian_width(character) in "WF":
        return 2.1
    return 1.2 if character.isupper() else 1.0


@lru_cache(maxsize=4096)
def text_width(text: str) -> float:
    """Estimate the width of text in digits, the unit of column widths. It errs on the wide side."""
    return math.fsum(map(_character_width, text))  # sum() rounds differently from Python 3.12 on


def wrapped(text: str, width: float) -> list[str]:
    """Break text between words into lines that are at most `width` digits wide."""
    lines: list[str] = []
    used = 0.0
    for word in text.split():
        used += text_width(f" {word}")
        if lines and round(used, 6) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
            used = text_width(word)
    return lines
