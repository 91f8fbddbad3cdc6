"""Checks of rests, positioning and the schedule's edges, which need the legs and the rules together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from acpp_xl.model.clock import DAY, Calendar, duration
from acpp_xl.model.geography import Geography, zone_of
from acpp_xl.model.problems import InputError, Place
from acpp_xl.model.repair.stored_plan import StoredPlan, left_away, plan_before
from acpp_xl.model.rules.law import NO_LIMITS
from acpp_xl.model.rules.pairing_rules import RULES, Rules
from acpp_xl.model.rules.regulations import REGULATIONS
from acpp_xl.model.rules.rulebook import RuleBook, values_of
from acpp_xl.model.rules.tables import OWN_TABLE
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.reading.problem_log import ProblemLog, Warnings

_LONGEST_TICKET = 20 * 60

_NO_ZONE = Text(
    "Times are local, and the time zone of {code}, where a crew may travel, is unknown. Check the code, or give its "
    "Time zone on the Airports sheet.",
    "Las horas son locales y se desconoce la zona horaria de {code}, por donde puede viajar una tripulación. Revise "
    "el código, o indique su Zona horaria en la hoja Aeropuertos.",
)
_ODD_TICKET = Text(
    "{leg} takes {length} from Dep to Arr, and must take from a minute to 20 hours. Mend Dep or Arr.",
    "{leg} dura {length} de Salida a Llegada, y debe durar de un minuto a 20 horas. Corrija la Salida o la Llegada.",
)
_NEEDS_DATES = Text(
    "One period can follow another only where both have dates. Add a Date to the legs, set the rules "
    '"First day" and "Last day", or plan this one on its own.',
    "Un periodo solo puede seguir a otro si ambos tienen fechas. Agregue Fecha a los trayectos, llene las reglas "
    '"Primer día" y "Último día", o planee este solo.',
)
_LEADS_NOWHERE = Text(
    "No leg and no other row touches {code}, so no crew can use this row. Check the code.",
    "Ningún trayecto ni otra fila pasa por {code}, así que ninguna tripulación puede usar esta fila. Revise el código.",
)
_FLAT_REST = Text(
    "The duty table {name} has no rule on rest, so every rest needs only Min rest, {rest}. Set Regulation to {name} "
    "for its rests too, or set Rest covers duty or Rest table.",
    "La tabla de servicio {name} no regula el descanso, así que basta siempre el Descanso mínimo, {rest}. Ponga la "
    'regla "Norma" en {name} para aplicar también sus descansos, o use "Descanso igual al servicio" o "Tabla de '
    'descanso".',
)
_OTHER_REGULATION = Text(
    'Your changes to {keys} have no effect, because "Regulation" names no regulation that has those rules.',
    'Sus cambios a {keys} no tienen efecto, porque en "Norma" no se eligió una que tenga esas reglas.',
)
_BEATEN = Text(
    'Your value of "{rule}" beats that of the regulation {name}, so a plan may break the regulation. Empty the rule '
    "to follow it.",
    'Su valor de "{rule}" prevalece sobre el de la norma {name}, así que un plan puede incumplirla. Deje vacía la '
    "regla para seguir la norma.",
)
_NO_EFFECT = Text('"{rule}" has no effect, because {reason}.', '"{rule}" no tiene efecto, porque {reason}.')
_NO_DATES = Text("the legs have no dates", "los trayectos no tienen fechas")
_NO_OVERNIGHTS = Text('"Max days" is 1', '"Máximo de días" es 1')
_NO_DEADHEADS = Text('"Deadheads" is off', 'la regla "Tripadis" está desactivada')


def _rules_in_use(schedule: Schedule) -> dict[str | None, Rules]:
    return {fleet: schedule.rules.for_fleet(fleet) for fleet in schedule.fleets or (None,)}


def with_travel_zones(schedule: Schedule, log: ProblemLog) -> Schedule:
    """Add the zones of the airports that positioning and the period before name. Legs that state offsets need none."""
    named: dict[str, Place | None] = {}
    for row in schedule.positioning:
        named = dict.fromkeys((row.origin, row.destination), Place(schedule.positioning_sheet, row.row)) | named
    for pairing in left_away(schedule.after) if schedule.after else ():
        # Its first duty tells when it left, and its last when it is rested.
        legs = pairing.duties[0].legs[-1], pairing.legs[-1]
        named = dict.fromkeys((pairing.base, *(code for leg in legs for code in (leg.origin, leg.destination)))) | named
    if not named or all(rules.times != "local" for rules in _rules_in_use(schedule).values()):
        return schedule
    stated = {code for e in schedule.entries if e.dep_utc_offset is not None for code in (e.origin, e.destination)}
    zones = dict(schedule.zones)
    for code in sorted(named.keys() - zones.keys() - stated):
        if zone := zone_of(code, schedule.airports):
            zones[code] = zone
        else:
            log.error(_NO_ZONE.format(code=code), named[code])
    return replace(schedule, zones=zones)


def has_dates(schedule: Schedule) -> bool:
    """Tell whether the legs have dates, or are given them for a roster by the rule First day."""
    return schedule.calendar is Calendar.DATED or schedule.stated_days[0] is not None


def check_travel(schedule: Schedule, log: ProblemLog) -> None:
    """Report tickets of impossible lengths, and a period before where there are no dates."""
    if schedule.after and not (schedule.after.calendar is Calendar.DATED and has_dates(schedule)):
        log.error(_NEEDS_DATES)
    if not (tickets := [row for row in schedule.positioning if row.duration is None]) or not schedule.legs:
        return
    for rules in {rules.times: rules for rules in _rules_in_use(schedule).values()}.values():
        geography = Geography(schedule, rules)
        for row in tickets:
            first = row.date.toordinal() if row.date else schedule.legs[0].day
            leg = next(geography.tickets(row, range(first, first + 7)))
            if not 0 < (length := leg.arrival - leg.departure) <= _LONGEST_TICKET:
                log.error(_ODD_TICKET.format(leg=leg, length=duration(length)), schedule.place(leg))


def as_period_before(plan: StoredPlan, schedule: Schedule) -> StoredPlan:
    """Cut the pairings that run into this period at their last rest before it. Their crews are brought home anew."""
    if plan.calendar is not Calendar.DATED or not (has_dates(schedule) and schedule.legs):
        return plan
    if first_day := schedule.stated_days[0]:
        return plan_before(plan, first_day, schedule.rules)
    # The legs may begin late in an operating day, as with one just after midnight. That day's earlier duties stand.
    first = min(leg.local_departure for leg in schedule.legs)
    starts = (duty.legs[0] for pairing in plan.pairings for duty in pairing.duties)
    day_starts_at = schedule.rules.general.day_starts_at
    after_those = [leg.operating_day(day_starts_at) + 1 for leg in starts if leg.day * DAY + leg.dep < first]
    return plan_before(plan, max([min(leg.day for leg in schedule.legs), *after_those]), schedule.rules)


def with_period_before(schedule: Schedule, before: StoredPlan) -> Schedule:
    """Return the schedule following on from this plan, or raise InputError if it cannot."""
    log, before = ProblemLog(), as_period_before(before, schedule)
    schedule = with_travel_zones(replace(schedule, after=before), log)
    check_travel(schedule, log)
    if log.errors:
        raise InputError(log.errors, schedule.language)
    return schedule


def unusable_positioning(schedule: Schedule) -> Warnings:
    """Warn of positioning to or from an airport that nothing else touches."""
    if not schedule.positioning:
        return
    known = {code for entry in schedule.entries for code in (entry.origin, entry.destination)}
    known.update(base for rules in _rules_in_use(schedule).values() for base in rules.bases)
    known.update(pairing.legs[-1].destination for pairing in (left_away(schedule.after) if schedule.after else ()))
    named = Counter(code for row in schedule.positioning for code in (row.origin, row.destination))
    for row in schedule.positioning:
        for code in (code for code in (row.origin, row.destination) if code not in known and named[code] == 1):
            yield _LEADS_NOWHERE.format(code=code), Place(schedule.positioning_sheet, row.row)


def _weakened_rules(rules: Rules) -> Iterator[tuple[Text, str]]:
    """Yield a warning, with its rule's key, where less of a regulation holds than its name suggests."""
    table, own_rest = rules.duty_table, rules.rest_covers_duty or rules.rest_table
    if table and table.name != OWN_TABLE and rules.overnights and not (own_rest or rules.regulation):
        yield _FLAT_REST.format(name=table.name, rest=duration(rules.min_rest)), "duty_table"
    for key, value in values_of(rules.law, RULES).items():
        in_force = getattr(rules, key)
        stricter = RULES[key].stricter(in_force, value) if isinstance(value, int) else value
        if in_force != stricter and value != NO_LIMITS.get(key):
            yield _BEATEN.format(rule=RULES[key].label, name=rules.regulation), key


