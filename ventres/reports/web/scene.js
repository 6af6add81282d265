// The 3D view: what it shows, and how it answers the mouse and the keys. It has the methods of a View.
const MANY_PIECES = 1500; // With more, only the lines are painted until the view comes to rest.
const REST = 150; // ms

class Scene {
  constructor(figure) {
    const data = JSON.parse(figure.querySelector("script").textContent);
    const [lowest, highest, stretch, showing] = ["lowest", "highest", "stretch", "showing"].map((id) => document.getElementById(id));
    Object.assign(this, { figure, data, lowest, highest, stretch, showing, camera: new Camera(), canvas: figure.querySelector("canvas") });
    this.types = [...figure.querySelectorAll("#types input")];
    this.places = data.junctions.map(([name, sign, ...at]) => ({ name, sign, point: pointAt(...at), room: Infinity }));
    this.junctions = new Map(this.places.map((place) => [place.name, place]));
    this.ways = new Map(data.airways.map(([row, name, flow, width, classes, heading, isStill, type, marks, ends, at]) => {
      const points = Array.from({ length: at.length / 3 }, (_, n) => pointAt(...at.slice(3 * n, 3 * n + 3)));
      return [row, { row, name, flow, width, classes, heading, isStill, type, marks, ends, points }];
    }));
    this.symbols = new Map(Object.entries(data.symbols).map(([name, strokes]) => [name, strokes.map(([path, ...colours]) => [new Path2D(path), ...colours])]));
    this.bounds = boundsOf([...this.ways.values()].flatMap((way) => way.points));
    [lowest.placeholder, highest.placeholder] = [Math.floor(this.bounds[0].up), Math.ceil(this.bounds[1].up)];
    this.colourBy(0);
    this.reset();
    this.listen();
  }

  get zoom() {
    return this.camera.zoom;
  }

  // A hidden canvas has no size, but is still printed.
  get size() {
    return [this.canvas.clientWidth || 1200, this.canvas.clientHeight || 600];
  }

  // Show everything, from above one corner, with the mine's longer side across the screen.
  reset() {
    const [low, high] = this.bounds;
    const [east, north, up] = AXES.map((axis) => high[axis] - low[axis]);
    this.camera.bearing = (east >= north ? 25 : -65) * DEGREE;
    this.camera.tilt = (up > 0.2 * Math.max(east, north) ? 24 : 35) * DEGREE;
    this.showAll();
  }

  showAll() {
    this.lowest.value = this.highest.value = "";
    for (const box of this.types) box.checked = true;
    this.select();
  }

  // Keep the chosen elevations and types, and fill the view with them.
  select() {
    const limit = (input, otherwise) => (input.value === "" ? otherwise : input.valueAsNumber);
    const [lowest, highest] = [limit(this.lowest, -Infinity), limit(this.highest, Infinity)].sort((a, b) => a - b);
    const longest = apart(...this.bounds) / (this.ways.size > MANY_PIECES ? 10 : 60);
    for (const way of this.ways.values()) {
      way.pieces = this.types[way.type]?.checked === false ? [] : piecesOf(way, lowest, highest, longest);
      way.length = way.pieces.reduce((sum, piece) => sum + piece.length, 0);
    }
    this.shown = [...this.ways.values()].filter((way) => way.pieces.length);
    this.pieces = this.shown.flatMap((way) => way.pieces);
    for (const { ends, length } of this.shown) for (const end of ends) this.places[end].room = Math.min(this.places[end].room, length);
    const reached = [...new Set(this.shown.flatMap((way) => way.ends))].map((end) => this.places[end]);
    this.reached = reached.filter(({ point }) => point.up >= lowest && point.up <= highest);
    this.points = [...this.pieces.flatMap(({ a, b }) => [a, b]), ...this.reached.map(({ point }) => point)];
    this.camera.stretch = Number(this.stretch.value);
    this.box = new Box(this.points.length ? boundsOf(this.points) : this.bounds, this.camera.stretch);
    this.camera.frame(this.box.bounds, ...this.size);
    const [some, all] = [this.shown.length, this.ways.size].map((count) => count.toLocaleString("en"));
    this.showing.textContent = some === all ? "" : `Showing ${some} of ${all} airways.`;
    this.show();
  }

  resize() {
    const { camera, camera: { zoom, target } } = this;
    if (!this.canvas.clientWidth) return;
    camera.frame(this.box.bounds, ...this.size);
    Object.assign(camera, { zoom, target });
    this.paint(false);
  }

