"""An iCalendar file for each person. An event's id depends only on its person and day, so a new roster replaces it."""

from __future__ import annotations

import datetime as dt
import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from zoneinfo import ZoneInfo

from icalendar import Calendar, Component, Event

from acpp_xl.model.clock import DAY, clock
from acpp_xl.model.geography import zone_of
from acpp_xl.model.roster.base_clock import BaseClock
from acpp_xl.model.roster.identity import Known, id_key
from acpp_xl.model.roster.result import Line, Roster
from acpp_xl.model.roster.stored_roster import StoredPerson
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.spelling import fold
from acpp_xl.model.text import Text
from acpp_xl.reports.roster.agenda import KIND_LABELS, Agendas, Appointment

_TITLE = Text("Roster of {name}", "Rol de {name}")
_WITH = Text("With {names}", "Con {names}")
_FREE, _CANCELLED = Text("Day off", "Día libre"), Text("Cancelled", "Cancelado")
_CONTINUED = Text("Work of an earlier day goes on", "Continúa la asignación de un día anterior")
_PRODUCT = "-//acpp-xl//roster//EN"
_LONGEST_STEM = 60
_LONGEST_SPILL = 14  # days by which a pairing can reach past its period
_RESERVED_ON_WINDOWS = re.compile(r"(?i)con|prn|aux|nul|(com|lpt)\d")
_SEQUENCE_EPOCH = dt.datetime(2025, 1, 1, tzinfo=dt.UTC)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def file_names(names: Sequence[str]) -> dict[str, str]:
    """Give each person a file name that every system takes and that nobody else has, whatever its case or accents."""
    stems = {name: re.sub(r"[^\w -]+", "_", name)[:_LONGEST_STEM].strip(" _-") for name in names}
    counts = Counter(map(fold, stems.values()))
    for name, stem in stems.items():
        if not stem or counts[fold(stem)] > 1 or _RESERVED_ON_WINDOWS.fullmatch(stem):
            stems[name] = f"{stem}_{_digest(name)[:6]}"
    return {name: f"{stem}.ics" for name, stem in stems.items()}


def _day_of(event: Component) -> int:
    return dt.date.fromisoformat(str(event.get("uid"))[:8]).toordinal()


def _events_in(content: bytes) -> list[Component] | None:
    """Return the events of a calendar that acpp-xl wrote, or None for any other file."""
    try:
        calendar = Calendar.from_ical(content)
        events = sorted(calendar.walk("VEVENT"), key=_day_of)
    except ValueError:
        return None
    return events if str(calendar.get("prodid")) == _PRODUCT else None


def _unstamped(content: bytes) -> list[bytes]:
    """Return a calendar's heading and events in a fixed order, without what tells when it was written."""
    return sorted(re.sub(rb"(?m)^(DTSTAMP|SEQUENCE|END:VCALENDAR)\b.*\n", b"", content).split(b"BEGIN:VEVENT"))


def _unless_same(new: bytes, old: bytes | None) -> bytes:
    return old if old and _unstamped(old) == _unstamped(new) else new


def _schedule_zone(schedule: Schedule) -> dt.tzinfo | None:
    """Return the zone of the legs' minutes: UTC if times are local or given in UTC, and otherwise the first base's."""
    rules = schedule.rules.for_fleet(next(iter(schedule.fleets), None))
    if rules.times == "local" or schedule.utc_times:
        return dt.UTC
    name = zone_of(rules.bases[0], schedule.airports)
    if name and (offset := re.fullmatch(r"UTC([+-])(\d\d):(\d\d)", name)):
        return dt.timezone(int(f"{offset[1]}1") * dt.timedelta(hours=int(offset[2]), minutes=int(offset[3])))
    return ZoneInfo(name) if name else None


