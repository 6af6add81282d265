"""Every kind of problem that the source can report, for the reference."""

import ast
import re

from tests.oracles import ROOT

_CODE = re.compile(r"[a-z]+(-[a-z]+)+|refused")
_LEVELS = {"ERROR": "error", "DOUBT": "check", "ASSUMPTION": "note"}
_CALLS = {"fail": "error", "refusal": "error", "doubt": "check", "assume": "note"}
_KEYWORDS = {"error": "error", "doubt": "check", "note": "note"}
_YIELDERS = {"_doubts": "check", "_notes": "note"}
_RECORDERS = {*_CALLS, "record", "remark", "Problem", "FanFinding"}
_GAP = "…"
# For the codes whose messages are put together from many parts, or make no sense alone.
_MEANINGS = {
    "airflow-agrees": "Your column of airflows agrees with the solved airflows within 10 %.",
    "airflow-differs": "Some of your airflows are over 10 % from the solved ones.",
    "airflow-kept-as-measured": "ventres kept your airflows as Measured airflow.",
    "airflow-not-a-reading": "ventres did not fit to airflows that may be calculated.",
    "airflow-not-fixed": "A column of airflows does not fix them. Only Fixed airflow does.",
    "airflows-forced": "Your column forces its airflows. To test them, use Minimum airflow.",
    "airway-in-one-network": "An airway is in only one of the two networks.",
    "airway-may-be-missing": "The readings suggest that the model lacks an airway or a leak.",
    "airways-in-series": "The survey gives only the total resistance of some airways in series.",
    "airways-side-by-side": "Two airways run too close together, so a drive may be drawn twice.",
    "bad-profile": "An outline crosses itself or has too few points, or a chainage is repeated.",
    "ambiguous-header": "A header, such as Friction factor, could mean more than one quantity.",
    "area-from-type": "A leg's velocity is multiplied by its type's area, not a measured one.",
    "bad-argument": "A value cannot be read as a number with its unit.",
    "bad-change": "A what-if cannot be made.",
    "bad-coordinate": "A point of a line is not a number, or is impossibly far away.",
    "bad-date": "A date cannot be read, or can be read in two ways.",
    "bad-entity": "A line in a DXF file is faulty, so ventres cannot follow it.",
    "bad-entry": "An entry is missing or wrong in the form that completes a model of centrelines.",
    "bad-fan-cell": "ventres ignored a faulty cell on Fans, which does not affect the airflows.",
    "bad-fan-curve": "A fan's points do not make a curve.",
    "bad-joining-distance": "The joining distance is negative or not a number.",
    "bad-string-row": "A row of a string file is not a string number and three coordinates.",
    "bad-time": "A time or a date cannot be read.",
    "bends-not-counted": "A model from centrelines has no shock losses for its bends.",
    "binary-string-file": "A Surpac string file is binary. Save it as text.",
    "blank-type": "An airway type has no size or no lining yet, and its airways need one.",
    "blocks-too-deep": "A block in a DXF file contains itself, or blocks are nested too deep.",
    "broken-cell": "A cell holds an error, or a formula with no stored value.",
    "calibrated-before": "The fit starts from the confidence intervals of an earlier calibration.",
    "calibrated-resistance-edited": "A calibrated Resistance was edited, or its airway was.",
    "charts-left-out": "Only the first 40 stations have charts.",
    "closed-lines": "Some closed lines became airways. They may be walls or boundaries.",
    "column-not-needed": "ventres ignored a column that it does not need.",
    "columns-disagree": "Two columns give the same quantity, with different values.",
    "compared-from-results": "A survey's results do not show which errors the two surveys share.",
    "cost-assumed": "The tariff and the efficiency on which a yearly power cost rests.",
    "cost-off-curve": "A fan's curve gives no power at its airflow, so its cost is uncertain.",
    "cost-settings-differ": "Two networks give a different tariff or fan efficiency.",
    "crossings-joined": "Lines cross at the same elevation, and ventres joined them.",
    "crossings-not-joined": "One line passes just above another, as at an overcast.",
    "damaged-drawing": "A DXF file is damaged or incomplete.",
    "date-for-number": "A cell holds a date or a time, where a number is needed.",
    "date-of-sheet": "ventres took a sheet's date from a label, a title or a name.",
    "date-too-late": "A date is in the future or far beyond the rest, so it was left out.",
    "dates-without-years": "The dates have no years, so ventres assumes that they run forwards.",
    "default-accuracy": "ventres assumes the default Airflow accuracy.",
    "dimension-not-of-shape": "A dimension is given that the section's shape does not have.",
    "direction-changed": "A station's direction changes, so its air may have reversed.",
    "disconnected-airway": "An airway is not connected to the rest of the mine.",
    "doubtful-change": "A what-if may not do what was meant.",
    "doubtful-reading": "A reading disagrees with the model and the other readings.",
    "drawing-too-large": "A drawing has too many bytes, entities or points.",
    "drawing-unit-assumed": "A drawing does not give its unit, so ventres assumed one.",
    "drawing-unit-ignored": "A table's units are in its headers, so Drawing unit is ignored.",
    "drawing-unit-read": "The unit in which ventres read the lines, and the mine's size.",
    "drawing-unit-replaced": "Your Drawing unit replaced the unit that the file gives.",
    "drawing-unit-unknown": "A drawing gives a unit that is unlikely for a mine.",
    "drawing-unit-unusual": "A drawing gives a unit other than metres or feet.",
    "drop-not-inferred": "No pressure drop was read, and ventres could not infer one.",
    "drop-without-airflow": "A drop has no airflow on its date, so it gives no resistance.",
    "dwg-file": "The file is a DWG drawing. Save it as DXF.",
    "earlier-intervals-unused": "ventres ignored the intervals of an earlier calibration.",
    "empty-file": "The file is empty.",
    "encoding-guessed": "ventres had to guess the encoding of a text file.",
    "entities-ignored": "ventres ignored a drawing's solids, text and other such entities.",
    "entities-not-read": "ventres could not use some entities that may be centrelines.",
    "fan-below-curve": "The fan's operating point is below its curve, so the fan may be in stall.",
    "fan-not-usable": "The fan is not on Fans, or its curve has a fault.",
    "fan-outlet-assumed": "ventres assumed how much pressure is lost at the fan's outlet.",
    "fan-overspeed": "The fan runs faster than the speed of its curve.",
    "fan-unused": "No airway uses one of the fans on Fans.",
    "faulty-sheet-ignored": "ventres ignored a sheet that has a fault, because no row needs it.",
    "faulty-type": "The row of an airway type has a fault, and its airways need that row.",
    "file-is-a-drawing": "The file is a drawing, which only the centrelines job reads.",
    "file-too-large": "The file is over one of the limits on reading.",
    "filled-from-above": "A blank date or station is taken from the row above.",
    "fitted-regulator-replaced": "An opening replaces a regulator's calibrated Added resistance.",
    "fixed-airflow-may-be-old": "Several readings do not fit, and a fixed airflow may be why.",
    "fixed-airflows-unbalanced": "The fixed airflows into and out of a district do not balance.",
    "flat-drawing": "All lines have one elevation, so an overcast looks like a junction.",
    "flow-given-twice": "A row gives its flow in two ways, which disagree.",
    "hidden-layers": "ventres left out the layers that are frozen or off.",
    "hidden-layers-used": "A layer that you chose is frozen or off in the drawing.",
    "ignored-columns": "ventres ignored some columns that may matter.",
    "ignored-factor": "ventres ignored a number in a header, which may be a factor.",
    "ignored-group": "ventres ignored a group header, such as Per 100 m, above a column.",
    "ignored-rows": "ventres ignored some rows, such as titles and totals.",
    "ignored-sheet": "ventres ignored a sheet that may matter.",
    "ignored-text": "ventres ignored some columns of text, such as remarks.",
    "impossible-value": "A figure is outside the range that is possible for its column.",
    "incomplete-duct-readings": "A measured duct lacks one of its three readings.",
    "incomplete-path-point": "A point on the Paths sheet lacks its airway, X or Y.",
    "internal-fault": "ventres met a fault of its own. Please report it.",
    "junction-imbalance": "The airflows at a surveyed junction do not balance.",
    "junctions-contradict-length": "A junction's coordinates make an airway implausibly long.",
    "labelled-value": "ventres used or ignored a labelled value beside the table.",
    "layers-left-out": "ventres left out the layers that you did not choose.",
    "leg-in-one-survey": "A leg has no single match in the other survey, so it was not compared.",
    "lines-on-two-layers": "A line is drawn on two layers, so its airway's type is in doubt.",
    "lines-too-crowded": "Too many lines lie close together for ventres to join them.",
    "loop-misclosure": "The pressures round a surveyed loop do not add up to zero.",
    "loops-need-openings": "Loops cannot be tested until the surface connections are named.",
    "loops-untested": "Some loops of the survey could not be tested.",
    "measured-column-used": "ventres used a Measured column in place of the plain one.",
    "missing-coordinate": "A segment or a point lacks a coordinate.",
    "missing-dimension": "A dimension that the section's shape needs is missing.",
    "missing-string": "A point has no String, so its line is not known.",
    "near-misses": "Some lines come close to each other, and are not joined.",
    "no-air-per-diesel-power": "A Diesel power is not tested without Air per diesel power.",
    "no-airflow": "No air moves, and the calculation needs an airflow.",
    "no-centrelines": "The chosen layers have no line with any length.",
    "no-cost-at-same-airflow": "No sound fan speed gives the former total airflow.",
    "no-date": "A reading, or a sheet of readings, has no date.",
    "no-duct-chart": "A duct has no chart.",
    "no-layer-chosen": "No layer is chosen, or all are frozen or off.",
    "no-lines": "A drawing has no lines.",
    "no-requirements": "No requirement is given, so none was tested.",
    "no-station": "A reading has no station.",
    "no-such-column": "A column choice names a header that is not in the table.",
    "no-such-layer": "A layer that you named has no lines.",
    "no-unit": "A header has no unit.",
    "odd-reading-fails": "A lone odd reading misses a requirement.",
    "old-reading": "A station has no reading in the latest round, so it cannot pass.",
    "other-explanations": "A change in another airway could explain the readings too.",
    "outdated-reading": "An older reading is left out, because the airflow may have changed since.",
    "path-unused": "The Paths sheet has points for an airway that is not in the model.",
    "per-length-column": "A column that was read for the whole row seems to be for a set length.",
    "percentage-for-number": "A cell holds a percentage, where a number is needed.",
    "plan-depends-on-season": "Natural ventilation is a notable part of a plan's pressure.",
    "profile-beside-gap": "A profile fills a gap in the survey, and gives most of the resistance.",
    "readings-fitted-before": "The earlier calibration had the same readings, which count once.",
    "refused": "Nothing could be computed, for the reason given.",
    "repeated-header": "Two columns have the same header.",
    "requirement-not-saved": "A leg's minimum airflow runs against its airway in the model.",
    "requirement-not-tested": "A requirement needs an airflow or an area that is not known.",
    "requirement-out-of-reach": "No settings that ventres found meet this requirement.",
    "requirements-contradict": "No airflow can meet all of a row's requirements.",
    "requirements-differ": "An airway is given two different limits, and the stricter counts.",
    "section-disagrees": "The area or the perimeter contradicts the dimensions.",
    "separate-pieces": "The lines form pieces that do not connect.",
    "settings-sheet-misnamed": "ventres ignored a sheet of settings that is not named Settings.",
    "several-dates": "The readings are from several days, but count as one survey.",
    "significance-rule": "How large a change between two surveys must be, to be significant.",
    "stale-formulas": "The file's formulas may hold old values.",
    "stated-unit": "ventres read a column in the unit that you chose.",
    "station-name-shared": "One station name is used for several places.",
    "station-never-read": "A station is named, but has no airflow.",
    "station-read-other-way": "A station's From and To are swapped, which is read as reversed air.",
    "station-read-twice": "A station has different readings for one date.",
    "stray-elevation": "A point of a line is far above or below its neighbours, often at 0.",
    "string-file-cut-short": "A string file stops in the middle of a string.",
    "survey-beside-model": "One of the two files to compare is a survey, and the other is not.",
    "surveys-out-of-order": "The second survey has earlier dates than the first.",
    "too-few-readings": "A station has too few readings to test for a step or a drift.",
    "unclear-decimal-mark": "A text such as 1,200 could be 1200 or 1.2.",
    "unclear-percentage": "A figure could be a percentage or a fraction.",
    "unclear-scale": "A scale in a header could be read in more than one way.",
    "unclear-unit": "The unit in a header is not clear.",
    "unclosed-quote": "A quotation mark in a text file is never closed, or a cell is too long.",
    "uneven-line": "A line of a table with spaces between its cells does not fit the header.",
    "unit-from-title": "ventres took the unit of the readings from a title.",
    "unknown-name": "A name, such as that of a lining or a fitting, is not known.",
    "unknown-type": "An airway's type is not on the Airway types sheet.",
    "unknown-unit": "A unit is not known, or does not suit its column.",
    "unmatched-leg": "A leg matches no single airway, so ventres fits the model without it.",
    "unusual-value": "A figure is possible, but unusual for its column.",
    "velocity-without-section": "A velocity has no section, so it gives no airflow.",
    "wide-joins": "ventres closed gaps that are wide enough to be false joins.",
    "wide-scatter": "A station's readings scatter so much that a change could be missed.",
    "your-column-differs": "A column of your own results differs from the calculated values.",
    "your-figure-differs": "One of your own results differs from the calculated value.",
    "your-figures-agree": "A column of your own results agrees with the calculated values.",
}
# For the codes whose severity is set far from the code.
_SEVERITIES = {
    "column-apart": "check",
    "direction-changed": "check",
    "station-read-other-way": "check",
    "elevation-interpolated": "check note",
    "ignored-group": "check",
    "ignored-rows": "check note",
    "junction-imbalance": "check",
    "labelled-value": "check note",
    "loop-misclosure": "check",
    "named-as-exhausting": "check",
    "refused": "error",
    "row-named-like-total": "check",
    "your-column-differs": "check note",
    "your-figure-differs": "check note",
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


def _named_in(nodes):
    """The severities that some source code names, as a Level or by a call such as `doubt`."""
    source = " ".join(map(ast.unparse, nodes))
    calls = {_CALLS[name] for name in re.findall(r"\.(fail|doubt|assume)\(", source)}
    return calls | {_LEVELS[level] for level in re.findall(r"Level\.(\w+)", source)}


def _severities_around(node, parents):
    """The severities of a problem whose own call names none, from the lines that lead to it."""
    inner = node
    while not isinstance(inner, ast.FunctionDef | ast.Module):
        inner = parents[inner]
        if isinstance(inner, ast.For) and (found := _named_in([inner])):
            return found
    if getattr(inner, "name", "") in _YIELDERS:
        return {_YIELDERS[inner.name]}
    return _named_in(
        other
        for other in ast.walk(inner)
        if isinstance(other, ast.Assign) and ast.unparse(other.targets[0]) == "level"
    )


def _is_code(node):
    return isinstance(node, ast.Constant) and _CODE.fullmatch(str(node.value))


def _in(tree):
    """Each (code, severities, message) of a module.

    A code stands just before its message, or is the keyword `code`.
    """
    parents = {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}
    for node in ast.walk(tree):
        if not isinstance(node, ast.Call | ast.Tuple):
            continue
        items = node.args if isinstance(node, ast.Call) else node.elts
        name = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else ""
        name = name.lstrip("_")
        keywords = {keyword.arg: keyword.value for keyword in getattr(node, "keywords", ())}
        if _is_code(keywords.get("code")):
            given = {*keywords, *map(ast.unparse, items)}
            severities = {_KEYWORDS[word] for word in given & _KEYWORDS.keys()}
            yield keywords["code"].value, severities | _named_in(keywords.values()), ""
        for place, item in enumerate(items[:-1]):
            if not _is_code(item) or name.endswith("Rule"):
                continue
            message = _text(items[place + 1], tree)
            is_yielded = isinstance(parents[node], ast.Yield)
            if name in _RECORDERS or is_yielded or message.count(" ") > 3:
                severities = {_CALLS[name]} if name in _CALLS else _named_in(items[:place])
                yield item.value, severities or _severities_around(node, parents), message


def every_code():
    """By code: its severities, and its meaning or else the fullest of its messages."""
    found = {code: (set(words.split()), "") for code, words in _SEVERITIES.items()}
    for path in sorted((ROOT / "ventres").rglob("*.py")):
        if path.parent.name == "physics":  # Its laws have names that look like codes.
            continue
        for code, severities, message in _in(ast.parse(path.read_text(encoding="utf-8"))):
            earlier, best = found.get(code, (set(), ""))
            found[code] = earlier | severities, max(best, message, key=len)
    if unused := _MEANINGS.keys() - found.keys():
        raise ValueError(f"The source no longer reports {sorted(unused)}.")
    return {code: (found[code][0], _MEANINGS.get(code, found[code][1])) for code in sorted(found)}


def table():
    """Each code with the first sentence of its message."""
    rows = [("Code", "Severity", "What happened")]
    for code, (severities, message) in every_code().items():
        text = re.sub(f"{_GAP}( ?{_GAP})+", _GAP, message)
        start = re.split(f"(?<=[.?]) (?=[A-Z{_GAP}]|ventres)", text)[0]
        if not start.startswith(("ventres", "k ")):
            start = start[:1].upper() + start[1:]
        severity = ", ".join(word for word in _LEVELS.values() if word in severities)
        rows.append((f"`{code}`", severity, re.sub(r"([|*_<])", r"\\\1", start)))
    return rows
