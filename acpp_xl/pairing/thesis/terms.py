"""The places in a score of the terms that the thesis's methods minimize."""

from __future__ import annotations

from acpp_xl.model import objective
from acpp_xl.model.rules.rulebook import Rules

UNCOVERED, CREWS, DEADHEADS, IDLE = map(
    objective.objective(Rules()).index, (objective.UNCOVERED, objective.CREWS, objective.DEADHEADS, objective.IDLE)
)
