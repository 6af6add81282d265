"""Timing and reporting, shared by the benchmarks."""

import subprocess
import sys
import time
import tracemalloc


def best_times(*functions, repeats=7):
    """The best time of each function. They take turns, so that all meet the same machine."""
    times = [[] for _ in functions]
    for _ in range(repeats):
        for function, own in zip(functions, times, strict=True):
            start = time.perf_counter()
            function()
            own.append(time.perf_counter() - start)
    return [min(own) for own in times]


def allocated(function):
    """The most bytes that a call holds at once, as Python and numpy count them."""
    tracemalloc.start()
    function()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def run_python(*arguments, expect=0):
    """Run Python, and return its seconds and the peak of its resident memory in bytes."""
    import psutil

    start, peak = time.perf_counter(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = psutil.Popen([sys.executable, *map(str, arguments)], **quiet)
    while process.poll() is None:
        try:
            peak = max(peak, process.memory_info().rss)
        except psutil.Error:
            break
        time.sleep(0.005)
    if process.wait() != expect:
        raise RuntimeError(f"{arguments} ended with status {process.returncode}")
    return time.perf_counter() - start, peak


def report(what, value, *, at_least=None, at_most=None, detail=""):
    met = value >= at_least if at_least is not None else value <= at_most
    target = f"at least {at_least}" if at_least is not None else f"at most {at_most}"
    print(f"{what}: {value:.3g} (target {target}: {'met' if met else 'MISSED'}) {detail}")
