"""What each cell of the Roster sheet's grid holds, and its colour."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from acpp_xl.model.clock import DAY
from acpp_xl.model.roster.grid import BREACH, GOES_ON, GridEntry, HandEntry, Mark, description
from acpp_xl.model.roster.people import code_of, is_typed_in_grid
from acpp_xl.model.roster.result import Breach, BreachCode, Line, Roster
from acpp_xl.model.roster.trip_numbers import names_of, without_day
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.text import Text
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.sheet import Style

KIND_STYLES = {
    "pairing": Style(fill="CFE2F7", colour=look.NAVY),
    "standby": Style(fill="FFE7A8", colour="6B4500"),
    "duty": Style(fill="E0D0F0", colour="55307F"),
    "leave": Style(fill="C9E8CF", colour="14572F"),
    "off": Style(fill="D9DDE2", colour="3F4852"),
    "request": Style(fill="EAF6EC", colour=look.GREEN, italic=True),
}
WEEKEND = Style(fill="EEF0F3")
BROKEN = Style(fill=look.RED, colour=look.WHITE, bold=True)
_REFUSED_REQUEST = Style(line=look.GREEN, thick=True)
# Short enough for a day's column. Selecting the cell shows the whole sentence.
_REST = Text("rest", "desc.")
_RULE_WORDS: dict[BreachCode, Text] = {
    "min_rest_at_base": _REST,
    "rest_covers_duty": _REST,
    "rest_table": _REST,
    "max_days_in_a_row": Text("in a row", "días seg."),
    "min_days_off": Text("days off", "días libres"),
    "long_rest": Text("long rest", "desc. largo"),
    "standby": Text("standby", "reserva"),
    "before_flight": Text("long duty", "serv. largo"),
    "rest_after_ride": Text("ride rest", "desc. DH"),
    "longer_rest": Text("longer rest", "desc. mayor"),
    "kind_in_a_row": Text("nights", "noches"),
    "sectors_in_a_row": Text("sectors", "sectores"),
    "rest_between": Text("night's rest", "falta noche"),
    "second_assignment": Text("same day", "mismo día"),
    "rest_by_hours_flown": Text("rest in 24 h", "desc. en 24 h"),
    "days_off_blocks": Text("blocks off", "bloque libre"),
    "limit": Text("limit", "límite"),
    "leave": Text("leave", "aus."),
    "off": Text("off", "libre"),
    "base": Text("base", "base"),
    "fleet": Text("fleet", "flota"),
    "rank": Text("rank", "cargo"),
    "seats": Text("seats", "cupo"),
    "keep_apart": Text("apart", "no juntar"),
    "employment": Text("not active", "no activo"),
    "qualification": Text("qual.", "habilit."),
    "fly_with": Text("fly with", "vuela con"),
    "unknown": Text("code", "código"),
    "pairing": Text("pairing", "partic."),
}


def line_count(text: str, width: float) -> int:
    """Count the lines that a text takes in a cell. A word that is wider than the cell is cut."""
    wrapped = (part for line in text.splitlines() for part in look.wrapped(line, width) or [""])
    return sum(max(1, math.ceil(look.text_width(part) / (1.15 * width))) for part in wrapped)


@dataclass
class DayCell:
    """One person's day in the grid."""

    marks: list[Mark] = field(default_factory=list)
    style: Style | None = None
    continued: bool = False  # work of an earlier day runs into this one
    breaches: list[Breach] = field(default_factory=list)
    trips: dict[str, list[str]] = field(default_factory=dict)  # the description under each code, or under the arrow

    def shown_style(self, is_weekend: bool) -> Style:
        """Return the cell's style: red for a breach, and otherwise its own, darker on a weekend."""
        if self.breaches:
            return BROKEN
        style = self.style or Style()
        if is_weekend and style.fill:  # the shade shows through
            return Style(fill=bytes(int(0.92 * part) for part in bytes.fromhex(style.fill)).hex().upper()).over(style)
        return style.over(WEEKEND) if is_weekend else style

    def text(self, language: str) -> str | None:
        """Return a line for each code, with where it goes, then a short word for each broken rule."""
        codes = list(map(str, dict.fromkeys(self.marks))) or [GOES_ON] * self.continued
        lines = [line for code in codes for line in (code, *self.trips.get(code, ()))]
        rules = dict.fromkeys(_RULE_WORDS[breach.rule].say(language) for breach in self.breaches)
        return "\n".join([*lines, *(BREACH + rule for rule in rules)]) or None


def _number(work: Work) -> str:
    return without_day(work.pairing.id) if work.pairing else ""


