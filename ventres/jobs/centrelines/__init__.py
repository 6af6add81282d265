"""The centrelines job: a model from the lines of a drawing."""
