"""Find the wheels that acpp-xl needs on another system. Run it to try every system that the README names:

python -m workbook.installer.wheels
"""

from __future__ import annotations

import json
import subprocess
import sys
import tomllib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

CHECKOUT = Path(__file__).resolve().parents[2]
PYTHONS = ("3.11", "3.12", "3.13")


@dataclass(frozen=True)
class System:
    """A system as wheels' tags and requirements' markers know it."""

    tags: tuple[str, ...]
    sys_platform: str
    platform_system: str
    platform_machine: str

    def pip_options(self, python: str) -> list[str]:
        return ["--only-binary=:all:", f"--python-version={python}", *(f"--platform={tag}" for tag in self.tags)]

    def needs(self, requirements: Iterable[str], python: str) -> list[Requirement]:
        """Keep the requirements whose markers hold on this system, and drop the markers."""
        environment = {
            **{name: getattr(self, name) for name in ("sys_platform", "platform_system", "platform_machine")},
            "os_name": "nt" if self.sys_platform == "win32" else "posix",
            "python_version": python,
            "python_full_version": f"{python}.0",
            "extra": "",
        }
        parsed = (Requirement(text) for text in requirements)
        return [
            Requirement(str(each).partition(";")[0])
            for each in parsed
            if not each.marker or each.marker.evaluate(environment)
        ]


WINDOWS = System(("win_amd64",), "win32", "Windows", "AMD64")
SYSTEMS = {
    "Windows": WINDOWS,
    "macOS, Apple Silicon": System(("macosx_14_0_arm64",), "darwin", "Darwin", "arm64"),
    "macOS, Intel": System(("macosx_14_0_x86_64",), "darwin", "Darwin", "x86_64"),
    "Linux": System(("manylinux2014_x86_64", "manylinux_2_28_x86_64"), "linux", "Linux", "x86_64"),
}


def pip(*arguments: str | Path) -> str:
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def project_requirements(extra: str | None = None) -> list[str]:
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text("utf-8"))["project"]
    return list(project["optional-dependencies"][extra] if extra else project["dependencies"])


def resolve(requirements: Sequence[str], system: System, python: str) -> list[str]:
    """Return "name==version" for every wheel needed, by pip's dry run. It raises if one has no wheel.

    pip judges markers by the computer that it runs on, so what they ask for on `system` is added until none is missing.
    """
    wanted = system.needs(requirements, python)
    while True:
        dry_run = ["install", "--dry-run", "--ignore-installed", "--target=unused", "--report=-"]
        report = json.loads(pip(*dry_run, *system.pip_options(python), *map(str, wanted)))
        found = {canonicalize_name(each["metadata"]["name"]): each["metadata"] for each in report["install"]}
        needed = system.needs((text for each in found.values() for text in each.get("requires_dist", ())), python)
        if not (missing := [each for each in needed if canonicalize_name(each.name) not in found]):
            return [f"{name}=={each['version']}" for name, each in sorted(found.items())]
        wanted += missing


def install_for_windows(requirements: Sequence[str], python: str, target: Path) -> None:
    pinned = resolve(requirements, WINDOWS, python)
    pip("install", "--no-deps", "--no-compile", "--target", target, *WINDOWS.pip_options(python), *pinned)


def main(pythons: Sequence[str]) -> int:
    failures = 0
    for name, system in SYSTEMS.items():
        for python in pythons:
            try:
                outcome = next(pin for pin in resolve(project_requirements(), system, python) if "numba" in pin)
            except subprocess.CalledProcessError:
                outcome, failures = "NO WHEELS", failures + 1
            print(f"{name}, Python {python}: {outcome}", flush=True)
    return min(failures, 1)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or PYTHONS))
