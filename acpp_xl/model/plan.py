"""What solving gives back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from acpp_xl.model.instances import Instance
from acpp_xl.model.legs import Leg
from acpp_xl.model.pairings import Pairing, Totals
from acpp_xl.model.problems import Problem
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import Text
from acpp_xl.model.verdict import Verdict, judge

Status = Literal["optimal", "feasible", "no_plan"]

_RIDES_UNCOVERED = Text(
    "Crew {crew} in {name} rides {leg}, which is uncovered. That leg must be crewed some other way.",
    "La tripulación {crew} en {name} se traslada en {leg}, que está sin cubrir. Debe tripularse de otra forma.",
)
_NOTE = Text("{name}: {note}", "{name}: {note}")


@dataclass(frozen=True, slots=True)
class Bounds:
    """Lower bounds, each given the objectives before it; None where nothing is known."""

    uncovered: int | None = None
    crews: int | None = None
    deadheads: int | None = None
    idle_minutes: int | None = None
    cost: float | None = None  # with overnights


@dataclass(frozen=True, slots=True)
class Uncovered:
    """A leg that no crew flies. `reason` is whole sentences: the leg, the cause, and what would help."""

    leg: Leg
    cause: Literal["no_inbound", "no_onward", "rule", "competition", "crews_available", "not_found"]
    reason: Text


@dataclass(frozen=True)
class InstancePlan:
    """The result for one instance. With status no_plan it has no pairings, and every leg is uncovered."""

    instance: Instance
    pairings: tuple[Pairing, ...]
    uncovered: tuple[Uncovered, ...]
    method: str
    status: Status
    bounds: Bounds
    seconds: float
    phase_seconds: Mapping[str, float] = field(default_factory=dict)  # "crews" and "idle"
    notes: tuple[Text, ...] = ()

    @cached_property
    def totals(self) -> Totals:
        return Totals.of(self.pairings, self.instance.rules, len(self.uncovered))

    @cached_property
    def manual(self) -> Verdict | None:
        return judge(self.instance, 0 if self.status == "no_plan" else len(self.uncovered))

    @property
    def gap(self) -> float | None:
        """With overnights: the share of the cost that lies above its bound."""
        if self.bounds.cost is None:
            return None
        return max(0.0, 1 - self.bounds.cost / self.totals.cost) if self.totals.cost else 0.0

    def warnings(self, schedule: Schedule) -> list[Problem]:
        name, gaps = self.instance.name, {gap.leg.index for gap in self.uncovered}
        rides = [(pairing.id, s.leg) for pairing in self.pairings for s in pairing.steps if s.leg.index in gaps]
        return [Problem(_NOTE.format(name=name, note=note), None, "warning") for note in self.notes] + [
            Problem(_RIDES_UNCOVERED.format(crew=crew, name=name, leg=leg), schedule.place(leg), "warning")
            for crew, leg in rides
        ]


@dataclass(frozen=True)
class Plan:
    """The result for a whole schedule."""

    schedule: Schedule
    instances: tuple[InstancePlan, ...]
    interrupted: bool = False  # Ctrl-C or the caller's budget ended a search early

    @cached_property
    def totals(self) -> Totals:
        """The sum over days and fleets; an instance of several weekdays counts once for each."""
        return Totals.weighted((part.totals, part.instance.repeats) for part in self.instances)

    @property
    def status(self) -> Status:
        statuses = {part.status for part in self.instances}
        return "no_plan" if "no_plan" in statuses else "feasible" if "feasible" in statuses else "optimal"

    @property
    def problems(self) -> list[Problem]:
        """The manual plan's broken rules, then all warnings. Uncovered legs are with their instances."""
        broken = [problem for part in self.instances if part.manual for problem in part.manual.problems(self.schedule)]
        warnings = [warning for part in self.instances for warning in part.warnings(self.schedule)]
        return [*broken, *self.schedule.warnings, *warnings]


@dataclass(frozen=True, slots=True)
class Progress:
    """How far a run has come, in distinct instances, and one that is being solved."""

    done: int
    total: int
    name: str
