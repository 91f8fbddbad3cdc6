"""The template's Rules and Roster rules sheets: a row for each rule, and a column for each fleet or rank."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from acpp_xl.model import input_columns
from acpp_xl.model.input_columns import HELP_HEADER, KEY_HEADER, RULE_HEADER, VALUE_HEADER
from acpp_xl.model.roster.roster_rules import ROSTER_RULES, RosterRuleBook
from acpp_xl.model.rules.declarations import RuleKind, RuleSpec, Scope, Section, choice_word
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.rules.presets import PRESETS, REST_PRESETS
from acpp_xl.model.rules.regulations import REGULATIONS
from acpp_xl.model.rules.rulebook import REGULATED, RuleBook
from acpp_xl.model.rules.wording import rule_text, source_of
from acpp_xl.model.text import LANGUAGES, NO, NONE, YES, Text, join
from acpp_xl.reading.roster.roster_tables import ROSTER_RULES_SHEET, rule_cells, scopes_of
from acpp_xl.reading.sheets.input_sheet import InputSheet
from acpp_xl.reading.sheets.registry import RULES_SHEET
from acpp_xl.reports.layout import look
from acpp_xl.reports.layout.page import height_of
from acpp_xl.reports.layout.sheet import LINE_COLOUR, Area, Hint, SheetLayout, Style, Value

_REGULATIONS = Text("What each regulation sets", "Qué establece cada norma")
_PRESETS = Text("Duty table presets", "Tablas de servicio incluidas")
_REST_PRESETS = Text("Rest table presets", "Tablas de descanso incluidas")
_SOURCES = Text("Sources of the regulations and tables", "Fuentes de las normas y tablas")
_OPTIONAL = Text(
    "That is all that same-day pairings need. To see the rules under a heading below, click the + at its left.",
    "Las particiones de un día no necesitan más. Para ver las reglas de un título de abajo, haga clic en el + a su "
    "izquierda.",
)
_LEFT_EMPTY = Text(
    "Empty follows Regulation, or else is {default}.",
    'Si se deja vacío, rige la norma; sin norma, el valor es "{default}".',
)
_ABOUT = Text("This workbook", "Este libro")
_FORMAT_HELP = Text("Leave this as it is.", "No lo cambie.")
_FLEET_TITLE = Text("A fleet's own rules", "Reglas propias de una flota")
_FLEET_HELP = Text(
    "Head this column with a fleet's name, and fill in only the rules in which that fleet differs.",
    "Encabece esta columna con el nombre de una flota y llene solo las reglas en que esa flota difiere.",
)
_SCOPE_TITLE = Text("A rank's or a fleet's own rules", "Reglas de un cargo o una flota")
_SCOPE_HELP = Text(
    "Head a blue column with a rank, and fill in only the rules in which it differs. For the complement, head it "
    "with a fleet.",
    "Encabece una columna azul con un cargo y llene solo las reglas en que difiere. Para la conformación, encabécela "
    "con una flota.",
)
_HOW_TO_TYPE = {
    RuleKind.LIMIT: Text("Type 8:00, 8h, 7.5 or 480.", "Escriba 8:00, 8h, 480 (minutos) o 7,5 (horas)."),
    RuleKind.MINUTES: Text("Type 0:20, or 20 for minutes.", "Escriba 0:20, o 20 para minutos."),
    RuleKind.CLOCK: Text("Type a time, like 03:00.", "Escriba una hora, como 03:00."),
}
_NUMBERS = (RuleKind.COUNT, RuleKind.SECONDS, RuleKind.PRICE)
_SPARE_COLUMNS = 2
_FIELD = Style(fill=look.PALE_AMBER, line=LINE_COLOUR, align="left")
_SECTIONS = {section: [spec for spec in RULES.values() if spec.section is section] for section in Section}


class _Widths(NamedTuple):
    label: int
    value: int
    scope: int
    help: int
    key: int


class _RulesPage:
    """A sheet with a row for each rule: its label, its value for all and for each fleet or rank, its help and key."""

    def __init__(self, declared: InputSheet, scopes: Sequence[str | None], widths: _Widths, language: str) -> None:
        self._widths, self._language = widths, language
        self.last = last = len(scopes) + 2  # the last column of values
        self.sheet = sheet = SheetLayout(key=declared.key, name=declared.name.say(language), tab_colour=look.BLUE)
        rule, value, meaning, key = (
            text.say(language) for text in (RULE_HEADER, VALUE_HEADER, HELP_HEADER, KEY_HEADER)
        )
        header = Style(number_format="@").over(look.HEADER)
        sheet.heights[sheet.add(rule, value, *scopes, meaning, key, style=header)] = 22
        sheet.paint(1, 3, last, Style(fill=look.BLUE))
        same = widths.value == widths.scope
        values = [(2, last, widths.value)] if same else [(2, 2, widths.value), (3, last, widths.scope)]
        sheet.widths = [
            (1, 1, widths.label),
            *values,
            (last + 1, last + 1, widths.help),
            (last + 2, last + 2, widths.key),
        ]
        sheet.frozen, sheet.landscape = (1, 1), True

    def explain_scopes(self, title: Text, text: Text) -> None:
        self.sheet.hints.append(Hint(Area(1, 3, 1, self.last), title.say(self._language), text.say(self._language)))

    def heading(self, title: Text) -> None:
        style = Style(bold=True, colour=look.NAVY, fill=look.PALE_BLUE)
        self.sheet.add(title.say(self._language), style=style, span=self.last + 2)

    def line(self, label: str, values: Sequence[Value], note: Text, key: str | None = None) -> int:
        """Add a row that is high enough for its note, and return its number."""
        sheet, last, text = self.sheet, self.last, note.say(self._language)
        gap = [None] * (last - 1 - len(values))
        row = sheet.add(label, *values, *gap, text, key, style=Style(vertical="center").over(look.BODY))
        sheet.paint(row, last + 1, last + 2, Style(wrap=True).over(look.NOTE))
        sheet.heights[row] = height_of(text, self._widths.help)
        return row

    def rule(self, spec: RuleSpec, values: Sequence[Value], note: Text, style: Style) -> Area:
        """Add a rule's row, and return the cells in which it may be typed."""
        row = self.line(spec.label.say(self._language), values, note, spec.key)
        fields = Area(row, 2, row, 2 if spec.scope is Scope.WORKBOOK else self.last)
        self.sheet.styles.append((fields, style.over(_FIELD)))
        if style.wrap:
            widths = (self._widths.value, *[self._widths.scope] * (len(values) - 1))
            self.sheet.heights[row] = max(self.sheet.heights[row], *map(height_of, map(str, values), widths))
        return fields


