"""Rewrite the generated tables and outputs in the docs: python -m tools.docs [PAGE...]

A table stands between `<!-- table: NAME -->` and `<!-- end -->`. A `data table` needs the public
data, and is left as it is without it. So is the table of moist air, without PsychroLib.
"""

import importlib
import math
import re
import sys
import tempfile
import warnings
from contextlib import chdir
from functools import partial
from pathlib import Path

import numpy as np

from tests.oracles import ROOT, lacks, lacks_data
from tools import codes, validation
from tools.examples import markdown, run_examples
from ventres import VentresWarning, friction
from ventres.airways import fields as airway
from ventres.cli.commands import COMMANDS, _parser
from ventres.inputs.field import amount
from ventres.jobs.common import options
from ventres.jobs.common.presets import PRESETS
from ventres.jobs.registry import JOBS
from ventres.physics.laws import DEFAULT_LAW
from ventres.planning import fields as planning
from ventres.reports.catalogues import CATALOGUES
from ventres.sheets.headers import HEADER_RULES
from ventres.sheets.ignored import IGNORED_COLUMN_RULES
from ventres.sheets.row_rules import ROW_RULES
from ventres.survey import accuracy
from ventres.text import figure

PUBLIC = (
    "ventres",
    *(f"ventres.{m}" for m in ("planning", "friction", "hydraulics", "water", "fittings")),
)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
_BLOCK = re.compile(r"(<!-- (data )?table: ([\w ]+) -->\n).*?(<!-- end -->)", re.DOTALL)


def _catalogue(name):
    columns = CATALOGUES[name]().columns
    return [[c.header for c in columns], *zip(*(c.cells() for c in columns), strict=True)]


def _units(field):
    return ", ".join(dict.fromkeys(filter(None, (field.unit(s).symbol for s in ("si", "us")))))


def column_tables():
    """By name, each table that a job reads: its new fields, and the others by their first sheet."""
    tables, first_on = {}, {}
    for job in (JOBS[name] for name in dict.fromkeys(["airways", "network", *JOBS])):
        for spec in job.tables.specs:
            is_main = spec is job.tables.main
            name = job.name if is_main else spec.name.lower()
            new, shared = [], {}
            for field in spec.fields.values():
                if field in first_on:
                    shared.setdefault(first_on[field], []).append(field)
                else:
                    new.append(field)
            first_on |= dict.fromkeys(new, f"`{name}`" if is_main else spec.name)
            if new:
                tables[f"{name} columns"] = new, shared
    return tables


def _columns(fields, shared):
    rows = [("Column", "SI, US", "Range", "Meaning", "Also headed")]
    for field in fields:
        low, high = (figure(field.unit().from_si(limit), 4) for limit in field.possible)
        span = "" if low == "-inf" else f"from {low}" if high == "inf" else f"{low} to {high}"
        symbols = [f"{name}\\*" for name in f"{field.symbols}, {field.vague}".split(", ") if name]
        also = ", ".join(filter(None, [field.aliases, *symbols]))
        rows.append((f"`{field.header}`", _units(field), span, field.help, also))
    for first, others in shared.items():
        headers = dict.fromkeys(f"`{field.header}`" for field in others)
        rows.append((f"As for {first}", "", "", ", ".join(headers), ""))
    return rows


def _settings():
    with_default = (*accuracy.FIELDS, planning.TARIFF, planning.FAN_EFFICIENCY)
    rows = [("Setting", "SI, US", "Default", "Meaning")]
    for field in options.SETTINGS.values():
        default = amount(field.typical, field.unit()) if field in with_default else ""
        default = {options.UNITS: "si", options.LAW: DEFAULT_LAW}.get(field, default)
        meaning = "For rows that leave it blank." if field.key in airway.INPUTS else field.help
        rows.append((f"`{field.header}`", _units(field), default, meaning))
    return rows


def _public_names():
    names = {module: importlib.import_module(module).__all__ for module in PUBLIC}
    return [
        ("Module", "Names"),
        *((f"`{m}`", ", ".join(f"`{n}`" for n in names[m])) for m in PUBLIC),
    ]


def _printed():
    rows = [("Example", "Printed", "ventres")]
    for what, printed, ours, tolerance in validation.printed_examples():
        digits = math.floor(math.log10(printed)) - math.floor(math.log10(tolerance)) + 2
        rows.append((what, figure(printed, 9), figure(ours, digits)))
    return rows


