"""Long work in a thread of its own, which says what it is doing and can be stopped at any line.

A thread is stopped as Ctrl+C stops the terminal: by an exception. So no job needs to poll, and
nothing here needs a signal or a second process.
"""

import ctypes
import sys
import threading
import time
from collections.abc import Callable
from contextlib import nullcontext
from contextvars import ContextVar, copy_context
from functools import cached_property
from traceback import walk_stack
from typing import Generic, TypeVar

T = TypeVar("T")

_GLANCE = 0.05  # s between two looks at a task
_TO_TIDY = 1.0  # s that a task has to tidy up, before it is interrupted again
# Work that would leave the whole process damaged, if it were cut short.
_NEVER_WITHIN = ("importlib._bootstrap", "_frozen_importlib", "threadpoolctl", "tempfile", "shutil")
_NEVER_AT = (__name__, "threading", "contextlib", "warnings", "ventres.calibration.threads")

_listener: ContextVar[Callable[[str], None]] = ContextVar("listener", default=lambda _: None)
_interrupted: ContextVar[threading.Event] = ContextVar("interrupted")

# In Python 3.11, all objects of a class share one lock for each cached property. So a small
# workbook would wait while a large one is read. Later versions have no such lock.
if sys.version_info < (3, 12):
    cached_property.lock = property(lambda _: nullcontext(), lambda *_: None)  # type: ignore[attr-defined]


class Cancelled(KeyboardInterrupt):
    """Nobody waits for this work any more. Like Ctrl+C, it is never taken for a fault in a file."""


def tell(stage: str) -> None:
    """Say what the task in this thread is doing. Outside a task, nobody hears it."""
    require_uninterrupted()
    _listener.get()(stage)


def require_uninterrupted() -> None:
    """Call this before keeping a result: a library may have caught `Cancelled`, and gone on."""
    if (interrupted := _interrupted.get(None)) and interrupted.is_set():
        raise Cancelled


def _interrupt(thread: threading.Thread) -> bool:
    """Raise `Cancelled` in a thread, unless this is a bad moment. Returns whether it was raised."""
    if thread.ident is None or (frame := sys._current_frames().get(thread.ident)) is None:
        return False
    modules = [str(one.f_globals.get("__name__")) for one, _ in walk_stack(frame)]
    if modules[0] in _NEVER_AT or any(name.startswith(_NEVER_WITHIN) for name in modules):
        return False
    raise_in = ctypes.pythonapi.PyThreadState_SetAsyncExc
    return bool(raise_in(ctypes.c_ulong(thread.ident), ctypes.py_object(Cancelled)))


class _Worker(Generic[T]):
    """One piece of work. It sees the context of the thread that made it, such as a request."""

    def __init__(self, work: Callable[[], T], listener: Callable[[str], None]) -> None:
        self._answer: list[T] = []
        self._error: BaseException = Cancelled()
        self._interrupted = threading.Event()
        self._thread = threading.Thread(
            target=copy_context().run, args=(self._do, work, listener), daemon=True
        )

    def _do(self, work: Callable[[], T], listener: Callable[[str], None]) -> None:
        _listener.set(listener)
        _interrupted.set(self._interrupted)
        try:
            self._answer.append(work())
        except Cancelled:
            pass
        except BaseException as error:  # It is raised again in the thread that waits.
            self._error = error

    def answer(self, is_unwanted: Callable[[], bool]) -> T:
        """Do the work and wait for it. Once it is unwanted, stop it and raise `Cancelled`."""
        self._thread.start()
        while self._thread.is_alive():
            if is_unwanted():
                self._interrupted.set()
            is_raised = self._interrupted.is_set() and _interrupt(self._thread)
            self._thread.join(_TO_TIDY if is_raised else _GLANCE)
        if self._answer:
            return self._answer.pop()
        try:
            raise self._error
        finally:
            del self._error  # Its traceback leads back here, and would hold the work's memory.


class Tasks:
    """The work that is going on."""

    def __init__(self) -> None:
        self._running: set[object] = set()
        self._is_closed = False

    def do(
        self,
        work: Callable[[], T],
        listener: Callable[[str], None],
        is_abandoned: Callable[[], bool],
    ) -> T:
        """Return what `work` returns, or raise `Cancelled`. `listener` hears what it `tell`s."""
        self._running.add(task := _Worker(work, listener))
        try:
            return task.answer(lambda: self._is_closed or is_abandoned())
        finally:
            self._running.discard(task)

    def close(self, patience: float) -> bool:
        """Stop all work. Returns whether it ended within `patience` seconds."""
        self._is_closed, end = True, time.monotonic() + patience
        while self._running and time.monotonic() < end:
            time.sleep(_GLANCE)
        return not self._running
