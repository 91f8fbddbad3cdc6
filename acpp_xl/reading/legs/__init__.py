"""The table of legs, from its cells to entries."""