def _idle_rules(
    book: RuleBook, fleet: str | None, by_fleet: dict[str | None, Rules], is_dated: bool
) -> Iterator[tuple[Text, str]]:
    """Yield a warning, with its rule's key, for each of a fleet's rules that has no effect."""
    rules, in_use, own = by_fleet[fleet], by_fleet.values(), book.by_fleet.get(fleet or "", ())
    if rules.open_ends and not (rules.overnights and is_dated):
        reason = _NO_DATES if rules.overnights else _NO_OVERNIGHTS
        if "open_ends" in own or not (is_dated and any(r.overnights for r in in_use)):
            yield _NO_EFFECT.format(rule=RULES["open_ends"].label, reason=reason), "open_ends"
    used_by_others = any(r.ride_other_fleets and r.deadheads for r in in_use)
    if rules.ride_other_fleets and not rules.deadheads and ("ride_other_fleets" in own or not used_by_others):
        yield _NO_EFFECT.format(rule=RULES["ride_other_fleets"].label, reason=_NO_DEADHEADS), "ride_other_fleets"


def doubtful_rules(schedule: Schedule) -> Warnings:
    """Warn of rules that do nothing, or less than the planner may think."""
    in_use = _rules_in_use(schedule)
    named = [
        each.key for rules in in_use.values() if rules.regulation for each in REGULATIONS[rules.regulation].provisions
    ]
    if idle := [key for key in schedule.rules.changes if key not in named and key.rpartition(".")[0] not in named]:
        yield _OTHER_REGULATION.format(keys=", ".join(idle)), schedule.rules.place("regulation")
    yield from dict.fromkeys(
        (text, schedule.rules.place(key, fleet))
        for fleet, rules in in_use.items()
        for text, key in (*_weakened_rules(rules), *_idle_rules(schedule.rules, fleet, in_use, has_dates(schedule)))
    )
