"""From a slider's move to the new picture, in Chromium and JupyterLab, for every explorer."""

import tempfile
from pathlib import Path
from statistics import median

from timing import report

import browsing
from pcbemc import catalog


def times_of(explorer):
    """One step of each slider, so that no frame has been computed before."""
    times = []
    if (fold := explorer.get_by_text("More sliders")).is_visible():
        fold.click()
    for index, handle in enumerate(explorer.locator(".noUi-handle").all()):
        at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        times.append(browsing.move_slider(explorer, index, "ArrowLeft" if at_end else "ArrowRight"))
    return [time for time in times if time]  # a slider may have no part in the present picture


def main():
    if not browsing.CHROMIUM:
        print("chromium is not on PATH: skipped")
        return
    moves, explorers = [], []
    with (
        tempfile.TemporaryDirectory() as folder,
        browsing.lab(Path(folder)) as server,
        browsing.browser_page() as page,
    ):
        for name in catalog.notebooks():
            for number, explorer in enumerate(browsing.run_all_cells(page, server, name).all(), 1):
                if times := times_of(explorer):
                    report(
                        f"{name}, explorer {number}: median of {len(times)} sliders",
                        median(times),
                        "ms",
                    )
                    moves += times
                    explorers.append(median(times))
            browsing.shut_down_kernels(page, server)
    report(f"median of the {len(explorers)} explorers", median(explorers), "ms", 150)
    report("slowest explorer", max(explorers), "ms", 400)
    report(f"median of all {len(moves)} moves", median(moves), "ms", 150)
    report("slowest single move", max(moves), "ms", 400)
