// A canvas with axes: the few marks from which every view is drawn.

import { figures, range, roundUp } from "../numbers.js";

const FONT = "12px system-ui, sans-serif";
export const DASHED = [6, 4];
export const DOTTED = [2, 3];

export class Plot {
  /** Clears the canvas. Until `axes` or `window` is called, coordinates are CSS pixels. */
  constructor(canvas, width, height, colours) {
    const ratio = window.devicePixelRatio || 1;
    const [across, down] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (canvas.width !== across || canvas.height !== down) {
      Object.assign(canvas, { width: across, height: down });
    }
    this.pen = canvas.getContext("2d");
    this.pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.pen.clearRect(0, 0, width, height);
    this.pen.lineJoin = "round";
    Object.assign(this, { width, height, colours });
    this.pixels();
  }

  pixels() {
    const box = { left: 0, right: this.width, top: 0, bottom: this.height };
    this.window([0, this.width], [this.height, 0], box);
  }

  /** Let the data ranges x and y fill a box of pixels. */
  window([x0, x1], [y0, y1], box) {
    const { left, right, top, bottom } = box;
    this.box = box;
    this.toPixel = ([x, y]) => [
      left + ((x - x0) / (x1 - x0)) * (right - left),
      bottom + ((y - y0) / (y1 - y0)) * (top - bottom),
    ];
    this.toData = ([across, down]) => [
      x0 + ((across - left) / (right - left)) * (x1 - x0),
      y0 + ((down - bottom) / (top - bottom)) * (y1 - y0),
    ];
  }

  /** Ticks are pairs of a place and its text. */
  axes({ x, y, xLabel, yLabel, xTicks = ticks(x), yTicks = ticks(y), box = {} }) {
    const frame = { left: 50, right: this.width - 20, top: 10, bottom: this.height - 36, ...box };
    const { left, right, top, bottom } = frame;
    this.window(x, y, frame);
    const places = [xTicks.map(([at]) => [at, y[0]]), yTicks.map(([at]) => [x[0], at])];
    const [columns, rows] = places.map((points) => points.map(this.toPixel));
    this.pixels();
    const { faint, ink } = this.colours;
    for (const [k, [, down]] of rows.entries()) {
      this.line(
        [left, right].map((across) => [across, down]),
        faint,
        { width: 1 },
      );
      this.text([left - 5, down], yTicks[k][1], { align: "right" });
    }
    for (const [k, [across]] of columns.entries()) {
      this.line(
        [bottom, bottom + 3].map((down) => [across, down]),
        ink,
        { width: 1 },
      );
      this.text([across, bottom + 12], xTicks[k][1]);
    }
    this.line(
      [left, right].map((across) => [across, bottom]),
      ink,
      { width: 1 },
    );
    if (xLabel) this.text([(left + right) / 2, bottom + 28], xLabel);
    if (yLabel) this.text([7, (top + bottom) / 2], yLabel, { upright: true });
    this.window(x, y, frame);
  }

  /** Draw with whatever leaves the box cut off. */
  clipped(draw) {
    const { left, right, top, bottom } = this.box;
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(left - 2, top - 2, right - left + 4, bottom - top + 4);
    this.pen.clip();
    draw();
    this.pen.restore();
  }

  trace(points) {
    this.pen.beginPath();
    for (const point of points) this.pen.lineTo(...this.toPixel(point));
  }

  line(points, colour, { width = 1.6, dash = [], alpha = 1 } = {}) {
    this.trace(points);
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width, globalAlpha: alpha });
    this.pen.setLineDash(dash);
    this.pen.stroke();
  }

  fill(points, colour, alpha = 1) {
    this.trace(points);
    Object.assign(this.pen, { fillStyle: colour, globalAlpha: alpha });
    this.pen.fill();
  }

  bar([x0, x1], [y0, y1], colour, alpha = 1) {
    this.fill(
      [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ],
      colour,
      alpha,
    );
  }

  errorBar(x, low, high) {
    this.line(
      [low, high].map((y) => [x, y]),
      this.colours.ink,
      { width: 1.2 },
    );
  }

  /** Discs of a radius in pixels, or rings if given the `width` of their line. */
  dots(points, colour, radius, width = 0) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: colour, strokeStyle: colour, globalAlpha: 1 });
    pen.lineWidth = width || 1;
    pen.setLineDash([]);
    // Many small paths are drawn much faster than one large one.
    for (const point of points) {
      pen.beginPath();
      pen.arc(...this.toPixel(point), radius, 0, 2 * Math.PI);
      if (width) pen.stroke();
      else pen.fill();
    }
  }

  /** An arrow that points from `from` towards `to`, of `length` pixels if that is given. */
  arrow(from, to, colour, { length, width = 1 } = {}) {
    const [[x, y], [toX, toY]] = [from, to].map(this.toPixel);
    const angle = Math.atan2(toY - y, toX - x);
    const reach = length ?? Math.hypot(toX - x, toY - y);
    const along = (point, turn, far) => [
      point[0] + far * Math.cos(angle + turn),
      point[1] + far * Math.sin(angle + turn),
    ];
    const tip = along([x, y], 0, reach);
    const barb = Math.min(reach / 2, 2 + 2.5 * width);
    const outline = [[x, y], tip, along(tip, 2.6, barb), tip, along(tip, -2.6, barb)];
    // A bold arrow has a halo, so that it shows against a disc of any colour.
    if (width > 1) this.line(outline.map(this.toData), this.colours.ground, { width: width + 2.5 });
    this.line(outline.map(this.toData), colour, { width });
  }

  text(point, words, { align = "center", colour = this.colours.ink, upright = false } = {}) {
    const { pen } = this;
    pen.save();
    pen.translate(...this.toPixel(point));
    if (upright) pen.rotate(-Math.PI / 2);
    Object.assign(pen, { font: FONT, textAlign: align, textBaseline: "middle", globalAlpha: 1 });
    pen.fillStyle = colour;
    pen.fillText(words, 0, 0);
    pen.restore();
  }
}

export function ticks([low, high], write = figures, most = 5) {
  const step = roundUp((high - low) / most, [1, 2, 5, 10]);
  const first = Math.ceil(low / step - 1e-9);
  const places = range(Math.floor(high / step + 1e-9) - first + 1).map((k) => (first + k) * step);
  return places.map((place) => [place, write(place)]);
}

export const percentTicks = (top) => ticks([0, top], (share) => `${figures(100 * share)}%`);
