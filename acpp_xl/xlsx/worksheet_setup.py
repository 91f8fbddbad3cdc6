"""Set up a worksheet with openpyxl: columns, tables, names, validations, charts and printing, but no cells."""

from __future__ import annotations

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.chart import BarChart, Reference
from openpyxl.chart.text import RichText
from openpyxl.chart.title import title_maker
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.styleable import StyleableObject
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.filters import AutoFilter
from openpyxl.worksheet.header_footer import HeaderFooterItem
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.pagebreak import Break, RowBreak
from openpyxl.worksheet.properties import Outline
from openpyxl.worksheet.table import Table, TableColumn, TableStyleInfo
from openpyxl.worksheet.worksheet import Worksheet

from acpp_xl.model.problems import column_letters
from acpp_xl.reports.layout.look import ROW_POINTS, SERIES_COLOURS
from acpp_xl.reports.layout.printing import print_area, print_setup
from acpp_xl.reports.layout.sheet import (
    CELL_PADDING,
    FONT,
    FONT_SIZE,
    MARGIN_INCHES,
    Area,
    Chart,
    Hint,
    SheetLayout,
    Style,
    quoted,
)

# Excel calls a file damaged when one of these is passed.
_LONGEST_TITLE = 32
_LONGEST_TEXT = 255


def _opaque(colour: str | None) -> str | None:
    return colour and f"FF{colour}"


def _apply_style(target: StyleableObject, style: Style) -> None:
    size = style.size or FONT_SIZE
    target.font = Font(name=FONT, size=size, bold=style.bold, italic=style.italic, color=_opaque(style.colour))
    target.alignment = Alignment(
        horizontal=style.align, vertical=style.vertical, wrap_text=style.wrap, indent=style.indent or 0
    )
    if style.number_format:
        target.number_format = style.number_format
    if style.fill:
        target.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
    if style.line:
        target.border = Border(bottom=Side("thick" if style.thick else "thin", _opaque(style.line)))


def register_style(style: Style, worksheet: Worksheet) -> int:
    """Add a style to the workbook and give its number."""
    sample = Cell(worksheet, row=1, column=1)
    _apply_style(sample, style)
    return sample.style_id


def _add_columns(worksheet: Worksheet, sheet: SheetLayout) -> None:
    for first, last, width in sheet.widths:
        columns = worksheet.column_dimensions[column_letters(first)]
        columns.width = round(width + CELL_PADDING, 4)
        columns.min, columns.max = first, last
    for column, style in sheet.column_styles.items():
        _apply_style(worksheet.column_dimensions[column_letters(column)], style)


def _add_hint(worksheet: Worksheet, hint: Hint) -> None:
    """Add an input message, with a drop-down if Excel can hold the choices."""
    choices = ",".join(hint.choices)
    listed = 0 < len(choices) <= _LONGEST_TEXT and '"' not in choices and choices.isprintable()
    validation = DataValidation(
        type="list" if listed else None,
        formula1=f'"{choices}"' if listed else None,
        allow_blank=True,
        showInputMessage=True,
        promptTitle=hint.title[:_LONGEST_TITLE],
        prompt=hint.text[:_LONGEST_TEXT],
        sqref=hint.area.address,
    )
    worksheet.add_data_validation(validation)


def _add_table(worksheet: Worksheet, sheet: SheetLayout, name: str, area: Area) -> None:
    """Make an area an Excel table. If a table would need its headers changed, add a plain filter instead."""
    headers = [str(header or "") for header in sheet.rows[area.top - 1][area.left - 1 : area.right]]
    fitting = all(0 < len(text) <= _LONGEST_TEXT and text.isprintable() and "_x" not in text for text in headers)
    if not fitting or len({text.casefold() for text in headers}) < len(headers):
        worksheet.auto_filter.ref = area.address
        return
    table = Table(displayName=name, ref=area.address, autoFilter=AutoFilter(ref=area.address))
    table.tableColumns = [TableColumn(id=number, name=text) for number, text in enumerate(headers, start=1)]
    table.tableStyleInfo = TableStyleInfo(name="TableStyleLight1", showRowStripes=True)
    worksheet.add_table(table)


