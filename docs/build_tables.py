"""Fill the reference's tables from the declarations: python docs/build_tables.py

A page asks for a table with the lines <!-- table: NAME --> and <!-- end -->, where NAME is a key of TABLES.
"""

from __future__ import annotations

import inspect
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

import click

import acpp_xl
from acpp_xl.addin.buttons.ribbon import GROUPS, Button, Menu
from acpp_xl.addin.formulas import FORMULAS
from acpp_xl.cli import cli
from acpp_xl.model.clock import clock, duration
from acpp_xl.model.roster.roster_rules import ROSTER_RULES
from acpp_xl.model.rules.declarations import RuleSpec, Section
from acpp_xl.model.rules.pairing_rules import RULES
from acpp_xl.model.rules.presets import PRESETS, REST_PRESETS
from acpp_xl.model.rules.provisions import Provision
from acpp_xl.model.rules.regulations import REGULATIONS
from acpp_xl.model.rules.tables import DutyTable, RestTable
from acpp_xl.model.rules.wording import rule_text, words_of
from acpp_xl.reading.sheets.registry import INPUT_SHEETS
from acpp_xl.reports.registry import RESULT_SHEETS

PAGES = sorted(Path(__file__).resolve().with_name("reference").glob("*.md"))
RESULT_PURPOSES = {
    "summary": "The totals, how far they are proven, the comparison with your own plan, and the rules that were used.",
    "pairings": "A row for each leg of each crew, with each duty's use of its limits.",
    "timeline": "A picture of each crew's legs and waits. DH marks a deadhead, and * a locked pairing.",
    "crew_sheets": "A block to print for each pairing.",
    "changes": "After a repair: whom to tell, and what.",
    "changed_sheets": "After a repair: the crew sheets that must be handed out again.",
    "hotels": "With overnights: the rooms to book, by airport and night.",
    "tickets": "The tickets, road transfers and seats on other fleets to book.",
    "open_ends": "The crews that are away from base at the start and at the end of the period.",
    "problems": "Uncovered legs, broken rules and warnings, each with a link to its row.",
    "roster": "The grid, with a row for each person and a column for each day.",
    "open_seats": "The seats that nobody fills, why, and how many more people would fill them.",
    "daily": "For each day: every flight with the names of its crew, report times, passengers and standby.",
    "personal_rosters": "A page for each person, which shows nobody else's leave or requests.",
    "duty_records": "Once flying has begun: each person's duties, planned against actual.",
    "methods": "From Compare methods: every method side by side, with the thesis's Table 2.",
    "what_if": "From What-if: each limit one step looser and one step tighter.",
    "replay": "From Replay: the connections that real delays would break, and what a buffer would cost.",
}
_BLOCK = re.compile(r"(<!-- table: (.+?) -->\n).*?(<!-- end -->)", re.DOTALL)


def _table(headers: Sequence[str], rows: Iterable[Iterable[object]]) -> str:
    def line(cells: Iterable[object]) -> str:
        return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(headers), "|---" * len(headers) + "|", *map(line, rows)])


