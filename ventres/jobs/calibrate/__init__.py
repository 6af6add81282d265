"""The calibrate job: a model and readings in, a model that reproduces them out."""
