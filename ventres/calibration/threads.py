"""Hold BLAS to one thread during a small calibration, even if others run at the same time."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_SMALL = 2_000_000  # readings × airways
_LIMITING = threading.Lock()


@contextmanager
def few_threads(readings: int, airways: int) -> Iterator[None]:
    """Limit numpy and scipy to one thread on small matrices, where more threads are slower.

    The limit may be the whole process's, so a second call would restore the first one's limit. It
    may also be one that only the thread which set it can lift. So one call at a time sets and
    lifts it, and a call that overlaps it neither waits nor changes anything.
    """
    import scipy.sparse.linalg  # noqa: F401  Only a library that is loaded can be limited.
    from threadpoolctl import threadpool_limits

    if readings * airways >= _SMALL or not _LIMITING.acquire(blocking=False):
        yield
        return
    try:
        with threadpool_limits(1, "blas"):
            yield
    finally:
        _LIMITING.release()