class _Calendars:
    def __init__(self, roster: Roster, now: dt.datetime) -> None:
        self._roster, self._now, self._language = roster, now, roster.schedule.language
        self._zone, self._agendas = _schedule_zone(roster.plan.schedule), Agendas(roster)

    def _moment(self, minute: int) -> dt.datetime:
        """Convert a minute to UTC. With no known zone the result is naive, and a calendar shows it as it is."""
        moment = dt.datetime.fromordinal(minute // DAY) + dt.timedelta(minutes=minute % DAY)
        return moment.replace(tzinfo=self._zone).astimezone(dt.UTC) if self._zone else moment

    def _description(self, each: Appointment) -> Iterator[str]:
        for step in each.steps:
            yield f"{step.leg}-{clock(step.leg.local_arrival)}" + " DH" * step.deadhead
        if each.crewmates:
            names = ", ".join(f"{mate.person.name} ({mate.rank})" for mate in each.crewmates)
            yield _WITH.format(names=names).say(self._language)
        if self._roster.schedule.notice:
            yield self._roster.schedule.notice

    def _uid(self, person: Known, day: int, number: int, of_period_before: bool = False) -> str:
        """Return an event's id. A day outside the period has other ids than it has in its own period's file."""
        period, who = self._roster.period, f"id {id_key(person.id)}" if person.id else fold(person.name)
        edge = "-early" if day < period.start else "-late" if day >= period.stop or of_period_before else ""
        return f"{dt.date.fromordinal(day):%Y%m%d}-{number}{edge}-{_digest(who)[:24]}@acpp-xl"

    def _event(self, uid: str, each: Appointment, summary: str) -> Event:
        event, date = Event(), dt.date.fromordinal(each.day)
        event.add("uid", uid)
        event.add("dtstamp", self._now)
        # A calendar takes an event in place of one that it has only if this is higher.
        event.add("sequence", max(0, (self._now - _SEQUENCE_EPOCH) // dt.timedelta(seconds=10)))
        start, end = map(self._moment, each.span) if each.span else (date, date + dt.timedelta(1))
        event.add("dtstart", start)
        event.add("dtend", end)
        event.add("summary", summary)
        event.add("transp", "OPAQUE" if each.span else "TRANSPARENT")
        return event

    def _appointment(self, line: Line, each: Appointment, number: int) -> Event:
        what = each.route or KIND_LABELS[each.kind].say(self._language)
        event = self._event(self._uid(line.person, each.day, number), each, f"{each.code_for(line.person.rank)} {what}")
        if each.span:
            event.add("location", each.steps[0].leg.origin if each.steps else line.person.base)
        if description := "\n".join(self._description(each)):
            event.add("description", description)
        return event

    def _cancelled(self, uid: str, day: int) -> Event:
        event = self._event(uid, Appointment(day=day, kind="off", code=""), _CANCELLED.say(self._language))
        event.add("status", "CANCELLED")
        return event

    def _duties_lost(self, line: Line) -> Counter[int]:
        """Count how many duties fewer than in the published roster the person has on each day."""
        base_clock, lost = BaseClock(self._roster.plan.schedule, line.person.base), Counter[int]()
        for change in (change for change in self._roster.changes or () if change.name == line.person.name):
            lost.update(base_clock.day(duty.report) for duty in (change.before.times.duties if change.before else ()))
            lost.subtract(base_clock.day(d.report) for d in (change.after.work.times.duties if change.after else ()))
        return lost

    def _events(self, line: Line) -> Iterator[Event]:
        """Yield an event for every day, to replace whatever the day had before, since an import removes nothing."""
        person, lost, by_day = line.person, self._duties_lost(line), self._agendas.by_day(line)
        for day in sorted({*by_day, *lost}):
            own = by_day.get(day, [])
            yield from (self._appointment(line, each, number) for number, each in enumerate(own, start=1))
            is_blank = not own and day in self._roster.period
            if is_blank:
                summary = (_CONTINUED if day in line.work_days else _FREE).say(self._language)
                yield self._event(self._uid(person, day, 1), Appointment(day=day, kind="off", code=""), summary)
            for number in range(len(own) + is_blank + 1, sum(bool(each.span) for each in own) + lost[day] + 1):
                yield self._cancelled(self._uid(person, day, number), day)

    def _taken_over(self, line: Line) -> Iterator[Event]:
        """Cancel the duties that the period before planned beyond its end, and that this one has planned anew."""
        history, counts = self._roster.schedule.roster.history, Counter[int]()
        base_clock = BaseClock(self._roster.plan.schedule, line.person.base)
        kept = {duty.report for work in line.duties for duty in work.times.duties}
        seats = (seat for seat in (history.assignments if history else ()) if seat.name == line.person.name)
        for report in sorted(duty.report for seat in seats for duty in seat.times.duties):
            counts[day := base_clock.day(report)] += 1
            if history and day > history.last_day.toordinal() and report not in kept:
                yield self._cancelled(self._uid(line.person, day, counts[day], of_period_before=True), day)

    def _is_of_period(self, event: Component) -> bool:
        """Tell whether an event of an earlier file belongs to this period, and not to the one before or after."""
        uid, day, period = str(event["uid"]), _day_of(event), self._roster.period
        if "-early" in uid:
            return period.start - _LONGEST_SPILL <= day < period.start
        return period.stop <= day < period.stop + _LONGEST_SPILL if "-late" in uid else day in period

    def _file(self, title: str | None, events: Iterable[Component], earlier: Sequence[Component]) -> bytes:
        """Write the events, and cancel the `earlier` ones of this period that none of them replaces."""
        calendar = Calendar()
        calendar.add("prodid", _PRODUCT)
        calendar.add("version", "2.0")
        if title:
            calendar.add("x-wr-calname", _TITLE.format(name=title).say(self._language))
        by_uid = {str(event["uid"]): event for event in events}
        for event in earlier:
            if (uid := str(event["uid"])) not in by_uid and self._is_of_period(event):
                by_uid[uid] = self._cancelled(uid, _day_of(event))
        for event in by_uid.values():
            calendar.add_component(event)
        return bytes(calendar.to_ical())

    def of(self, line: Line, earlier: Sequence[Component]) -> bytes:
        return self._file(line.person.name, [*self._events(line), *self._taken_over(line)], earlier)

    def _is_past(self, day: int) -> bool:
        now = self._roster.schedule.rules.general.frozen_until
        return bool(now and day < now.toordinal())

    def of_leaver(self, person: StoredPerson, earlier: Sequence[Component]) -> bytes:
        """Cancel all that is still to come of what the published roster gave someone who is no longer on it."""
        published, counts = self._roster.schedule.roster.published, Counter(self._roster.period)
        assert published
        for seat in (seat for seat in published.all_work if seat.name == person.name):
            base = seat.pairing.base if seat.pairing else self._roster.lines[0].person.base
            base_clock = BaseClock(self._roster.plan.schedule, base)
            if seat in published.assignments or seat.day in self._roster.period:
                counts.update(base_clock.day(duty.report) for duty in seat.times.duties)
        places = ((day, n) for day, count in sorted(counts.items()) for n in range(1, count + 1))
        coming = [self._cancelled(self._uid(person, day, n), day) for day, n in places if not self._is_past(day)]
        return self._file(person.name, [*self._past(earlier), *coming], earlier)

    def _past(self, events: Sequence[Component]) -> list[Component]:
        return [event for event in events if not self._is_of_period(event) or self._is_past(_day_of(event))]

    def has_work_to_come(self, events: Sequence[Component]) -> bool:
        standing = [event for event in events if event.get("status") != "CANCELLED"]
        return len(self._past(standing)) < len(standing)

    def of_nobody(self, earlier: Sequence[Component]) -> bytes:
        """Cancel what is still to come in a file that is nobody's now."""
        return self._file(None, self._past(earlier), earlier)


def _leavers(roster: Roster) -> list[StoredPerson]:
    """Return those who have work in the published roster, and no line in this one."""
    if (published := roster.schedule.roster.published) is None:
        return []
    names = {seat.name for seat in published.assignments} - {line.person.name for line in roster.lines}
    return [person for person in published.everyone if person.name in names]


def calendar_files(
    roster: Roster, now: dt.datetime | None = None, present: Mapping[str, bytes] | None = None
) -> dict[str, bytes]:
    """Return each person's calendar by its file's name, and cancellations for those who are no longer on the roster.

    `present` has the files that the folder holds. Their events of this period are cancelled unless they are replaced.
    One that already says the same stays as it is, so that nobody is sent a new calendar with nothing new in it.
    """
    calendars = _Calendars(roster, now or dt.datetime.now(dt.UTC).replace(microsecond=0))
    lines, leavers = {line.person.name: line for line in roster.lines}, _leavers(roster)
    names, present = file_names([*lines, *(person.name for person in leavers)]), present or {}
    earlier = {name: events for name, content in present.items() if (events := _events_in(content))}
    # Windows and macOS take names that differ in case for one file.
    spelt = {name.casefold(): name for name in earlier}
    names = {person: spelt.get(name.casefold(), name) for person, name in names.items()}
    files = {names[name]: calendars.of(line, earlier.get(names[name], ())) for name, line in lines.items()}
    files |= {names[p.name]: calendars.of_leaver(p, earlier.get(names[p.name], ())) for p in leavers}
    in_use = {uid for content in files.values() for uid in re.findall(rb"(?m)^UID:(\S+)", content)}
    for name in sorted(earlier.keys() - files.keys()):
        # A person whose name has changed has the same ids in another file.
        own = [event for event in earlier[name] if str(event["uid"]).encode() not in in_use]
        if len(own) < len(earlier[name]) or calendars.has_work_to_come(own):
            files[name] = calendars.of_nobody(own)
    return {name: _unless_same(content, present.get(name)) for name, content in files.items()}
