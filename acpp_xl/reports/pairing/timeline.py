"""The Timeline: a Gantt picture made of narrow cells. A label runs over the empty cells to its right."""

from __future__ import annotations

import string
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import pairwise

from acpp_xl.model.clock import DAY, Calendar, clock, duration
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Duty, Rest
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import WIDEST_TEXT, Page, paginate
from acpp_xl.reports.layout.sheet import FONT_SIZE, Area, SheetLayout, Style, Value
from acpp_xl.reports.layout.table import Unit
from acpp_xl.reports.pairing.pairings_sheet import has_local_times


class _Paint(IntEnum):
    REPORT = auto()
    LEG = auto()
    GROUND = auto()
    IDLE = auto()
    DEADHEAD = auto()
    REST = auto()
    UNCOVERED = auto()


_PAINTS = {
    _Paint.REPORT: ("C9D1DA", look.BLACK, Text("Report, debrief", "Presentación, permanencia")),
    _Paint.LEG: (look.BLUE, look.WHITE, Text("Leg", "Trayecto")),
    _Paint.GROUND: ("D6E6F7", look.BLACK, Text("Ground time", "Tiempo en tierra")),
    _Paint.IDLE: ("FFD57E", look.BLACK, Text("Idle time", "Tiempo ocioso")),
    _Paint.DEADHEAD: (look.PURPLE, look.WHITE, Text("DH: deadhead", "DH: traslado")),
    _Paint.REST: ("D5EBD9", look.BLACK, Text("Layover", "Pernocta")),
    _Paint.UNCOVERED: (look.RED, look.WHITE, words.UNCOVERED),
}
_GUIDE = Text(
    "A cell is {minutes} minutes. Legs show their flight, and waits their airport.",
    "Cada celda son {minutes} minutos. Los trayectos muestran su vuelo, y las esperas su aeropuerto.",
)
_ONE_CLOCK_A_ROW = Text(
    "Each row is on the local clock of its first airport.", "Cada fila usa la hora local de su primer aeropuerto."
)
_HEADING = Text(
    "{name}   ·   crews {crews}   ·   idle {idle} min   ·   {status}",
    "{name}   ·   tripulaciones {crews}   ·   ocioso {idle} min   ·   {status}",
)
_LOCK_MARK = Text("* is a locked pairing.", "* es una partición fijada.")
_LAYOVER = Text("{airport}, rest {rest}", "{airport}, descanso {rest}")

_LABEL_SIZE = 8.5
_SLOT_PIXELS = 12  # a column of width 1
_DIGIT_PIXELS = 7.1 * _LABEL_SIZE / FONT_SIZE
_MOST_SLOTS = 144
_REST_ROOM = 130  # minutes of a layover that are drawn at least, so that its label fits
_LANE_POINTS = 18
_APART = Style(line=look.WHITE, thick=True, vertical="center")
_INSTANCE_LINE = Style(size=10, bold=True, colour=look.NAVY, fill=look.PALE_BLUE).over(_APART)
_STYLES = {
    paint: Style(size=_LABEL_SIZE, fill=fill, colour=colour).over(_APART)
    for paint, (fill, colour, _) in _PAINTS.items()
}


@dataclass(frozen=True, slots=True)
class _Bar:
    """Minutes count from the midnight of the row's day. The first label that fits is shown."""

    paint: _Paint
    start: int
    end: int
    labels: Sequence[str] = ()


@dataclass(frozen=True, slots=True)
class _Lane:
    captions: list[Value]
    bars: list[_Bar]
    rest_before: Rest | None = None
    rest_after: Rest | None = None


def _midnight(leg: Leg) -> int:
    return leg.day * DAY - leg.departure_offset


def _flight_labels(leg: Leg, mark: str = "") -> list[str]:
    """From the longest: the flight, its number without the airline, then its end, which tells flights apart."""
    number = leg.flight.lstrip(string.ascii_letters + " -_") or leg.flight
    names = [leg.flight, number, *(f"…{leg.flight[-size:]}" for size in (5, 4, 3, 2))]
    # The space keeps white letters off the end of their bar.
    return [f"{mark} {name} ".lstrip() for name in names] + [mark] * bool(mark)


