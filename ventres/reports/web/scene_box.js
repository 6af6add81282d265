// What gives the 3D view its height and depth: a floor, two walls with elevations, and a compass.
const [INK, SLATE, RULE] = ["#1b2733", "#56718f", "#d5dde6"];
const FACE = '"Segoe UI", Helvetica, Arial, sans-serif';

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return decade * [1, 2, 5, 10].find((times) => times * decade >= least);
}

function trace(pen, points) {
  points.forEach(({ x, y }, index) => (index ? pen.lineTo(x, y) : pen.moveTo(x, y)));
}

function write(pen, text, x, y, colour = SLATE, style = "") {
  Object.assign(pen, { font: `${style} 11px ${FACE}`, fillStyle: colour, strokeStyle: "#fff", lineWidth: 3 });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

class Box {
  constructor([low, high], stretch) {
    const span = Math.max(high.east - low.east, high.north - low.north, high.up - low.up, 10);
    this.square = roundStep(span / 16);
    this.storey = roundStep(Math.max((high.up - low.up) / 10, span / 30 / stretch));
    const steps = [this.square, this.square, this.storey];
    this.ticks = AXES.map((axis, n) => {
      const margin = n < 2 ? 0.02 * span : 0;
      const first = Math.floor((low[axis] - margin) / steps[n]);
      const count = Math.max(Math.ceil((high[axis] + margin) / steps[n]) - first, 1);
      return Array.from({ length: count + 1 }, (_, tick) => (first + tick) * steps[n]);
    });
    this.bounds = [0, -1].map((end) => pointAt(...this.ticks.map((ticks) => ticks.at(end))));
  }

  // The walls are the two far ones, so that they never hide the mine.
  paint(pen, camera) {
    const [[low, high], [easts, norths, ups]] = [this.bounds, this.ticks];
    const [farEast, nearEast] = Math.sin(camera.bearing) > 0 ? [high.east, low.east] : [low.east, high.east];
    const [farNorth, nearNorth] = Math.cos(camera.bearing) > 0 ? [high.north, low.north] : [low.north, high.north];
    const line = (...places) => trace(pen, camera.project(places.map((place) => pointAt(...place))));
    const back = (up) => [[nearEast, farNorth, up], [farEast, farNorth, up], [farEast, nearNorth, up]];
    for (const [colour, outline] of [
      ["#56718f0b", [...back(low.up), ...back(high.up).reverse()]],
      ["#56718f1a", [...back(low.up), [nearEast, nearNorth, low.up]]],
    ]) {
      pen.beginPath();
      line(...outline);
      pen.fillStyle = colour;
      pen.fill();
    }
    pen.beginPath();
    for (const east of easts) line([east, low.north, low.up], [east, high.north, low.up]);
    for (const north of norths) line([low.east, north, low.up], [high.east, north, low.up]);
    for (const up of ups) line(...back(up));
    for (const [east, north] of back(0)) line([east, north, low.up], [east, north, high.up]);
    Object.assign(pen, { strokeStyle: RULE, lineWidth: 1 }).stroke();
    this.posts = back(0).filter((_, corner) => corner !== 1);
  }

  // Write the elevations up the outer edge of each wall, as many as have room.
  label(pen, camera, unit) {
    const posts = this.posts.map(([east, north]) => camera.project(this.ticks[2].map((up) => pointAt(east, north, up))));
    posts.sort((a, b) => a[0].x - b[0].x).forEach((post, isRight) => {
      const every = Math.ceil(16 / Math.abs(post[1].y - post[0].y));
      pen.textAlign = isRight ? "left" : "right";
      post.forEach(({ x, y, up }, index) => {
        if (every < post.length && index % every === 0) write(pen, `${(up + 0).toLocaleString("en")} ${unit}`, x + (isRight ? 6 : -6), y);
      });
    });
    pen.textAlign = "left";
    const stretched = camera.stretch > 1 ? ` Heights are stretched ${camera.stretch} times.` : "";
    write(pen, `Grid squares are ${this.square.toLocaleString("en")} ${unit}.${stretched}`, 12, camera.height - 14);
  }
}

// A dial that lies level, with a needle to the north. Its words serve when it is seen edge on.
function paintCompass(pen, camera) {
  const [[re, rn], [te, tn]] = camera.axes;
  const [x, y, radius] = [camera.width - 66, 54, 30];
  const at = (east, north) => ({ x: x + radius * (east * re + north * rn), y: y - radius * (east * te + north * tn) });
  pen.beginPath();
  pen.ellipse(x, y, radius, radius * Math.abs(Math.sin(camera.tilt)), 0, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "#fff", strokeStyle: SLATE, lineWidth: 1 }).fill();
  pen.stroke();
  for (const [north, colour] of [[-0.9, "#a9b1ba"], [0.9, "#b3261e"]]) {
    pen.beginPath();
    trace(pen, [at(-0.22, 0), at(0, north), at(0.22, 0)]);
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour }).fill();
    pen.stroke();
  }
  const tip = at(0, 1);
  const reach = Math.hypot(tip.x - x, tip.y - y) || 1;
  pen.textAlign = "center";
  write(pen, "N", tip.x + (9 * (tip.x - x)) / reach, tip.y + (9 * (tip.y - y)) / reach, INK, "700");
  const ways = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];
  write(pen, `Looking ${ways.at(Math.round(camera.bearing / (45 * DEGREE)) % 8)}`, x, y + 52);
  if (camera.tilt < 0) write(pen, "from below", x, y + 66);
}
