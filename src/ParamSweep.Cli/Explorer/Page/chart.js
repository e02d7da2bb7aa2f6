// A canvas with two axes. A side is { name, low, high, ticks }, as the server gives it.
const margin = { left: 76, right: 18, top: 10, bottom: 44 };

export class Chart {
  constructor(canvas, x, y) {
    Object.assign(this, { canvas, x, y, pen: canvas.getContext("2d") });
    this.width = canvas.width - margin.left - margin.right;
    this.height = canvas.height - margin.top - margin.bottom;
    this.pen.reset();
    this.#drawAxes();
    this.pen.beginPath();
    this.pen.rect(margin.left, margin.top, this.width, this.height);
    this.pen.clip();
  }

  toPixel(x, y) {
    return [
      margin.left + (this.width * (x - this.x.low)) / (this.x.high - this.x.low),
      margin.top + (this.height * (this.y.high - y)) / (this.y.high - this.y.low),
    ];
  }

  // Where a pointer is, as shares of the way across and up.
  sharesAt(event) {
    const scale = this.canvas.width / this.canvas.clientWidth;
    return [
      (event.offsetX * scale - margin.left) / this.width,
      1 - (event.offsetY * scale - margin.top) / this.height,
    ];
  }

  fill(image) {
    this.pen.imageSmoothingEnabled = false;
    this.pen.drawImage(image, margin.left, margin.top, this.width, this.height);
  }

  line(xs, ys, color) {
    this.pen.beginPath();
    xs.forEach((x, i) => this.pen.lineTo(...this.toPixel(x, ys[i])));
    Object.assign(this.pen, { strokeStyle: color, lineWidth: 1.4, lineJoin: "round" }).stroke();
  }

  dot(x, y, filled) {
    this.pen.beginPath();
    this.pen.arc(...this.toPixel(x, y), 5, 0, 2 * Math.PI);
    Object.assign(this.pen, { fillStyle: filled ? "#000" : "#fff", strokeStyle: "#000", lineWidth: 1.5 }).fill();
    this.pen.stroke();
  }

  #drawAxes() {
    const { pen, x, y } = this;
    const bottom = margin.top + this.height;
    Object.assign(pen, { font: "13px system-ui, sans-serif", textAlign: "center", textBaseline: "middle" });
    pen.strokeRect(margin.left - 0.5, margin.top - 0.5, this.width + 1, this.height + 1);
    pen.fillText(x.name, margin.left + this.width / 2, bottom + 34);
    for (const tick of x.ticks) {
      const [at] = this.toPixel(tick.place, 0);
      pen.fillRect(at, bottom, 1, 5);
      pen.fillText(tick.label, at, bottom + 15);
    }

    pen.rotate(-Math.PI / 2);
    pen.fillText(y.name, -margin.top - this.height / 2, 10);
    pen.resetTransform();
    pen.textAlign = "right";
    for (const tick of y.ticks) {
      const [, at] = this.toPixel(0, tick.place);
      pen.fillRect(margin.left - 5, at, 5, 1);
      pen.fillText(tick.label, margin.left - 8, at);
    }
  }
}
