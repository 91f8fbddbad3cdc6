"""The planner's own plan: from its rows to pairings, and the verdict on them."""
