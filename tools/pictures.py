"""Draw the docs' pictures from the examples: python -m tools.pictures"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

from ventres import cli

ROOT = Path(__file__).parent.parent
DOCS, MINE = ROOT / "docs", str(ROOT / "examples" / "mine.xlsx")
PAGES = (1, 2)  # Of the printed workbook: the results, and the chart.


def _without_margins(path):
    page = Image.open(path).convert("RGB")
    page = page.crop((0, 0, page.width, int(0.93 * page.height)))
    return page.crop(ImageChops.difference(page, Image.new("RGB", page.size, "white")).getbbox())


def _workbook():
    with tempfile.TemporaryDirectory() as folder:
        cli.run(["airways", MINE, "-o", str(Path(folder, "results.xlsx"))])
        for command in (
            "soffice --headless --convert-to pdf results.xlsx",
            "pdftoppm -r 110 -png results.pdf page",
        ):
            subprocess.run(command.split(), cwd=folder, check=True)
        table, chart = (_without_margins(Path(folder, f"page-{number}.png")) for number in PAGES)
    size = (max(table.width, chart.width) + 20, table.height + chart.height + 50)
    picture = Image.new("RGB", size, "white")
    picture.paste(table, (10, 10))
    picture.paste(chart, (10, table.height + 40))
    picture.save(DOCS / "results.png", optimize=True)


def _page():
    command = [sys.executable, "-m", "ventres", "app", "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8") as server,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1600, "height": 690})
        try:
            page.goto(server.stdout.readline().split()[-1])
            page.get_by_role("button", name="A mine").click()
            page.get_by_label("Section", exact=True).check()
            page.locator("#mine").evaluate("mine => mine.scrollIntoView()")
            view, keys = (page.locator(s).bounding_box() for s in (".view:visible svg", ".keys"))
            clip = {"x": view["x"] - 8, "y": view["y"] - 42, "width": view["width"] + 16}
            clip["height"] = keys["y"] + keys["height"] - clip["y"]
            page.screenshot(path=DOCS / "mine.png", clip=clip)
            for then in ("Close this airway", None):
                page.fill("#find", "Level 3 stopes")
                page.press("#find", "Enter")
                if then:
                    with page.expect_navigation():
                        page.get_by_role("button", name=then).click()
            page.locator("#mine").evaluate("mine => mine.scrollIntoView()")
            page.screenshot(path=DOCS / "page.png")
        finally:
            server.kill()


cli.run(["moody", MINE, "-o", str(DOCS / "moody.png")])
_workbook()
_page()
