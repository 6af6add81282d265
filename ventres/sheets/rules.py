"""The record that each of the reader's guesses is written in."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

Subject = TypeVar("Subject")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Rule(Generic[Subject, Answer]):
    """One named guess. `sentence` explains it in the manual, with an example.

    `apply` returns None where the rule has nothing to say.
    """

    name: str
    sentence: str
    apply: Callable[[Subject], Answer | None]


def first_answer(rules: Iterable[Rule[Subject, Answer]], subject: Subject) -> Answer | None:
    """Try the rules in order, and return the answer of the first that applies."""
    for rule in rules:
        if (answer := rule.apply(subject)) is not None:
            return answer
    return None
