"""The judgement on a planner's manual plan."""

from __future__ import annotations

from dataclasses import dataclass

from acpp_xl.model.checker import check_pairings
from acpp_xl.model.cost import Totals
from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import CarriedCrew
from acpp_xl.model.problems import Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.model.violations import Fault, Violation

_BROKEN = Text("Manual crew {crew} in {name}: {fault}.", "Tripulación manual {crew} en {name}: {fault}.")
_NO_CREW = Text(
    "The manual plan of {name} has no crew for {leg}. Give it one.",
    "El plan manual de {name} no tiene tripulación para {leg}. Asígnele una.",
)
_LEFT_AWAY = Text(
    "The manual plan of {name} does not bring crew {crew} of the period before home from {airport}. Give it a pairing.",
    "El plan manual de {name} no trae de vuelta a la tripulación {crew} del periodo anterior, que está en {airport}. "
    "Asígnele una partición.",
)
_UNDECIDED = Text(
    "The manual plan of {name} has no crew for {count} {count:leg|legs}. It is not known whether a plan can cover "
    "more: raise the time limit.",
    "El plan manual de {name} no tiene tripulación para {count} {count:trayecto|trayectos}. No se sabe si algún plan "
    "cubre más: aumente el límite de tiempo.",
)
_NIGHT_STOP = Text(
    'If a crew of the manual plan of {name} spends a night away, set "Max days" to the days of its trip, and give the '
    "legs before and after that night one label. Or list its legs in flying order on the Manual plan sheet.",
    'Si una tripulación del plan manual de {name} pernocta fuera, ponga en "Máximo de días" los días de su partición '
    "y dé una misma etiqueta a los trayectos de antes y después de esa noche. O anótelos en orden en la hoja Plan "
    "manual.",
)
_ONLY_LOCKS = Text(
    "The manual plan of {name} has only locked pairings. Its other legs ({count}) are left to the model.",
    "El plan manual de {name} solo tiene particiones fijadas. Los demás trayectos ({count}) quedan para el modelo.",
)


@dataclass(frozen=True)
class Verdict:
    """One instance's manual plan, checked and priced."""

    instance: Instance
    violations: tuple[Violation, ...]
    missing: tuple[Leg, ...]
    totals: Totals
    complete: bool  # it is proven that no plan leaves fewer legs uncovered
    undecided: bool = False  # that is not proven, but no plan that leaves fewer was found in time
    left_away: tuple[CarriedCrew, ...] = ()  # crews of the period before, where a plan is known that brings more home

    @property
    def sound(self) -> bool:
        """Whether the plan is legal and proven complete."""
        return self.complete and not self.violations

    @property
    def comparable(self) -> bool:
        """Whether it is legal and no known plan covers more. Only such a plan is compared with the model's."""
        return (self.complete or (self.undecided and not self.only_locks)) and not self.violations

    @property
    def only_locks(self) -> bool:
        """Whether the planner only fixed some pairings, and never meant to cover the rest."""
        return not self.complete and all(pairing.locked for pairing in self.instance.manual)

    @property
    def faulty(self) -> bool:
        return bool(self.violations) or not (self.complete or self.only_locks or self.undecided)

    def problems(self, schedule: Schedule) -> list[Problem]:
        """Return its broken rules and warnings, each at its cell where it has one."""
        name = self.instance.title
        faults = [(_BROKEN.format(crew=v.crew, name=name, fault=v.text), v.leg) for v in self.violations]
        notes = [
            Problem(_LEFT_AWAY.format(name=name, crew=crew.label, airport=crew.airport), None, "broken_rule")
            for crew in (() if self.only_locks else self.left_away)
        ]
        if any(v.code in (Fault.NOT_A_BASE, Fault.NOT_HOME) for v in self.violations):
            notes.append(Problem(_NIGHT_STOP.format(name=name), None, "warning"))
        if self.only_locks:
            notes.append(Problem(_ONLY_LOCKS.format(name=name, count=len(self.missing)), None, "warning"))
        elif self.undecided:
            notes.append(Problem(_UNDECIDED.format(name=name, count=len(self.missing)), None, "warning"))
        elif not self.complete and not self.left_away:
            faults += [(_NO_CREW.format(name=name, leg=leg), leg) for leg in self.missing]
        return [Problem(text, schedule.place(leg), "broken_rule") for text, leg in faults] + notes


def judge(instance: Instance, unavoidable: int = 0, achieved: int = 0, stranded: int = 0) -> Verdict | None:
    """Check and price an instance's manual plan, or return None if it has none.

    All plans leave at least `unavoidable` legs uncovered. One leaves `achieved`, and `stranded` carried crews away.
    """
    if not instance.manual:
        return None
    flown = {leg.index for pairing in instance.manual for leg in pairing.flown}
    missing = tuple(leg for leg in instance.legs if leg.index not in flown)
    brought_home = {pairing.carried_crew for pairing in instance.manual}
    away = tuple(crew for crew in instance.carried or () if crew not in brought_home)
    left_away = away if len(away) > stranded else ()
    return Verdict(
        instance=instance,
        violations=tuple(check_pairings(instance.manual, instance.rules, instance.calendar.period)),
        missing=missing,
        totals=Totals.of(instance.manual, instance.rules, len(missing)),
        complete=len(missing) <= unavoidable and not left_away,
        undecided=unavoidable < len(missing) <= achieved and not left_away,
        left_away=left_away,
    )
