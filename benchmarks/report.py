"""The web report of a real mine of 1,001 airways: python -m benchmarks.report"""

import shutil
import tempfile
import warnings
from functools import partial
from pathlib import Path

from playwright.sync_api import sync_playwright

import ventres
from benchmarks.measure import best_times, report
from tests.oracles import real_mine

PAINTED = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"


def open_afresh(browser, path):
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.goto(path.as_uri())
        page.evaluate(PAINTED)


warnings.simplefilter("ignore", ventres.VentresWarning)
results = ventres.solve_network(real_mine("E_jinchuan")[0])
with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
    ours, plain = Path(folder, "report.html"), Path(folder, "table.html")
    [writing] = best_times(partial(results.save, ours), repeats=3)
    results.table.to_html(plain, encoding="utf-8")
    report("Size, MB", ours.stat().st_size / 1e6, at_most=3, detail=f"written in {writing:.2f} s")
    chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    opening, peer = best_times(*(partial(open_afresh, chromium, path) for path in (ours, plain)))
    detail = f"{opening / peer:.2f} times that of its Airways table alone, from pandas"
    report("Seconds to open", opening, at_most=2, detail=detail)
