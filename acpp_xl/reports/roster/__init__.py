"""A roster as sheets, tables, calendars and JSON."""
