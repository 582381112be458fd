// Draws zones on a map of Indonesia that can be moved and zoomed, and says which district's coast is pointed at.

import { MapView, BOUNDS } from "./zone_map_view.js";

const STEPS_PER_DEGREE = 500; // as in coverage.py
const REACH_PX = 16;
const LABELS_FROM_PX = 45; // to a degree
const MOST_LABELS = 45;
const COLOURS = { sea: "#0a1c2e", land: "#33475a", coast: "#8299ae", ungraded: "#8cc4ff", ink: "#fff", edge: "#000" };

export async function fetched(path, options) {
  const answer = await fetch(`/console/zones/${path}`, { signal: AbortSignal.timeout(30000), ...options });
  if (!answer.ok) throw new Error(`${path}: ${answer.status}`);
  return answer.json();
}

// Lines as the server packs them, with their points as [east, north] and their path.
function shape(lines, closed = false) {
  const path = new Path2D();
  const points = [];
  for (const steps of lines) {
    for (let at = 0, east = 0, north = 0; at < steps.length; at += 2) {
      const point = [(east += steps[at]) / STEPS_PER_DEGREE, (north += steps[at + 1]) / STEPS_PER_DEGREE];
      points.push(point);
      path[at ? "lineTo" : "moveTo"](...point);
    }
    if (closed) path.closePath();
  }
  return { path, points };
}

export class ZoneMap {
  zones = []; // each has `covered`, as the server gives it, and `level` and `isSelected`
  epicentre = null;
  #coasts = new Map();
  #shapes = new WeakMap();
  #towns = [];
  #names = new Map();
  #land;
  #pointed;
  #frame;

  // `onPick` gets the codes of the districts that were clicked or boxed, and "click" or "box".
  constructor(figure, onPick) {
    figure.hidden = false;
    this.figure = figure;
    this.canvas = figure.querySelector("canvas");
    this.levels = [...figure.querySelectorAll("[data-key]")].map(({ dataset }) => dataset);
    this.view = new MapView(this.canvas, {
      changed: () => this.draw(),
      pointed: (point) => this.#point(point && this.#districtAt(point)),
      clicked: (point) => this.#districtAt(point) && onPick?.([this.#districtAt(point)], "click"),
      boxed: onPick && ((box) => onPick(this.#districtsIn(box), "box")),
    });
    for (const button of figure.querySelectorAll("[data-zoom]")) {
      button.onclick = () => (button.dataset.zoom === "fit" ? this.fit() : this.view.zoom(+button.dataset.zoom));
    }
  }

  async load(names) {
    const [{ land, coasts }, { towns, districts }] = await Promise.all([fetched("shores"), names]);
    this.#land = shape(land, true).path;
    this.#coasts = new Map(Object.entries(coasts).map(([code, lines]) => [code, shape(lines)]));
    this.#names = new Map(districts.map((each) => [each.code, `${each.name} · ${each.province}`]));
    this.#towns = towns.filter((each) => this.#coasts.has(each.district));
    this.fit();
    this.canvas.dataset.ready = "";
  }

  // Frames the zones and the epicentre, or all Indonesia without any.
  fit() {
    const points = this.zones.flatMap((zone) => this.#shapesOf(zone)).flatMap((each) => each.points);
    const [east, north] = this.epicentre ?? [];
    if (east > BOUNDS.west && east < BOUNDS.east && north > BOUNDS.south && north < BOUNDS.north) {
      points.push(...(points.length ? [this.epicentre] : [[east - 3, north - 3], [east + 3, north + 3]]));
    }
    this.view.frame(points.length ? points : [[95, -11], [141, 6]]);
  }

  draw() {
    this.#frame ??= requestAnimationFrame(() => {
      this.#frame = null;
      this.#paint();
    });
  }

  #shapesOf({ covered }) {
    if (!covered) return [];
    if (!this.#shapes.has(covered)) {
      this.#shapes.set(covered, [shape(covered.lines ?? []), shape(covered.outlines ?? [], true)]);
    }
    return [...this.#shapes.get(covered), ...(covered.districts ?? []).flatMap((code) => this.#coasts.get(code) ?? [])];
  }

  #districtAt([east, north]) {
    let [nearest, least] = [null, (REACH_PX / this.view.scale) ** 2];
    for (const [code, { points }] of this.#coasts) {
      for (const [x, y] of points) {
        const distance = (x - east) ** 2 + (y - north) ** 2;
        if (distance < least) [nearest, least] = [code, distance];
      }
    }
    return nearest;
  }

