"""Find the tables of a workbook, and tell their columns apart."""
