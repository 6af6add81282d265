"""The columns of a table of centrelines."""

from dataclasses import replace

from ventres.inputs.field import Field
from ventres.mine import fields as mine


def _of_an_end(field: Field, axis: str, number: int, *words: str) -> Field:
    ends = ("start", "from") if number == 1 else ("end", "to")
    aliases = [f"{word} {number}" for word in words]
    aliases += [f"{e} {w}, {w} {e}" for e in ends for w in (axis.lower(), *words)]
    help = f"{field.help.removesuffix('.')}, at a segment's {ends[0]}."
    like = field.like(f"{axis.lower()}{number}", f"{axis}{number}", help, ", ".join(aliases))
    return replace(like, lenient=False)


# fmt: off
LAYER = Field("layer", "Layer", aliases="layer name, airway type, type",
              help="Lines of one layer become airways of one type.")
STRING = Field("string", "String", aliases="string no, string number, string id, string name, "
               "line, line id, polyline, polyline id",
               help="For a table of points. Rows that follow each other with one name are a line.")
_X = replace(mine.X, lenient=False)
_Y = replace(mine.Y, lenient=False)
_Z = replace(mine.ELEVATION, header="Z", aliases=f"elevation, {mine.ELEVATION.aliases}",
             symbols="rl")
# fmt: on
_AXES = ((_X, "X", "east", "easting"), (_Y, "Y", "north", "northing"), (_Z, "Z", "elevation", "rl"))
SEGMENT = tuple(_of_an_end(k, axis, end, *words) for end in (1, 2) for k, axis, *words in _AXES)
POINT = (STRING, _X, _Y, _Z)
