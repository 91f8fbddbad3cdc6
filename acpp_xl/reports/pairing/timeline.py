"""The Timeline: a Gantt picture made of narrow cells. A label runs over the empty cells to its right."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass

from acpp_xl.model.clock import clock, duration
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.printing import paginate, printable_width
from acpp_xl.reports.layout.sheet import CELL_PADDING, FONT_SIZE, LINE_COLOUR, Area, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import Unit
from acpp_xl.reports.pairing.contents import Contents
from acpp_xl.reports.pairing.timeline_lanes import EFFECT_MARKS, Activity, Bar, Lane, lanes_of

TIMELINE_SHEET = ResultSheet("timeline", Text("Timeline", "Cronograma"))

_LOOKS = {  # fill, and name in the legend; every fill is pale, since a label may run over into the next bar
    Activity.REPORT: ("C9D1DA", Text("Report, debrief", "Presentación, permanencia")),
    Activity.LEG: ("7FB2EC", Text("Leg", "Trayecto")),
    Activity.GROUND: ("D6E6F7", Text("Ground time", "Tiempo en tierra")),
    Activity.IDLE: ("FFD57E", words.IDLE_TIME),
    Activity.CHANGE: ("6CCFC3", Text("Change of aircraft", "Cambio de avión")),
    Activity.TIGHT_CHANGE: ("F58BC8", Text("Tight change", "Cambio ajustado")),
    Activity.DEADHEAD: ("C3A3E6", Text("DH: deadhead", "DH: tripadi")),
    Activity.REST: ("D5EBD9", Text("Layover", "Pernocta")),
    Activity.UNCOVERED: ("FF8F80", words.UNCOVERED),
}
_GUIDE = Text(
    "A cell is {minutes} minutes. Each leg shows its flight, with the airports underneath.",
    "Cada celda equivale a {minutes} minutos. Cada trayecto muestra su vuelo, con los aeropuertos debajo.",
)
_SAME_AS = Text("the same as on {date}", "igual que el {date}")
_ONE_CLOCK_A_ROW = Text(
    "Each row is on the local clock of its first airport.", "Cada fila usa la hora local de su primer aeropuerto."
)
_HEADING = Text(
    "{name}   ·   crews {crews}   ·   idle {idle} min   ·   {status}",
    "{name}   ·   tripulaciones {crews}   ·   ocioso {idle} min   ·   {status}",
)
_LOCK_MARK = Text("* is a locked pairing.", "* es una partición fijada.")
_EFFECT_KEY = Text(
    "After the repair, {changed} marks a changed pairing, {new} a new one, and {retimed} one with new times.",
    "Tras la reparación, {changed} marca una partición cambiada, {new} una nueva y {retimed} una con otro horario.",
).format(**{effect.name.lower(): mark for effect, mark in EFFECT_MARKS.items()})
_LAYOVER = Text("{airport}, rest {rest}", "{airport}, descanso {rest}")
_STARTS_AWAY = Text("Starts at {airport}", "Inicia en {airport}")
_ENDS_AWAY = Text("Stays at {airport}", "Se queda en {airport}")
_SHORT_LAYOVER = "{airport} {rest}"

_LABEL_SIZE = 10
_SCALE = 0.82  # labels print at 8.2 points
_COLUMN_DIGIT_PIXELS = 7  # the unit of column widths
_LABEL_DIGIT_PIXELS = 7.1 * _LABEL_SIZE / FONT_SIZE
_NARROWEST_SLOT_PIXELS, _WIDEST_SLOT_PIXELS = 6, 12
_HOUR_LABEL_PIXELS = 36
_SHORTEST_AXIS = 14 * 60
_STEPS = (10, 15, 20, 30, 60)
_WIDEST_CAPTION = 20
_LANES_ON_A_PAGE = 14
_LAYOVER_MINUTES = 130  # at least this much of a layover is drawn, so that its label fits
_BAR_POINTS, _LABEL_POINTS = 13.5, 12.75
_LABEL = Style(size=_LABEL_SIZE, vertical="center")
_LANE_END = Style(line=LINE_COLOUR)
_AFFECTED_CREW = Style(bold=True, colour=look.WHITE, fill=look.AMBER)
_INSTANCE_LINE = Style(bold=True, colour=look.NAVY, fill=look.PALE_BLUE, line=look.WHITE, thick=True).over(_LABEL)
_STYLES = {activity: Style(fill=fill).over(_LABEL) for activity, (fill, _) in _LOOKS.items()}
_Label = tuple[int, str]  # its first slot, and its text
_LEGS = (Activity.LEG, Activity.DEADHEAD, Activity.UNCOVERED)


@dataclass(frozen=True, slots=True)
class _Axis:
    """The time from `start` to `end`, cut into slots of `step` minutes. A slot is a column, `slot_pixels` wide."""

    start: int
    end: int
    step: int
    slot_pixels: int

    @classmethod
    def around(cls, lanes: Sequence[Lane], width: float) -> _Axis:
        """Make an axis of the whole hours that hold every lane, in slots narrow enough to fit `width` digits."""
        # An open start, which is a stay of no known length, needs room to show.
        open_starts = (lane for lane in lanes if lane.rest_before and not lane.rest_before.minutes)
        starts = [lane.start - _LAYOVER_MINUTES for lane in open_starts] + [lane.start for lane in lanes]
        first = min(starts, default=6 * 60)
        last = max((lane.end + _LAYOVER_MINUTES if lane.rest_after else lane.end for lane in lanes), default=0)
        start = 60 * math.floor(first / 60)
        end = max(60 * math.ceil(last / 60), start + _SHORTEST_AXIS)
        most_slots = width * _COLUMN_DIGIT_PIXELS / _NARROWEST_SLOT_PIXELS
        step = next((step for step in _STEPS if end - start <= step * most_slots), _STEPS[-1])
        pixels = math.floor(width * _COLUMN_DIGIT_PIXELS / ((end - start) // step))
        return cls(start, end, step, max(_NARROWEST_SLOT_PIXELS, min(pixels, _WIDEST_SLOT_PIXELS)))

    @property
    def slots(self) -> int:
        return (self.end - self.start) // self.step

    @property
    def column_width(self) -> float:
        return self.slot_pixels / _COLUMN_DIGIT_PIXELS - CELL_PADDING

    def slot(self, minute: int) -> int:
        """Return the edge between slots that is nearest to a time, counted from 0."""
        return (minute - self.start + self.step // 2) // self.step

    def slots_for(self, label: str) -> int:
        """Return how many slots a label needs."""
        return math.ceil(look.text_width(label) * _LABEL_DIGIT_PIXELS / self.slot_pixels)


def _with_layovers(lane: Lane, axis: _Axis, language: str) -> list[Bar]:
    """Return the lane's bars in painting order, after its layovers, which run to the edges of the picture."""
    layovers = []
    if rest := lane.rest_after:
        facts = {"airport": rest.airport, "rest": duration(rest.minutes)}
        labels = [_LAYOVER.format(**facts).say(language), _SHORT_LAYOVER.format(**facts), facts["rest"]]
        if not rest.minutes:  # an open end, whose length is not known
            labels = [_ENDS_AWAY.format(**facts).say(language), f"{rest.airport} →", "→"]
        layovers.append(Bar(Activity.REST, lane.end, axis.end, labels))
    if rest := lane.rest_before:
        labels = [] if rest.minutes else [_STARTS_AWAY.say(language).format(airport=rest.airport), "→"]
        layovers.append(Bar(Activity.REST, axis.start, lane.start, labels))
    return [*layovers, *lane.bars]


