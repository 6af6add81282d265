"""BLAS is left as it was found, in whatever order overlapping calibrations end."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import scipy.sparse.linalg  # noqa: F401
from threadpoolctl import threadpool_info, threadpool_limits

from ventres.calibration.threads import few_threads

SMALL, LARGE = (10, 10), (10_000, 10_000)


def counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def set_limits(limits):
    """Set them from a thread that then ends, since a live one can keep others from setting any."""
    with ThreadPoolExecutor(1) as thread:
        thread.submit(threadpool_limits, limits, "blas").result()


@pytest.fixture(autouse=True)
def _three_threads():
    before = threadpool_info()
    set_limits(3)
    try:
        if counts() != {3}:
            pytest.skip("This BLAS has no limit for the whole process.")
        yield
    finally:
        set_limits(before)


@pytest.mark.parametrize("second", [SMALL, LARGE])
@pytest.mark.parametrize("leaving", [(0, 1), (1, 0)])
def test_overlapping_calls_leave_blas_as_they_found_it(second, leaving):
    sizes, calls = (SMALL, second), []
    with ThreadPoolExecutor(1) as one, ThreadPoolExecutor(1) as other:
        threads = one, other
        for thread, size in zip(threads, sizes, strict=True):
            calls.append(thread.submit(few_threads, *size).result())
            thread.submit(calls[-1].__enter__).result()
        seen = [counts()]
        for call in leaving:
            threads[call].submit(calls[call].__exit__, None, None, None).result()
            seen.append(counts())
    assert seen == [{1}, {3} if leaving[0] == 0 else {1}, {3}]


def test_a_failed_call_lifts_the_limit():
    with pytest.raises(ZeroDivisionError), few_threads(*SMALL):
        raise ZeroDivisionError
    assert counts() == {3}
    with few_threads(*SMALL):
        assert counts() == {1}


def test_a_large_calibration_keeps_its_threads():
    with few_threads(*LARGE):
        assert counts() == {3}
