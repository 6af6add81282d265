"""A job's outcome as one web page, which needs no other file."""
