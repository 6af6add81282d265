"""One module for each sheet job: its tables, and the way from them to its results."""