def _duty_bars(duty: Duty) -> list[_Bar]:
    """Legs come last, so that they are painted over the rest."""
    zero = _midnight(duty.first)
    bars = [_Bar(_Paint.REPORT, duty.report - zero, duty.first.departure - zero, [duty.first.origin])]
    for before, after in duty.connections:
        bars.append(_Bar(_Paint.GROUND, before.arrival - zero, after.departure - zero, [before.destination]))
        bars.append(_Bar(_Paint.IDLE, before.arrival + before.ground_minutes - zero, after.departure - zero))
    bars.append(_Bar(_Paint.REPORT, duty.last.arrival - zero, duty.release - zero))
    for step in duty.steps:
        paint, mark = (_Paint.DEADHEAD, "DH") if step.deadhead else (_Paint.LEG, "")
        bars.append(_Bar(paint, step.leg.departure - zero, step.leg.arrival - zero, _flight_labels(step.leg, mark)))
    return bars


def _uncovered_lanes(part: InstancePlan) -> list[_Lane]:
    """As few rows for each day as hold its uncovered legs."""
    by_day: dict[int, list[_Lane]] = {}
    caption = words.UNCOVERED.say(part.instance.rules.language)
    for leg in sorted((gap.leg for gap in part.uncovered), key=lambda leg: (leg.day, leg.local_departure)):
        zero, lanes = _midnight(leg), by_day.setdefault(leg.day, [])
        labels = [f"{leg.flight} {leg.origin}-{leg.destination} ", *_flight_labels(leg)]
        bar = _Bar(_Paint.UNCOVERED, leg.departure - zero, leg.arrival - zero, labels)
        lane = next((lane for lane in lanes if lane.bars[-1].end + 20 <= bar.start), None)
        if lane is None:
            day = words.operating_day(leg.day, leg.day, part.instance)
            lanes.append(
                lane := _Lane([caption, None, None if part.instance.calendar is Calendar.TYPICAL_DAY else day], [])
            )
        lane.bars.append(bar)
    return [lane for lanes in by_day.values() for lane in lanes]


def _lanes(part: InstancePlan) -> Iterator[_Lane]:
    for pairing in part.pairings:
        rests = pairwise([None, *pairing.rests(part.instance.rules), None])
        crew = pairing.id + " *" * pairing.locked
        for duty, (before, after) in zip(pairing.duties, rests, strict=True):
            day = words.operating_day(duty.first.day, pairing.days[0], part.instance)
            yield _Lane([crew, pairing.base, day], _duty_bars(duty), before, after)
    yield from _uncovered_lanes(part)