  paint(isQuick) {
    const { canvas, camera, box, chosen } = this;
    const pen = canvas.getContext("2d");
    const [width, height] = [camera.width, camera.height].map((px) => Math.round(px * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, camera.width, camera.height);
    Object.assign(pen, { lineJoin: "round", lineCap: "butt", textBaseline: "middle" });
    camera.project(this.points);
    box.paint(pen, camera);
    const openings = this.reached.filter(({ sign }) => sign).map(({ point }) => point);
    if (!isQuick) paintShadow(pen, camera, this.pieces, openings, box.bounds[0].up);
    box.label(pen, camera, this.data.unit);
    paintHalo(pen, this.marked);
    paintAirways(pen, camera, this.shown, this.pieces, isQuick);
    if (!isQuick) {
      const lettering = new Lettering(pen, camera, this.symbols);
      lettering.avoid(this.pieces);
      lettering.paint(this.shown, this.reached, chosen);
    }
    paintCompass(pen, camera);
  }

  // Paint once in the next frame, however many changes come before it.
  show(isMoving) {
    const isQuick = isMoving && this.pieces.length > MANY_PIECES;
    cancelAnimationFrame(this.frame);
    clearTimeout(this.rest);
    this.frame = requestAnimationFrame(() => {
      if (!this.figure.hidden) this.paint(isQuick);
      if (isQuick) this.rest = setTimeout(() => this.show(), REST);
    });
  }

  colourBy(scale) {
    for (const way of this.ways.values()) way.colour = this.data.colours[scale]?.[way.classes[scale]] ?? "grey";
    this.show();
  }

  zoomBy(factor, at) {
    if (!factor) return this.reset();
    this.camera.zoomBy(factor, at);
    this.show(true);
  }

  under({ offsetX: x, offsetY: y }) {
    return { x, y };
  }

  // The piece nearest to a place on the screen. Of those that are right under it, the front one.
  nearest(at, reach = REACH) {
    let best = { gap: reach };
    for (const piece of this.pieces) {
      const gap = Math.max(gapToLine(at, piece.a, piece.b) - piece.way.width / 2, 0);
      if (gap < best.gap || (gap === best.gap && piece.depth < best.piece?.depth)) best = { piece, gap };
    }
    return best.piece;
  }

  // Zoomed in, the view turns about what is in its middle.
  findPivot() {
    const { camera } = this;
    const piece = camera.zoom > 1 && this.nearest({ x: camera.width / 2, y: camera.height / 2 }, Infinity);
    if (piece) camera.pivotAt(piece.depth);
  }

  // The lines of the chosen airway, or a dot for each place that has the chosen junction's name.
  get marked() {
    return this.chosen?.pieces ?? this.reached.filter(({ name }) => name === this.chosen).map(({ point }) => ({ a: point, b: point }));
  }

  mark(row) {
    this.chosen = this.ways.get(row);
    this.show();
  }

  markJunction(name) {
    this.chosen = name;
    this.show();
  }

  // Bring what is marked to the middle. In a large mine, come near enough to tell it from the rest.
  reveal() {
    const { camera } = this;
    if (!this.marked.length) this.showAll();
    if (!this.marked.length) return;
    const [low, high] = boundsOf(this.marked.flatMap(({ a, b }) => [a, b]));
    const span = camera.fit * Math.hypot(high.east - low.east, high.north - low.north, camera.stretch * (high.up - low.up));
    camera.zoom = this.shown.length > 60 ? clamp((0.3 * camera.height) / span, 1, Math.sqrt(this.shown.length) / 3) : 1;
    camera.target = camera.zoom > 1 ? between(low, high, 0.5) : camera.middle;
    this.show();
  }

  listen() {
    const { canvas, camera } = this;
    let dragged = 0;
    const move = (across, down, isPan) => {
      if (isPan) camera.panBy(-across, -down);
      else camera.turnBy(0.4 * across, 0.4 * down);
      this.show(true);
    };
    canvas.addEventListener("pointerdown", (event) => {
      dragged = 0;
      canvas.setPointerCapture(event.pointerId);
      this.findPivot();
    });
    canvas.addEventListener("pointermove", (event) => {
      if (canvas.hasPointerCapture(event.pointerId)) {
        dragged += Math.hypot(event.movementX, event.movementY);
        if (dragged > 4) move(event.movementX, event.movementY, event.shiftKey || event.buttons !== 1);
        return;
      }
      const way = this.nearest(this.under(event))?.way;
      canvas.classList.toggle("over", Boolean(way));
      canvas.title = way ? way.name + (way.flow && `: ${way.flow} ${this.data.flowUnit}`) : "";
    });
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    canvas.addEventListener("click", (event) => {
      const piece = dragged <= 4 && this.nearest(this.under(event));
      if (piece) choose(piece.way.row, true);
    });
    steer(this, canvas, (across, down, { shiftKey, repeat }) => {
      if (!repeat) this.findPivot();
      const step = shiftKey ? -80 : 12.5;
      move(step * across, step * down, shiftKey);
    });
    this.figure.querySelector(".tools").addEventListener("input", () => this.select());
    new ResizeObserver(() => this.resize()).observe(canvas);
    addEventListener("beforeprint", () => this.paint(false));
  }
}
