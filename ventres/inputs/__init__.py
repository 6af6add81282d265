"""Inputs of any origin: what each one is, what is found wrong with it, and the API edge."""
