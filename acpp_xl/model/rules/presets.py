"""Duty and rest tables of three regulators, each with its source and what it leaves out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from acpp_xl.model.rules.tables import DutyBand, DutyTable, RestBand, RestTable
from acpp_xl.model.text import Text, join

CAUTION = Text(
    "The figures come from a public copy, not from the regulator. Check them against your airline's approved scheme.",
    "Las cifras vienen de una copia pública, no de la autoridad. Verifíquelas con el esquema aprobado de su aerolínea.",
)


def _band(reports: str, hours: Sequence[float], flight_hours: int | None = None) -> DutyBand:
    first, last = (int(hhmm[:2]) * 60 + int(hhmm[2:]) for hhmm in reports.split("-"))
    return DutyBand(first, last, tuple(round(h * 60) for h in hours), flight_hours and flight_hours * 60)


def _colombia(group: str, hours: Sequence[float]) -> DutyTable:
    source = Text(
        "Colombia, Decreto 2742 of 2009, article 1: group {group}, two pilots. A report from 15:00 to 03:00, both "
        "included, loses an hour. It leaves out daily flight time and the definition of the groups (both in RAC 4), "
        "rest, and any later change. The decree has report 1:00 (1:30 international) and no debrief: set those rules "
        "yourself.",
        "Colombia, Decreto 2742 de 2009, artículo 1: grupo {group}, dos pilotos. Una presentación de 15:00 a 03:00, "
        "ambas incluidas, pierde una hora. Omite el tiempo de vuelo diario y la definición de los grupos (ambos en el "
        "RAC 4), el descanso y todo cambio posterior. El decreto fija presentación de 1:00 (1:30 internacional) y "
        "ninguna permanencia: ajuste usted esas reglas.",
    ).format(group=group)
    bands = (_band("0301-1459", hours), _band("1500-0300", [h - 1 for h in hours]))
    return DutyTable(f"colombia-{group.lower()}", bands, source=join(" ", [source, CAUTION]))


def _faa() -> DutyTable:
    source = Text(
        "FAA 14 CFR 117, Tables A and B, unaugmented crews. It leaves out acclimation, extensions, split duty, "
        "reserve, rest and cumulative limits.",
        "FAA 14 CFR 117, tablas A y B, tripulación sin refuerzo. Omite aclimatación, extensiones, servicio partido, "
        "reserva, descanso y límites acumulados.",
    )
    bands = (
        _band("0000-0359", [9, 9, 9, 9, 9, 9, 9], 8),
        _band("0400-0459", [10, 10, 10, 10, 9, 9, 9], 8),
        _band("0500-0559", [12, 12, 12, 12, 11.5, 11, 10.5], 9),
        _band("0600-0659", [13, 13, 12, 12, 11.5, 11, 10.5], 9),
        _band("0700-1159", [14, 14, 13, 13, 12.5, 12, 11.5], 9),
        _band("1200-1259", [13, 13, 13, 13, 12.5, 12, 11.5], 9),
        _band("1300-1659", [12, 12, 12, 12, 11.5, 11, 10.5], 9),
        # Table B's 17:00 to 21:59 is two bands here, because Table A changes at 20:00.
        _band("1700-1959", [12, 12, 11, 11, 10, 9, 9], 9),
        _band("2000-2159", [12, 12, 11, 11, 10, 9, 9], 8),
        _band("2200-2259", [11, 11, 10, 10, 9, 9, 9], 8),
        _band("2300-2359", [10, 10, 10, 9, 9, 9, 9], 8),
    )
    return DutyTable("faa-117", bands, open_ended=True, source=join(" ", [source, CAUTION]))


def _easa() -> DutyTable:
    source = Text(
        "EASA ORO.FTL.205, Table 2, acclimatised crews. It leaves out unknown acclimatisation, extensions, in-flight "
        "rest, split duty, standby, rest and cumulative limits.",
        "EASA ORO.FTL.205, tabla 2, tripulación aclimatada. Omite aclimatación desconocida, extensiones, descanso en "
        "vuelo, servicio partido, reserva, descanso y límites acumulados.",
    )
    two_sectors = {
        "0500-0514": 12,
        "0515-0529": 12.25,
        "0530-0544": 12.5,
        "0545-0559": 12.75,
        "0600-1329": 13,
        "1330-1359": 12.75,
        "1400-1429": 12.5,
        "1430-1459": 12.25,
        "1500-1529": 12,
        "1530-1559": 11.75,
        "1600-1629": 11.5,
        "1630-1659": 11.25,
        "1700-0459": 11,
    }
    bands = tuple(
        _band(reports, [max(9, hours - max(0, sectors - 2) / 2) for sectors in range(1, 11)])
        for reports, hours in two_sectors.items()
    )
    return DutyTable("easa", bands, source=join(" ", [source, CAUTION]))


PRESETS = {
    table.name: table for table in (_colombia("A", [12.5] * 6 + [11.5]), _colombia("B", [12.5] * 10), _faa(), _easa())
}


# By sectors.
_COLOMBIAN_FLIGHT_HOURS: dict[str, Sequence[float]] = {
    "colombia-a": [9.0] * 6 + [8],
    "colombia-b": [9.0] * 6 + [8.5, 8.5, 8, 8],
}


def with_colombian_flight_time(table: DutyTable) -> DutyTable:
    """Add the daily flight time, which a Colombian preset alone leaves out."""
    limits = tuple(round(hours * 60) for hours in _COLOMBIAN_FLIGHT_HOURS[table.name])
    return replace(table, bands=tuple(replace(band, flight_limits=limits) for band in table.bands), source=None)


def _colombian_rests() -> RestTable:
    source = Text(
        "Colombia, Decreto 2742 of 2009, article 1(5), pilots. It has no rest away for more than 12 hours flown.",
        "Colombia, Decreto 2742 de 2009, artículo 1(5), pilotos. No fija descanso fuera tras más de 12 horas voladas.",
    )
    hours = ((4, 10, 10, 0), (8, 12, 12, 0), (9, 12, 12, 2), (12, 18, 12, 2))
    bands = tuple(RestBand(60 * flown, 60 * away, 60 * at_base, times) for flown, away, at_base, times in hours)
    return RestTable("colombia", bands, join(" ", [source, CAUTION]))


REST_PRESETS = {table.name: table for table in (_colombian_rests(),)}
