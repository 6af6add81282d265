// The drawing: its views and colours, and how to move round it.
const mine = document.getElementById("mine");
const choose = (row, quietly) => dispatchEvent(new CustomEvent("choose", { detail: { row, quietly } }));
const REACH = 12; // px from an airway, within which a click chooses it

// The wheel and the keys of any view. `onArrow` gets the way that an arrow key points.
function steer(view, surface, onArrow) {
  surface.addEventListener("wheel", (event) => {
    if (document.activeElement !== surface && !event.ctrlKey) return;
    if (view.zoom === 1 && event.deltaY > 0 && !event.ctrlKey) return;
    event.preventDefault();
    view.zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.08 : 0.003)), view.under(event));
  }, { passive: false });
  surface.addEventListener("keydown", (event) => {
    const arrow = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
    const factor = { "+": 1.6, "=": 1.6, "-": 0.625, 0: 0 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || (!arrow && factor === undefined)) return;
    event.preventDefault();
    if (arrow) onArrow(...arrow, event);
    else view.zoomBy(factor);
  });
}

function gapToLine({ x, y }, start, end) {
  const [dx, dy] = [end.x - start.x, end.y - start.y];
  const part = clamp(((x - start.x) * dx + (y - start.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
  return Math.hypot(start.x + part * dx - x, start.y + part * dy - y);
}

class View {
  constructor(figure, zooms) {
    Object.assign(this, { figure, zooms, svg: figure.querySelector("svg") });
    const { width, height } = this.svg.viewBox.baseVal;
    Object.assign(this, { width, height, x: width / 2, y: height / 2, zoom: 1 });
    this.junctions = new Map(Object.entries(JSON.parse(figure.dataset.junctions)));
    this.ways = new Map([...figure.querySelectorAll(".way")].map((way) => [Number(way.dataset.row), way]));
    this.halo = document.createElementNS(this.svg.namespaceURI, "polyline");
    this.halo.classList.add("halo");
    this.svg.prepend(this.halo);
    new ResizeObserver(() => this.show()).observe(this.svg);
    this.listen();
  }

  // How many px on the screen one of the drawing's takes.
  get scale() {
    return (this.zoom * this.svg.clientWidth) / this.width || 1;
  }

  show() {
    const [width, height] = [this.width / this.zoom, this.height / this.zoom];
    const within = (at, span, whole) => Math.min(Math.max(at, span / 2), whole - span / 2);
    [this.x, this.y] = [within(this.x, width, this.width), within(this.y, height, this.height)];
    this.svg.setAttribute("viewBox", `${this.x - width / 2} ${this.y - height / 2} ${width} ${height}`);
    const scale = Math.max(this.scale, 1);
    this.svg.style.setProperty("--shrink", 1 / scale);
    this.svg.dataset.tier = this.zooms.findLastIndex((zoom) => zoom <= scale * 1.001);
  }

  zoomBy(factor, { x, y } = this) {
    const zoom = Math.min(Math.max(this.zoom * factor, 1), 4 * this.zooms.at(-1));
    this.x = x + ((this.x - x) * this.zoom) / zoom;
    this.y = y + ((this.y - y) * this.zoom) / zoom;
    this.zoom = zoom;
    this.show();
  }

  panBy(across, down) {
    this.x += across / this.scale;
    this.y += down / this.scale;
    this.show();
  }

  under(event) {
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(this.svg.getScreenCTM().inverse());
  }

  nearest({ x, y }) {
    let best = { row: undefined, gap: REACH / this.scale };
    for (const [row, way] of this.ways) {
      const points = [...way.querySelector("polyline").points];
      points.slice(1).forEach((end, index) => {
        const gap = gapToLine({ x, y }, points[index], end);
        if (gap < best.gap) best = { row, gap };
      });
    }
    return best.row;
  }

  mark(row) {
    this.halo.setAttribute("points", this.ways.get(row)?.querySelector("polyline").getAttribute("points") ?? "");
  }

  markJunction(name) {
    this.halo.setAttribute("points", this.junctions.has(name) ? Array(2).fill(this.junctions.get(name)).join(" ") : "");
  }

  // Bring what is marked to the middle, and near enough for its name to show.
  reveal(row) {
    if (!this.halo.points.length) return;
    const { x, y, width, height } = this.halo.getBBox();
    const words = row === undefined ? [] : this.svg.querySelectorAll(`.at[data-row="${row}"]:has(text)`);
    const tier = Math.max(this.ways.size > 60 ? 3 : 0, ...Array.from(words, (word) => word.classList[1].slice(1)));
    const wanted = tier ? (this.zooms[tier] * this.zoom) / this.scale : 1;
    this.zoom = Math.max(Math.min(wanted, (0.9 * this.width) / width, (0.9 * this.height) / height), 1);
    [this.x, this.y] = [x + width / 2, y + height / 2];
    this.show();
  }

  listen() {
    const { svg } = this;
    let dragged = 0;
    svg.addEventListener("pointerdown", () => (dragged = 0));
    svg.addEventListener("pointermove", (event) => {
      if (event.buttons !== 1) return;
      dragged += Math.hypot(event.movementX, event.movementY);
      if (dragged > 4) svg.setPointerCapture(event.pointerId);
      this.panBy(-event.movementX, -event.movementY);
    });
    svg.addEventListener("click", (event) => {
      const row = event.target.closest("[data-row]")?.dataset.row ?? this.nearest(this.under(event));
      if (dragged <= 4 && row !== undefined) choose(Number(row), true);
    });
    steer(this, svg, (across, down) => this.panBy(80 * across, 80 * down));
  }
}

function drawMine() {
  const zooms = JSON.parse(mine.dataset.zooms);
  const views = [...mine.querySelectorAll(".view")].map((figure) => (figure.id === "scene" ? new Scene(figure) : new View(figure, zooms)));
  const scene = views.find((each) => each instanceof Scene);
  const fullest = scene ?? views[0];
  let view = views.find((each) => !each.figure.hidden);

  for (const radio of mine.querySelectorAll("[name=view]")) {
    radio.addEventListener("change", () => {
      view = views[radio.value];
      views.forEach((other) => (other.figure.hidden = other !== view));
    });
  }
  for (const button of mine.querySelectorAll("[data-zoom]")) {
    button.addEventListener("click", () => view.zoomBy(Number(button.dataset.zoom)));
  }
  document.getElementById("shade")?.addEventListener("change", ({ target: { selectedIndex } }) => {
    const keys = [...mine.querySelectorAll(".shade")];
    keys.forEach((key, index) => (key.hidden = index !== selectedIndex));
    const colours = Array.from(keys[selectedIndex].querySelectorAll("path"), (path) => path.getAttribute("fill"));
    for (const way of mine.querySelectorAll(".way")) way.setAttribute("color", colours[way.dataset.classes[selectedIndex]]);
    scene?.colourBy(selectedIndex);
  });
  addEventListener("choose", ({ detail }) => views.forEach((each) => each.mark(detail.row)));

  const places = [
    ...[...fullest.ways.keys()].sort((a, b) => a - b).map((row) => ({ name: mainRows.get(row).cells[0].textContent, row })),
    ...[...fullest.junctions.keys()].map((name) => ({ name })),
  ];
  const [find, found, names] = ["find", "found", "names"].map((id) => document.getElementById(id));
  find.addEventListener("focus", () => {
    names.append(...places.map(({ name, row }) => new Option(row === undefined ? "Junction" : "", name)));
  }, { once: true });

  // The same words again go on to the next place that has them.
  let last = { query: "", turn: 0 };
  function search() {
    const query = find.value.trim().toLowerCase();
    const holding = places.filter(({ name }) => query && name.toLowerCase().includes(query));
    holding.sort((a, b) => (b.name.toLowerCase() === query) - (a.name.toLowerCase() === query));
    last = { query, turn: query === last.query ? (last.turn + 1) % (holding.length || 1) : 0 };
    const place = holding[last.turn];
    const kind = place?.row === undefined ? "Junction " : "";
    const next = holding.length > 1 ? `: ${last.turn + 1} of ${holding.length}. Enter finds the next.` : "";
    found.textContent = place ? kind + place.name + next : query && "No airway or junction in the drawing has that name.";
    if (!place) return;
    choose(place.row, true);
    if (place.row === undefined) views.forEach((each) => each.markJunction(place.name));
    const isDrawn = place.row === undefined ? view.junctions.has(place.name) : view.ways.has(place.row);
    if (!isDrawn) found.append(" (only in the 3D view)");
    view.reveal(place.row);
    view.figure.firstElementChild.scrollIntoView({ block: "nearest" });
  }
  find.addEventListener("keydown", (event) => event.key === "Enter" && search());
  find.addEventListener("input", (event) => {
    const isPicked = !event.inputType || event.inputType === "insertReplacementText";
    if (isPicked) search();
  });
}

if (mine) drawMine();
