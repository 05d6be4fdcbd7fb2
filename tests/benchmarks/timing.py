"""What every benchmark shares: a stopwatch, a memory gauge and one line per result."""

import time
import tracemalloc


def seconds(work, repeat=3):
    """The best of several runs, which is the one least disturbed by other programs."""
    times = []
    for _ in range(repeat):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def peak_megabytes(work):
    """The most memory that Python and NumPy held at once during `work`."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def report(what, value, unit, target=None):
    verdict = ""
    if target is not None:
        verdict = f"  target {target:g}: {'met' if value <= target else 'MISSED'}"
    print(f"{what:<72}{value:>10.3g} {unit:<3}{verdict}", flush=True)
