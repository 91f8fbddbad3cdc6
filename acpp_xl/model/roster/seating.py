"""Count who sits on each leg of a pairing or on a standby: the seats that are open, and what a crew breaks together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from acpp_xl.model.legs import Leg
from acpp_xl.model.roster.availability import Availability
from acpp_xl.model.roster.line_checker import breach, first_day_without
from acpp_xl.model.roster.result import Breach
from acpp_xl.model.roster.work import Assignment, Work
from acpp_xl.model.text import Text

_TOO_MANY = Text(
    "{work} has {seats} {seats:seat|seats} for {rank}, and {people} {people:person is|people are} entered",
    "{work} tiene {seats} {seats:puesto|puestos} de {rank} y hay {people} {people:persona asignada|personas asignadas}",
)
_KEEP_APART = Text(
    '{work} is also flown by {other}, and both have "{label}" under Keep apart',
    'en {work} también va {other}, y ambas personas tienen la etiqueta "{label}", que les impide volar juntas',
)
_UNSUPERVISED = Text(
    '{work} has nobody else with a valid "{name}", which this person must fly with',
    'en {work} no va nadie más con la habilitación "{name}" vigente, y esta persona debe volar con alguien que la '
    "tenga",
)


def flies(seat: Assignment, leg: Leg) -> bool:
    return seat.work.whole is None or (seat.work.pairing is not None and leg in seat.work.pairing.flown)


def _breaches_together(work: Work, crew: Sequence[Assignment]) -> Iterator[Breach]:
    seats, filled = dict(work.seats), Counter(seat.rank for seat in crew)
    for seat in crew:
        name, label, room, day = seat.person.name, seat.person.keep_apart, seats.get(seat.rank, 0), seat.work.days[0]
        if filled[seat.rank] > room:
            text = _TOO_MANY.format(work=work.code, seats=room, rank=seat.rank, people=filled[seat.rank])
            yield breach(name, day, "seats", text)
        others = [other.person.name for other in crew if other is not seat and other.person.keep_apart == label]
        if label and others and work.pairing:
            yield breach(name, day, "keep_apart", _KEEP_APART.format(work=work.code, other=others[0], label=label))


def crew_breaches(work: Work, crew: Sequence[Assignment]) -> list[Breach]:
    """Return the rules that the people of one pairing or standby break together, on any of its legs."""
    if not work.pairing or not any(seat.work.whole for seat in crew):
        return list(_breaches_together(work, crew))
    on_legs = ([seat for seat in crew if flies(seat, leg)] for leg in work.pairing.flown)
    return list(dict.fromkeys(fault for own in on_legs for fault in _breaches_together(work, own)))


def holds(member: Availability, qualification: str, work: Work) -> bool:
    """Tell whether a person's qualification is valid on every day of the work."""
    return first_day_without(member, qualification, work.days) is None


def unsupervised_legs(seat: Assignment, crew: Sequence[Assignment], members: Mapping[str, Availability]) -> list[Leg]:
    """Return the legs that a person flies without anyone who holds what they have under Fly with."""
    if not (needed := seat.person.fly_with):
        return []
    others = (other for other in crew if other.person.name != seat.person.name)
    instructors = [other for other in others if holds(members[other.person.name], needed, other.work)]
    return [leg for leg in seat.work.flown if not any(leg in other.work.flown for other in instructors)]


def supervision_breaches(crew: Sequence[Assignment], members: Mapping[str, Availability]) -> Iterator[Breach]:
    """Yield a breach for each of a pairing's people who flies some leg of it unsupervised."""
    for seat in crew:
        if unsupervised_legs(seat, crew, members):
            text = _UNSUPERVISED.format(work=seat.work.code, name=seat.person.fly_with)
            yield breach(seat.person.name, seat.work.days[0], "fly_with", text, subject=seat.work.code)


def open_stretches(work: Work, crew: Sequence[Assignment], legs: Sequence[Leg]) -> Counter[tuple[str, tuple[Leg, ...]]]:
    """Count the people who are missing from these legs of a pairing, by rank and longest run of legs in a row."""
    found = Counter[tuple[str, tuple[Leg, ...]]]()
    for rank, seats in work.seats:
        filled = {leg: sum(seat.rank == rank and flies(seat, leg) for seat in crew) for leg in legs}
        for number in range(seats):
            runs = groupby(legs, key=[leg for leg in legs if filled[leg] <= number].__contains__)
            found.update((rank, tuple(run)) for is_open, run in runs if is_open)
    return found