def _paint_bars(sheet: SheetLayout, row: int, bars: Sequence[Bar], axis: _Axis, captions: int) -> list[tuple[int, Bar]]:
    """Paint the bars in their order, and return each with its first slot."""
    placed, previous_leg_end = [], None
    for bar in bars:
        left, right = axis.slot(bar.start), axis.slot(bar.end)
        if bar.activity in _LEGS:
            # Two legs that touch would look like one, and a short leg must not vanish.
            if left == previous_leg_end and right - left > 1:
                sheet.paint(row, captions + left + 1, captions + left + 1, _STYLES[Activity.GROUND])
                left += 1
            left = min(left, axis.slots - 1)
            previous_leg_end = right = max(right, left + 1)
        if right > left:
            sheet.paint(row, captions + left + 1, captions + right, _STYLES[bar.activity])
        placed.append((left, bar))
    # The shortest changes of aircraft would vanish between their legs, so the first slot of each is painted again.
    for left, bar in placed:
        if bar.activity in (Activity.CHANGE, Activity.TIGHT_CHANGE):
            column = captions + left + (axis.slot(bar.end) > left)
            sheet.paint(row, column, column, _STYLES[bar.activity])
    return sorted(placed, key=lambda pair: pair[0])


def _stacked(labels: Sequence[_Label], axis: _Axis) -> list[list[_Label]]:
    """Put each label in the first line where it runs into no other. One at the edge moves left to stay whole."""
    lines: list[list[_Label]] = []
    for slot, text in labels:
        slot = max(0, min(slot, axis.slots - axis.slots_for(text)))
        line = next((line for line in lines if line[-1][0] + axis.slots_for(line[-1][1]) <= slot), None)
        if line is None:
            lines.append(line := [])
        line.append((slot, text))
    return lines


