"""The add-in file of release 1, run against this Python, tells the planner to install the current one."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import xlwings as xw

from tests.addin import pywin32_stub
from tests.addin.vba import Excel, built_modules

RELEASE_1 = Path(__file__).with_name("release-1.xlam")


@pytest.mark.parametrize(("country", "words"), [(1, "Close Excel and run"), (34, "Cierre Excel y ejecute")])
@pytest.mark.long
def test_its_buttons(country, words):
    excel = Excel(addin=RELEASE_1)
    excel.add_workbook()
    excel.do(f"ProbeCountry = {country}", 'ProbePress "optimize"')
    # The add-in shows standard error when Python fails.
    ran = subprocess.run([sys.executable, "-c", excel.evaluate("ProbeCommands")], capture_output=True, check=False)
    [message] = ran.stderr.decode(errors="replace").splitlines()
    assert ran.returncode == 1 and words in message and message.endswith("acpp-xl install")


def test_its_formulas():
    pywin32_stub.load()
    code = built_modules(RELEASE_1)
    module = re.search(r'CallUDF\("(.*?)"', code["Bridge"])[1]
    calls = re.findall(r'= Answer\("(\w+)", Array\(Nothing, (.*)\)\)', code["Formulas"])
    replies = {
        name: xw.com_server.XLPython().CallUDF(module, name, (None, *(pywin32_stub.MISSING for _ in given.split(","))))
        for name, given in calls
    }
    assert replies.pop("ACPP_STATUS").endswith("acpp-xl install")
    ask_last_run = int(re.search(r"ASK_LAST_RUN As Long = (\S+)", code["Formulas"])[1])
    assert list(replies.values()) == [ask_last_run] * 8
