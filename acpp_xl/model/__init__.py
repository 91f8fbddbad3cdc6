"""Legs, rules, pairings, plans and the checker of legality. Imports nothing else of ours."""
