// Where the 3D view looks from. A point has east, north and up; `project` adds x, y and depth.
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const AXES = ["east", "north", "up"];
const DEGREE = Math.PI / 180;
const EYE = 5; // How many of the mine's radii the eye is from its middle.

const pointAt = (east, north, up) => ({ east, north, up, x: 0.5, y: 0.5, depth: 0.5 });
const between = (a, b, part) => pointAt(...AXES.map((axis) => a[axis] + part * (b[axis] - a[axis])));
const apart = (a, b) => Math.hypot(a.east - b.east, a.north - b.north, a.up - b.up);

// The lowest and the highest corner of the box round some points.
function boundsOf(points) {
  const corner = (pick) => pointAt(...AXES.map((axis) => points.reduce((best, point) => pick(best, point[axis]), points[0][axis])));
  return [corner(Math.min), corner(Math.max)];
}

class Camera {
  bearing = 0; // The way that it looks, clockwise from north.
  tilt = 0; // Down from level.
  stretch = 1;
  zoom = 1;

  // Take in a box, at a size that suits the way that the camera looks now.
  frame([low, high], width, height) {
    Object.assign(this, { width, height, middle: between(low, high, 0.5), zoom: 1, fit: 1 });
    this.radius = Math.hypot(high.east - low.east, high.north - low.north, this.stretch * (high.up - low.up)) / 2;
    this.target = this.middle;
    const corners = [low, high].flatMap(({ east }) => [low, high].flatMap(({ north }) => [low, high].map(({ up }) => pointAt(east, north, up))));
    this.project(corners);
    const reach = (key, middle) => Math.max(...corners.map((corner) => Math.abs(corner[key] - middle)));
    this.fit = Math.min(Math.max(width / 2 - 75, width / 4) / reach("x", width / 2), (height / 2 - 10) / reach("y", height / 2));
  }

  // px for a unit of length, at the depth of the mine's middle.
  get scale() {
    return this.fit * this.zoom;
  }

  // The directions of the screen's right, its top and its depth, in the mine.
  get axes() {
    const [sin, cos, dip, level] = [Math.sin(this.bearing), Math.cos(this.bearing), Math.sin(this.tilt), Math.cos(this.tilt)];
    return [[cos, -sin, 0], [sin * dip, cos * dip, level], [sin * level, cos * level, -dip]];
  }

  // Depth is from the mine's middle, so that nothing is ever behind the eye.
  project(points) {
    const [[re, rn], [te, tn, tu], [de, dn, du]] = this.axes;
    const { target, middle, stretch, scale, width, height } = this;
    const eye = EYE * this.radius;
    for (const point of points) {
      const east = point.east - target.east, north = point.north - target.north, up = (point.up - target.up) * stretch;
      point.depth = (point.east - middle.east) * de + (point.north - middle.north) * dn + (point.up - middle.up) * stretch * du;
      const size = (scale * eye) / (eye + point.depth);
      point.x = width / 2 + (east * re + north * rn) * size;
      point.y = height / 2 - (east * te + north * tn + up * tu) * size;
    }
    return points;
  }

  sees({ x, y }) {
    return x > 0 && y > 0 && x < this.width && y < this.height;
  }

  moveBy(...lengths) {
    const { axes, target, stretch } = this;
    const [east, north, up] = AXES.map((_, n) => lengths.reduce((sum, length, axis) => sum + length * axes[axis][n], 0));
    this.target = pointAt(target.east + east, target.north + north, target.up + up / stretch);
  }

  panBy(across, down) {
    this.moveBy(across / this.scale, -down / this.scale);
  }

  // Turn about this depth from now on. The picture stays as it is.
  pivotAt(depth) {
    this.moveBy(0, 0, depth - this.project([this.target])[0].depth);
  }

  turnBy(round, down) {
    this.bearing += round * DEGREE;
    this.tilt = clamp(this.tilt + down * DEGREE, -90 * DEGREE, 90 * DEGREE);
  }

  zoomBy(factor, { x, y } = { x: this.width / 2, y: this.height / 2 }) {
    const [across, down] = [x - this.width / 2, y - this.height / 2];
    this.panBy(across, down);
    this.zoom = clamp(this.zoom * factor, 1, 500);
    this.panBy(-across, -down);
    if (this.zoom === 1 && factor < 1) this.target = this.middle;
  }
}
