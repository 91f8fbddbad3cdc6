"""Cells, tables and pages, described without any Excel library."""
