"""Find the texts of a sheet that run into a filled cell or past the last column."""

from collections import defaultdict

from acpp_xl.reports.layout.look import text_width
from acpp_xl.reports.layout.sheet import CELL_PADDING, FONT_SIZE, Style


def cut_lines(sheet):
    widths = {column: width + CELL_PADDING for first, last, width in sheet.widths for column in range(first, last + 1)}
    styles, cut = defaultdict(list), []
    for area, style in sorted(sheet.styles, key=lambda pair: pair[0].top == pair[0].bottom):
        for row in range(area.top, area.bottom + 1):
            styles[row].append((area, style))
    for number, row in enumerate(sheet.rows, start=1):
        filled = [column for column, cell in enumerate(row, start=1) if cell is not None]
        for column, end in zip(filled, [*filled[1:], max(widths) + 1], strict=False):
            style, text = Style(), row[column - 1]
            for area, own in styles[number]:
                style = own.over(style) if area.left <= column <= area.right else style
            if not isinstance(text, str):
                continue
            end = column + 1 if style.wrap or style.align in ("center", "right") else end
            room = sum(widths.get(each, 0) for each in range(column, end))
            longest = max(map(text_width, text.split() if style.wrap else [text]), default=0)
            if longest * (style.size or FONT_SIZE) / FONT_SIZE * (1.03 if style.bold else 1) > room:
                cut.append((sheet.name, text))
    return cut
