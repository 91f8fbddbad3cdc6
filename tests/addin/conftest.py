import datetime as dt
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.addin import pywin32_stub
from tests.addin.desk import Desk

SYSTEM_PYTHON = "/usr/bin/python3"


def _lacking():
    if not shutil.which("soffice"):
        return "LibreOffice is not installed"
    has_uno = Path(SYSTEM_PYTHON).exists() and not subprocess.run([SYSTEM_PYTHON, "-c", "import uno"]).returncode
    return None if has_uno else f"{SYSTEM_PYTHON} has no uno module (Debian's python3-uno)"


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    """Calls a method of office_server.Office."""
    if reason := _lacking():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    script = Path(__file__).with_name("office_server.py")
    command = [SYSTEM_PYTHON, "-I", script, shutil.which("soffice"), tmp_path_factory.mktemp("profile")]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as server:

        def ask(*request):
            print(json.dumps(request), file=server.stdin, flush=True)
            reply = json.loads(server.stdout.readline())
            if "failure" in reply:
                raise pywin32_stub.ComError(reply["failure"])
            return reply["value"]

        yield ask


@pytest.fixture
def desk(office, tmp_path, monkeypatch):
    pywin32_stub.load()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    desk = Desk(office, tmp_path, monkeypatch)
    monkeypatch.setattr("acpp_xl.addin.setup.viewer.show", lambda path: not desk.viewed.append(path))
    yield desk
    for book in list(desk.excel.books):
        book.Close(False)


@pytest.fixture(autouse=True)
def long_before_any_schedule(monkeypatch):
    """No button asks for now, on whatever day the tests are run."""
    monkeypatch.setattr("acpp_xl.addin.buttons.asking_now.computer_clock", lambda: dt.datetime(1990, 1, 1))
