"""The forms in which a file holds a plan: packed on a hidden sheet, as JSON, or as a Pairings table."""
