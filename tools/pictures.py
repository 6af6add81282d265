"""Draw the docs' pictures from the examples: python -m tools.pictures [PAGE...]"""

import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import chdir, contextmanager
from pathlib import Path

from PIL import Image, ImageChops
from playwright.sync_api import sync_playwright

from tools import docs
from tools.examples import run_examples
from ventres import cli

ROOT = Path(__file__).parent.parent
DOCS, MINE = ROOT / "docs" / "pictures", str(ROOT / "examples" / "mine.xlsx")
_MARKED = re.compile(r"<!-- picture: (.+?), (.+?) -->\n+!\[.*\]\((.+?)\)")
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


@contextmanager
def _server():
    command = [sys.executable, "-m", "ventres", "app", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", cwd=ROOT) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.kill()


def _page(browser):
    page = browser.new_page(viewport={"width": 1600, "height": 690})
    with _server() as address:
        page.goto(address)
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


def _shoot(browser, name, part, path):
    """Photograph a part of a web report, its 3D view, or the page with a workbook on it."""
    page = browser.new_page(viewport={"width": 1100, "height": 760})
    if part == "page":
        with _server() as address:
            page.goto(address)
            with page.expect_navigation():
                page.set_input_files("#file", name)
            page.screenshot(path=path)
    else:
        page.goto(Path(name).resolve().as_uri())
        if part == "3D":
            page.set_viewport_size({"width": 1200, "height": 860})
            page.get_by_label("3D", exact=True).check()
            part = "#mine"
        (page if part == "top" else page.locator(part).first).screenshot(path=path)
    Image.open(path).convert("RGB").quantize(
        256, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE
    ).save(path, optimize=True)


def _of_a_page(browser, source):
    """Draw each picture that a page marks, once all of its examples have run."""
    text = source.read_text(encoding="utf-8")
    if marked := _MARKED.findall(text):
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            run_examples(text)
            for name, part, target in marked:
                _shoot(browser, name, part, source.parent / target)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for source in [Path(name).resolve() for name in sys.argv[1:]] or docs.PAGES:
            _of_a_page(chromium, source)
        if not sys.argv[1:]:
            cli.run(["moody", MINE, "-o", str(DOCS / "moody.png")])
            _workbook()
            _page(chromium)