def rule_rows() -> dict[str, int]:
    """Return the row of each rule on the Rules sheet."""
    rows, row = dict[str, int](), 1
    for section, specs in _SECTIONS.items():
        row += 1 + (section is Section.LIMITS)  # the section's title, and before this one a line of advice
        rows |= {spec.key: row + offset for offset, spec in enumerate(specs, start=1)}
        row += len(specs)
    return rows


def _help_with_default(spec: RuleSpec) -> Text:
    default = Text(*(rule_text(spec.key, spec.default, language) for language in LANGUAGES))
    return join(" ", [spec.help, _LEFT_EMPTY.format(default=default)])


def _cell(spec: RuleSpec, value: Any, language: str) -> Value:
    return value if spec.kind in _NUMBERS and value is not None else rule_text(spec.key, value, language) or None


def _hint(spec: RuleSpec, area: Area, language: str) -> Hint:
    words = (YES, NO) if spec.kind is RuleKind.YES_NO else map(choice_word, spec.choices)
    choices = tuple(word.say(language) for word in words)
    if choices and spec.default is None:
        choices = (NONE.say(language), *choices)
    text = join(" ", filter(None, (spec.help, _HOW_TO_TYPE.get(spec.kind))))
    return Hint(area, spec.label.say(language), text.say(language), choices)


