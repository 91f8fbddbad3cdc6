"""Where release 1's ribbon starts Python."""

from __future__ import annotations

from acpp_xl.addin.buttons import launch


def main(button: str, book: str, argument: str, language: str) -> None:
    launch.main(button, book, argument, language, stamp="release 1")
