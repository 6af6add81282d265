"""A plan reads the same sheets as a network, but is strict about the requirements.

Other jobs only warn of one that cannot be read. A plan would take that row's air away.
"""

from dataclasses import replace

from ventres.airways.fields import REQUIREMENTS
from ventres.inputs.field import by_key
from ventres.jobs.network import read as network

_STRICT = by_key(*(replace(field, never_fails=False, lenient=False) for field in REQUIREMENTS))
_AIRWAYS = replace(network.AIRWAYS, fields={**network.AIRWAYS.fields, **_STRICT})
TABLES = replace(network.TABLES, main=_AIRWAYS)
