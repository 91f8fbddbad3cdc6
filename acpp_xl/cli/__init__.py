"""The command line. Only Click is imported until a command runs."""

from __future__ import annotations

import atexit
import gc
import pkgutil
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from acpp_xl import __version__

_Command = TypeVar("_Command", bound=Callable[..., Any])
_PATH = click.Path(path_type=Path, readable=False)
_QUIT = 130  # Click's own status for Ctrl-C is 1, which here means a broken rule

_language = click.option("--language", type=click.Choice(["en", "es"]), default="en", help="English or Spanish.")
_own_language = click.option("--language", type=click.Choice(["en", "es"]), help="By default, the system's language.")
_overnights = click.option("--overnights", is_flag=True, help="The smaller example, which has night stops.")
_roster_example = click.option("--roster", is_flag=True, help="The example month, with invented people.")
_crew = click.option("--crew", type=_PATH, metavar="FILE", help="A file to read in place of the Crew sheet.")
_duty_records = click.option(
    "--duty-records", type=_PATH, metavar="FILE", help="Write each duty, planned against actual, to a .csv or .xlsx."
)
_daily_sheet = click.option(
    "--daily-sheet", type=_PATH, metavar="FILE", help="Write the daily sheet of --days and --base, as .xlsx."
)
_activities = click.option(
    "--activities", type=_PATH, metavar="FILE", help="A file to read in place of the Activities sheet."
)
_out = click.option("--out", type=_PATH, metavar="FILE", help="The workbook to write.")
_json = click.option("--json", "as_json", is_flag=True, help="Print JSON alone, and write a file only with --out.")
_method = click.option("--method", metavar="M", help="auto, mip, mip+c, sp, sp+g or split.")
_time_limit = click.option("--time-limit", metavar="S", help="Seconds for each instance, or for a whole roster.")
_pause = click.option("--pause", is_flag=True, help="Wait for a key at the end, so that an icon's window stays open.")
_verbose = click.option(
    "--verbose", "-v", is_flag=True, help="Print each step of the search, with its plan and bounds."
)


def _input(command: _Command) -> _Command:
    for parameter in (
        _verbose,
        click.option("--actuals", type=_PATH, metavar="FILE", help="An export with actual times and cancellations."),
        click.option("--after", type=_PATH, metavar="FILE", help="The plan of the period before, to follow on from."),
        click.option("--set", "settings", multiple=True, metavar="KEY=VALUE", help="One rule. May be repeated."),
        click.option("--rules", type=_PATH, metavar="RULES.toml", help="Rules that beat those in the workbook."),
        click.argument("file", type=_PATH),
    ):
        command = parameter(command)
    return command


def _printing(command: _Command) -> _Command:
    """Add the flags that write a workbook to print."""
    for parameter in (
        click.option("--base", metavar="BASE", help="Print only this base."),
        click.option("--days", metavar="DAYS", help="Print only these days, such as tomorrow, 16-20 or Mon-Fri."),
        click.option(
            "--print", "printout", type=_PATH, metavar="FILE", help="Write only the sheets to print, as .xlsx."
        ),
    ):
        command = parameter(command)
    return command


def _solving(command: _Command) -> _Command:
    """Add the flags that solve, repair and roster share."""
    for parameter in (
        _json,
        click.option(
            "--out", type=_PATH, metavar="FILE", help="The workbook to write, or a .csv for the Pairings table."
        ),
        _time_limit,
        _method,
    ):
        command = parameter(command)
    return _input(_printing(command))


def _run(name: str, options: dict[str, Any], module: str = "commands") -> None:
    try:
        from acpp_xl.cli import commands

        sys.exit(commands.run(pkgutil.resolve_name(f"acpp_xl.cli.{module}:{name}"), options))
    except KeyboardInterrupt:
        sys.exit(_QUIT)


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="acpp-xl")
def cli() -> None:
    """Proven-optimal crew pairings from a schedule in Excel, CSV or SSIM. Try: acpp-xl demo"""


