"""Turn rules as they were typed, on a sheet, in TOML or as keywords, into settings with a key and a scope."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from acpp_xl.model.problems import Place
from acpp_xl.model.roster.roster_rules import ROSTER_RULES
from acpp_xl.model.rules.declarations import RuleSpec, Scope
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.spelling import nearest, spellings, squeeze
from acpp_xl.model.text import Text
from acpp_xl.reading.cells import values
from acpp_xl.reading.problem_log import ProblemLog, Unreadable
from acpp_xl.reading.roster.limits_table import LIMITS_KEY, LIMITS_SHEET
from acpp_xl.reading.tables.headers import LEGS, meanings, setting_key

ScopedKey = tuple[str | None, str]  # the fleet or rank, or None for all, and the rule's key

SHEET_KEY, ENCODING_KEY, COLUMN_PREFIX = "sheet", "encoding", "columns."
_SCOPE_WORDS = dict.fromkeys(("rank", "ranks", "cargo", "cargos"), Scope.RANK)
_SCOPE_WORDS |= dict.fromkeys(("fleet", "fleets", "flota", "flotas"), Scope.FLEET)
_COLUMN_KEY = re.compile(r"(?i)(?:columns?|columnas?)(?:[._ ]| de )+(.+)|(.+)[._ ]column")
_GROUP_KEY = re.compile(r"(?i)(?:fleets?|flotas?)(?:\..+)?|columns|columnas")
_FLEET_KEY = re.compile(r"(?i)(?:fleet|flota)\.(.+)\.([^.]+)")

_UNKNOWN = Text(
    'There is no rule "{key}". The nearest is {nearest} ("{label}").',
    'No existe la regla "{key}". La más parecida es {nearest} ("{label}").',
)
_UNKNOWN_COLUMN = Text(
    '"{key}" names no column of the Legs table. The nearest is columns.{nearest}.',
    '"{key}" no nombra ninguna columna de los trayectos. La más parecida es columns.{nearest}.',
)
_TWICE = Text(
    "{rule} is given twice, as {one} and as {other}. Keep one.",
    "{rule} aparece dos veces, como {one} y como {other}. Deje una.",
)
_NOT_BY_FLEET = Text(
    "{rule} holds for the whole workbook, and cannot differ for fleet {scope}. Set it for all fleets.",
    "{rule} aplica a todo el libro y no puede cambiar para la flota {scope}. Póngala para todas las flotas.",
)
_UNKNOWN_OF_ROSTER = Text(
    'There is no roster rule "{key}". The nearest is {nearest} ("{label}").',
    'No existe la regla del rol "{key}". La más parecida es {nearest} ("{label}").',
)
_CANNOT_VARY = {
    Scope.WORKBOOK: Text(
        "{rule} holds for the whole roster, and cannot differ for {scope}. Set it for all.",
        "{rule} aplica a todo el rol y no puede cambiar para {scope}. Póngala para todos.",
    ),
    Scope.RANK: Text(
        "{rule} may differ by rank, but not for the fleet {scope}. Set it for all, or for a rank.",
        "{rule} puede cambiar por cargo, pero no para la flota {scope}. Póngala para todos o para un cargo.",
    ),
    Scope.FLEET: Text(
        "{rule} may differ by fleet, but not for the rank {scope}. Set it for all, or for a fleet.",
        "{rule} puede cambiar por flota, pero no para el cargo {scope}. Póngala para todos o para una flota.",
    ),
}
IN_RULE = Text("{rule}: {fault}", "{rule}: {fault}")


@dataclass(frozen=True, slots=True)
class Setting:
    """One rule's value as it was typed, for all or for the fleet or rank `scope`. The key may be a label."""

    key: str
    value: object
    place: Place | None = None
    scope: str | None = None
    by: Scope | None = None  # whether a roster rule's `scope` is a rank or a fleet, where the planner has said

    def log_fault(self, rule: str, fault: Unreadable, log: ProblemLog) -> None:
        """Log a fault in the value, naming the rule unless a cell already points to it."""
        in_cell = self.place and self.place.column
        log.error(fault.text if in_cell else IN_RULE.format(rule=rule, fault=fault.text), self.place)