def _airports(work: Work, day: int) -> list[str]:
    """Return where the work goes on a day: its night stop first, or else the airports away from base in order."""
    duties = work.pairing.duties if work.pairing else ()
    own = [duty for duty in duties if duty.local_report // DAY == day] or (duties[:1] if day == work.days[0] else ())
    stops = [step.leg.destination for duty in own for step in duty.steps]
    away = [stop for stop in (*stops[-1:], *stops) if stop != work.base]
    return list(dict.fromkeys(away or stops))


class GridCells:
    """The grid's cells by name and day. Of the `typed` entries of a checked grid, unknown codes stay as typed."""

    def __init__(self, roster: Roster, typed: Sequence[HandEntry] = ()) -> None:
        self.cells: defaultdict[tuple[str, int], DayCell] = defaultdict(DayCell)
        self.work: set[GridEntry] = set()
        self.activities: set[GridEntry] = set()
        self._ways_to_type: dict[GridEntry, GridEntry] = {}
        self._period, self._language = roster.period, roster.schedule.language
        self._several_fleets = len(roster.plan.schedule.fleets) > 1
        self._works_by_label: defaultdict[tuple[str, str, int], list[Work]] = defaultdict(list)
        for work in roster.works:
            for day in work.days if work.pairing else ():
                self._works_by_label[work.base, _number(work), day].append(work)
        for line in roster.lines:
            self._add_activities(line)
            for seat in line.assignments:
                self._add_seat(seat, line)
            for day in (day for request in line.refused for day in request.days if day in roster.period):
                cell = self.cells[line.person.name, day]
                cell.style = _REFUSED_REQUEST.over(cell.style or Style())
        for breach in roster.breaches:
            self.cells[breach.name, breach.day].breaches.append(breach)
        for entry in self._unknown(roster, typed):
            self.cells[entry.name, entry.day].marks.append(Mark(entry.code, entry.rank, entry.pinned))
        starts = [work.days[0] for work in (*roster.works, *(seat.work for seat in roster.assignments))]
        starts += [day for (_, day), cell in self.cells.items() if cell.breaches]
        self.days = range(min([roster.period[0], *starts]), max([roster.period[-1], *starts]) + 1)

    @staticmethod
    def _unknown(roster: Roster, typed: Sequence[HandEntry]) -> Iterator[HandEntry]:
        faulted = {(breach.name, breach.day) for breach in roster.breaches if breach.rule == "unknown"}
        known = {
            (seat.person.name, day, code)
            for seat in (roster.assignments if faulted else ())
            for code in names_of(seat.work.code, seat.work.pairing.id if seat.work.pairing else seat.work.code)
            for day in seat.work.days
        }
        return (e for e in typed if (e.name, e.day) in faulted and (e.name, e.day, e.code.casefold()) not in known)

    def _code(self, seat: Assignment, line: Line) -> str:
        """Return a seat's code, shortened to the trip's number where the day, base and fleets leave no doubt."""
        work, person, number = seat.work, seat.person, _number(seat.work)
        if not work.pairing or not work.code.endswith(work.pairing.id) or work.whole:
            return work.code
        own = {other.work for other in line.assignments if other.work.start < work.start < other.work.end}
        meant = [
            other
            for other in self._works_by_label[person.base, number, work.days[0]]
            if not person.fleets or other.fleets <= set(person.fleets)
            if other.days[0] == work.days[0] or other.seats != work.seats or other.code == number or other in own
        ]
        return number if meant == [work] else work.code

    def _add(self, name: str, days: range, mark: Mark | None, kind: str) -> None:
        for day in days:
            cell = self.cells[name, day]
            if day == days[0] and mark:
                cell.marks.append(mark)
                cell.style = KIND_STYLES[kind]
            else:
                cell.continued, cell.style = True, cell.style or KIND_STYLES[kind]

    def _add_seat(self, seat: Assignment, line: Line) -> None:
        work, mark = seat.work, Mark(self._code(seat, line), seat.rank if seat.stands_in else None, seat.pinned)
        self._add(seat.person.name, work.days, mark, work.kind)
        for day in work.days if work.pairing else ():
            is_first = day == work.days[0]
            fleets = sorted(work.fleets) if is_first and self._several_fleets and "/" not in mark.code else []
            trips = self.cells[seat.person.name, day].trips
            trips[str(mark) if is_first else GOES_ON] = description(_airports(work, day), fleets)
        self.work.add(entry := GridEntry(seat.person.name, work.days[0], mark.code.casefold(), mark.rank))
        for code in names_of(work.code, work.pairing.id) if work.pairing else ():
            self._ways_to_type |= {entry._replace(day=day, code=code): entry for day in work.days}

    def shown_as(self, entry: GridEntry) -> GridEntry:
        """Return an entry of an earlier grid as this one shows it: on its pairing's first day, under today's code."""
        return entry if entry in self.work else self._ways_to_type.get(entry, entry)

    def _add_activities(self, line: Line) -> None:
        name, period = line.person.name, self._period
        for work in line.duties:
            if work.days[-1] >= period.start and (work.activity is None or work.days[0] < period.start):
                self._add(name, work.days, None, "duty" if work.activity else "pairing")
        for activity in line.activities:
            typed, mark = is_typed_in_grid(activity), Mark(code_of(activity, self._language))
            if activity in line.refused and not typed:
                continue
            past_midnight = activity.kind == "duty" and (activity.start or 0) >= (activity.end or 0) > 0
            for day in range(max(activity.days.start, period.start), min(activity.days.stop, period.stop)):
                self._add(name, range(day, day + 1 + past_midnight), mark, activity.kind)
                if not typed:
                    self.activities.add(GridEntry(name, day, mark.code.casefold()))