def _add_pairing_rule(page: _RulesPage, spec: RuleSpec, book: RuleBook, fleets: Sequence[str | None]) -> None:
    language, regulated = book.general.language, spec.key in REGULATED
    own = [book.by_fleet.get(fleet or "", {}) for fleet in fleets]
    # A default that stood in the cell would beat the regulation.
    left_open = regulated and not book.is_set(spec.key)
    values = [None if left_open else _cell(spec, getattr(book.general, spec.key), language)]
    values += [_cell(spec, rules[spec.key], language) if spec.key in rules else None for rules in own]
    # In a text cell 8:00, 7.5 and 480 all stay as typed. A time cell would show 480 as 11520:00.
    style = Style(number_format=None if spec.kind in _NUMBERS else "@", wrap=True)
    fields = page.rule(spec, values, _help_with_default(spec) if regulated else spec.help, style)
    page.sheet.hints.append(_hint(spec, fields, language))
    if spec.section is not Section.BASIC and not book.is_changed(spec.key):
        page.sheet.folded.add(fields.top)


def rules_sheet(book: RuleBook, fleets: Sequence[str], notice: str | None) -> SheetLayout:
    """Lay out the Rules sheet: the basic rules and those that were changed in view, and the rest folded away."""
    language = book.general.language
    named = sorted({*fleets, *book.by_fleet})
    columns: list[str | None] = [*named, *[None] * max(0, _SPARE_COLUMNS - len(named))]
    help_width = max(40, 88 - 12 * len(columns))  # so that a few fleets still print on one page
    page = _RulesPage(RULES_SHEET, columns, _Widths(label=30, value=22, scope=12, help=help_width, key=21), language)
    page.explain_scopes(_FLEET_TITLE, _FLEET_HELP)
    sheet = page.sheet
    for section, specs in _SECTIONS.items():
        if section is Section.LIMITS:
            advice = sheet.add(_OPTIONAL.say(language), style=Style(italic=True, vertical="center").over(look.NOTE))
            sheet.heights[advice] = 36
        page.heading(section.value)
        for spec in specs:
            _add_pairing_rule(page, spec, book, columns)
    page.heading(_SOURCES)
    first_source = len(sheet.rows) + 1
    page.heading(_REGULATIONS)
    for name in REGULATIONS:
        page.line(name, [], source_of(name))
    for title, presets in ((_PRESETS, PRESETS), (_REST_PRESETS, REST_PRESETS)):
        page.heading(title)
        for name, preset in presets.items():
            page.line(name, [], preset.source or Text("", ""))
    page.heading(_ABOUT)
    version = page.line(input_columns.FORMAT_LABEL.say(language), [input_columns.FORMAT_VERSION], _FORMAT_HELP)
    sheet.styles.append((Area.cell(version, 2), Style(align="left")))
    sheet.names["ACPP_Format_Version"] = (version, 2)
    sheet.folded.update(range(first_source, version + 1))
    if notice:
        sheet.folded.add(sheet.add(input_columns.NOTICE_LABEL.say(language), notice))  # Start shows it
    sheet.title_rows = (1, 1)
    return sheet


def roster_rules_sheet(book: RosterRuleBook, language: str) -> SheetLayout:
    """Lay out the Roster rules sheet, which shows only the values that the planner has set."""
    scopes, widths = scopes_of(book), _Widths(label=28, value=16, scope=16, help=64, key=19)
    page = _RulesPage(ROSTER_RULES_SHEET, [*scopes, *[None] * _SPARE_COLUMNS], widths, language)
    page.explain_scopes(_SCOPE_TITLE, _SCOPE_HELP)
    sheet = page.sheet
    for spec in ROSTER_RULES.values():
        note = _help_with_default(spec) if spec.default else spec.help
        fields = page.rule(spec, rule_cells(book, spec.key, scopes, language), note, Style(number_format="@"))
        sheet.hints.append(Hint(fields, spec.label.say(language), note.say(language)))
    sheet.add()
    sheet.add(_SCOPE_HELP.say(language), style=look.NOTE)
    return sheet
