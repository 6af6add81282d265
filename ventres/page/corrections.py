"""A user's corrections: from the page's form, from a message's advice, and to take away."""

import re
import shlex
import sys
from dataclasses import replace

from werkzeug.datastructures import MultiDict

from ventres.fixes import Fix, IgnoreColumns, ReadColumn, RunJob, UseOption, UseSetting
from ventres.jobs.common import options
from ventres.jobs.common.options import Options
from ventres.page.kept import KEYS, PLAIN, Correction
from ventres.page.runs import Run
from ventres.sheets.choices import split_choice

_LIVE_IN_QUOTES = re.compile(r'["$`!\\\n]|%.*%')  # To one shell or another.


def _with_column(asked: Options, theirs: str, ours: str) -> Options:
    others = [pair for pair in asked.columns if pair[0] != theirs]
    return replace(asked, columns=[(theirs, ours), *others])


def _with_setting(asked: Options, name: str, value: str) -> Options:
    return replace(asked, settings={n: v for n, v in {**asked.settings, name: value}.items() if v})


def corrected(asked: Options, form: "MultiDict[str, str]") -> Options:
    """Apply the page's form to a run's options.

    A column counts as corrected only where its drop-downs differ from how it was read.
    """
    plain = {key: form[key].strip() or None for key in KEYS if key in form}
    asked = replace(asked, **plain)  # type: ignore[arg-type]
    each = (form.getlist(name) for name in ("header", "meaning", "unit", "was"))
    for header, meaning, unit, was in zip(*each, strict=False):
        if f"{meaning}|{unit}" != was:
            ours = f"{meaning} [{unit}]" if meaning and unit else meaning or "ignore"
            asked = _with_column(asked, header, ours)
    for name, value in zip(form.getlist("setting"), form.getlist("value"), strict=False):
        asked = _with_setting(asked, name, value.strip()) if name else asked
    if "layers" in form:  # With none ticked, the setting must still differ from the default.
        asked = _with_setting(asked, options.LAYERS.header, "; ".join(form.getlist("layer")) or ";")
    if "advice" in form:
        flag, _, value = form["advice"].partition(" ")
        if flag == "column":
            return _with_column(asked, *split_choice(value))
        if flag == "set":
            return _with_setting(asked, *value.partition("=")[::2])
        return corrected(asked, MultiDict({flag: value} if flag in KEYS else {}))
    return asked


def button(fix: Fix) -> tuple[str, str, str]:
    """The button that applies a fix: its name and its value in the form, and its words."""
    words = fix.purpose[0].upper() + fix.purpose[1:]
    match fix:
        case ReadColumn() | IgnoreColumns():
            return "advice", f"column {'='.join(fix.choice)}", words
        case UseSetting(name, value):
            return "advice", f"set {name}={value}", words
        case UseOption(key, value):
            return "advice", f"{key} {value}", words
        case RunJob(job):
            return "job", job, words


def as_advice(correction: Correction) -> tuple[str, str]:
    """The name and the value of the `button` of a fix that would make this correction."""
    name, value = correction.button
    return ("advice", f"{name} {value}") if correction.kind == "option" else (name, value)


def settings_rows(asked: Options) -> list[tuple[str, str]]:
    """The rows of a Settings sheet that would do the same."""
    rows = [(field.header, value) for field in PLAIN if (value := getattr(asked, field.key))]
    rows += [(options.COLUMN.header, f"{theirs}={ours}") for theirs, ours in asked.columns]
    return rows + [(name, str(value)) for name, value in asked.settings.items()]


def command(run: Run, *, windows: bool = sys.platform == "win32") -> str | None:
    """Give the terminal command that does the same, or None if it cannot be safely quoted."""
    asked = run.options
    pairs = [(key, value) for key in KEYS if (value := getattr(asked, key))]
    pairs += [("column", f"{theirs}={ours}") for theirs, ours in asked.columns]
    pairs += [("set", f"{name}={value}") for name, value in asked.settings.items()]
    words = ["ventres", run.job, *(re.sub("^-", "./-", upload.name) for upload in run.uploads)]
    for flag, value in pairs:
        words += [f"--{flag}={value}"] if value.startswith("-") else [f"--{flag}", value]
    live = [word for word in words if _LIVE_IN_QUOTES.search(word)]
    if live and windows:
        return None
    return " ".join(
        shlex.quote(w) if w in live else w if re.fullmatch(r"[\w.-]+", w) else f'"{w}"'
        for w in words
    )
