"""Turning the 3D view of a mine of 6,000 segments: python -m benchmarks.view3d

The peer is matplotlib's 3D axes, turning the same segments as plain coloured lines.
"""

import shutil
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Line3DCollection
from playwright.sync_api import sync_playwright

import ventres
from benchmarks.measure import report
from benchmarks.mines import spiral, stacked
from ventres.reports.drawing.space import space_of

FRAMES = 72  # One whole turn
TURN = """async (canvas, frames) => {
    const times = [];
    for (let frame = 0; frame <= frames; frame++) {
        canvas.dispatchEvent(new KeyboardEvent("keydown", {key: "ArrowRight"}));
        await new Promise(requestAnimationFrame);
        canvas.getContext("2d").getImageData(0, 0, 1, 1);  // Wait for the pixels.
        times.push(performance.now());
    }
    return times;
}"""


def our_frames(browser, path):
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.goto(path.as_uri())
        page.get_by_label("3D", exact=True).check()
        page.locator("canvas").scroll_into_view_if_needed()
        page.wait_for_timeout(1000)
        return np.diff(page.locator("canvas").evaluate(TURN, FRAMES))


def peer_frames(segments):
    canvas = FigureCanvasAgg(Figure(figsize=(13, 5.9), dpi=100))
    axes = canvas.figure.add_subplot(projection="3d")
    axes.add_collection3d(Line3DCollection(segments, array=segments[:, 0, 2], linewidths=2))
    axes.auto_scale_xyz(*segments.reshape(-1, 3).T)
    times = []
    for frame in range(FRAMES + 1):
        axes.view_init(20, 5 * frame)
        canvas.draw()
        times.append(1000 * time.perf_counter())
    return np.diff(times)


warnings.simplefilter("ignore", ventres.VentresWarning)
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    for name, tables in (("Spiral", spiral(20, 9, 30)), ("Stacked levels", stacked(6000))):
        results = ventres.solve_network(tables)
        results.save(path := Path(folder, "report.html"))
        routes = space_of(results._outcome.mine).routes
        segments = np.concatenate([np.stack([r[:-1], r[1:]], axis=1) for r in routes])
        ours, peer = our_frames(chromium, path), np.median(peer_frames(segments))
        print(f"{name}: {len(routes):,} airways, {len(segments):,} segments")
        report("  Frame time over matplotlib's", np.median(ours) / peer, at_most=1)
        slow = f"95 % are within {np.quantile(ours, 0.95):.0f}; matplotlib takes {peer:.0f}"
        report("  Median frame, ms", np.median(ours), at_most=33, detail=slow)
