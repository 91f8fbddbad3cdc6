"""Read one cell as a time, a date, days of the week, a code or a number."""