  #districtsIn({ west, south, east, north }) {
    const isInside = ([x, y]) => x >= west && x <= east && y >= south && y <= north;
    return [...this.#coasts].filter(([, { points }]) => points.some(isInside)).map(([code]) => code);
  }

  #point(code) {
    if (code === this.#pointed) return;
    this.#pointed = code;
    Object.assign(this.figure.querySelector(".pointed"), { hidden: !code, textContent: this.#names.get(code) ?? "" });
    this.canvas.classList.toggle("on-coast", Boolean(code));
    this.draw();
  }

  #paint() {
    const pen = this.view.clear(COLOURS.sea);
    const stroke = (shapes, colour, px, dash = []) => {
      Object.assign(pen, { strokeStyle: colour, lineWidth: px / this.view.scale, lineJoin: "round", lineCap: "round" });
      pen.setLineDash(dash.map((each) => each / this.view.scale));
      for (const { path } of shapes) pen.stroke(path);
    };
    pen.save();
    this.view.useDegrees(pen);
    pen.fillStyle = COLOURS.land;
    if (this.#land) pen.fill(this.#land);
    stroke(this.#coasts.values(), COLOURS.coast, 1);
    // A worse level is drawn later and wider, so that colour is not its only mark.
    const rank = (zone) => this.levels.findLastIndex(({ key }) => key === zone.level) >>> 0;
    const thin = Math.min(1, 0.45 + this.view.scale / 80);
    const width = (zone) => Math.max(2.5, 6 - 1.75 * rank(zone)) * thin;
    const zones = this.zones.toSorted((one, other) => rank(other) - rank(one));
    for (const zone of zones.filter((each) => each.isSelected)) stroke(this.#shapesOf(zone), COLOURS.ink, width(zone) + 2.5);
    for (const zone of zones) {
      const colour = this.levels[rank(zone)]?.colour ?? COLOURS.ungraded;
      stroke(this.#shapesOf(zone), colour, width(zone), zone.covered?.placed === false ? [1, 9] : []);
    }
    if (this.#pointed) stroke([this.#coasts.get(this.#pointed)], COLOURS.ink, 2);
    pen.restore();
    this.#label(pen);
    this.view.drawBox(pen, COLOURS.ink);
  }

  #label(pen) {
    Object.assign(pen, { fillStyle: COLOURS.ink, strokeStyle: COLOURS.edge, lineWidth: 3, lineJoin: "round", textBaseline: "middle" });
    const write = (text, x, y) => (pen.strokeText(text, x, y), pen.fillText(text, x, y));
    const taken = [];
    pen.font = "12px Source, sans-serif";
    for (const { name, at } of this.#towns) {
      const [x, y] = this.view.pixel(at);
      if (x < 0 || y < 8 || x > this.view.width - 60 || y > this.view.height - 8) continue;
      if (taken.some(([left, top]) => Math.abs(left - x) < 95 && Math.abs(top - y) < 26)) continue;
      write(`• ${name}`, x - 2, y);
      if (taken.push([x, y]) >= (this.view.scale < LABELS_FROM_PX ? MOST_LABELS / 3 : MOST_LABELS)) break;
    }
    Object.assign(pen, { font: "24px sans-serif", textAlign: "center" });
    if (this.epicentre) write("★", ...this.view.pixel(this.epicentre));
  }
}
