"""The Crew sheet."""

from __future__ import annotations

import datetime as dt
import re
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

from acpp_xl.model.clock import duration
from acpp_xl.model.input_columns import ColumnKind, input_column
from acpp_xl.model.roster.identity import id_key, with_id
from acpp_xl.model.roster.people import Person
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold, name_key
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.problem_log import capped_warnings
from acpp_xl.reading.roles import shapes
from acpp_xl.reading.roles.vocabulary import OF_PEOPLE, Word, header_words
from acpp_xl.reading.roster import roster_cells
from acpp_xl.reading.sheets.input_sheet import InputSheet, SheetRows
from acpp_xl.reading.tables.rows import InputTable

NAME = input_column(
    "name", ColumnKind.TEXT, ("Name", "Nombre"),
    ("Each person once. A staff number will do.", "Cada persona una vez. Sirve un número de empleado."),
    "full name, crew member, crew name, person, employee, employee name, nombre completo, tripulante, persona, "
    "empleado, nome",
    "crew, pilot, piloto, staff, id, staff id, employee id, crew id, who, quien", required=True,
)  # fmt: skip
BASE = input_column(
    "base", ColumnKind.AIRPORT, ("Base", "Base"),
    ("One of the bases on the Rules sheet.", "Una de las bases de la hoja Reglas."),
    "home base, crew base, domicile, domicilio, sede", "home, station, airport, aeropuerto", required=True,
)  # fmt: skip
RANK = input_column(
    "rank", ColumnKind.TEXT, ("Rank", "Cargo"),
    ("Your own word for a seat, such as CP, FO or CC.", "El nombre que usted le da al cargo, como CP, FO o CC."),
    "rango, puesto, posto, funcao",
    "position, role, seat, grade, function, category, rol, posicion, funcion, categoria", required=True,
)  # fmt: skip
CREW_COLUMNS = (
    NAME,
    BASE,
    RANK,
    input_column(
        "fleets", ColumnKind.TEXT, ("Fleets", "Flotas"),
        ("Those that the person may fly, with commas. Empty is all.",
         "Las que la persona puede volar. Use comas para separar. Si se deja vacío, son todas."),
        "fleet, flota, frota, frotas, ratings, rating, type rating, type ratings, aircraft type, habilitaciones",
        "aircraft, equipment, equipo, qualifications",
    ),
    input_column(
        "stands_in_as", ColumnKind.TEXT, ("Stands in as", "Suple como"),
        ("Other ranks whose seat the person may fill, with commas.",
         "Otros cargos cuyo puesto puede ocupar. Use comas para separar."),
        "stands in, stand in, stand in as, also flies as, other ranks, suple, reemplaza como, otros cargos",
    ),
    input_column(
        "share", ColumnKind.TEXT, ("Share", "Dedicación"),
        ("Of full time, such as 50%. It sets a fair share of the flying. Empty is 100%.",
         "Del tiempo completo, como 50 %. Determina su carga equitativa de vuelo. Si se deja vacío, es 100 %."),
        "fte, porcentaje, proporcion", "percent, jornada",
    ),
    input_column(
        "keep_apart", ColumnKind.TEXT, ("Keep apart", "No juntar"),
        ("No two people with the same label here, such as new, fly together.",
         "Dos personas con la misma etiqueta aquí, como nuevo, no vuelan juntas."),
        "apart, not together, separar, mantener separados",
    ),
    input_column(
        "flown_quarter", ColumnKind.TEXT, ("Flown this quarter", "Volado en el trimestre"),
        ("Flight hours in this calendar quarter, before the first roster. Later months leave it as it is.",
         "Horas de vuelo en este trimestre calendario, antes del primer rol. No se actualiza cada mes."),
        "hours this quarter, hours flown this quarter, hours flown so far this quarter, quarter hours, hours quarter, "
        "flown quarter, quarter to date, qtd, horas trimestre",
        "quarter, trimestre",
    ),
    input_column(
        "flown_year", ColumnKind.TEXT, ("Flown this year", "Volado en el año"),
        ("Flight hours in this calendar year, before the first roster. Later months leave it as it is.",
         "Horas de vuelo en este año calendario, antes del primer rol. No se actualiza cada mes."),
        "hours this year, hours flown this year, hours flown so far this year, year hours, hours year, flown year, "
        "year to date, ytd, horas ano",
    ),
    input_column(
        "id", ColumnKind.TEXT, ("ID", "ID"),
        ("A staff number. The person's history follows it, and names may then repeat.",
         "Un número de empleado. El historial de la persona lo sigue, y así los nombres pueden repetirse."),
        "staff id, employee id, crew id, staff number, staff no, employee number, employee no, numero empleado, "
        "id empleado, codigo empleado, cedula, legajo", rare=True,
    ),
    input_column(
        "active", ColumnKind.YES_NO, ("Active", "Activo"),
        ("With no, the person is given no work. Empty is yes.",
         "Si escribe no, la persona no recibe asignaciones. Si se deja vacío, es sí."),
        "activa, ativo", rare=True,
    ),
    input_column(
        "start_date", ColumnKind.DATE, ("Start date", "Fecha de ingreso"),
        ("The first day on which the person may work.", "El primer día en que la persona puede trabajar."), rare=True,
    ),
    input_column(
        "end_date", ColumnKind.DATE, ("End date", "Fecha de retiro"),
        ("The last day on which the person may work.", "El último día en que la persona puede trabajar."), rare=True,
    ),
    input_column(
        "fly_with", ColumnKind.TEXT, ("Fly with", "Vuela con"),
        ("A qualification, such as Instructor, that someone else on each of their pairings must hold.",
         "Una habilitación, como Instructor, que debe tener otra persona en cada una de sus particiones."),
        "flies with, must fly with, volar con", rare=True,
    ),
)  # fmt: skip
FLEETS, STANDS_IN, _SHARE, _KEEP_APART, _QUARTER, _YEAR, ID, ACTIVE, START_DATE, END_DATE, _FLY_WITH = CREW_COLUMNS[3:]
EXPIRY = input_column(
    "expiry", ColumnKind.DATE, ("Expiry", "Vencimiento"),
    ("The last day on which the person may work without a renewal. Empty does not expire.",
     "El último día en que la persona puede trabajar sin renovar. Si se deja vacío, no vence."),
)  # fmt: skip
GIVEN_NAME = replace(NAME, key="given_name", required=False)
_EXPIRY_OF = Text("{name} expiry", "Vencimiento {name}")
_EVERY_FLEET = frozenset({"all", "any", "todas", "todos", "*"})
_NO_LABEL = frozenset({"no", "none", "false", "0", "ninguno", "ninguna"})

