"""The tables that the compare job reads: those of a network, from each file."""

from ventres.jobs.network.read import TABLES

__all__ = ["TABLES"]
