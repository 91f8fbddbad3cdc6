"""Plans that outlive edits to the schedule, and what has changed since."""