@dataclass(frozen=True, slots=True)
class _Axis:
    start: int
    end: int
    step: int

    @classmethod
    def around(cls, lanes: Sequence[_Lane]) -> _Axis:
        first = min((lane.bars[0].start for lane in lanes), default=6 * 60)
        ends = (max(bar.end for bar in lane.bars) + (_REST_ROOM if lane.rest_after else 0) for lane in lanes)
        start = first // 60 * 60
        end = max(-(-max(ends, default=0) // 60) * 60, start + 14 * 60)
        return cls(start, end, next((step for step in (10, 15, 20) if end - start <= step * _MOST_SLOTS), 30))

    @property
    def slots(self) -> int:
        return (self.end - self.start) // self.step

    def slot(self, minute: int) -> int:
        return (minute - self.start + self.step // 2) // self.step


def _fits(label: str, slots: int) -> bool:
    return look.text_width(label) * _DIGIT_PIXELS <= slots * _SLOT_PIXELS


def _add_lane(sheet: SheetLayout, lane: _Lane, axis: _Axis, captions: int, language: str) -> None:
    bars = lane.bars
    if lane.rest_before:
        bars = [_Bar(_Paint.REST, axis.start, bars[0].start), *bars]
    if rest := lane.rest_after:
        label = _LAYOVER.say(language).format(airport=rest.airport, rest=duration(rest.minutes))
        bars = [_Bar(_Paint.REST, max(bar.end for bar in bars), axis.end, [label, rest.airport]), *bars]
    row = sheet.add(*lane.captions[:captions], *[None] * axis.slots)
    sheet.heights[row] = _LANE_POINTS
    landed = None
    for bar in bars:
        left, right = axis.slot(bar.start), axis.slot(bar.end)
        if bar.paint in (_Paint.LEG, _Paint.DEADHEAD, _Paint.UNCOVERED):
            # Two legs that touch would look like one, and a short leg must not vanish.
            if left == landed and right - left > 1:
                sheet.paint(row, captions + left + 1, captions + left + 1, _STYLES[_Paint.GROUND])
                left += 1
            left = min(left, axis.slots - 1)
            landed = right = max(right, left + 1)
        if right > left:
            sheet.paint(row, captions + left + 1, captions + right, _STYLES[bar.paint])
            if bar.labels:
                sheet.rows[-1][captions + left] = next(
                    (text.strip() for text in bar.labels if _fits(text, right - left)), None
                )


def _add_legend(sheet: SheetLayout, paints: set[_Paint], left: int, language: str) -> None:
    row = sheet.add(*[None] * (left - 1))
    for paint in sorted(paints):
        label = _PAINTS[paint][2].say(language)
        slots = next(slots for slots in range(5, _MOST_SLOTS) if _fits(label, slots - 1))
        first = len(sheet.rows[-1]) + 1
        sheet.rows[-1] += [label, *[None] * slots]
        sheet.paint(row, first, first + slots - 1, _STYLES[paint])


def _add_axis(sheet: SheetLayout, axis: _Axis, captions: list[Value]) -> int:
    minutes = range(axis.start, axis.end, axis.step)
    style = Style(wrap=False, size=9).over(look.HEADER)
    row = sheet.add(*captions, *(None if minute % 60 else clock(minute) for minute in minutes), style=style)
    sheet.frozen, sheet.title_rows = (row, len(captions)), (row, row)
    return row


def _style_grid(sheet: SheetLayout, grid: Area, axis: _Axis) -> None:
    hour = 60 // axis.step
    captions = Area(grid.top, 1, grid.bottom, grid.left - 1)
    sheet.styles += [
        (captions, Style(size=9, align="left", vertical="center", number_format=Unit.DATE.number_format)),
        *(
            (Area(grid.top, left, grid.bottom, left + hour - 1), Style(fill=look.PALE_GREY))
            for left in range(grid.left, grid.right, 2 * hour)
        ),
    ]


def timeline_sheet(plan: Plan) -> SheetLayout:
    language = plan.schedule.language
    lanes_of = [list(_lanes(part)) for part in plan.instances]
    lanes = [lane for lanes in lanes_of for lane in lanes]
    axis = _Axis.around(lanes)
    overnights = any(part.instance.rules.overnights for part in plan.instances)
    captions: list[Value] = [text.say(language) for text in (words.CREW, words.BASE, words.DAY)[: 2 + overnights]]
    last = len(captions) + axis.slots

    page = Page("timeline", language, span=160)
    page.title(words.RESULT_NAMES["timeline"])
    locks = any(pairing.locked for part in plan.instances for pairing in part.pairings)
    guide = [_GUIDE.format(minutes=axis.step), *[_ONE_CLOCK_A_ROW] * has_local_times(plan), *[_LOCK_MARK] * locks]
    page.note(join(" ", guide))
    page.notice(plan.schedule)
    sheet, starts = page.sheet, []
    used = {bar.paint for lane in lanes for bar in lane.bars} | {_Paint.REST for lane in lanes if lane.rest_after}
    _add_legend(sheet, used, len(captions) + 1, language)
    sheet.heights |= {len(sheet.rows): _LANE_POINTS, sheet.add(): 6}
    top = _add_axis(sheet, axis, captions) + 1
    for part, own_lanes in zip(plan.instances, lanes_of, strict=True):
        totals, status = part.totals, words.STATUSES[part.status]
        heading = _HEADING.format(name=part.instance.name, crews=totals.crews, idle=totals.idle_minutes, status=status)
        starts.append(sheet.add(heading.say(language), style=_INSTANCE_LINE, span=last))
        sheet.heights[starts[-1]] = _LANE_POINTS + 2
        for lane in own_lanes:
            _add_lane(sheet, lane, axis, len(captions), language)
    if starts:
        _style_grid(sheet, Area(top, len(captions) + 1, len(sheet.rows), last), axis)

    for number, caption in enumerate(captions, start=1):
        texts = {str(caption), *(str(lane.captions[number - 1] or "") for lane in lanes)}
        sheet.widths.append((number, number, round(min(max(map(look.text_width, texts)), WIDEST_TEXT) * 0.9 + 1, 1)))
    sheet.widths.append((len(captions) + 1, last, 1))
    sheet.landscape = True
    paginate(sheet, starts)
    return sheet
