"""What a reader sees of a workbook, besides its cells."""

import zipfile
from xml.etree import ElementTree


def dimensions(sheet):
    """Each column's settings by its number, which the file gives for runs of columns."""
    runs = sheet.column_dimensions.values()
    return {n: run for run in runs for n in range(run.min, run.max + 1)}


def open_headers(sheet):
    """The headers in sight, without units. Any other must be in a group with a + button."""
    columns, shown = dimensions(sheet), []
    for cell in sheet[1]:
        column = columns[cell.column]
        assert column.hidden == (column.outlineLevel == 1)
        if column.hidden:
            assert columns[cell.column + 1].hidden or columns[cell.column + 1].collapsed
        else:
            shown.append(cell.value.split(" [")[0])
    return shown


def open_width(sheet):
    columns = dimensions(sheet)
    return sum(columns[c.column].width for c in sheet[1] if not columns[c.column].hidden)


def text_boxes(path, sheet):
    """(column from 0, text) of each box that has any. Every box must stay out of the rows."""
    with zipfile.ZipFile(path) as archive:
        name = f"xl/worksheets/_rels/sheet{sheet.parent.index(sheet) + 1}.xml.rels"
        links = ElementTree.fromstring(archive.read(name)) if name in archive.namelist() else []
        parts = [
            x.get("Target").replace("..", "xl") for x in links if x.get("Type").endswith("/drawing")
        ]
        boxes = [box for part in parts for box in ElementTree.fromstring(archive.read(part))]
    for box in boxes:
        assert (int(box.findtext("{*}to/{*}row")), int(box.findtext("{*}to/{*}rowOff"))) <= (1, 0)
    texts = [(int(box.findtext("{*}from/{*}col")), box.findtext(".//{*}t")) for box in boxes]
    return [(column, text) for column, text in texts if text]
