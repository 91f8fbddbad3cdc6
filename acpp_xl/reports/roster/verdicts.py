"""What is said of a roster as a whole, on its sheets and in the terminal."""

from __future__ import annotations

from dataclasses import asdict, replace

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.problems import Problem
from acpp_xl.model.roster.base_clock import BaseClock
from acpp_xl.model.roster.grid import LEGAL
from acpp_xl.model.roster.result import Breach, Figure, Roster, RosterProgress
from acpp_xl.model.text import Text, join
from acpp_xl.reports import words
from acpp_xl.reports.pairing.repair_wording import happened
from acpp_xl.reports.regulation import Statement
from acpp_xl.reports.roster.endings import ending

_BROKEN = Text("Broken rules: {count}.", "Reglas incumplidas: {count}.")
_HAS_HAPPENED = Text("This has happened.", "Ya ocurrió.")
_LEFT_AWAY = Text(
    "People left away from base, whose way home is not checked: {count}.",
    "Personas que quedan fuera de su base, con el regreso sin verificar: {count}.",
)
_OF_ACTIVITIES = Text(
    "Apart from that, the duties on the Activities sheet break rules that no roster can mend: {count}.",
    "Aparte de eso, los servicios de la hoja Actividades incumplen reglas que ningún rol puede corregir: {count}.",
)
_FILLED = Text("Every seat is filled.", "Todos los puestos están cubiertos.")
_OPEN = Text("Open seats: {count}.", "Puestos vacíos: {count}.")
_SHORTAGE = Text(
    "{base} {rank}{fleets}: {people} more {people:person|people}, at full time, would fill {seats} open "
    "{seats:seat|seats}.",
    "{base} {rank}{fleets}: con {people} {people:persona|personas} más de tiempo completo se "
    "{seats:cubriría|cubrirían} {seats} {seats:puesto vacío|puestos vacíos}.",
)
_TRIED = Text(
    "That was tried, with people who have no leave and hold every qualification. Fewer may do.",
    "El cálculo supone personas sin ausencias y con todas las habilitaciones. Puede que alcance con menos.",
)
_NOT_REBUILT = Text(
    "No pairing had to be rebuilt to fit the people.", "No hubo que rehacer particiones para ajustarlas a las personas."
)
_REBUILT = Text(
    "Pairings rebuilt to fit the people: {count}. That changed {figures}.",
    "Particiones rehechas para ajustarlas a las personas: {count}. Eso cambió {figures}.",
)
_COST = Text(
    "the cost from {before.cost:,.0f} to {after.cost:,.0f}", "el costo de {before.cost:,.0f} a {after.cost:,.0f}"
)
_CREWS = Text(
    "crews from {before.crews} to {after.crews}, and idle minutes from {before.idle_minutes} to {after.idle_minutes}",
    "las tripulaciones de {before.crews} a {after.crews}, y los minutos ociosos de {before.idle_minutes} a "
    "{after.idle_minutes}",
)
_LOOKED_AHEAD = Text(
    "Pairings that run past the last day are planned whole, and what is proven holds for the later legs that they "
    "fly. Their hours after that day count toward the limits here, and in the next period's totals.",
    "Las particiones que pasan del último día se planean completas, y lo demostrado aplica a los trayectos "
    "posteriores que vuelan. Sus horas tras ese día cuentan aquí para los límites, y en los totales del periodo "
    "siguiente.",
)
_AS_OF = Text("As of {time} on {day}.", "Con corte a las {time} del {day}.")
_HISTORY = Text("The history is the roster of {first} to {last}.", "El historial es el rol del {first} al {last}.")
_REQUESTS = Text("Requests granted, of {count}", "Solicitudes concedidas (de {count})")
_STAGES = {
    "pairings": Text("making pairings", "armando particiones"),
    "seats": Text("filling seats", "cubriendo puestos"),
    "fitting": Text("fitting pairings to the people", "ajustando las particiones a las personas"),
    "fairness": Text("sharing the work fairly", "equilibrando la carga"),
}
_SO_FAR = Text("{stage}, open seats {count}", "{stage}, puestos vacíos {count}")
PROVEN, UNPROVEN = Text("proven best", "óptimo demostrado"), Text("not proven", "sin demostrar")


def named_figures(roster: Roster) -> list[tuple[str, Text, Figure]]:
    """Return the key, label and figure of each term of the roster's objective, foremost first."""
    figures = roster.figures
    named = [
        ("open_seats", words.OPEN_SEATS, figures.open_seats),
        ("changes", Text("Changes to the published roster", "Cambios al rol publicado"), figures.changes),
        ("stand_ins", Text("Stand-ins", "Suplencias"), figures.stand_ins),
        ("requests_granted", _REQUESTS.format(count=figures.requests), figures.requests_granted),
        ("unevenness_minutes", Text("Unevenness (h:mm)", "Desbalance (h:mm)"), figures.unevenness_minutes),
    ]
    return [(key, label, figure) for key, label, figure in named if figure]


