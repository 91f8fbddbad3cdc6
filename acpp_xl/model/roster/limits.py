"""Limits on a person's hours in a window of time: the rows of the Limits sheet."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from acpp_xl.model.clock import duration
from acpp_xl.model.problems import Place
from acpp_xl.model.text import Text

Measure = Literal["flight", "duty", "flight_duty", "credit", "work_days"]
Unit = Literal["hours", "days", "month", "quarter", "year"]

MEASURES: dict[Measure, Text] = {
    "flight": Text("flight time", "tiempo de vuelo"),
    "duty": Text("duty time", "tiempo de servicio"),
    "flight_duty": Text("flight duty time", "tiempo de servicio de vuelo"),
    "credit": Text("credit", "crédito"),
    "work_days": Text("work days", "días de trabajo"),
}
MEASURE_NAMES: dict[Measure, Text] = {
    "flight": Text("flight", "vuelo"),
    "duty": Text("duty", "servicio"),
    "flight_duty": Text("flight duty", "servicio de vuelo"),
    "credit": Text("credit", "crédito"),
    "work_days": MEASURES["work_days"],
}
_UNITS: dict[Unit, Text] = {
    "hours": Text("{count:hour|hours}", "{count:hora|horas}"),
    "days": Text("{count:day|days}", "{count:día|días}"),
    "month": Text("{count:month|months}", "{count:mes|meses}"),
    "quarter": Text("{count:quarter|quarters}", "{count:trimestre|trimestres}"),
    "year": Text("{count:year|years}", "{count:año|años}"),
}


class Window(NamedTuple):
    """So many hours from any minute, or so many days, months, quarters or years of the calendar in a row."""

    unit: Unit
    length: int = 1

    @property
    def label(self) -> Text:
        unit = _UNITS[self.unit].format(count=self.length)
        return unit if self.length == 1 else Text(f"{self.length} {unit.en}", f"{self.length} {unit.es}")

    @property
    def months(self) -> int:
        """Return the months in one unit, or 0 for hours and days."""
        return {"month": 1, "quarter": 3, "year": 12}.get(self.unit, 0)


@dataclass(frozen=True, slots=True)
class Limit:
    """At most `most` minutes of a measure, or so many work days, in every window. With no rank it holds for all."""

    of: Measure
    per: Window
    most: int
    rank: str | None = None
    place: Place | None = field(default=None, compare=False)
    paragraph: str | None = field(default=None, compare=False)  # of the regulation that sets it

    @property
    def counts_days(self) -> bool:
        return self.of == "work_days"

    def amount_text(self, amount: int) -> str:
        """Write an amount of what the limit counts."""
        return str(amount) if self.counts_days else duration(amount)

    @property
    def label(self) -> Text:
        return Text("{of} per {per}", "{of} por {per}").format(of=MEASURES[self.of], per=self.per.label)
