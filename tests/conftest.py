import os
import random

import pytest

# An invalid bound is a bug, which tests must not let pass as a warning.
os.environ["ACPP_XL_STRICT"] = "1"


def pytest_addoption(parser):
    parser.addoption("--cases", type=int, help="Try so many cases, with fresh seeds, in each test that draws them.")


@pytest.fixture
def seeds(request):
    """From a test's usual number of cases to their seeds."""
    cases = request.config.getoption("--cases")
    first = random.randrange(10**9)
    return lambda usual: range(first, first + cases) if cases else range(usual)
