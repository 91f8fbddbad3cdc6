"""What a result says of its regulation: its name, the planner's changes, and what was not checked."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from acpp_xl.model.clock import duration
from acpp_xl.model.roster.roster_rules import ALL_RULES
from acpp_xl.model.rules.law import NO_LIMITS, Regulation
from acpp_xl.model.rules.presets import CAUTION
from acpp_xl.model.rules.provisions import CABIN, PILOTS, HoursLimit, Provision
from acpp_xl.model.rules.regulations import REGULATIONS
from acpp_xl.model.rules.wording import cited, rule_text, words_of
from acpp_xl.model.schedule import Schedule
from acpp_xl.model.text import LANGUAGES, NONE, Text, join

_AGAINST = Text("Checked against {names}.", "Revisado según {names}.")
_AS_CHANGED = Text("Checked against {names}, with your changes.", "Revisado según {names}, con sus cambios.")
_UNREGULATED = Text("No regulation is named for {fleets}.", "No hay norma indicada para {fleets}.")
_CREWS = Text(
    "Ranks taken as pilots: {pilots}. As cabin crew: {cabin}. The roster rule Cabin ranks decides that.",
    'Cargos tomados como pilotos: {pilots}. Como auxiliares de vuelo: {cabin}. Lo decide la regla "Cargos de '
    'auxiliares".',
)
_ACTIVITIES = Text(
    "A duty on Activities counts toward hours and rests, but its own length and flight time are not checked.",
    "Un servicio de Actividades cuenta para horas y descansos, pero no se revisan su duración ni su tiempo de vuelo.",
)
_OFF = Text("You turned off {paragraph}: {words}", "Usted desactivó {paragraph}: {words}")
_ON = Text("You turned on {paragraph}: {words}", "Usted activó {paragraph}: {words}")
_CHANGED = Text("You changed {paragraph} to: {words}", "Usted cambió {paragraph} a: {words}")
_REPLACED = Text(
    'Your "{label}" of {value} stands in place of {paragraph}.',
    'Su "{label}" de {value} reemplaza lo que dice la norma en {paragraph}.',
)
_OWN_LIMITS = Text("Your own limits hold as well: {limits}.", "También aplican sus propios límites: {limits}.")
_LIMIT = Text("{label} {value}", "{label} {value}")
_NOT_CHECKED = Text("Not checked, of {name}: {parts}.", "Lo que no se revisa de {name}: {parts}.")
_ONLY_IN_ROSTERS = Text(
    "A plan is checked one pairing at a time. Only a roster is checked between pairings, and against {paragraphs}.",
    "Un plan se revisa partición por partición. Lo que pasa entre particiones solo se revisa en un rol, al igual que "
    "estos numerales: {paragraphs}.",
)


class _Change(NamedTuple):
    provision: Provision
    text: Text


class Statement:
    """What was checked of a schedule's regulations, in its plan or in its roster. Without one it says nothing."""

    def __init__(self, schedule: Schedule, *, of_roster: bool) -> None:
        self._schedule, self._of_roster, book = schedule, of_roster, schedule.rules
        self._fleets = [fleet for fleet in schedule.fleets or (None,) if book.regulation_of(fleet)]
        names = dict.fromkeys(filter(None, map(book.regulation_of, self._fleets)))
        self.regulations: list[Regulation] = [REGULATIONS[name] for name in names]
        pairs = (zip(each.provisions, each.as_changed(book.changes), strict=True) for each in self.regulations)
        self._provisions = {own.key: (own, changed) for some in pairs for own, changed in some}
        self._changes = [change for pair in self._provisions.values() for change in self._changes_to(*pair)]

    def _own_values(self, key: str) -> list[Any]:
        """Return the values that the planner has given a pairing or roster rule, for any fleet or rank."""
        book, roster = self._schedule.rules, self._schedule.roster.rules
        kept = (fleet for fleet in self._fleets if hasattr(book.general, key) and key not in book.regulated(fleet))
        values = [getattr(book.for_fleet(fleet), key) for fleet in kept if book.is_set(key, fleet)]
        return list(dict.fromkeys(values + [x[key] for x in (roster.general, *roster.by_rank.values()) if key in x]))

    def _changes_to(self, own: Provision, changed: Provision) -> Iterator[_Change]:
        if own.on != changed.on or (changed.on and words_of(own) != words_of(changed)):
            text = _CHANGED if own.on == changed.on else _ON if changed.on else _OFF
            yield _Change(own, text.format(paragraph=own.paragraph, words=words_of(changed)))
        replaced = [
            (ALL_RULES[key].label, _said(key, other))
            for key, value in changed.values.items()
            for other in self._own_values(key)
            if other != value and not _is_stricter(key, other, value)
        ]
        if isinstance(changed, HoursLimit):
            same = (x for x in self._schedule.roster.rules.limits if (x.of, x.per) == (changed.of, changed.per))
            replaced += [(x.label, Text(*[duration(x.most)] * 2)) for x in same if x.most > changed.most]
        for label, value in replaced if changed.on else ():
            yield _Change(own, _REPLACED.format(label=label, value=value, paragraph=own.paragraph))

    def _left_to_rosters(self) -> list[Provision]:
        kept = (changed for _, changed in self._provisions.values() if changed.on and not changed.is_checked_in_plans)
        return [] if self._of_roster else list(kept)

    def headline(self) -> list[Text]:
        """Return the sentences that name the regulations, and the fleets that have none. With none, say nothing."""
        names = join("; ", (regulation.title for regulation in self.regulations))
        said = [(_AS_CHANGED if self._changes else _AGAINST).format(names=names)]
        if others := [fleet for fleet in self._schedule.fleets if fleet not in self._fleets]:
            said.append(_UNREGULATED.format(fleets=", ".join(others)))
        return said if self.regulations else []

    def changes(self) -> list[Text]:
        """Return a sentence for each rule that the planner has changed, switched, or replaced by a weaker one."""
        return list(dict.fromkeys(change.text for change in self._changes))

    def omissions(self) -> list[Text]:
        """Return the sentences that list what was not checked."""
        said = [
            _NOT_CHECKED.format(
                name=each.title, parts=join("; ", (cited(x.words, x.paragraph) for x in each.omissions))
            )
            for each in self.regulations
        ]
        if paragraphs := dict.fromkeys(each.paragraph for each in self._left_to_rosters()):
            said.append(_ONLY_IN_ROSTERS.format(paragraphs="; ".join(paragraphs)))
        if self.regulations and self._of_roster and any(x.flight_minutes for x in self._schedule.roster.activities):
            said.append(_ACTIVITIES)
        return said

    def _crews(self) -> list[Text]:
        """Say which ranks are cabin crew, where the regulation has other rules for them."""
        roster = self._schedule.roster
        ranks = sorted({person.rank for person in roster.people})
        if not ranks or all(len(own.crews) > 1 for own, _ in self._provisions.values()):
            return []
        named = {crew: ", ".join(r for r in ranks if roster.rules.crew_of(r) == crew) for crew in (*PILOTS, *CABIN)}
        return [_CREWS.format(pilots=named["pilots"] or NONE, cabin=named["cabin"] or NONE)]

    def remarks(self) -> list[Text]:
        """Say who is cabin crew, which limits of the planner's hold too, and where the figures come from."""
        flat = [(key, value) for key in NO_LIMITS for value in self._own_values(key)]
        limits = join("; ", (_LIMIT.format(label=ALL_RULES[key].label, value=_said(key, value)) for key, value in flat))
        said = [*([_OWN_LIMITS.format(limits=limits)] if flat else []), *(each.scope for each in self.regulations)]
        return [*self._crews(), *said, CAUTION] if self.regulations else []

    def json(self) -> list[dict[str, Any]]:
        """Return an object for each regulation."""
        language = self._schedule.language
        return [
            {
                "name": each.name,
                "title": each.title.say(language),
                "fleets": [x for x in self._fleets if x and self._schedule.rules.regulation_of(x) == each.name],
                "changes": [
                    {"key": own.key, "paragraph": own.paragraph, "message": text.say(language)}
                    for own, text in self._changes
                    if own in each.provisions
                ],
                "not_checked": [{"paragraph": x.paragraph, "what": x.words.say(language)} for x in each.omissions],
                "only_in_rosters": [
                    {"key": x.key, "paragraph": x.paragraph, "what": words_of(x).say(language)}
                    for x in self._left_to_rosters()
                    if self._provisions[x.key][0] in each.provisions
                ],
            }
            for each in self.regulations
        ]


def _said(key: str, value: object) -> Text:
    return Text(*(rule_text(key, value, language) for language in LANGUAGES))


def _is_stricter(key: str, own: object, regulated: object) -> bool:
    return isinstance(own, int) and isinstance(regulated, int) and ALL_RULES[key].stricter(own, regulated) == own
