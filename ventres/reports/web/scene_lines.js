// The airways of the 3D view: cut into short pieces, and painted from the far ones to the near.
const ARROW_ROOM = 24; // px of airway
const ARROW_GAP = 200; // px
const THIN = 2.5; // px
const SLICES = 40;

// The pieces of an airway between two elevations. None is so long that its depth is in doubt.
function piecesOf(way, lowest, highest, longest) {
  const pieces = [];
  way.points.slice(1).forEach((end, index) => {
    const start = way.points[index];
    const rise = end.up - start.up;
    if (Math.max(start.up, end.up) < lowest || Math.min(start.up, end.up) > highest) return;
    const [from, to] = rise ? [lowest, highest].map((up) => clamp((up - start.up) / rise, 0, 1)).sort((a, b) => a - b) : [0, 1];
    if (from === to) return;
    const count = Math.ceil(((to - from) * apart(start, end)) / longest) || 1;
    for (let n = 0; n < count; n++) {
      const [a, b] = [n, n + 1].map((step) => between(start, end, from + ((to - from) * step) / count));
      const along = pieces.length ? pieces.at(-1).along + pieces.at(-1).length : 0;
      pieces.push({ way, a, b, along, length: apart(a, b), depth: 0.5 });
    }
  });
  return pieces;
}

// The place on the screen at some part of an airway's shown length, and the way that it runs there.
function spotOn(way, part) {
  const along = part * way.length;
  const { a, b, length, along: before } = way.pieces.findLast((piece) => piece.along <= along);
  const rest = (along - before) / (length || 1);
  const [dx, dy] = [b.x - a.x, b.y - a.y];
  const px = Math.hypot(dx, dy);
  return { x: a.x + rest * dx, y: a.y + rest * dy, depth: a.depth + rest * (b.depth - a.depth), turn: Math.atan2(dy, dx), pace: px / (length || 1) };
}

function arrowsOf(ways, camera) {
  const arrows = [];
  for (const way of ways) {
    const px = way.length * camera.scale;
    if (!way.heading || px < ARROW_ROOM) continue;
    const count = clamp(Math.round(px / ARROW_GAP), 1, 400);
    for (let n = 0; n < count; n++) {
      const spot = spotOn(way, (n + 0.5) / count);
      const isClear = spot.pace * way.length >= ARROW_ROOM && spot.pace > 0.25 * camera.scale;
      if (isClear && camera.sees(spot)) arrows.push({ way, spot, depth: spot.depth - 20 / camera.scale });
    }
  }
  return arrows;
}

function paintArrow(pen, { way, spot: { x, y, turn } }) {
  const size = way.heading * (3 + 0.65 * way.width);
  const [dx, dy] = [size * Math.cos(turn), size * Math.sin(turn)];
  pen.beginPath();
  trace(pen, [{ x: x + dx, y: y + dy }, { x: x - dx - dy, y: y - dy + dx }, { x: x - dx + dy, y: y - dy - dx }]);
  pen.closePath();
  Object.assign(pen, { strokeStyle: "#fff", lineWidth: 1.6, fillStyle: way.colour }).stroke();
  pen.fill();
}

function strokePiece(pen, { a, b }, colour, width, cap) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineCap = cap;
  pen.beginPath();
  pen.moveTo(a.x, a.y);
  pen.lineTo(b.x, b.y);
  pen.stroke();
}

function isInSight({ a, b }, { width, height }) {
  return Math.max(a.x, b.x) > 0 && Math.min(a.x, b.x) < width && Math.max(a.y, b.y) > 0 && Math.min(a.y, b.y) < height;
}

// Only the lines, in a few slices of depth. A change of colour or width takes longer than a line.
function sketch(pen, camera, pieces) {
  const slices = Array.from({ length: SLICES }, () => new Map());
  for (const piece of pieces) {
    const slice = slices[clamp(Math.floor(SLICES * (0.5 - piece.depth / camera.radius / 2)), 0, SLICES - 1)];
    if (!slice.has(piece.way.colour)) slice.set(piece.way.colour, []);
    slice.get(piece.way.colour).push(piece);
  }
  pen.lineCap = "butt";
  for (const [colour, alike] of slices.flatMap((slice) => [...slice])) {
    let width;
    pen.strokeStyle = colour;
    for (const { a, b, way } of alike) {
      const own = way.width < THIN ? 1 / devicePixelRatio : way.width; // A line of one pixel is the quickest.
      if (own !== width) pen.lineWidth = width = own;
      pen.beginPath();
      pen.moveTo(a.x, a.y);
      pen.lineTo(b.x, b.y);
      pen.stroke();
    }
  }
}

// A white edge shows which of two airways is in front. Colours never fade, since they are results.
function paintAirways(pen, camera, ways, pieces, isQuick) {
  const seen = pieces.filter((piece) => isInSight(piece, camera));
  for (const piece of seen) piece.depth = (piece.a.depth + piece.b.depth) / 2;
  if (isQuick) return sketch(pen, camera, seen);
  for (const item of seen.concat(arrowsOf(ways, camera)).sort((a, b) => b.depth - a.depth)) {
    const { way } = item;
    if (item.spot) paintArrow(pen, item);
    else if (way.isStill) {
      pen.setLineDash([2, 5]);
      pen.lineDashOffset = item.along * camera.scale;
      strokePiece(pen, item, way.colour, way.width, "round");
      pen.setLineDash([]);
    } else {
      const fromAnEnd = Math.min(item.along + item.length / 2, way.length - item.along - item.length / 2);
      if (fromAnEnd * camera.scale > 8) strokePiece(pen, item, "#fff", way.width + 2.5, "butt");
      strokePiece(pen, item, way.colour, way.width, "round");
    }
  }
}

// The mine's plan on the floor of its box, and a plumb line from each surface connection.
function paintShadow(pen, camera, pieces, openings, floor) {
  const below = ({ east, north }) => pointAt(east, north, floor);
  for (const { a, b } of pieces) {
    const [start, end] = camera.project([below(a), below(b)]);
    strokePiece(pen, { a: start, b: end }, "#cbd4de", 2, "square");
  }
  pen.setLineDash([1, 4]);
  for (const a of openings) strokePiece(pen, { a, b: camera.project([below(a)])[0] }, "#9fb0c3", 1, "butt");
  pen.setLineDash([]);
}

function paintHalo(pen, lines) {
  pen.beginPath();
  for (const { a, b } of lines) trace(pen, [a, { x: b.x + 0.01, y: b.y }]);
  Object.assign(pen, { strokeStyle: "#ffb347bf", lineWidth: 20, lineCap: "round" }).stroke();
}
