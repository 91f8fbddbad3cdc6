"""Everything that touches Excel: workbook files and the add-in."""
