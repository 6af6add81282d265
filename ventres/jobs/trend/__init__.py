"""The trend job: dated readings, station by station."""
