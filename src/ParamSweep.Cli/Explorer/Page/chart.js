import { ink } from "./figure.js";
import { ticksOf } from "./sides.js";

const tickLength = 4;
const pointsPerTick = { across: 56, up: 28 };

// The room that a chart's ticks and names need outside its box.
export const margin = { right: 16, bottom: 42 };

const upwardTicks = (side, height) => ticksOf(side, Math.max(4, Math.min(10, Math.floor(height / pointsPerTick.up))));

// The room that an upright side needs for its ticks and its name.
export function widthOfSide(pen, side, height) {
  const widths = upwardTicks(side, height).map((tick) => pen.measureText(tick.label).width);
  return Math.ceil(Math.max(20, ...widths)) + 30;
}

// Writes an upright side's ticks and name beside an edge of a box. `outward` is -1 for the left and 1 for the right.
export function drawUpwardSide(pen, side, box, outward) {
  const edge = outward < 0 ? box.left : box.right;
  const height = box.bottom - box.top;
  pen.save();
  pen.textAlign = outward < 0 ? "right" : "left";
  for (const tick of upwardTicks(side, height)) {
    const y = box.bottom - (height * (tick.place - side.low)) / (side.high - side.low);
    pen.fillRect(edge, Math.round(y), outward * tickLength, 1);
    pen.fillText(tick.label, edge + outward * (tickLength + 3), y);
  }

  pen.translate(outward < 0 ? 9 : edge + widthOfSide(pen, side, height) - 9, box.top + height / 2);
  pen.rotate(-Math.PI / 2);
  pen.textAlign = "center";
  pen.fillText(side.label, 0, 0, height);
  pen.restore();
}

// A box on a figure, with a side across and a side up. What it draws is given in places, and is cut off at the box.
export class Chart {
  constructor(pen, box, x, y) {
    Object.assign(this, { pen, box, x, y });
    this.width = box.right - box.left;
    this.height = box.bottom - box.top;
  }

  // A chart that fills some room, with its axes drawn.
  static within(pen, room, x, y) {
    const bottom = room.bottom - margin.bottom;
    const left = room.left + widthOfSide(pen, y, bottom - room.top);
    const chart = new Chart(pen, { left, top: room.top, right: room.right - margin.right, bottom }, x, y);
    chart.drawFrame();
    chart.drawSideAcross();
    drawUpwardSide(pen, y, chart.box, -1);
    return chart;
  }

  toPixel(x, y) {
    return [
      this.box.left + (this.width * (x - this.x.low)) / (this.x.high - this.x.low),
      this.box.bottom - (this.height * (y - this.y.low)) / (this.y.high - this.y.low),
    ];
  }

  placeAt(event) {
    return {
      x: this.x.low + ((event.offsetX - this.box.left) / this.width) * (this.x.high - this.x.low),
      y: this.y.low + ((this.box.bottom - event.offsetY) / this.height) * (this.y.high - this.y.low),
    };
  }

  drawFrame() {
    this.pen.strokeStyle = ink;
    this.pen.strokeRect(this.box.left - 0.5, this.box.top - 0.5, this.width + 1, this.height + 1);
  }

  drawSideAcross() {
    const { pen, box } = this;
    pen.save();
    pen.textAlign = "center";
    pen.fillText(this.x.label, box.left + this.width / 2, box.bottom + 33);
    for (const tick of ticksOf(this.x, Math.max(3, Math.min(12, Math.floor(this.width / pointsPerTick.across))))) {
      const [x] = this.toPixel(tick.place, 0);
      pen.fillRect(Math.round(x), box.bottom, 1, tickLength);
      pen.fillText(tick.label, x, box.bottom + 15);
    }

    pen.restore();
  }

  image(image) {
    this.#clipped(() => {
      this.pen.imageSmoothingEnabled = false;
      this.pen.drawImage(image, this.box.left, this.box.top, this.width, this.height);
    });
  }

  // Fills rectangles, each given as [left, bottom, right, top].
  rectangles(rectangles, fill) {
    const path = new Path2D();
    for (const [left, bottom, right, top] of rectangles) {
      const [fromX, fromY] = this.toPixel(left, top);
      const [toX, toY] = this.toPixel(right, bottom);
      path.rect(fromX, fromY, toX - fromX, toY - fromY);
    }

    this.#clipped(() => Object.assign(this.pen, { fillStyle: fill }).fill(path));
  }

  // A place that is not finite leaves a gap.
  line(xs, ys, color, lineWidth = 1.5) {
    const path = new Path2D();
    for (const run of finiteRuns(xs, ys)) {
      path.moveTo(...this.toPixel(xs[run[0]], ys[run[0]]));
      for (const i of run) path.lineTo(...this.toPixel(xs[i], ys[i]));
    }

    const style = { strokeStyle: color, lineWidth, lineJoin: "round", lineCap: "round" };
    this.#clipped(() => Object.assign(this.pen, style).stroke(path));
  }

  // Draws separate strokes, each given as [fromX, fromY, toX, toY].
  segments(segments, color, lineWidth) {
    const xs = segments.flatMap(([fromX, , toX]) => [fromX, toX, NaN]);
    const ys = segments.flatMap(([, fromY, , toY]) => [fromY, toY, NaN]);
    this.line(xs, ys, color, lineWidth);
  }

  // Shades between two lines.
  envelope(xs, lows, highs, color) {
    const path = new Path2D();
    for (const run of finiteRuns(lows, highs)) {
      path.moveTo(...this.toPixel(xs[run[0]], lows[run[0]]));
      for (const i of run) path.lineTo(...this.toPixel(xs[i], highs[i]));
      for (const i of run.reverse()) path.lineTo(...this.toPixel(xs[i], lows[i]));
    }

    this.#clipped(() => Object.assign(this.pen, { fillStyle: color, globalAlpha: 0.25 }).fill(path));
  }

  symbol(x, y, draw) {
    this.#clipped(() => draw(this.pen, ...this.toPixel(x, y)));
  }

  #clipped(draw) {
    this.pen.save();
    this.pen.beginPath();
    this.pen.rect(this.box.left, this.box.top, this.width, this.height);
    this.pen.clip();
    draw();
    this.pen.restore();
  }
}

// The stretches of indices at which both series are finite.
export function finiteRuns(first, second) {
  const runs = [[]];
  for (let i = 0; i < first.length; i++) {
    if (Number.isFinite(first[i]) && Number.isFinite(second[i])) runs.at(-1).push(i);
    else runs.push([]);
  }

  return runs.filter((run) => run.length > 0);
}
