"""Spreadsheets, with no knowledge of mines: cells, headers, typed columns and writing."""