def _label_lines(placed: Sequence[tuple[int, Bar]], axis: _Axis) -> list[list[_Label]]:
    """Return the labels on the bars, then the airports, then any label that has no room before the next."""
    labelled = [(slot, bar) for slot, bar in placed if bar.labels]
    on_bars, crowded = [], []
    for (slot, bar), end in zip(labelled, [*(slot for slot, _ in labelled[1:]), axis.slots], strict=True):
        if text := next((text for text in bar.labels if axis.slots_for(text) <= end - slot), None):
            on_bars.append((slot, text))
        else:
            crowded.append((slot, bar.labels[-1]))
    places = [(slot, bar.place) for slot, bar in placed if bar.place]
    return [on_bars, *_stacked(places, axis), *_stacked(crowded, axis)]


def _add_lane(sheet: SheetLayout, lane: Lane, axis: _Axis, captions: int, language: str) -> None:
    """Add a lane's rows: its first `captions` captions and its bars, and under them the other labels."""
    top = len(sheet.rows) + 1
    if lane.effect:
        sheet.paint(top, 1, 1, _AFFECTED_CREW)
    placed = _paint_bars(sheet, top, _with_layovers(lane, axis, language), axis, captions)
    for line in _label_lines(placed, axis):
        row = sheet.add(*[None] * (captions + axis.slots))
        sheet.heights[row] = _BAR_POINTS if row == top else _LABEL_POINTS
        for slot, text in line:
            sheet.rows[-1][captions + slot] = text
    sheet.rows[top - 1][:captions] = lane.captions[:captions]
    sheet.paint(len(sheet.rows), 1, captions + axis.slots, _LANE_END)


def _add_legend(sheet: SheetLayout, lanes: Sequence[Lane], axis: _Axis, captions: int, language: str) -> None:
    """Add a sample of each colour that the lanes use."""
    used = {bar.activity for lane in lanes for bar in lane.bars}
    if any(lane.rest_after or lane.rest_before for lane in lanes):
        used.add(Activity.REST)
    row = sheet.add(*[None] * captions)
    for activity in sorted(used):
        label = _LOOKS[activity][1].say(language)
        slots = axis.slots_for(label) + 1
        if len(sheet.rows[-1]) + slots + 1 > captions + axis.slots:
            row = sheet.add(*[None] * captions)
        first = len(sheet.rows[-1]) + 1
        sheet.rows[-1] += [label, *[None] * slots]
        sheet.paint(row, first, first + slots - 1, _STYLES[activity])


def _add_axis(sheet: SheetLayout, axis: _Axis, captions: Sequence[str]) -> int:
    """Add the header with as many hours as fit, keep it in view and on every page, and give its row."""
    hour_pixels = 60 // axis.step * axis.slot_pixels
    every = 60 * math.ceil(_HOUR_LABEL_PIXELS / hour_pixels)
    hours: list[Value] = [None] * axis.slots
    for minute in range(axis.start, axis.end - every + 1, every):
        hours[axis.slot(minute)] = clock(minute)
    row = sheet.add(*captions, *hours, style=Style(wrap=False, size=_LABEL_SIZE).over(look.HEADER))
    sheet.frozen, sheet.title_rows = (row, len(captions)), (row, row)
    return row


