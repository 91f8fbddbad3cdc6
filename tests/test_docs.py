"""The manual's tables follow the declarations, its links resolve, and its examples work."""

import re
import shlex
from pathlib import Path

import pytest

from acpp_xl.cli import cli
from acpp_xl.reading.sources import read_file
from docs import build_tables
from tests.reading.inputs import BASES, CLEAN

ROOT = Path(__file__).resolve().parents[1]
PAGES = {path: path.read_text(encoding="utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/**/*.md"))}


def examples(language):
    return [block for page in PAGES.values() for block in re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)]


def prose(page):
    return re.sub(r"```.*?```", "", page, flags=re.DOTALL)


def anchors(page):
    """The anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.+)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links():
    """Each link in a page, and each page that the code names, as (where it stands, its file, its anchor)."""
    for path, page in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose(page)):
            yield path, (path.parent / name).resolve() if name else path, anchor
    # The help sheets, the built workbooks and the add-in get their words from these files.
    patterns = ("acpp_xl/**/*.py", "tests/**/*.py", "workbook/**/*.py", "workbook/addin/vba/*", "workbook/**/*.nsi")
    for path in (path for pattern in (*patterns, ".ci/*", ".github/**/*.yml") for path in ROOT.glob(pattern)):
        for name, anchor in re.findall(r"(docs/[\w/-]+\.md)#?([\w-]*)", path.read_text(encoding="utf-8")):
            yield path, ROOT / name, anchor


@pytest.mark.parametrize("path", build_tables.PAGES, ids=lambda path: path.name)
def test_the_tables_follow_the_declarations(path):
    assert PAGES[path] == build_tables.with_tables(PAGES[path]), "Run: python docs/build_tables.py"


def test_every_table_is_on_one_page():
    asked_for = [name for path in build_tables.PAGES for name in re.findall(r"<!-- table: (.+?) -->", PAGES[path])]
    assert sorted(asked_for) == sorted(build_tables.TABLES)


def test_every_link_and_anchor_resolves():
    broken = [
        f"{source.name}: {target.name}#{anchor}"
        for source, target, anchor in links()
        if not target.exists() or (anchor and anchor not in anchors(PAGES[target]))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked():
    linked = {target for source, target, _ in links() if source != target}
    assert {*PAGES, *ROOT.glob("docs/images/*.png")} - linked == set()


def test_the_toml_examples_are_read(tmp_path):
    (tmp_path / "rules.toml").write_text("\n".join(examples("toml")))
    book = read_file(CLEAN, tmp_path / "rules.toml", BASES).rules
    assert (book.general.duty_table.limit(600, 5), book.for_fleet("D300").ground_time) == (690, 25)


def test_the_commands_shown_are_accepted():
    lines = [line for block in examples("sh") for line in block.splitlines() if line.startswith("acpp-xl ")]
    assert lines
    for line in lines:
        _, name, *arguments = shlex.split(line, comments=True)
        assert cli.commands[name].make_context(name, arguments).params["file"]
