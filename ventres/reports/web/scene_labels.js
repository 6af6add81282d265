// The marks and words of the 3D view. Those that matter most get room first.
const CELL = 3; // px
const [FREE, LINE, TAKEN] = [0, 1, 2];
const MARK_WIDTH = 19; // px
const FEW_MARKS = 30; // Past this many of one kind, each waits for room.
const DOOR = "Door or regulator";

class Lettering {
  constructor(pen, camera, symbols) {
    Object.assign(this, { pen, camera, symbols, columns: Math.ceil(camera.width / CELL) });
    [this.hasLine, this.isTaken] = [0, 1].map(() => new Uint8Array(this.columns * Math.ceil(camera.height / CELL)));
    pen.textAlign = "center";
  }

  cellAt(x, y) {
    return this.camera.sees({ x, y }) ? Math.floor(y / CELL) * this.columns + Math.floor(x / CELL) : -1;
  }

  avoid(pieces) {
    for (const { a, b } of pieces.filter((piece) => isInSight(piece, this.camera))) {
      const steps = Math.ceil(Math.hypot(b.x - a.x, b.y - a.y) / CELL) || 1;
      for (let n = 0; n <= steps; n++) {
        const cell = this.cellAt(a.x + ((b.x - a.x) * n) / steps, a.y + ((b.y - a.y) * n) / steps);
        if (cell >= 0) this.hasLine[cell] = 1;
      }
    }
  }

  // The cells under a turned rectangle.
  under({ x, y, turn = 0 }, width, height) {
    const [cos, sin, cells] = [Math.cos(turn), Math.sin(turn), []];
    for (let along = -width / 2; along <= width / 2; along += CELL) {
      for (let across = -height / 2; across <= height / 2; across += CELL) {
        cells.push(this.cellAt(x + along * cos - across * sin, y + along * sin + across * cos));
      }
    }
    return cells;
  }

  // Take a rectangle of the screen, unless it has something worse than `bearable` in it.
  claim(spot, width, height, bearable) {
    const wanted = this.under(spot, width, height);
    if (bearable < TAKEN && wanted.some((cell) => cell < 0 || this.isTaken[cell])) return false;
    if (bearable < LINE && this.under(spot, width, height - CELL).some((cell) => this.hasLine[cell])) return false;
    for (const cell of wanted) if (cell >= 0) this.isTaken[cell] = 1;
    return true;
  }

  symbol(name, spot, size, mustShow) {
    if (!this.camera.sees(spot) || !this.claim({ x: spot.x, y: spot.y }, size, size, mustShow ? TAKEN : LINE)) return;
    const { pen } = this;
    pen.save();
    pen.translate(spot.x, spot.y);
    for (const [path, fill, line] of this.symbols.get(name)) {
      if (fill !== "none") Object.assign(pen, { fillStyle: fill }).fill(path);
      if (line !== "none") Object.assign(pen, { strokeStyle: line, lineWidth: 1.5 }).stroke(path);
    }
    pen.restore();
  }

  // Write at the first of the `offsets` across a spot that has room, and no other line as near.
  words(text, { x, y, turn = 0 }, offsets, bearable, colour, style) {
    const shown = text.length > 28 ? `${text.slice(0, 27)}…` : text;
    const upright = Math.cos(turn) < 0.001 && Math.sin(turn) > -0.999 ? turn + Math.PI : turn;
    const aside = (off) => ({ x: x - off * Math.sin(upright), y: y + off * Math.cos(upright), turn: upright });
    const isOwn = (off) => bearable !== FREE || !this.under(aside(1.7 * off), widthOf(shown), 9).some((cell) => this.hasLine[cell]);
    const off = offsets.find((each) => isOwn(each) && this.claim(aside(each), widthOf(shown) + 6, 12, bearable));
    if (!off) return false;
    const spot = aside(off);
    this.pen.save();
    this.pen.translate(spot.x, spot.y);
    this.pen.rotate(upright);
    write(this.pen, shown, 0, 0, colour, style);
    this.pen.restore();
    return true;
  }

  marks(ways) {
    const isCrowded = ways.filter((way) => way.marks.includes(DOOR)).length > FEW_MARKS;
    for (const way of ways.filter(({ marks }) => marks.length)) {
      const { x, y, turn, pace } = spotOn(way, way.heading < 0 ? 0.25 : 0.75);
      way.marks.forEach((name, number) => {
        const off = MARK_WIDTH * (number - (way.marks.length - 1) / 2);
        const waits = isCrowded && name === DOOR;
        if (waits && pace * way.length < 2 * MARK_WIDTH) return;
        this.symbol(name, { x: x + off * Math.cos(turn), y: y + off * Math.sin(turn) }, MARK_WIDTH, !waits);
      });
    }
  }

  // Words go beside an airway where it is clear of the others, so that they can be only its own.
  beside(way, text, side, style, mustShow) {
    const off = side * (9 + 0.8 * way.width);
    if (!text || (!mustShow && way.length * this.camera.scale < widthOf(text))) return;
    const spots = [0.5, 0.35, 0.65, 0.2, 0.8].map((part) => spotOn(way, part)).filter((spot) => this.camera.sees(spot));
    const roomy = spots.filter((spot) => spot.pace * way.length > widthOf(text) + 8);
    if (roomy.some((spot) => this.words(text, spot, [off, -off], FREE, INK, style)) || !mustShow) return;
    spots.some((spot) => this.words(text, spot, [off, -off, 1.7 * off, -1.7 * off], LINE, INK, style));
  }

  paint(ways, junctions, chosen) {
    const signed = junctions.filter(({ sign }) => sign);
    const name = (junction, bearable) => this.words(junction.name, junction.point, bearable === FREE ? [-12, 12] : [-17, 17], bearable, SLATE, "italic");
    for (const { sign, point } of signed) this.symbol(sign, point, 12, true);
    this.marks(ways);
    for (const junction of junctions) if (junction.sign || junction.name === chosen) name(junction, LINE);
    for (const way of ways.filter((each) => each === chosen)) this.beside(way, way.name, -1, "", true);
    const keen = new Set([chosen, ...ways.slice(0, 12).filter(({ marks }) => marks.some((mark) => mark !== DOOR))]);
    for (const way of ways) this.beside(way, way.flow, 1, "600", keen.has(way));
    for (const way of ways) if (way !== chosen) this.beside(way, way.name, -1, "", false);
    for (const junction of junctions) {
      if (!junction.sign && junction.name !== chosen && junction.room * this.camera.scale > 120) name(junction, FREE);
    }
  }
}

const widthOf = (text) => 6 * Math.min(text.length, 28);