_TWICE = Text(
    "{name} is also on row {row}. Keep one row, or give each of the two people an ID, in a column ID.",
    "{name} también está en la fila {row}. Deje una sola fila, o dé a cada persona un ID, en una columna ID.",
)
_ID_TWICE = Text(
    "The ID {id} is also on row {row}. Give each person their own.",
    "El ID {id} también está en la fila {row}. Dé a cada persona el suyo.",
)
_LEAVES_FIRST = Text(
    "End date, {last}, is before Start date, {first}. Mend the one that is wrong.",
    "La fecha de retiro, {last}, es anterior a la de ingreso, {first}. Corrija la que esté mal.",
)
_UNKNOWN_STATUS = Text(
    '"{value}" does not say whether the person works, so they were taken as active. If not, type no or inactive.',
    '"{value}" no dice si la persona trabaja, así que se tomó como activa. Si no lo está, escriba no o inactivo.',
)
_UNKNOWN_FLEET = Text(
    "No leg has the fleet {fleet}. The fleets are {fleets}.",
    "Ningún trayecto es de la flota {fleet}. Las flotas son {fleets}.",
)


def fleets_named(cell: object, schedule: Schedule) -> tuple[str, ...]:
    """Read the fleets that a cell lists. A fleet group stands for its fleets."""
    if values.folded(cell) in _EVERY_FLEET:
        return ()
    group_of = {fleet: schedule.rules.for_fleet(fleet).fleet_group for fleet in schedule.fleets}
    fleets: list[str] = []
    for name in roster_cells.name_list(cell, [*filter(None, group_of.values()), *group_of]):
        members = [fleet for fleet, group in group_of.items() if group == name and name not in group_of]
        fleets += members or [name]
    return tuple(dict.fromkeys(fleets))


