"""The parts of the add-in that follow from Python's declarations of buttons and formulas."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from xml.etree import ElementTree

from acpp_xl.addin.buttons.ribbon import BUTTONS, GROUPS, TITLE, Button, Group, Menu, OpenDialog, SaveDialog
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.addin.formulas.declaration import Formula
from acpp_xl.model.text import Text

_HEAD = "' Made by workbook/addin/generated.py.\nOption Explicit\nOption Private Module\n"

# Excel's Quick Access Toolbar remembers a control by its id, so each keeps the one that it had in release 2.
_RELEASED_IDS = {
    "new_workbook": "acpp_1_1", "Menu Open example": "acpp_1_2", "open_example": "acpp_1_2_1",
    "open_example overnights": "acpp_1_2_2", "open_example roster": "acpp_1_2_3", "import_schedule": "acpp_1_3",
    "optimize": "acpp_2_1", "stop": "acpp_2_2", "export_hand_off": "acpp_2_3", "show_help": "acpp_2_4",
    "check_plan": "acpp_3_1", "copy_to_manual": "acpp_3_2", "publish": "acpp_4_1", "repair": "acpp_4_2",
    "follow_on": "acpp_4_3", "build_roster": "acpp_5_1", "check_roster": "acpp_5_2", "export_roster": "acpp_5_3",
    "what_if": "acpp_6_1", "compare_methods": "acpp_6_2", "Menu Optimize with": "acpp_6_3",
    "optimize auto": "acpp_6_3_1", "optimize mip": "acpp_6_3_2", "optimize mip+c": "acpp_6_3_3",
    "optimize sp": "acpp_6_3_4", "optimize sp+g": "acpp_6_3_5", "optimize split": "acpp_6_3_6",
}  # fmt: skip

_WRAPPER = """
Public Function {name}({parameters}) As Variant
    Application.Volatile
    {name} = Answer("{name}", "{stored_as}", Array({arguments}))
End Function
"""

_WIZARD = """
Public Sub AcppDescribeFormulas()
{calls}
End Sub

Private Sub Describe(ByVal formulaName As String, ByVal meaning As String, ByVal arguments As Variant)
    Dim macroName As String
    macroName = "'" & ThisWorkbook.Name & "'!" & formulaName
    #If Mac Then
        Application.MacroOptions Macro:=macroName, Description:=meaning
    #Else
        Application.MacroOptions Macro:=macroName, Description:=meaning, Category:="{title}", _
            ArgumentDescriptions:=arguments
    #End If
End Sub
"""

_LOOKUP = """
Public Function {function}(ByVal key As String, Optional ByVal otherwise As String) As Variant
    Select Case key
{cases}
        Case Else
            {function} = otherwise
    End Select
End Function
"""


def _said(text: Text) -> str:
    """A VBA expression for the text in Excel's language."""
    english, spanish = (words.replace('"', '""') for words in (text.en, text.es))
    return f'AcppSay("{english}", _\n                "{spanish}")'


def _wrapper(formula: Formula) -> str:
    parameters = (f"{'Optional ' if formula.is_optional(name) else ''}{name} As Variant" for name in formula.arguments)
    roles = [argument.role for argument in formula.arguments.values()]
    stored = formula.stored
    return _WRAPPER.format(
        name=formula.name,
        parameters=", ".join(parameters),
        stored_as="|".join([stored.shape, stored.key or formula.name, *roles]) if stored else "",
        arguments=", ".join(formula.arguments),
    )


def formula_wrappers() -> str:
    """The public functions of Formulas.bas."""
    return "".join(map(_wrapper, FORMULAS.values()))


def wizard_module() -> str:
    """The module that gives Excel's function wizard its help."""
    calls = []
    for name, formula in FORMULAS.items():
        arguments = ", _\n        ".join(_said(argument.help) for argument in formula.arguments.values())
        calls.append(f'    Describe "{name}", {_said(formula.meaning)}, Array( _\n        {arguments})')
    return _HEAD + _WIZARD.format(calls="\n".join(calls), title=TITLE)


def stamp_module(stamp: str) -> str:
    return f'{_HEAD}\nPublic Const ACPP_STAMP As String = "{stamp}"\n'


def _id(control: Group | Menu | Button) -> str:
    name = control.tag if isinstance(control, Button) else f"{type(control).__name__} {control.label.en}"
    return _RELEASED_IDS.get(name) or "acpp_" + re.sub(r"\W", "_", name.lower())


def _controls(
    parent: str = "acpp", within: Sequence[Group | Menu | Button] = GROUPS
) -> Iterator[tuple[str, str, Group | Menu | Button]]:
    """Yield every control with its parent's id and its own, parents first."""
    for control in within:
        yield parent, _id(control), control
        if not isinstance(control, Button):
            yield from _controls(_id(control), control.controls if isinstance(control, Group) else control.buttons)


def _attributes(control: Group | Menu | Button) -> dict[str, str]:
    attributes = {"getLabel": "AcppLabel"}
    if not isinstance(control, Group):
        attributes |= {"getScreentip": "AcppLabel", "getSupertip": "AcppTip", "imageMso": control.icon}
        attributes["size"] = "large" if control.large else ""
    if isinstance(control, Button):
        attributes |= {"tag": control.tag, "onAction": "AcppPressed"}
    return {name: value for name, value in attributes.items() if value}


def ribbon_xml() -> bytes:
    root = ElementTree.Element("customUI", xmlns="http://schemas.microsoft.com/office/2006/01/customui")
    tabs = ElementTree.SubElement(ElementTree.SubElement(root, "ribbon"), "tabs")
    elements = {"acpp": ElementTree.SubElement(tabs, "tab", id="acpp", label=TITLE)}
    for parent, own_id, control in _controls():
        kind = type(control).__name__.lower()
        elements[own_id] = ElementTree.SubElement(elements[parent], kind, {"id": own_id} | _attributes(control))
    ElementTree.indent(root)
    return ElementTree.tostring(root, encoding="UTF-8", xml_declaration=True)


def _lookup(function: str, expressions: Mapping[str, str]) -> str:
    cases = (f'        Case "{key}"\n            {function} = {value}' for key, value in expressions.items())
    return _LOOKUP.format(function=function, cases="\n".join(cases))


def _dialog(dialog: OpenDialog | SaveDialog) -> str:
    if isinstance(dialog, OpenDialog):
        return f"AcppFileToOpen({_said(dialog.title)})"
    return f"AcppFileToSave({_said(dialog.suggested_name)})"


def ribbon_module() -> str:
    """The module with each control's words by its id, and each button's dialog by its name."""
    controls = {own_id: control for _, own_id, control in _controls()}
    tips = {own_id: _said(control.tip) for own_id, control in controls.items() if not isinstance(control, Group)}
    return (
        _HEAD
        + _lookup("AcppLabelOf", {own_id: _said(control.label) for own_id, control in controls.items()})
        + _lookup("AcppTipOf", tips)
        + _lookup("AcppArgumentOf", {name: _dialog(button.dialog) for name, button in BUTTONS.items() if button.dialog})
    )
