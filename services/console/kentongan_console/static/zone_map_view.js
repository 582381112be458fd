// The part of the map that is in view, and the mouse, fingers and keys that move it.

export const BOUNDS = { west: 85, south: -20, east: 152, north: 16 }; // as in picker_data.py
const MOST_SCALE = 1500;
const MOST_FRAMED_SCALE = 220;
const DRAG_FROM_PX = 5;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

export class MapView {
  centre = [118, -2.5];
  scale = 12; // pixels to a degree. So near the equator, east and north can share it
  #pointers = new Map();
  #start = null;
  #hasMoved = false;
  #box = null;

  constructor(canvas, on) {
    Object.assign(this, { canvas, on });
    new ResizeObserver(on.changed).observe(canvas);
    canvas.onpointerdown = (event) => this.#down(event);
    canvas.onpointermove = (event) => this.#move(event);
    canvas.onpointerup = canvas.onpointercancel = (event) => this.#up(event);
    canvas.onpointerleave = () => on.pointed(null);
    canvas.onkeydown = (event) => this.#key(event);
    // The wheel scrolls the page past the map, until the map has been clicked.
    canvas.onwheel = (event) => {
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.zoom(2 ** clamp(-event.deltaY / 200, -1, 1), [event.offsetX, event.offsetY]);
    };
  }

  get width() {
    return this.canvas.clientWidth;
  }

  get height() {
    return this.canvas.clientHeight;
  }

  pixel([east, north]) {
    return [this.width / 2 + (east - this.centre[0]) * this.scale, this.height / 2 - (north - this.centre[1]) * this.scale];
  }

  degrees([x, y]) {
    return [this.centre[0] + (x - this.width / 2) / this.scale, this.centre[1] - (y - this.height / 2) / this.scale];
  }

  frame(points) {
    const [[west, east], [south, north]] = [0, 1].map((axis) =>
      points.reduce(([low, high], each) => [Math.min(low, each[axis]), Math.max(high, each[axis])], [Infinity, -Infinity]),
    );
    this.scale = Math.min(MOST_FRAMED_SCALE, 0.85 * Math.min(this.width / (east - west), this.height / (north - south)));
    this.centre = [(west + east) / 2, (south + north) / 2];
    this.on.changed();
  }

  zoom(factor, about = [this.width / 2, this.height / 2]) {
    const fixed = this.degrees(about);
    this.scale = clamp(this.scale * factor, this.width / (BOUNDS.east - BOUNDS.west), MOST_SCALE);
    const [x, y] = this.pixel(fixed);
    this.#pan(about[0] - x, about[1] - y);
  }

  // Returns the canvas's pen, which then draws in the page's pixels.
  clear(colour) {
    Object.assign(this.canvas, { width: this.width * devicePixelRatio, height: this.height * devicePixelRatio });
    const pen = this.canvas.getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.fillStyle = colour;
    pen.fillRect(0, 0, this.width, this.height);
    return pen;
  }

  useDegrees(pen) {
    pen.transform(this.scale, 0, 0, -this.scale, ...this.pixel([0, 0]));
  }

  drawBox(pen, colour) {
    if (!this.#box) return;
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 });
    pen.strokeRect(...this.#start, this.#box[0] - this.#start[0], this.#box[1] - this.#start[1]);
  }

  #pan(x, y) {
    this.centre = [
      clamp(this.centre[0] - x / this.scale, BOUNDS.west, BOUNDS.east),
      clamp(this.centre[1] + y / this.scale, BOUNDS.south, BOUNDS.north),
    ];
    this.on.changed();
  }

  #down({ pointerId, offsetX, offsetY, shiftKey, button }) {
    if (button) return;
    this.canvas.setPointerCapture(pointerId);
    this.#pointers.set(pointerId, (this.#start = [offsetX, offsetY]));
    this.#hasMoved = this.#pointers.size > 1;
    this.#box = shiftKey && this.on.boxed ? this.#start : null;
  }

  #move({ pointerId, offsetX, offsetY }) {
    const [now, before] = [[offsetX, offsetY], this.#pointers.get(pointerId)];
    if (!before) return this.on.pointed(this.degrees(now));
    const apart = (one, other) => Math.hypot(one[0] - other[0], one[1] - other[1]);
    if (!(this.#hasMoved ||= apart(now, this.#start) > DRAG_FROM_PX)) return;
    this.#pointers.set(pointerId, now);
    const other = [...this.#pointers].find(([id]) => id !== pointerId)?.[1];
    if (other) return this.zoom(apart(now, other) / (apart(before, other) || 1), other);
    if (!this.#box) return this.#pan(now[0] - before[0], now[1] - before[1]);
    this.#box = now;
    this.on.changed();
  }

  #up({ pointerId, type }) {
    if (!this.#pointers.delete(pointerId)) return;
    if (type === "pointerup" && !this.#hasMoved) this.on.clicked(this.degrees(this.#start));
    else if (type === "pointerup" && this.#box) {
      const [[x0, y0], [x1, y1]] = [this.degrees(this.#start), this.degrees(this.#box)];
      this.on.boxed({ west: Math.min(x0, x1), east: Math.max(x0, x1), south: Math.min(y0, y1), north: Math.max(y0, y1) });
    }
    this.#box = null;
    this.on.changed();
  }

  #key(event) {
    if (event.key in ARROWS) this.#pan(...ARROWS[event.key].map((each) => each * 60));
    else if ("+=-".includes(event.key) && !event.ctrlKey) this.zoom(event.key === "-" ? 0.5 : 2);
    else return;
    event.preventDefault();
  }
}
