"""An instance as the numbers that decide its plan."""
