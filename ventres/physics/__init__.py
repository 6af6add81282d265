"""Plain functions on SI arrays: no Pint, no pandas, no files. Temperatures are in kelvin."""