def _read_identities(table: InputTable) -> dict[str, dict[int, str]]:
    """Read the IDs and the names. A name that several people share gains each one's ID."""
    typed, ids = table.read(NAME, values.label), table.read(ID, values.label)
    id_rows, name_rows = dict[str, int](), dict[str, int]()
    for row, id_ in ids.items():
        if (first := id_rows.setdefault(id_key(id_), row)) != row:
            table.fail(_ID_TWICE.format(id=id_, row=first), row, ID.key)
    counts, lacking = Counter(map(fold, typed.values())), {fold(name) for row, name in typed.items() if row not in ids}
    shared = {row: name for row, name in typed.items() if counts[fold(name)] > 1 and fold(name) not in lacking}
    names = typed | {row: with_id(name, ids[row]) for row, name in shared.items()}
    for row, name in names.items():
        if (first := name_rows.setdefault(fold(name), row)) != row and row not in table.failed:
            table.fail(_TWICE.format(name=name, row=first), row, NAME.key)
    return {"name": names, "id": ids, "shared_name": shared, "given_name": table.read(GIVEN_NAME, values.label)}


def _read_active(table: InputTable) -> dict[int, bool]:
    """Read who is active. Under a header of the planner's, an unknown word is warned of, and the column is kept."""
    cells, position = table.cells(ACTIVE), table.places.get(ACTIVE.key, 0)
    unknown = {cell: row for row, cell in reversed(cells.items()) if not shapes.fits(roster_cells.is_standing, cell)}
    if cells and set(map(values.folded, cells.values())) <= {"x", "y", "s", "✓", "✔"}:  # ticks, so a gap may be a no
        unknown |= dict.fromkeys([""], min(gaps)) if (gaps := table.rows.keys() - cells.keys()) else {}
    table.log.warnings += capped_warnings(
        (_UNKNOWN_STATUS.format(value=values.quoted(cell)), table.place(row, ACTIVE.key))
        for cell, row in unknown.items()
    )
    active = table.read(ACTIVE, roster_cells.is_active, {row: c for row, c in cells.items() if c not in unknown})
    if unknown and position:
        del table.places[ACTIVE.key]
    return active


def _expiring(header: str) -> str:
    """Return what a header such as Medical expiry date says will expire."""

    def is_subject(word: str) -> bool:
        said = header_words(word, OF_PEOPLE).has(Word.END | Word.PERIOD | Word.DATE)
        return not said and fold(word) not in ("de", "del", "do", "da", "of", "on", "en", "em")

    return " ".join(filter(is_subject, re.split(r"[\s_]+|(?<=[a-z])(?=[A-Z][a-z])", header))).strip(" .:-") or "Crew"


def _read_dates(table: InputTable, schedule: Schedule) -> dict[str, dict[int, Any]]:
    columns = [replace(EXPIRY, key=key) for key in table.places if key.partition(":")[0] == EXPIRY.key]
    starts, ends, *lasts = roster_cells.read_dates(table, schedule, START_DATE, END_DATE, *columns, may_be_open=True)
    for row in sorted(starts.keys() & ends.keys()):
        if ends[row] < starts[row]:
            table.fail(_LEAVES_FIRST.format(first=starts[row], last=ends[row]), row, END_DATE.key)
    expiries = defaultdict[int, dict[str, dt.date]](dict)
    for column, by_row in zip(columns, lasts, strict=True):
        name = _expiring(table.headers.get(table.places[column.key], ""))
        for row, last in by_row.items():
            expiries[row][name] = min(last, expiries[row].get(name, last))
    return {
        "start_date": starts,
        "end_date": ends,
        "expiries": {r: tuple(sorted(own.items())) for r, own in expiries.items()},
    }


