"""People, their rules and limits, rosters, and the checker of rosters."""
