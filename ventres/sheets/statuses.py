"""Columns of words, such as Open and Sealed, that could be read as a column of yes and no."""

from ventres.fixes import ReadColumn
from ventres.inputs.field import Field
from ventres.inputs.names import says_shut, says_yes
from ventres.languages import spoken
from ventres.sheets.cells import holds_a_value
from ventres.sheets.header_text import words_of
from ventres.sheets.suggestions import Suggestion
from ventres.text import listing, quoted

_STATUS = ("status", "state", "condition")
_ACTIVE = ("active", "open", "in use", "enabled", "include", "included")


def _is_headed(text: str, names: tuple[str, ...]) -> bool:
    return "".join(words_of(text)) in spoken("words", *names)


def is_a_status(text: str, words: set[str]) -> bool:
    """Whether a column is a status, by its header or by the different `words` in its cells."""
    if all(map(holds_a_value, words)):  # Only under such a header is it clear what a 0 means.
        return _is_headed(text, _ACTIVE) and {"0"} <= words <= {"0", "1"}
    return _is_headed(text, (*_STATUS, *_ACTIVE)) or any(map(says_shut, words))


def advice(text: str, words: set[str], closed: Field, *, has_blanks: bool) -> Suggestion | None:
    """Advise how to make a status column count, unless it clearly closes nothing."""
    active = _is_headed(text, _ACTIVE)
    shut = {word: says_shut(word) for word in words}
    if active:
        shut |= {word: not yes for word in words if (yes := says_yes(word)) is not None}
    shutting = listing([quoted(word) for word in sorted(words) if shut[word]], "or", most=4)
    if shutting and None not in shut.values():
        fix = ReadColumn(text, "not " * active + closed.header)
        return Suggestion(f"{shutting} under {quoted(text)} may mean {closed.header}.", (fix,))
    if (
        shutting
        or (active and has_blanks)
        or (None in shut.values() and len(words) + has_blanks > 1)
    ):
        remedy = f'mark those rows "yes" in a column headed "{closed.header}"'
        return Suggestion(f"If {quoted(text)} closes some rows, {remedy}.")
    return None
