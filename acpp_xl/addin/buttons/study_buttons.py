"""The buttons that solve several times and write one sheet: What-if and Compare methods."""

from __future__ import annotations

from acpp_xl import pairing, reports
from acpp_xl.addin.buttons.button_context import ButtonContext


def what_if(context: ButtonContext) -> None:
    study = pairing.what_if(context.schedule(["what_if"]), progress=context.progress, stop=context.stop)
    context.show(reports.what_if_sheet(study))


def compare_methods(context: ButtonContext) -> None:
    comparison = pairing.compare_methods(context.schedule(["methods"]), progress=context.progress, stop=context.stop)
    context.show(reports.methods_sheet(comparison))
