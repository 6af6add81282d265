"""Collecting the warnings of one thread, while other threads work.

`warnings.catch_warnings` is shared by all threads, so one tab would get another's warnings.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any

from ventres.errors import VentresWarning

_heard: ContextVar[list[str]] = ContextVar("heard")


@dataclass(frozen=True)
class _Router:
    show_others: Callable[..., None]

    def __call__(self, message: Warning | str, category: type[Warning], *place: Any) -> None:
        if category is VentresWarning:
            _heard.get([]).append(str(message))
        else:
            self.show_others(message, category, *place)


def listen() -> None:
    """Send each of our warnings to the thread that raised it. Call this before any work starts."""
    warnings.simplefilter("always", VentresWarning)
    if not isinstance(warnings.showwarning, _Router):
        warnings.showwarning = _Router(warnings.showwarning)  # type: ignore[assignment]


@contextmanager
def warnings_heard() -> Iterator[list[str]]:
    """Collect the message of each of our warnings that this thread raises."""
    listen()
    messages: list[str] = []
    token = _heard.set(messages)
    try:
        yield messages
    finally:
        _heard.reset(token)