def _code(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def _rules(specs: Iterable[RuleSpec]) -> str:
    rows = []
    for spec in specs:
        meaning = f"{spec.help} Choices: {_code(spec.choices)}." if spec.choices else spec.help
        rows.append((spec.label, spec.label.es, f"`{spec.key}`", rule_text(spec.key, spec.default, "en"), meaning))
    return _table(("Rule", "Spanish", "Key", "Default", "Meaning"), rows)


def _pairing_rules() -> Iterator[str]:
    for section in Section:
        yield f"### {section.value}"
        yield _rules(spec for spec in RULES.values() if spec.section is section)


def _provision(rule: Provision) -> tuple[object, ...]:
    figures = [f".{name}" for name in rule.figures] if len(rule.figures) > 1 else []
    words = f"{words_of(rule)}{'' if rule.on else ' **Off unless you turn it on.**'}"
    return rule.paragraph, words, ", ".join(rule.crews), _code([rule.key, *figures])


def _regulations() -> Iterator[str]:
    for name, regulation in REGULATIONS.items():
        yield f"### {name}"
        yield f"{regulation.title}. {regulation.scope}"
        yield _table(("Paragraph", "Rule", "For", "Key and figures"), map(_provision, regulation.provisions))
        duty_tables = (rule.values["duty_table"] for rule in regulation.provisions if "duty_table" in rule.values)
        for table in duty_tables:
            yield (
                f"Its duty table is [the preset](#duty-table-{name})." if table == PRESETS[name] else _duty_table(table)
            )
        yield "**Not checked:** " + "; ".join(f"{part.words} ({part.paragraph})" for part in regulation.omissions) + "."


def _duty_table(table: DutyTable) -> str:
    sectors = range(1, max(len(band.limits) for band in table.bands) + 1)
    headers = [f"{count}+" if table.open_ended and count == sectors[-1] else str(count) for count in sectors]
    rows = []
    for band in table.bands:
        limits = (table.limit(band.first, count) for count in sectors)
        flight = ", ".join(map(duration, filter(None, band.flight_limits or [band.max_flight_time])))
        flight += ", by sectors" if band.flight_limits else ""
        rows.append([f"{clock(band.first)}–{clock(band.last)}", *(duration(n) if n else "" for n in limits), flight])
    return _table(("Report", *headers, "Max flight time"), rows)


def _rest_table(table: RestTable) -> str:
    rows = []
    for band in table.bands:
        per_flown = f", or {band.at_base_per_flown} × the time flown if longer" if band.at_base_per_flown else ""
        rows.append((duration(band.most_flown), duration(band.away), duration(band.at_base) + per_flown))
    return _table(("Flown up to", "Rest away", "Rest at base"), rows)


def _presets() -> Iterator[str]:
    for name, duty in PRESETS.items():
        yield from (f"### Duty table {name}", str(duty.source), _duty_table(duty))
    for name, rest in REST_PRESETS.items():
        yield from (f"### Rest table {name}", str(rest.source), _rest_table(rest))


def _input_sheets() -> Iterator[str]:
    for sheet in (sheet for sheet in INPUT_SHEETS if sheet.columns and sheet.key != "roster_rules"):
        yield f"## {sheet.name}"
        yield f"In Spanish, {sheet.name.es}. {sheet.purpose or ''}".strip()
        rows = (
            (f"**{each.label}**" if each.required else f"{each.label}{' †' * each.rare}", each.label.es, each.help)
            for each in sheet.columns
        )
        yield _table(("Column", "Spanish", "Meaning"), rows)


def _result_sheets() -> Iterator[str]:
    rows = ((sheet.name, sheet.name.es, RESULT_PURPOSES[key]) for key, sheet in RESULT_SHEETS.items())
    yield _table(("Sheet", "Spanish", "What it holds"), rows)


def _controls(controls: Iterable[Button | Menu], within: str = "") -> Iterator[tuple[object, ...]]:
    for control in controls:
        yield f"{within}{control.label}", control.label.es, control.tip
        if isinstance(control, Menu):
            yield from _controls(control.buttons, f"{within}{control.label} > ")


def _buttons() -> Iterator[str]:
    yield _table(("Button", "Spanish", "What it does"), (row for group in GROUPS for row in _controls(group.controls)))


def _formulas() -> Iterator[str]:
    rows = []
    for name, formula in FORMULAS.items():
        listed = ", ".join(f"[{each}]" if formula.is_optional(each) else each for each in formula.arguments)
        rows.append((f"`={name}({listed})`", formula.meaning))
    yield _table(("Formula", "Gives"), rows)
    arguments = {f"`{name}`": each.help for formula in FORMULAS.values() for name, each in formula.arguments.items()}
    yield _table(("Argument", "Takes"), arguments.items())


def _commands() -> Iterator[str]:
    commands, flags = [], dict[tuple[str, str], list[str]]()
    for name, command in cli.commands.items():
        takes_a_file = any(isinstance(each, click.Argument) for each in command.params)
        commands.append((f"`{name}{' FILE' * takes_a_file}`", " ".join(str(command.help).split())))
        for option in (each for each in command.params if isinstance(each, click.Option)):
            flags.setdefault((f"`{option.opts[0]} {option.metavar or ''}".strip() + "`", str(option.help)), []).append(
                name
            )
    yield _table(("Command", "What it does"), commands)
    yield _table(("Flag", "Meaning", "For"), ((*flag, _code(names)) for flag, names in sorted(flags.items())))


def _functions() -> Iterator[str]:
    rows = []
    for name in acpp_xl.__all__:
        if inspect.isfunction(function := getattr(acpp_xl, name)):
            bare = [each.replace(annotation=each.empty) for each in inspect.signature(function).parameters.values()]
            rows.append((f"`{name}{inspect.Signature(bare)}`", " ".join(str(function.__doc__).split())))
    yield _table(("Function", "What it does"), rows)


TABLES: dict[str, Callable[[], Iterable[str]]] = {
    "pairing rules": _pairing_rules,
    "roster rules": lambda: [_rules(ROSTER_RULES.values())],
    "regulations": _regulations,
    "presets": _presets,
    "input sheets": _input_sheets,
    "result sheets": _result_sheets,
    "buttons": _buttons,
    "formulas": _formulas,
    "commands": _commands,
    "functions": _functions,
}


def with_tables(page: str) -> str:
    """Return a page's text with each table that it asks for made anew."""
    return _BLOCK.sub(lambda block: "\n\n".join([block[1].strip(), *TABLES[block[2]](), block[3]]), page)


if __name__ == "__main__":
    for path in PAGES:
        path.write_text(with_tables(path.read_text(encoding="utf-8")), encoding="utf-8", newline="\n")
