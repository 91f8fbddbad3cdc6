"""Checks of a whole schedule, once its cells are read. Errors refuse it; warnings let it be solved."""
