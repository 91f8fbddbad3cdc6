"""A table on a sheet: its declared columns, its header row and the rows under it."""
