"""Running the examples on a page of the manual, from the top down, in the current folder.

The sheets that a reader sees are the real inputs, and every output is written from a real run.
docs/contributing.md lists the markers.
"""

import io
import re
import shlex
import shutil
import textwrap
from contextlib import redirect_stderr, redirect_stdout, suppress
from pathlib import Path

import openpyxl

from tests.oracles import ROOT
from ventres import cli
from ventres.text import figure

WIDTH = 110  # characters, as in a wide terminal
_BLOCK = re.compile(
    r"<!-- input: (?P<input>.+?) -->\n(?P<rows>(?:\|.*\n)+)"
    r"|<!-- edit: (?P<edit>.+?) -->"
    r"|(?P<head><!-- result: (?P<result>.+?) -->\n)(?s:.*?)<!-- end -->"
    r"|```console\n(?P<console>(?s:.*?))```"
)


def markdown(rows):
    """A Markdown table, whose first row is its header."""
    lines = ["| " + " | ".join("" if c is None else str(c) for c in row) + " |\n" for row in rows]
    return "".join([lines[0], "|" + "---|" * len(rows[0]) + "\n", *lines[1:]])


def _cell(text):
    text = text.strip()
    return float(text) if re.fullmatch(r"-?\d+(\.\d+)?", text) else text or None


def _write_input(place, table):
    """As in `input: drifts.xlsx, Airways`. It replaces a sheet of that name."""
    name, title = place.split(", ")
    is_new = not Path(name).exists()
    book = openpyxl.Workbook() if is_new else openpyxl.load_workbook(name)
    if is_new or title in book:
        book.remove(book.active if is_new else book[title])
    sheet, (header, _, *rows) = book.create_sheet(title), table.splitlines()
    for line in (header, *rows):
        sheet.append([_cell(text) for text in line.strip()[1:-1].split("|")])
    book.save(name)


def _edit(words):
    """As in `edit: mine.xlsx > door.xlsx, Airways!G4 = 20; Airways!H4 = yes`."""
    files, _, changes = words.partition(", ")
    source, _, target = files.partition(" > ")
    book = openpyxl.load_workbook(source)
    for change in changes.split("; "):
        title, address, value = re.fullmatch(r"(.+)!(\w+) =(.*)", change).groups()
        book[title][address] = _cell(value)
    book.save(target or source)


def _result(words):
    """As in `result: drifts.results.xlsx, Airways, 5: Airway; Resistance`, for the first 5 rows."""
    place, _, wanted = words.partition(": ")
    name, title, *most = place.split(", ")
    headers, *rows = openpyxl.load_workbook(name)[title].values
    names = [header.split(" [")[0] for header in headers]
    columns = [names.index(header) for header in wanted.split("; ")]

    def shown(cell):
        return figure(cell, 4) if isinstance(cell, float) else str(cell).replace("|", r"\|")

    lines = [headers, *rows[: int(most[0]) if most else None]]
    return markdown([[None if row[c] is None else shown(row[c]) for c in columns] for row in lines])


def _output(command):
    printed = io.StringIO()
    with redirect_stdout(printed), redirect_stderr(printed), suppress(SystemExit):
        cli.run(shlex.split(command))
    for line in printed.getvalue().rstrip().splitlines():
        line = line.rstrip()
        how = {"subsequent_indent": "    ", "break_on_hyphens": False}
        yield from textwrap.wrap(line, WIDTH, **how) if len(line) > WIDTH else [line]


def _console(block):
    commands = re.findall(r"^\$ ventres (.*)", block, re.MULTILINE)
    lines = (line for command in commands for line in (f"$ ventres {command}", *_output(command)))
    return "```console\n" + "".join(f"{line}\n" for line in lines) + "```"


def run_examples(text):
    """Write a page's inputs and run its commands. Return the page with their real outputs."""
    ignored = shutil.ignore_patterns("*.*.*")  # Results that a user has left there.
    shutil.copytree(ROOT / "examples", "examples", ignore=ignored, dirs_exist_ok=True)

    def block(found):
        if found["input"]:
            _write_input(found["input"], found["rows"])
        elif found["edit"]:
            _edit(found["edit"])
        elif found["result"]:
            return f"{found['head']}{_result(found['result'])}<!-- end -->"
        else:
            return _console(found["console"])
        return found[0]

    return _BLOCK.sub(block, text)
