"""Errors and warnings about an input, and the log that collects them."""