def _by_spelling(specs: Mapping[str, RuleSpec]) -> dict[str, str]:
    return {name: key for key, spec in specs.items() for name in spellings(spec.label, key, spec.former_es or key)}


_ROSTER_LABELS = {key: spec.label for key, spec in ROSTER_RULES.items()} | {LIMITS_KEY: LIMITS_SHEET.name}
_ROSTER_KEYS = _by_spelling(ROSTER_RULES) | dict.fromkeys(spellings(LIMITS_SHEET.name, LIMITS_KEY), LIMITS_KEY)
_PAIRING_KEYS = _by_spelling(RULES)
_PAIRING_KEYS |= {"sheet": SHEET_KEY, "hoja": SHEET_KEY, "encoding": ENCODING_KEY, "codificacion": ENCODING_KEY}
_PAIRING_KEYS |= {"base": "bases", "deadhead": "deadheads", "tripadi": "deadheads"}


def _look_up(label: str, keys: Mapping[str, str]) -> str | None:
    """Return the key that a label stands for. A unit or the key itself may follow in brackets."""
    plain = re.sub(r"(?i)\b(m[aá]x|m[ií]n)(?:imum|\.)", r"\1", re.sub(r"[(\[].*", "", label))
    return keys.get(squeeze(label)) or keys.get(squeeze(plain))


def rule_key(label: str) -> str | None:
    """Return the key of the pairing rule or reading option that a label stands for."""
    if found := _COLUMN_KEY.fullmatch(label.strip()):
        name = found[1] or found[2]
        column = next((c for c in LEGS if squeeze(name) in spellings(c.label, c.key)), None)
        column = column or next((c for c, _ in sorted(meanings(name), key=lambda meaning: meaning[1])), None)
        return COLUMN_PREFIX + column.key if column else None
    return _look_up(label, _PAIRING_KEYS)


def roster_key(label: str) -> str | None:
    """Return the key of the roster rule that a label stands for."""
    return _look_up(label, _ROSTER_KEYS)


def resembles_rule(label: str) -> bool:
    """Tell whether a label is close to that of a pairing rule or reading option."""
    return bool(_COLUMN_KEY.fullmatch(label.strip()) or nearest(squeeze(label), _PAIRING_KEYS, 0.8))


def _unknown_rule(label: str) -> Text:
    if found := _COLUMN_KEY.fullmatch(label.strip()):
        near = nearest((found[1] or found[2]).lower(), map(setting_key, LEGS))
        return _UNKNOWN_COLUMN.format(key=values.quoted(label), nearest=near)
    rules = {name: key for name, key in _PAIRING_KEYS.items() if key in RULES}
    key = rules[nearest(squeeze(label), rules) or "bases"]
    return _UNKNOWN.format(key=values.quoted(label), nearest=key, label=RULES[key].label)


def unknown_roster_rule(label: str) -> Text:
    """Return the message for a label that is no roster rule, naming the nearest one."""
    key = _ROSTER_KEYS[nearest(squeeze(label), _ROSTER_KEYS) or LIMITS_KEY]
    return _UNKNOWN_OF_ROSTER.format(key=values.quoted(label), nearest=key, label=_ROSTER_LABELS[key])


def settings_of(given: Mapping[str, object] | None, place: Place | None = None) -> list[Setting]:
    """Flatten {"fleet": {"D300": {...}}}, {"columns": {...}} and {"crews_available.BOG": 3} alike."""
    settings: list[Setting] = []
    caps: dict[str, dict[str, object]] = {}
    for key, value in (given or {}).items():
        key = str(key)
        stem, _, base = key.rpartition(".")
        if isinstance(value, Mapping) and key.casefold() in ("rules", "reglas"):
            settings += settings_of(value, place)
        elif isinstance(value, Mapping) and _GROUP_KEY.fullmatch(key) and not rule_key(base):
            top = re.sub(r"(?i)^(fleet|flota)s", r"\1", key)
            settings += settings_of({f"{top}.{inner}": item for inner, item in value.items()}, place)
        elif rule_key(stem.rpartition(".")[2]) == "crews_available":
            caps.setdefault(stem, {})[base] = value
        elif value is None and (spec := RULES.get(rule_key(base) or "")) and spec.default is not None:
            continue  # from Python, None is a value not given
        elif found := _FLEET_KEY.fullmatch(key):
            settings.append(Setting(found[2], value, place, found[1].strip('"')))
        else:
            settings.append(Setting(key, value, place))
    return settings + (settings_of(caps, place) if caps else [])


