"""Words for things that change an airway's results, which an ignored column of text may hold."""

import re
from collections.abc import Callable

from ventres.airways import fields
from ventres.airways.linings import find_lining
from ventres.airways.local_losses import total_shock_factor
from ventres.errors import VentresError
from ventres.inputs.names import CLOSED_KEY, says_shut
from ventres.sheets.specs import Term
from ventres.sheets.vocabulary import vague_names
from ventres.text import squash

_A_BEND = re.compile(r"\b(bend|corner|elbow)s?\b|\b(45|90)\s*(°|deg\b)(?!\s*[CF]\b)", re.IGNORECASE)
_AN_UPCAST = re.compile(r"\bup-?cast|\bu/c\b", re.IGNORECASE)
_DOOR_LIKE = 1.0  # Ns²/m⁸. Few open airways have more resistance than this.
_MEASURED = fields.PRESSURE_DROP.key  # A surveyed drop includes whatever is in the airway.


def _accepted_by(read: Callable[[str], object]) -> Callable[[str], bool]:
    def accepts(text: str) -> bool:
        try:
            return bool(read(text))
        except VentresError:
            return False

    return accepts


def _words(text: str) -> set[str]:
    return set(map(squash, re.findall(r"[^\W\d_]+", text)))


def _names_a_door(text: str) -> bool:
    return not _words(text).isdisjoint(map(squash, vague_names(fields.ADDED_RESISTANCE)))


_is_fittings, _is_lining = _accepted_by(total_shock_factor), _accepted_by(find_lining)

TERMS = (
    Term(
        fields.FITTINGS.key,
        lambda text: _is_fittings(text) or bool(_A_BEND.search(text)),
        (*fields.keys(*fields.SHOCK_LOSSES, *fields.KNOWN_RESISTANCE), _MEASURED),
        "To count a shock loss, give it under Shock factor or Fittings.",
        _is_fittings,
    ),
    Term(
        fields.ADDED_RESISTANCE.key,
        _names_a_door,
        (*fields.keys(*fields.DEVICES, fields.DEVICE), "fixed_airflow", CLOSED_KEY, _MEASURED),
        "If that row's resistance does not include it, give it under Added resistance.",
        included_above=tuple((field.key, _DOOR_LIKE) for field in fields.KNOWN_RESISTANCE),
    ),
    Term(
        CLOSED_KEY,
        lambda text: any(map(says_shut, _words(text))),
        (CLOSED_KEY, *fields.keys(*fields.DEVICES, fields.DEVICE)),
        'That airway stays open unless it has "yes" in a column headed Closed.',
    ),
    Term(
        fields.LINING.key,
        _is_lining,
        (*fields.keys(*fields.WALL), _MEASURED),
        "To use a lining's k factor, give its name under Lining.",
        _is_lining,
    ),
    Term(
        fields.DIRECTION.key,
        lambda text: bool(_AN_UPCAST.search(text)),
        (fields.DIRECTION.key, fields.ELEVATION_CHANGE.key, fields.END.key),
        "To make the air rise, put upcast in a column headed Direction.",
        beside=fields.DEPTH.key,
    ),
)
