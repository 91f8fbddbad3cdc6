import os
import random

import pytest

# An invalid bound is a bug, which tests must not let pass as a warning.
os.environ["ACPP_XL_STRICT"] = "1"


def pytest_addoption(parser):
    parser.addoption("--cases", type=int, help="Try so many cases, with fresh seeds, in each test that draws them.")


def pytest_collection_modifyitems(config, items):
    """With --cases, run the tests that draw cases, long or not, and no others."""
    if config.getoption("--cases"):
        config.option.markexpr, items[:] = "", [item for item in items if "seeds" in item.fixturenames]


@pytest.fixture
def seeds(request):
    """From a test's usual number of cases to their seeds."""
    cases = request.config.getoption("--cases")
    first = random.randrange(10**9)
    return lambda usual: range(first, first + cases) if cases else range(usual)