def _is_misspelt_roster_rule(label: str) -> bool:
    """Tell whether an unknown label is plainly meant for a roster rule rather than a pairing rule."""
    cutoff = 0.9 if resembles_rule(label) else 0.8
    return not rule_key(label) and bool(nearest(squeeze(label), _ROSTER_KEYS, cutoff))


def _roster_settings(path: list[str], value: object, place: Place | None, log: ProblemLog) -> list[Setting] | None:
    """Return the roster rules under a dotted key such as rank.CC.min_days_off, or None if it names none."""
    by = _SCOPE_WORDS.get(path[0].casefold())
    if by is Scope.RANK and len(path) < 3 and isinstance(value, Mapping):
        inner = (_roster_settings([*path, *str(key).split(".")], item, place, log) for key, item in value.items())
        return [setting for settings in inner for setting in settings or ()]
    scope, rest = (path[1].strip('"'), path[2:]) if by and len(path) > 2 else (None, path)
    label = ".".join(rest)
    if key := roster_key(label):
        return [] if value is None else [Setting(key, value, place, scope, by)]
    if len(rest) == 2 and roster_key(rest[0]) == "complement":
        return [Setting("complement", {rest[1]: value}, place, scope, by)]
    if by is Scope.RANK or _is_misspelt_roster_rule(label):
        log.error(unknown_roster_rule(label), place)
        return []
    return None


def split_settings(source: Iterable[Setting], log: ProblemLog) -> tuple[list[Setting], list[Setting]]:
    """Split one source's settings into those of pairings and those of the roster."""
    of_pairings, of_roster = list[Setting](), list[Setting]()
    for setting in source:
        dotted = f"fleet.{setting.scope}.{setting.key}" if setting.scope else setting.key
        found = _roster_settings(dotted.split("."), setting.value, setting.place, log)
        if found is None:
            of_pairings.append(setting)
        of_roster += found or ()
    return of_pairings, of_roster


def _scope_fault(key: str, by: Scope | None) -> Text | None:
    """Return why a rule cannot be set for one fleet or rank, if it cannot."""
    if key not in _ROSTER_LABELS:
        return _NOT_BY_FLEET if key not in RULES or RULES[key].scope is Scope.WORKBOOK else None
    scope = Scope.RANK if key == LIMITS_KEY else ROSTER_RULES[key].scope
    return _CANNOT_VARY[scope] if scope is Scope.WORKBOOK or by not in (None, scope) else None


def distinct(
    source: Iterable[Setting], key_of: Callable[[str], str | None], log: ProblemLog
) -> dict[ScopedKey, Setting]:
    """Return each rule of one source once. The seats of complement.CP and complement.FO are joined."""
    found: dict[ScopedKey, Setting] = {}
    for setting in source:
        key = key_of(setting.key)
        scope = " ".join(setting.scope.upper().split()) if setting.scope else None
        if key is None:
            log.error(_unknown_rule(setting.key), setting.place)
        elif scope and (fault := _scope_fault(key, setting.by)):
            log.error(fault.format(rule=setting.key, scope=scope), setting.place)
        elif (earlier := found.setdefault((scope, key), setting)) is setting:
            continue
        elif key in _ROSTER_LABELS and isinstance(earlier.value, Mapping) and isinstance(setting.value, Mapping):
            found[scope, key] = replace(setting, value={**earlier.value, **setting.value})
        elif earlier.value != setting.value:
            one, other = values.quoted(earlier.value), values.quoted(setting.value)
            log.error(_TWICE.format(rule=setting.key, one=one, other=other), setting.place)
    return found
