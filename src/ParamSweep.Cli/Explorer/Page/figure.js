import { element } from "./parts.js";

export const ink = "#222";
const lineHeight = 19;
const symbolWidth = 22;

// A canvas that fills its frame, and is drawn afresh whenever that changes size.
export class Figure {
  // `paint` draws on the figure. It starts with the key, and puts its charts in the room that is left.
  constructor(canvas, paint) {
    this.canvas = canvas;
    this.paint = paint;
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  draw() {
    this.#drawOn(this.canvas, devicePixelRatio);
  }

  copy(pixelsPerPoint) {
    const copy = element("canvas");
    this.#drawOn(copy, pixelsPerPoint);
    this.draw();
    return copy;
  }

  // Writes items from left to right at the top, and returns the room below them. An item is { label, symbol }, where
  // `symbol(pen, x, y)` draws round a point. One without a symbol is a heading.
  key(items) {
    const { pen } = this;
    let x = 0;
    let y = lineHeight / 2;
    for (const item of items) {
      const indent = item.symbol ? symbolWidth : 0;
      const width = indent + pen.measureText(item.label).width;
      if (x > 0 && x + width > this.width) {
        x = 0;
        y += lineHeight;
      }

      pen.save();
      item.symbol?.(pen, x + symbolWidth / 2 - 2, y);
      pen.restore();
      pen.fillText(item.label, x + indent, y, this.width - indent);
      x += width + 14;
    }

    this.canvas.ariaLabel = items.map((item) => item.label).join(", ");
    return { left: 0, top: Math.round(y) + lineHeight, right: this.width, bottom: this.height };
  }

  #drawOn(canvas, pixelsPerPoint) {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    if (this.width === 0) return;
    canvas.width = Math.round(this.width * pixelsPerPoint);
    canvas.height = Math.round(this.height * pixelsPerPoint);
    this.pen = canvas.getContext("2d");
    this.pen.fillStyle = "#fff";
    this.pen.fillRect(0, 0, canvas.width, canvas.height);
    this.pen.scale(pixelsPerPoint, pixelsPerPoint);
    Object.assign(this.pen, { font: "13px system-ui, sans-serif", fillStyle: ink, textBaseline: "middle" });
    this.paint(this);
  }
}

// Later fills lie over earlier ones.
export const squareSymbol = (...fills) => (pen, x, y) => {
  for (const fill of fills) {
    pen.fillStyle = fill;
    pen.fillRect(x - 7, y - 7, 14, 14);
  }

  pen.strokeStyle = "#0005";
  pen.strokeRect(x - 7, y - 7, 14, 14);
};

export const lineSymbol = (color) => (pen, x, y) => {
  pen.fillStyle = color;
  pen.fillRect(x - 8, y - 1, 16, 2);
};

export const dotSymbol = (fill, radius = 5) => (pen, x, y) => {
  Object.assign(pen, { fillStyle: fill, strokeStyle: "#000", lineWidth: 1.5 });
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
  pen.stroke();
};
