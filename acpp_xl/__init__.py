"""Proven-optimal airline crew pairings in Excel."""
