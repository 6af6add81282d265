"""DXF files, through ezdxf: the lines of the model space, with every block in its place."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.filemanagement import dxf_stream_info
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader

from ventres.arrays import Floats, Ints, Texts
from ventres.centrelines.curves import NOT_LINES, points_along
from ventres.centrelines.drawn import EXPORT_LESS, Polylines, check_points
from ventres.errors import VentresError, refusal
from ventres.text import quoted

# These keep ezdxf within 2 GB. A polyline's vertex is an entity, and a value is a group code's.
LARGEST_DXF, MOST_ENTITIES, MOST_VALUES = 60_000_000, 300_000, 4_000_000
DEEPEST = 16  # blocks, one inside another
_BINARY = b"AutoCAD Binary DXF"
_ENTITY = re.compile(rb"\n[ \t]*\+?0+[ \t\r]*\n(?![ \t]*\d+[ \t\r]*\n)")
_UNITS = {
    0: "", 1: "in", 2: "ft", 3: "miles", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yards", 21: "ft",
}  # fmt: skip
_OF_THE_INSERT = "0"  # In a block, this layer stands for that of the block's reference.

logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def _check_size(name: str, data: bytes) -> None:
    def check(count: int, most: int, what: str) -> None:
        if count > most:
            message = f"{name} has more than {most:,} {what}. {EXPORT_LESS}"
            raise refusal("drawing-too-large", message)

    check(len(data), LARGEST_DXF, "bytes")
    if data.startswith(_BINARY):
        codes = Counter(tag.code for tag in islice(binary_tags_loader(data), MOST_VALUES + 1))
        values, entities = codes.total(), codes[0]
    else:
        values = data.count(b"\n") // 2
        entities = sum(1 for _ in islice(_ENTITY.finditer(data), MOST_ENTITIES + 1))
    check(entities, MOST_ENTITIES, "entities")
    check(values, MOST_VALUES, "values")


def _load(data: bytes) -> Drawing:
    if data.startswith(_BINARY):
        return Drawing.load(binary_tags_loader(data, errors="replace"))
    data = data.removeprefix(b"\xef\xbb\xbf").lstrip()

    def text(encoding: str) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(data), encoding=encoding, errors="replace")

    return Drawing.read(text(dxf_stream_info(text("latin-1")).encoding))


@dataclass
class _Block:
    """A block's own lines and its references to others. The counts include those others."""

    lines: list[Floats] = field(default_factory=list)
    layers: list[str] = field(default_factory=list)
    # Each reference, with its block, its layer and whether that layer is frozen.
    inserts: list[tuple[Any, "_Block", str, bool]] = field(default_factory=list)
    ignored: Counter[str] = field(default_factory=Counter)
    missed: Counter[str] = field(default_factory=Counter)
    size: int = 0
    depth: int = 0

    @cached_property
    def expanded(self) -> tuple[Floats, Ints, Texts]:
        """The points, and each polyline's size and layer. A block is worked out only once."""
        points = [np.empty((0, 3)), *self.lines]
        sizes: list[Ints] = [np.array([len(line) for line in self.lines], dtype=np.intp)]
        layers = [np.array(self.layers, dtype=object)]
        for insert, block, layer, is_frozen in self.inserts:
            inner, counts, own = block.expanded
            named = own.copy()
            named[(own == _OF_THE_INSERT) | is_frozen] = layer
            for matrix in _placings(insert):
                points.append(inner @ matrix[:3, :3] + matrix[3, :3])
                sizes.append(counts)
                layers.append(named)
        return np.concatenate(points), np.concatenate(sizes), np.concatenate(layers)


def _placings(insert: Any) -> Iterable[Floats]:
    """The matrix of each copy that a reference makes. Most make one, and some a grid."""
    dxf, first = insert.dxf, np.array(list(insert.matrix44().rows()))
    for row in range(dxf.row_count if dxf.row_spacing and dxf.row_count > 1 else 1):
        for column in range(dxf.column_count if dxf.column_spacing and dxf.column_count > 1 else 1):
            matrix = first.copy()
            if row or column:
                step = complex(column * dxf.column_spacing, row * dxf.row_spacing)
                step *= np.exp(1j * np.radians(dxf.rotation))
                matrix[3, :3] += insert.ocs().to_wcs((step.real, step.imag, 0)).xyz
            yield matrix