def _read(table: InputTable, schedule: Schedule) -> Schedule:
    ranks_spelt, labels_spelt = dict[str, str](), dict[str, str]()

    def label(cell: object) -> str | None:
        text = values.label(cell)
        return None if fold(text) in _NO_LABEL else labels_spelt.setdefault(fold(text), text)

    ranks = table.read(RANK, lambda cell: ranks_spelt.setdefault(name_key(values.name(cell)), values.name(cell)))
    fields: dict[str, dict[int, Any]] = {
        **_read_identities(table),
        "base": table.read(BASE, roster_cells.base_reader(schedule)),
        "rank": ranks,
        "fleets": table.read(FLEETS, partial(fleets_named, schedule=schedule)),
        "stands_in_as": table.read(STANDS_IN, partial(roster_cells.name_list, known=set(ranks.values()))),
        "share": table.read(_SHARE, roster_cells.share),
        "keep_apart": table.read(_KEEP_APART, label),
        "flown_quarter": table.read(_QUARTER, roster_cells.hours),
        "flown_year": table.read(_YEAR, roster_cells.hours),
        "active": _read_active(table),
        **_read_dates(table, schedule),
        "fly_with": table.read(
            _FLY_WITH, lambda cell: None if values.folded(cell) in _NO_LABEL else values.label(cell)
        ),
    }
    unknown = {
        fleet: table.place(row, FLEETS.key)
        for row, fleets in reversed(fields["fleets"].items())
        for fleet in fleets
        if schedule.fleets and fleet not in schedule.fleets
    }
    listed = ", ".join(schedule.fleets)
    table.log.warnings += capped_warnings(
        (_UNKNOWN_FLEET.format(fleet=fleet, fleets=listed), place) for fleet, place in unknown.items()
    )
    people = tuple(Person(place=table.place(row), **cells) for row, cells in table.records(fields))
    return replace(schedule, roster=replace(schedule.roster, people=people))


def _row(person: Person, expiring: list[str]) -> list[object]:
    lists = (", ".join(names) or None for names in (person.fleets, person.stands_in_as))
    share = None if person.share == 1 else f"{100 * person.share:.12g}%"
    flown = (None if minutes is None else duration(minutes) for minutes in (person.flown_quarter, person.flown_year))
    row: list[object] = [person.shared_name or person.name, person.base, person.rank, *lists, share, person.keep_apart]
    rare: list[object] = [
        person.id,
        None if person.active else False,
        person.start_date,
        person.end_date,
        person.fly_with,
    ]
    rare += map(dict(person.expiries).get, expiring)
    while rare and rare[-1] is None:  # a stored run's checksum covers these rows
        rare.pop()
    return [*row, *flown, *rare]


def _write(schedule: Schedule) -> SheetRows:
    people = schedule.roster.people
    expiring = sorted({name for person in people for name, _ in person.expiries})
    return SheetRows(
        [_row(person, expiring) for person in people],
        more_columns=[replace(EXPIRY, key=f"expiry:{name}", label=_EXPIRY_OF.format(name=name)) for name in expiring],
        choices={BASE.key: schedule.rules.general.bases},
        sources=[person.place for person in people if person.place],
        row_keys=[person.place for person in people],
    )


CREW_SHEET = InputSheet(
    key="crew",
    name=Text("Crew", "Tripulantes"),
    other_names=("Tripulación", "Crew members", "Crew list"),
    purpose=Text(
        'For a roster: a row for each person, with a base and a rank. Then click "Build roster", or run: '
        "acpp-xl roster FILE.xlsx",
        'Para un rol: una fila por persona, con su base y su cargo. Luego presione "Generar rol", o ejecute: acpp-xl '
        "roster ARCHIVO.xlsx",
    ),
    columns=CREW_COLUMNS,
    read=_read,
    write=_write,
    of_roster=True,
)
