"""An `Outcome` as a workbook or a CSV file; templates, the calculator and charts."""
