"""Every kind of problem that the source can report, for the reference."""

import ast
import re

from tests.oracles import ROOT

_CODE = re.compile(r"[a-z]+(-[a-z]+)+|refused")
_LEVELS = {"ERROR": "error", "DOUBT": "check", "ASSUMPTION": "note"}
_CALLS = {"fail": "error", "refusal": "error", "doubt": "check", "assume": "note"}
_RECORDERS = {*_CALLS, "record", "remark", "Problem", "FanFinding"}
_GAP = "…"
# For the codes whose messages are put together from many parts.
_MEANINGS = {
    "bad-argument": "A value cannot be read as a number with its unit.",
    "bad-change": "A what-if cannot be made.",
    "bad-fan-curve": "A fan's points do not make a curve.",
    "bad-time": "A time or a date cannot be read.",
    "broken-cell": "A cell holds an error, or a formula with no stored value.",
    "doubtful-change": "A what-if may not do what was meant.",
    "doubtful-reading": "A reading disagrees with the model and the other readings.",
    "encoding-guessed": "ventres had to guess the encoding of a text file.",
    "fan-not-usable": "The fan is not on Fans, or its curve has a fault.",
    "fan-outlet-assumed": "ventres assumed how much pressure is lost at the fan's outlet.",
    "ignored-columns": "ventres ignored some columns that may matter.",
    "ignored-rows": "ventres ignored some rows, such as titles and totals.",
    "ignored-sheet": "ventres ignored a sheet that may matter.",
    "impossible-value": "A figure is outside the range that is possible for its column.",
    "internal-fault": "ventres met a fault of its own. Please report it.",
    "junction-imbalance": "The airflows at a surveyed junction do not balance.",
    "loop-misclosure": "The pressures round a surveyed loop do not add up to zero.",
    "measured-column-used": "ventres used a Measured column in place of the plain one.",
    "no-duct-chart": "A duct has no chart.",
    "refused": "Nothing could be computed, for the reason given.",
    "stale-formulas": "The file's formulas may hold old values.",
    "unknown-name": "A name, such as that of a lining or a fitting, is not known.",
    "unknown-unit": "A unit is not known, or does not suit its column.",
    "unusual-value": "A figure is possible, but unusual for its column.",
}


def _text(node, tree, depth=3):
    """A message as it stands in the source, with a gap for each part that varies."""
    match node:
        case ast.Constant(str(text)):
            return re.sub(r"\{\w*\}", _GAP, text)
        case ast.JoinedStr(parts):
            return re.sub(r"\{…\}", _GAP, "".join(_text(part, tree, depth) for part in parts))
        case ast.BinOp(left, ast.Add(), right):
            return _text(left, tree, depth) + _text(right, tree, depth)
        case ast.FormattedValue(value) | ast.IfExp(body=value):
            return _text(value, tree, depth)
        case ast.Name(name) if depth:
            earlier = [
                other
                for other in ast.walk(tree)
                if isinstance(other, ast.Assign) and getattr(other.targets[0], "id", "") == name
                if 0 < node.lineno - other.lineno < 25 or name.isupper()
            ]
            if earlier:
                return _text(max(earlier, key=lambda one: one.lineno).value, tree, depth - 1)
    return _GAP


def _in(tree):
    """Each (code, severity, message) of a module. A code stands just before its message."""
    for node in ast.walk(tree):
        if not isinstance(node, ast.Call | ast.Tuple):
            continue
        items = node.args if isinstance(node, ast.Call) else node.elts
        name = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""
        name = name.lstrip("_")
        for place, item in enumerate(items[:-1]):
            if isinstance(item, ast.Constant) and _CODE.fullmatch(str(item.value)):
                message = _text(items[place + 1], tree)
                levels = re.findall(r"Level\.(\w+)", " ".join(map(ast.unparse, items[:place])))
                if name in _RECORDERS or (not name.endswith("Rule") and message.count(" ") > 3):
                    for severity in [_LEVELS[level] for level in levels] or [_CALLS.get(name, "")]:
                        yield item.value, severity, message


def every_code():
    """By code: its severities, and the fullest of its messages."""
    found = {code: (set(), "") for code in _MEANINGS}
    for path in sorted((ROOT / "ventres").rglob("*.py")):
        if path.parent.name == "physics":  # Its laws have names that look like codes.
            continue
        for code, severity, message in _in(ast.parse(path.read_text(encoding="utf-8"))):
            severities, best = found.get(code, (set(), ""))
            found[code] = (severities | {severity}) - {""}, max(best, message, key=len)
    return {code: (found[code][0], _MEANINGS.get(code, found[code][1])) for code in sorted(found)}


def table():
    """Each code with the first sentence of its message."""
    rows = [("Code", "Severity", "What happened")]
    for code, (severities, message) in every_code().items():
        sentences = re.split(r"(?<=[.?]) (?=[A-Z])", re.sub(f"{_GAP}( ?{_GAP})+", _GAP, message))
        start = " ".join(sentences[: 1 if len(sentences[0]) > 25 else 2])
        severity = ", ".join(word for word in _LEVELS.values() if word in severities)
        rows.append((f"`{code}`", severity, re.sub(r"([|*_<])", r"\\\1", start)))
    return rows