def broken_pairings(roster: Roster) -> list[Problem]:
    """Return the rules that the pairings break, where a roster made by hand flies the manual plan."""
    parts = (part for part in roster.plan.instances if part.pairings and part.pairings == part.instance.manual)
    # What the record breaks is among the breaches of those who flew it.
    verdicts = (
        replace(verdict, violations=tuple(v for v in verdict.violations if not part.instance.is_frozen(v.leg)))
        for part in parts
        if (verdict := part.manual) and verdict.violations
    )
    return [p for verdict in verdicts for p in verdict.problems(roster.plan.schedule) if p.severity == "broken_rule"]


def broken_rule_count(roster: Roster) -> int:
    """Count the rules that the roster and its pairings break, in the record or after it."""
    return len(roster.breaches) + len(broken_pairings(roster))


def avoidable_count(roster: Roster) -> int:
    """Count the rules that are broken after the record."""
    return broken_rule_count(roster) - sum(breach.happened for breach in roster.breaches)


def _broken_by_activities(roster: Roster) -> int:
    """Count the breaches that are only warnings and that a duty on Activities, and not the history alone, causes."""
    count = 0
    for line in roster.lines:
        entered = (duty for duty in line.duties if duty.activity and duty.days[0] in roster.period)
        if days := {day for duty in entered for day in duty.days}:
            count += sum(b.day in days or (b.rule == "limit" and b.day > min(days)) for b in line.fixed_breaches)
    return count


def headline(roster: Roster) -> Text:
    """Say whether any rule is broken, any breach has happened, anyone is left away, and any seat is open."""
    broken, open_seats = avoidable_count(roster), round(roster.figures.open_seats.value)
    past = happened([breach.text for breach in sorted(roster.breaches, key=lambda b: b.day) if breach.happened])
    legality = [_BROKEN.format(count=broken), *past] if broken else past or [LEGAL]
    legality += [_OF_ACTIVITIES.format(count=fixed)] if (fixed := _broken_by_activities(roster)) else []
    legality += [_LEFT_AWAY.format(count=roster.left_away)] if roster.left_away else []
    regulation = Statement(roster.schedule, of_roster=True).headline()
    return join(" ", [*legality, _OPEN.format(count=open_seats) if open_seats else _FILLED, *regulation])


def as_of(roster: Roster) -> list[Text]:
    """Say when now is at the first person's base, if that is known."""
    if roster.now is None:
        return []
    now = BaseClock(roster.plan.schedule, roster.lines[0].person.base).local(roster.now)
    return [_AS_OF.format(time=clock(now), day=words.date_of(now // DAY))]


def breach_text(breach: Breach) -> Text:
    """Return a breach's sentence, and say so if it has happened."""
    return join(" ", [breach.text, _HAS_HAPPENED]) if breach.happened else breach.text


def shortages(roster: Roster) -> list[Text]:
    """Say, for each base, rank and fleet that is short, how many more people would fill its open seats."""
    said = [
        _SHORTAGE.format(**asdict(short) | {"fleets": f" ({', '.join(short.fleets)})" if short.fleets else ""})
        for short in roster.shortages
    ]
    return [*said, _TRIED] if said else []


def remarks(roster: Roster) -> list[Text]:
    """Say how the search ended, what fitting the people did to the pairings, and what lies beyond the period."""
    said = ending(roster)
    if fitting := roster.fitting:
        figures = (_COST if fitting.after.cost else _CREWS).format(before=fitting.before, after=fitting.after)
        said.append(_REBUILT.format(count=fitting.rebuilt, figures=figures) if fitting.rebuilt else _NOT_REBUILT)
    said += [_LOOKED_AHEAD] if roster.plan.schedule.sight else []
    if history := roster.schedule.roster.history:
        said.append(_HISTORY.format(first=history.first_day, last=history.last_day))
    return said


def progress_text(progress: RosterProgress) -> Text:
    """Name the search's stage, with the open seats so far."""
    stage = _STAGES[progress.stage]
    return stage if progress.open_seats is None else _SO_FAR.format(stage=stage, count=progress.open_seats)


def roster_problems(roster: Roster) -> list[Problem]:
    """Return the roster's breaches as problems, then its warnings."""
    return [
        *(Problem(breach_text(breach), breach.place, "broken_rule") for breach in roster.breaches),
        *roster.warnings,
    ]
