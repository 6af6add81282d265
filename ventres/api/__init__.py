"""The public classes that stand on the sheet jobs: a network, its solution, and reports."""