class _Reader:
    """Follows each block once, and counts its copies before any is made."""

    def __init__(self, name: str, document: Drawing) -> None:
        self.name, self._blocks, self._spent = name, dict[str, _Block](), 0
        self._spelling: dict[str, str] = {}
        layers = [(self._layer(layer.dxf.name), layer) for layer in document.layers]
        self.frozen = {name for name, layer in layers if layer.is_frozen()}
        self.hidden = self.frozen | {name for name, layer in layers if layer.is_off()}

    def _layer(self, name: str) -> str:
        """A layer's name as it was first written, since DXF ignores case."""
        if (key := name.lower()) not in self._spelling:
            text = decode_dxf_unicode(name).encode("utf-8", "replace").decode("utf-8")
            self._spelling[key] = text.strip().replace(";", ",") or _OF_THE_INSERT
        return self._spelling[key]

    def _spend(self, points: int) -> None:
        self._spent += points
        check_points(self.name, self._spent)

    def _insert(self, into: _Block, insert: Any, depth: int) -> None:
        layout = insert.block()
        if layout is None or layout.block.is_xref or layout.block.is_xref_overlay:
            into.missed["external or missing block"] += 1
            return
        if layout.name not in self._blocks and depth < DEEPEST:
            self._blocks[layout.name] = self.block(layout, depth + 1)
        block = self._blocks.get(layout.name)
        if block is None or depth + block.depth >= DEEPEST:
            raise refusal(
                "blocks-too-deep",
                f"In {self.name}, the block {quoted(layout.name)} contains itself, or blocks are "
                f"nested more than {DEEPEST} deep. Explode the blocks, and export the file again.",
            )
        dxf = insert.dxf
        copies = max(dxf.row_count if dxf.row_spacing else 1, 1)
        copies *= max(dxf.column_count if dxf.column_spacing else 1, 1)
        into.size, into.depth = into.size + copies * block.size, max(into.depth, block.depth + 1)
        check_points(self.name, into.size)
        for ours, its in ((into.ignored, block.ignored), (into.missed, block.missed)):
            ours.update({noun: copies * count for noun, count in its.items()})
        if block.size:
            layer = self._layer(dxf.layer)
            into.inserts.append((insert, block, layer, layer in self.frozen))

    def _points(self, entity: Any) -> Floats | None:
        try:
            points = points_along(entity, self._spend)
            if points is not None and not np.isfinite(points).all():
                raise ValueError("a coordinate is not a number")
        except (VentresError, MemoryError):
            raise
        except Exception as error:
            raise refusal(
                "bad-entity",
                f"In {self.name}, ventres cannot follow the {entity.dxftype()} with the handle "
                f"{entity.dxf.handle}, on the layer {quoted(self._layer(entity.dxf.layer))}: "
                f"{error}. Delete it or draw it again as a polyline.",
            ) from None
        return points

    def block(self, entities: Iterable[Any], depth: int = 0) -> _Block:
        block = _Block()
        for entity in entities:
            kind = entity.dxftype()
            if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
                block.missed["invisible entity"] += 1
            elif kind == "INSERT":
                self._insert(block, entity, depth)
            elif (points := self._points(entity)) is None:
                counts = block.ignored if kind in NOT_LINES else block.missed
                counts[NOT_LINES.get(kind, kind[:40])] += 1
            elif len(points) < 2:
                block.ignored["point"] += 1
            else:
                block.lines.append(points)
                block.layers.append(self._layer(entity.dxf.layer))
                block.size += len(points)
        check_points(self.name, block.size)
        return block


def _read(name: str, data: bytes) -> Polylines:
    _check_size(name, data)
    document = _load(data)
    reader = _Reader(name, document)
    model = reader.block(document.modelspace())
    sheets = (layout for layout in document.layouts if not layout.is_modelspace)
    on_paper = sum(entity.dxftype() != "VIEWPORT" for layout in sheets for entity in layout)
    # ezdxf gives a default to a file that has no header.
    code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in data else 0
    return Polylines(
        *model.expanded,
        _UNITS.get(code, f"the unit of code {code}"),
        frozenset(reader.hidden),
        model.ignored + Counter({"on a paper layout": on_paper}),
        model.missed,
    )


def read_dxf(name: str, data: bytes) -> Polylines:
    """Read a text or binary DXF file. Its `name` is only for messages."""
    try:
        with np.errstate(all="ignore"):
            return _read(name, data)
    except (VentresError, MemoryError):
        raise
    except Exception as error:  # Bad bytes can raise anything.
        raise refusal(
            "damaged-drawing",
            f"{name} is damaged or incomplete, so ventres cannot read it. Export it again as DXF.",
        ) from error
