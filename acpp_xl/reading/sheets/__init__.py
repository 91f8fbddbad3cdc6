"""A reader for each input sheet."""