def _law_errors():
    claimed = {name for name, _, _ in validation.CLAIMS}
    rows = [("Law", "Re", "Claimed, %", "Found, %", "Claim")]
    others = [
        (name, max(4000, law.reynolds_range[0]) if not law.roughness_range[1] else 4000, None)
        for name, law in friction.LAWS.items()
        if name not in claimed | {"colebrook", "laminar"} and not law.needs_rough_flow
    ]
    for name, least, claim in (*validation.CLAIMS, *others):
        most = min(friction.LAWS[name].reynolds_range[1], 1e8)
        worst = np.abs(validation.law_errors(name, least, most)).max()
        verdict = "" if claim is None else "holds" if worst <= claim else "**fails**"
        rows.append((f"`{name}`", f"{least:,.0f} to {most:,.0f}", claim, f"{worst:.3g}", verdict))
    return rows


def _water_lines():
    table = validation.water_lines()
    rows = [(pipe, *(f"{loss:.3f}" for loss in losses.values())) for pipe, losses in table.items()]
    return [("Pipe", *next(iter(table.values()))), *rows]


def _measurements():
    sets = validation.measurements().items()
    rows = [(name, d.size, f"{d.min():+.1f} to {d.max():+.1f}") for name, d in sets]
    return [("Measurements", "Points", "Colebrook's deviation, %"), *rows]


def _real_mines():
    rows = [
        (name, airways, fans, f"under {10.0 ** math.ceil(math.log10(max(worst, 1e-6))):g}")
        for name, (airways, fans, worst) in validation.real_mines().items()
    ]
    return [("Mine", "Airways", "Fans", "Worst difference from the published flows, m³/s"), *rows]


_OTHER_COMMANDS = [name for name in COMMANDS if name not in JOBS]


def _options(command):
    """A command's arguments. One that is a column, or an option of `airways`, is only named."""
    [parsers] = (action.choices for action in _parser()._actions if action.choices)
    usual = {(action.dest, action.help) for action in parsers["airways"]._actions}
    rows, named = [("Argument", "Meaning")], {}
    for action in parsers[command]._actions[1:]:
        names = ", ".join(action.option_strings)
        if action.dest in airway.INPUTS:
            named.setdefault("As the columns", []).append(f"`{names}`")
        elif command != "airways" and (action.dest, action.help) in usual:
            named.setdefault("As for the jobs", []).append(f"`{names}`")
        else:
            value = action.metavar or "|".join(action.choices or ())
            usage = f"{names} {value}".strip().replace("|", r"\|")
            rows.append((f"`{usage}`", action.help.replace("%%", "%")))
    return rows + [(label, ", ".join(flags)) for label, flags in named.items()]


def _jobs():
    rows = [("Command", "What it gives", "Tables", "Writes", "In Python")]
    for job in JOBS.values():
        files = " ".join(file.usage for file in job.files)
        written = f"`{job.files[job.named_after].name}.{job.results_name}.xlsx`"
        tables, function = ", ".join(job.result_tables), job.function and f"`{job.function}`"
        rows.append((f"`{job.name} {files}`", job.help, tables, written, function))
    return rows


def _rules(rules):
    lines = ((f"`{rule.name}`", rule.sentence.replace("|", r"\|")) for rule in rules)
    return [("Rule", "What it does"), *lines]


TABLES = {name: partial(_catalogue, name) for name in CATALOGUES} | {
    "jobs": _jobs,
    "codes": codes.table,
    **{f"{name} options": partial(_options, name) for name in ("airways", *_OTHER_COMMANDS)},
    "settings": _settings,
    **{name: partial(_columns, *fields) for name, fields in column_tables().items()},
    "presets columns": lambda: _columns(PRESETS.fields.values(), {}),
    "header rules": partial(_rules, HEADER_RULES),
    "row rules": partial(_rules, ROW_RULES),
    "ignored column rules": partial(_rules, IGNORED_COLUMN_RULES),
    "public names": _public_names,
    "printed examples": _printed,
    "law errors": _law_errors,
    "moist air": lambda: [
        ("Property", "Deviation, %"),
        *((what, f"{worst:.3f}") for what, worst in validation.moist_air().items()),
    ],
    "water lines": _water_lines,
    "measurements": _measurements,
    "real mines": _real_mines,
}


def refreshed(text):
    """A page with its tables made again."""

    def block(match):
        if (match[2] and lacks_data()) or (match[3] == "moist air" and lacks("psychrolib")):
            return match[0]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VentresWarning)
            return match[1] + markdown(TABLES[match[3]]()) + match[4]

    return _BLOCK.sub(block, text)


if __name__ == "__main__":
    for page in [Path(name).resolve() for name in sys.argv[1:]] or PAGES:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            text = run_examples(refreshed(page.read_text(encoding="utf-8")))
        page.write_text(text, encoding="utf-8", newline="\n")