def _style_grid(sheet: SheetLayout, grid: Area, axis: _Axis) -> None:
    """Style the captions, and shade every other hour."""
    hour = 60 // axis.step
    style = Style(align="left", number_format=Unit.DATE.number_format).over(_LABEL)
    sheet.styles += [(Area(grid.top, 1, grid.bottom, grid.left - 1), style), (grid, _LABEL)]
    for left in range(grid.left, grid.right, 2 * hour):
        sheet.styles.append((Area(grid.top, left, grid.bottom, left + hour - 1), Style(fill=look.PALE_GREY)))


def _caption_widths(captions: Sequence[str], lanes: Sequence[Lane]) -> list[float]:
    widths = []
    for index, caption in enumerate(captions):
        texts = {caption, *(str(lane.captions[index] or "") for lane in lanes)}
        widths.append(round(min(max(map(look.text_width, texts)), _WIDEST_CAPTION) * 0.95 + 1, 1))
    return widths


def _heading(part: InstancePlan, lanes: Sequence[Lane], drawn: dict[str, dt.date]) -> tuple[Text, bool]:
    """Return an instance's heading, and whether to draw its lanes. `drawn` has the first date of each picture."""
    instance, totals, status = part.instance, part.totals, words.STATUSES[part.status]
    heading = _HEADING.format(name=instance.title, crews=totals.crews, idle=totals.idle_minutes, status=status)
    if instance.date and lanes and not instance.rules.overnights:
        picture = repr([instance.fleet, *((lane.captions[:2], lane.bars) for lane in lanes)])
        if (first := drawn.setdefault(picture, instance.date)) != instance.date:
            return join("   ·   ", [heading, _SAME_AS.format(date=first)]), False
    return heading, True


def timeline_sheet(plan: Plan) -> SheetLayout:
    """Lay out each instance's lanes on one axis, which is sized to print legibly across a landscape page."""
    language, contents = plan.schedule.language, Contents.of(plan)
    lanes_by_instance = [lanes_of(part) for part in plan.instances]
    all_lanes = [lane for lanes in lanes_by_instance for lane in lanes]
    captions = [words.CREW.say(language), words.BASE.say(language)]
    if contents.layovers:
        captions.append(words.DAY.say(language))
    caption_widths = _caption_widths(captions, all_lanes)
    caption_room = math.fsum(width + CELL_PADDING for width in caption_widths)
    axis = _Axis.around(all_lanes, printable_width(_SCALE, landscape=True) - caption_room)
    first, last = len(captions) + 1, len(captions) + axis.slots

    page = Page(TIMELINE_SHEET, language, span=caption_room + axis.slots * axis.slot_pixels / _COLUMN_DIGIT_PIXELS - 2)
    sheet, starts = page.sheet, []
    page.title(TIMELINE_SHEET.name)
    remarks = (_ONE_CLOCK_A_ROW, contents.local_times), (_LOCK_MARK, contents.locked_pairings)
    page.note(join(" ", [_GUIDE.format(minutes=axis.step), *(text for text, applies in remarks if applies)]))
    if any(lane.effect for lane in all_lanes):
        page.note(_EFFECT_KEY, style=look.NOTICE)
    page.notice(plan.schedule)
    _add_legend(sheet, all_lanes, axis, len(captions), language)
    sheet.heights[sheet.add()] = 6
    top = _add_axis(sheet, axis, captions) + 1
    drawn: dict[str, dt.date] = {}
    for part, lanes in zip(plan.instances, lanes_by_instance, strict=True):
        heading, is_new = _heading(part, lanes, drawn)
        starts.append(sheet.add(heading.say(language), style=_INSTANCE_LINE, span=last))
        sheet.heights[starts[-1]] = 19
        for lane in lanes if is_new else ():
            # A page may break only between pairings, and not after the heading.
            if lane is not lanes[0] and not (lane.rest_before and lane.rest_before.minutes):
                starts += [len(sheet.rows) + 1] * (contents.layovers or len(lanes) > _LANES_ON_A_PAGE)
            _add_lane(sheet, lane, axis, len(captions), language)
    if starts:
        _style_grid(sheet, Area(top, first, len(sheet.rows), last), axis)

    sheet.widths = [(column, column, width) for column, width in enumerate(caption_widths, start=1)]
    sheet.widths.append((first, last, axis.column_width))
    sheet.landscape, sheet.print_scale = True, round(100 * _SCALE)
    paginate(sheet, starts)
    return sheet
