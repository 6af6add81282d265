"""Draw the README's pictures from the example mine: python -m tools.pictures"""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageChops

from ventres import cli

ROOT = Path(__file__).parent.parent
MINE = str(ROOT / "examples" / "mine.xlsx")
PAGES = (1, 2)  # Of the printed workbook: the results, and the chart.


def _without_margins(path):
    page = Image.open(path).convert("RGB")
    page = page.crop((0, 0, page.width, int(0.93 * page.height)))
    return page.crop(ImageChops.difference(page, Image.new("RGB", page.size, "white")).getbbox())


cli.run(["moody", MINE, "-o", str(ROOT / "docs" / "moody.png")])
with tempfile.TemporaryDirectory() as folder:
    cli.run(["airways", MINE, "-o", str(Path(folder, "results.xlsx"))])
    for command in (
        "soffice --headless --convert-to pdf results.xlsx",
        "pdftoppm -r 110 -png results.pdf page",
    ):
        subprocess.run(command.split(), cwd=folder, check=True)
    table, chart = (_without_margins(Path(folder, f"page-{number}.png")) for number in PAGES)
picture = Image.new(
    "RGB", (max(table.width, chart.width) + 20, table.height + chart.height + 50), "white"
)
picture.paste(table, (10, 10))
picture.paste(chart, (10, table.height + 40))
picture.save(ROOT / "docs" / "results.png", optimize=True)
