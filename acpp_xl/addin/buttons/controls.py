"""The kinds of control that the ribbon is declared with."""

from __future__ import annotations

from dataclasses import dataclass

from acpp_xl.model.text import Text


@dataclass(frozen=True)
class OpenDialog:
    """Asks for an existing file before the button's function runs."""

    title: Text


@dataclass(frozen=True)
class SaveDialog:
    """Asks where to save a workbook before the button's function runs."""

    suggested_name: Text


@dataclass(frozen=True)
class Button:
    """`action` is "module:function" in this package. The function takes a `ButtonContext`.

    `icon` is one of Office's imageMso names. The function finds `argument` in `context.argument`, and the file that was
    picked in `dialog` in `context.chosen_file()`. A cancelled dialog runs nothing.
    """

    action: str
    label: Text
    tip: Text
    icon: str = ""
    large: bool = False
    argument: str = ""
    dialog: OpenDialog | SaveDialog | None = None

    @property
    def name(self) -> str:
        return self.action.rpartition(":")[2]


@dataclass(frozen=True)
class Menu:
    label: Text
    tip: Text
    icon: str
    buttons: tuple[Button, ...]


@dataclass(frozen=True)
class Group:
    label: Text
    controls: tuple[Button | Menu, ...]
