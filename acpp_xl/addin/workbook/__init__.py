"""Read and write the open workbook."""