def _add_chart(worksheet: Worksheet, layout: Chart) -> None:
    data, place = layout.data, layout.place
    chart = BarChart()
    title = title_maker(layout.title)
    title.overlay = False
    title.tx.rich.p[0].r[0].rPr = CharacterProperties(sz=1200, b=True)  # type: ignore[union-attr]
    chart.title = title
    chart.add_data(Reference(worksheet, data.left + 1, data.top, data.right, data.bottom), titles_from_data=True)
    chart.set_categories(Reference(worksheet, data.left, data.top + 1, data.left, data.bottom))
    for series, colour in zip(chart.series, SERIES_COLOURS, strict=False):
        series.graphicalProperties.solidFill = colour
    chart.x_axis.delete = chart.y_axis.delete = False
    chart.roundedCorners = False
    chart.legend.position = "b"
    chart.legend.overlay = False
    for part in (chart.x_axis, chart.y_axis, chart.legend):
        font = ParagraphProperties(defRPr=CharacterProperties(sz=100 * FONT_SIZE))
        part.txPr = RichText(p=[Paragraph(pPr=font)])
    chart.y_axis.number_format = layout.number_format
    if layout.step:
        chart.y_axis.majorUnit, chart.y_axis.scaling.min = layout.step, 0
    if layout.logarithmic:
        chart.y_axis.scaling.logBase = 10
        chart.x_axis.crosses = "min"
    corners = AnchorMarker(col=place.left - 1, row=place.top - 1), AnchorMarker(col=place.right, row=place.bottom)
    chart.anchor = TwoCellAnchor(_from=corners[0], to=corners[1])  # type: ignore[assignment]
    worksheet.add_chart(chart)


def _set_up_printing(worksheet: Worksheet, sheet: SheetLayout) -> None:
    scale, landscape, title_columns = setup = print_setup(sheet)
    worksheet.page_setup.orientation = "landscape" if landscape else "portrait"
    worksheet.page_setup.scale = scale
    if title_columns:
        worksheet.print_title_cols = f"A:{column_letters(title_columns)}"
    if area := print_area(sheet, setup):
        header = HeaderFooterItem()
        header.center.text = sheet.look_up_notice
        worksheet.print_area, worksheet.HeaderFooter.oddHeader = area.address, header
    side, end = MARGIN_INCHES, 1.5 * MARGIN_INCHES
    worksheet.page_margins = PageMargins(left=side, right=side, top=end, bottom=end, header=0.3, footer=0.3)
    footer = HeaderFooterItem()
    footer.left.text, footer.right.text = "&A", "&P / &N"
    worksheet.HeaderFooter.oddFooter = footer
    if sheet.title_rows:
        worksheet.print_title_rows = "{}:{}".format(*sheet.title_rows)
    worksheet.row_breaks = RowBreak(brk=[Break(id=row - 1) for row in sheet.page_breaks])


def add_worksheet(workbook: Workbook, sheet: SheetLayout) -> Worksheet:
    """Add a sheet with everything of its layout but the cells."""
    worksheet: Worksheet = workbook.create_sheet(sheet.name)
    worksheet.sheet_state = "hidden" if sheet.hidden else "visible"
    worksheet.sheet_view.showGridLines = sheet.gridlines
    worksheet.sheet_properties.tabColor = _opaque(sheet.tab_colour)
    worksheet.sheet_format.defaultRowHeight = ROW_POINTS
    if sheet.folded:
        worksheet.sheet_format.outlineLevelRow = 1
        worksheet.sheet_properties.outlinePr = Outline(summaryBelow=False, summaryRight=True)
    if any(sheet.frozen):
        worksheet.freeze_panes = f"{column_letters(sheet.frozen[1] + 1)}{sheet.frozen[0] + 1}"
    if sheet.filter:
        worksheet.auto_filter.ref = sheet.filter.address
    if sheet.table:
        _add_table(worksheet, sheet, *sheet.table)
    for name, (row, column) in sheet.names.items():
        target = f"{quoted(worksheet.title)}!${column_letters(column)}${row}"
        workbook.defined_names[name] = DefinedName(name, attr_text=target, hidden=name.startswith("_") or None)
    for hint in sheet.hints:
        _add_hint(worksheet, hint)
    for chart in sheet.charts:
        _add_chart(worksheet, chart)
    _add_columns(worksheet, sheet)
    _set_up_printing(worksheet, sheet)
    return worksheet
