"""One module for each sheet job: from tables to a model, and on to an `Outcome`."""
