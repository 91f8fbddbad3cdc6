"""The Excel add-in. The only user of xlwings."""
