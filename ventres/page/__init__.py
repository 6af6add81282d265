"""The local page: a thin layer over the jobs, with no engineering of its own."""