@cli.command()
@_out
@_language
@_overnights
@_roster_example
@_verbose
def demo(**options: Any) -> None:
    """Solve the example and write its result workbook."""
    _run("demo", options)


@cli.command()
@click.argument("file", type=_PATH, metavar="FILE.xlsx")
@click.option("--example", is_flag=True, help="Fill the template with an invented week.")
@_overnights
@click.option("--roster", is_flag=True, help="With the sheets for a roster; with --example, an invented month.")
@_language
def new(**options: Any) -> None:
    """Write the template workbook."""
    _run("new", options)


@cli.command()
@_solving
def solve(**options: Any) -> None:
    """Optimize pairings into a new workbook. The input is never changed."""
    _run("solve", options)


@cli.command()
@click.option(
    "--from",
    "old",
    type=_PATH,
    metavar="OLD",
    help="The old plan: a result workbook, the JSON of solve, or a schedule with a manual plan. Default: FILE's own.",
)
@_solving
def repair(**options: Any) -> None:
    """Plan an edited schedule, changing as few pairings as possible."""
    _run("repair", options)


@cli.command()
@_crew
@_activities
@click.option("--from", "old", type=_PATH, metavar="OLD", help="A roster's workbook, to change as little as possible.")
@click.option("--calendars", type=_PATH, metavar="FOLDER", help="Write an .ics file for each person there.")
@_duty_records
@_daily_sheet
@_solving
def roster(**options: Any) -> None:
    """Build each person's roster, with pairings that fit the people.

    The time limit is for the whole run. --after takes last month's workbook as the history, and a .csv for --out is the
    roster's flat table.
    """
    _run("roster", options)


@cli.command()
@_input
@_crew
@_activities
@_duty_records
@_daily_sheet
@_printing
@_out
def check(**options: Any) -> None:
    """Check the input, the manual plan, and the Roster sheet."""
    _run("check", options)


@cli.command()
@_input
@_time_limit
@_out
def compare(**options: Any) -> None:
    """Run every method and write the thesis's Table 2."""
    _run("compare", options)


@cli.command("what-if")
@_input
@_time_limit
@_out
def what_if(**options: Any) -> None:
    """Show what each limit costs, one step looser and one tighter."""
    _run("what_if", options)


@cli.command()
@_input
@click.option("--time-limit", metavar="S", help="Seconds for the whole run.")
@_out
@_json
def replay(**options: Any) -> None:
    """Lay real delays over the plan, and try other buffers and margins.

    The delays are FILE's own actual times, or those of --actuals, which may be of an earlier period.
    """
    _run("replay", options)


@cli.command("open")
@click.argument("files", type=_PATH, nargs=-1, metavar="FILE")
@_pause
def open_files(**options: Any) -> None:
    """Do what a workbook calls for, write the result beside it, and open that. Needs no macros."""
    _run("open_files", options, "opening")


@cli.command()
@_own_language
def install(language: str | None) -> None:
    """Put the add-in into Excel, for this user."""
    _run("install", {"language": language}, "setting_up")


@cli.command()
@_own_language
def uninstall(language: str | None) -> None:
    """Take the add-in out of Excel."""
    _run("uninstall", {"language": language}, "setting_up")


@cli.command()
@_own_language
@click.option("--in-excel", is_flag=True, help="Try each button and formula in a new Excel, and write a report.")
@_pause
def doctor(**options: Any) -> None:
    """Find out why the add-in does not work, and name the cure."""
    _run("doctor", options, "setting_up")


def main() -> None:
    """Prepare the process and its streams, and run the command line."""
    # Numba's import makes many lasting objects. Sweeping them, then and at exit, would take longer than most solves.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        # A Windows code page lacks most letters, and that must not end a run.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # On Windows, Click would otherwise expand %NAME% and wildcards in a planner's text.
    cli(prog_name="acpp-xl", windows_expand_args=False)
