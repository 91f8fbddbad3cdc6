"""The Duty records sheet: for each person, the duties as planned and as flown, their totals, and any breach."""

from __future__ import annotations

from acpp_xl.model.clock import clock
from acpp_xl.model.roster.result import Roster
from acpp_xl.model.text import Text
from acpp_xl.reports import words
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import Page, ResultSheet
from acpp_xl.reports.layout.sheet import SheetLayout, Style
from acpp_xl.reports.layout.table import Record, ResultColumn, ResultTable, Unit
from acpp_xl.reports.roster.duty_records import NIGHT_FROM, NIGHT_TO, PersonRecords, person_records
from acpp_xl.reports.roster.verdicts import as_of, broken_rule_count, headline

DUTY_RECORDS_SHEET = ResultSheet(
    "duty_records",
    Text("Duty records", "Registro de servicios"),
    Text("Nothing of this roster has been flown yet.", "Aún no se ha volado nada de este rol."),
    look_up=True,
)

_TITLE = Text("Duty records, {period}", "Registro de servicios, {period}")
_NOTES = Text(
    "Times are local to where they happen. Report is as planned. Release and all lengths follow the actual times where "
    "there are any, and otherwise the schedule. Night is duty time from {evening} to {morning} at the person's base. "
    "Away is time away from base, with the rest before a duty if that was away. Totals include duties still to come. "
    "A standby or ground duty that runs into a flight is one duty with it, and standby counts as the regulation says.",
    "Las horas son las del lugar. La presentación es la prevista. La liberación y las duraciones siguen las horas "
    "reales donde las hay y, si no, el itinerario. Noche es el servicio de {evening} a {morning} en la base de la "
    "persona. Fuera es el tiempo fuera de base, con el descanso previo si fue fuera. Los totales incluyen lo previsto. "
    "La reserva o el servicio en tierra que sigue con un vuelo es un solo servicio; la reserva cuenta según la norma.",
)
_HAPPENED, _TO_COME = Text("{at}. Happened: {text}", "{at}. Ocurrió: {text}"), Text("{at}. {text}", "{at}. {text}")
_PLANNED, _ACTUAL = Text("Planned", "Previsto"), Text("Actual", "Real")
_REPORT, _RELEASE = Text("Report", "Pres."), Text("Release", "Lib.")
_COLUMNS = (
    ResultColumn("date", words.DATE, Unit.DATE),
    ResultColumn("code", words.CODE),
    ResultColumn("route", words.ROUTE, Unit.PROSE),
    ResultColumn("status", words.STATUS),
    ResultColumn("planned_report", _REPORT, Unit.CLOCK, _PLANNED),
    ResultColumn("planned_release", _RELEASE, Unit.CLOCK, _PLANNED),
    ResultColumn("actual_report", _REPORT, Unit.CLOCK, _ACTUAL),
    ResultColumn("actual_release", _RELEASE, Unit.CLOCK, _ACTUAL),
    ResultColumn("sectors", Text("Sectors", "Sect."), Unit.COUNT),
    ResultColumn("flight_minutes", Text("Flight", "Vuelo"), Unit.DURATION),
    ResultColumn("flight_duty_minutes", Text("Flight duty", "Serv. vuelo"), Unit.DURATION),
    ResultColumn("duty_minutes", Text("Duty", "Servicio"), Unit.DURATION),
    ResultColumn("night_minutes", Text("Night", "Noche"), Unit.DURATION),
    ResultColumn("rest_before_minutes", Text("Rest before", "Desc. previo"), Unit.DURATION),
    ResultColumn("away_minutes", Text("Away", "Fuera"), Unit.DURATION),
    ResultColumn("breach", Text("Breach", "Incump."), Unit.WORD),
)
_SUMMED = ("sectors", "flight_minutes", "flight_duty_minutes", "duty_minutes", "night_minutes", "away_minutes")
_HOURS_WIDTH = 7.5
_ROUTE_AND_CODE_WIDTH, _LEAST_ROUTE_WIDTH = 37, 17  # what the other columns leave in print of 8 points


def _shown(record: Record, marks: list[int]) -> Record:
    code = record["code"] if record["seat"] in (None, record["rank"]) else f"{record['code']} ({record['seat']})"
    # Only spaces let a long route wrap.
    route = record["route"].replace("-", " ") if record["route"] else record["kind"]
    return record | {"code": code, "route": route, "breach": ", ".join(map(str, marks)) or None}


def _add_person(page: Page, records: PersonRecords) -> None:
    person, duties, by_duty = records
    name = words.SEPARATOR.join(filter(None, (person.shared_name or person.name, person.id, person.base, person.rank)))
    page.heading(Text(name, name))
    breaches = [breach for own in by_duty for breach in own]
    rows = [_shown(duty, [breaches.index(b) + 1 for b in own]) for duty, own in zip(duties, by_duty, strict=True)]
    total: Record = dict.fromkeys((column.key for column in _COLUMNS), None) | {"date": page.say(words.TOTAL)}
    total |= {key: sum(duty[key] for duty in duties) for key in _SUMMED}
    area = page.table(ResultTable.from_records(_COLUMNS, [*rows, total], page.language), totals=1, body=look.PROSE_BODY)
    for row, own in enumerate(by_duty, start=area.top + 1):
        if own:
            page.sheet.paint(row, 1, len(_COLUMNS), Style(colour=look.RED, bold=True))
    told = ((_HAPPENED if b.happened else _TO_COME).format(at=at, text=b.text) for at, b in enumerate(breaches, 1))
    page.note(*told, style=look.FAULT)


def duty_records_sheet(roster: Roster) -> SheetLayout:
    """Lay out each person's duties, with totals and numbered breaches under them."""
    everyone = list(person_records(roster, roster.schedule.language))
    codes = max((look.text_width(_shown(duty, [])["code"]) for own in everyone for duty in own.duties), default=0)
    route_width = max(_ROUTE_AND_CODE_WIDTH - max(codes, 6), _LEAST_ROUTE_WIDTH)
    page = Page(DUTY_RECORDS_SHEET, roster.schedule.language, span=135, prose_width=route_width)
    page.sheet.print_scale = 73
    page.sheet.landscape = True
    page.title(_TITLE.format(period=words.period_text(roster)))
    page.note(headline(roster), style=look.ALARM if broken_rule_count(roster) or roster.open_seats else look.GOOD_NEWS)
    page.note(*as_of(roster), style=look.LEAD)
    page.note(_NOTES.format(evening=clock(NIGHT_FROM), morning=clock(NIGHT_TO)))
    page.notice(roster.schedule)
    for records in everyone:
        _add_person(page, records)
    for number, column in enumerate(_COLUMNS, start=1):
        if column.unit is Unit.DURATION:
            page.widen(number, _HOURS_WIDTH)  # for hundreds of hours
    return page.finish()
