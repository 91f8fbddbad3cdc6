"""Each airport's time zone: the planner's own, or else the published one."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache

from acpp_xl.model.legs import Airport


@cache
def _published_zones() -> dict[str, str]:
    import airportsdata

    known = airportsdata.load("ICAO").values()
    return {code: airport["tz"] for airport in known for code in (airport["icao"], airport["iata"]) if code}


def zone_of(code: str, airports: Mapping[str, Airport]) -> str | None:
    own = airports[code].zone if code in airports else None
    return own or _published_zones().get(code) or None
