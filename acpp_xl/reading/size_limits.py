"""How large an input may be."""

from __future__ import annotations

from acpp_xl.model.text import Text

MEGABYTE = 1024 * 1024
MAX_FILE_BYTES = 50 * MEGABYTE
MAX_UNZIPPED_BYTES = 500 * MEGABYTE
MAX_LEGS = 200_000
MAX_FILLED_ROWS = MAX_LEGS + 20_000  # room for titles, repeated headers and totals
MAX_CELLS = 20_000_000
LAST_ROW = 1_048_576
LAST_COLUMN = 16_384

FILE_TOO_LARGE = Text(
    "The file is over the limit of 50 MB. Save the schedule alone in a new file.",
    "El archivo supera el límite de 50 MB. Guarde solo el itinerario en un archivo nuevo.",
)
UNZIPPED_TOO_LARGE = Text(
    "Unzipped, the workbook is over the limit of 500 MB. Copy the schedule alone to a new workbook.",
    "Descomprimido, el libro supera el límite de 500 MB. Copie solo el itinerario a un libro nuevo.",
)
TOO_MANY_LEGS = Text(
    "The schedule is over the limit of 200,000 legs. Take a shorter period, or one fleet at a time.",
    "El itinerario supera el límite de 200.000 trayectos. Tome un periodo más corto o una flota a la vez.",
)
TOO_MANY_CELLS = Text(
    "The sheet is over the limit of 20 million cells, or runs past Excel's last row or column. Copy the table alone "
    "to a new sheet.",
    "La hoja supera el límite de 20 millones de celdas, o pasa de la última fila o columna de Excel. Copie solo la "
    "tabla a una hoja nueva.",
)
