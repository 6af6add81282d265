"""A plan reads the same sheets as a network."""

from ventres.jobs.network import read as network

TABLES = network.TABLES
