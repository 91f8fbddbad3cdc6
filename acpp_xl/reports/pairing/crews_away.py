"""The Open ends sheet: where crews must be when the period starts, and where they will be when it ends."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

from acpp_xl.model import input_columns as given
from acpp_xl.model.clock import DAY
from acpp_xl.model.pairings import Pairing
from acpp_xl.model.plan import InstancePlan, Plan
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import Area, SheetLayout
from acpp_xl.reports.layout.table import Record, ResultColumn, ResultTable, Unit
from acpp_xl.reports.pairing.contents import Contents

OPEN_ENDS_SHEET = ResultSheet(
    "open_ends",
    Text("Open ends", "Extremos abiertos"),
    Text("This plan has no open ends.", "Este plan no tiene extremos abiertos."),
)

OPEN_ENDS = {
    "stranded": Text("Stranded", "Varada"),
    "start": Text("Starts away", "Inicia fuera"),
    "end": Text("Ends away", "Termina fuera"),
}
_TITLE = Text("Crews away at the start and at the end", "Tripulaciones fuera al inicio y al final")
_GUIDE = Text(
    "A crew that starts away must be at that airport, rested, for its report at that time. One that ends away is "
    "released there at that time, and the next period must bring it home within its Days left.",
    "La tripulación que inicia fuera debe estar en ese aeropuerto, descansada, para presentarse a esa hora. La que "
    "termina fuera queda libre allí a esa hora, y el periodo siguiente debe traerla en sus Días restantes.",
)
_LABEL_BEFORE = Text("Was, in the period before", "Tripulación en el periodo anterior")
_NOBODY = Text("Every crew starts and ends at its base.", "Todas las tripulaciones inician y terminan en su base.")


def open_end_key(pairing: Pairing) -> str | None:
    """Return "start" or "end" for a pairing that is away from its base there, and otherwise None."""
    return "start" if pairing.starts_open else "end" if pairing.ends_open else None


def _open_record(pairing: Pairing, max_days: int) -> Record:
    first, last, crew = pairing.duties[0], pairing.duties[-1], pairing.carried_crew
    leg, minute = (first.first, first.local_report) if pairing.starts_open else (last.last, last.local_release)
    return {
        "end": open_end_key(pairing),
        "airport": leg.origin if pairing.starts_open else leg.destination,
        "date": dt.date.fromordinal(minute // DAY),
        "time": minute,
        "flight": leg.flight,
        "crew": pairing.id,
        "base": pairing.base,
        "continues": crew.label if crew else None,
        # The day that an open end adds is the first of those left.
        "days_left": max_days - len(pairing.days) + 1 if pairing.ends_open else None,
    }


def _records(part: InstancePlan) -> Iterator[Record]:
    max_days = part.instance.rules.max_days
    unknown = dict.fromkeys(("date", "time", "flight", "continues", "days_left"))
    stranded = [
        {**unknown, "end": "stranded", "airport": crew.airport, "crew": crew.label, "base": crew.base}
        for crew in part.stranded
    ]
    for record in (*stranded, *(_open_record(pairing, max_days) for pairing in part.pairings if pairing.open_end)):
        away = OPEN_ENDS[record["end"]].say(part.instance.rules.language)
        yield {**record, "away": away, "fleet": part.instance.fleet}


def open_ends_table(plan: Plan) -> ResultTable:
    """Return a row for each crew that is stranded, starts away or ends away."""
    records = [record for part in plan.instances for record in _records(part)]
    records.sort(key=lambda record: (list(OPEN_ENDS).index(record["end"]), record["airport"], record["time"] or 0))
    columns = [
        ResultColumn("end", words.OPEN_END, wanted=False),
        ResultColumn("away", words.OPEN_END),
        ResultColumn("airport", words.AIRPORT),
        ResultColumn("date", given.DATE.label, Unit.DATE),
        ResultColumn("time", Text("Report or release", "Presentación o liberación"), Unit.CLOCK),
        ResultColumn("flight", Text("First or last flight", "Primer o último vuelo")),
        ResultColumn("fleet", given.FLEET.label, wanted=len(plan.schedule.fleets) > 1),
        ResultColumn("crew", words.CREW),
        ResultColumn("base", words.BASE),
        ResultColumn("days_left", Text("Days left", "Días restantes"), Unit.COUNT),
        ResultColumn("continues", _LABEL_BEFORE, wanted=plan.schedule.after is not None),
    ]
    return ResultTable.from_records(columns, records, plan.schedule.language)


def open_ends_sheet(plan: Plan) -> SheetLayout:
    """Lay out the crews that are away at the period's start or end."""
    page, table = Page(OPEN_ENDS_SHEET, plan.schedule.language, span=100), open_ends_table(plan)
    page.title(_TITLE)
    page.note(_GUIDE if table.rows else _NOBODY)
    page.notice(plan.schedule, local_times=bool(table.rows) and Contents.of(plan).local_times)
    area = page.listing(table)
    page.sheet.paint_values(Area(area.top + 1, 1, area.bottom, 1), {page.say(OPEN_ENDS["stranded"]): look.ALARM})
    return page.finish()
