"""Reads a scenario from a workbook or from CSV files, as people save them."""
