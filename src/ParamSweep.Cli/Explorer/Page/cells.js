import { rounded } from "./parts.js";
import { valueAt } from "./sides.js";

// The upright side of a one-axis sweep's strip of colours.
const strip = { low: 0, high: 1, count: 1 };

const decode = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer;

const edge = (side, index) => side.low + (index * (side.high - side.low)) / side.count;

// The server's map, cell by cell from the lower left.
export class Cells {
  constructor(map) {
    this.map = map;
    this.x = map.x;
    this.y = map.y ?? strip;
    this.rows = new BigInt64Array(decode(map.rows));
    this.values = new Float64Array(decode(map.values));
    this.counts = new Int32Array(decode(map.counts));
    this.marks = map.marks.map((mark) => this.#mark(mark.regime, new Int32Array(decode(mark.counts))));
    this.areShared = this.counts.some((count) => count > 1);
    this.image = this.#paint(new Uint32Array(decode(map.pixels)));
  }

  get centres() {
    return Array.from({ length: this.x.count }, (_, i) => edge(this.x, i + 0.5));
  }

  // The cell at a place; null where no row is.
  at(place) {
    const indexOn = (side, at) => Math.floor((side.count * (at - side.low)) / (side.high - side.low));
    const i = indexOn(this.x, place.x);
    const j = this.map.y ? indexOn(this.y, place.y) : 0;
    const isInside = i >= 0 && i < this.x.count && j >= 0 && j < this.y.count;
    const cell = j * this.x.count + i;
    return isInside && this.rows[cell] >= 0 ? cell : null;
  }

  #mark(regime, counts) {
    const mark = { regime, counts };
    return { ...mark, rectangles: this.#rectanglesOf(mark), outline: this.#outlineOf(mark) };
  }

  // Rectangles that cover the cells which hold some of a mark's rows. Neighbours across are joined.
  #rectanglesOf(mark) {
    const rectangles = [];
    mark.counts.forEach((count, cell) => {
      if (count === 0) return;
      const [i, j] = this.#indices(cell);
      const right = edge(this.x, i + 1);
      if (i > 0 && mark.counts[cell - 1] > 0) rectangles.at(-1)[2] = right;
      else rectangles.push([edge(this.x, i), edge(this.y, j), right, edge(this.y, j + 1)]);
    });
    return rectangles;
  }

  // The edges between marked cells and others. They show a patch that is too small to hold its pattern.
  #outlineOf(mark) {
    const segments = [];
    const isMarked = (cell) => mark.counts[cell] > 0;
    for (let cell = 0; cell < mark.counts.length; cell++) {
      const [i, j] = this.#indices(cell);
      const [left, bottom] = [edge(this.x, i), edge(this.y, j)];
      if (i > 0 && isMarked(cell) !== isMarked(cell - 1)) segments.push([left, bottom, left, edge(this.y, j + 1)]);
      if (j > 0 && isMarked(cell) !== isMarked(cell - this.x.count)) {
        segments.push([left, bottom, edge(this.x, i + 1), bottom]);
      }
    }

    return segments;
  }

  describe(cell) {
    const { map } = this;
    const [i, j] = this.#indices(cell);
    const position = (side, index) => `${side.name} = ${rounded(valueAt(side, edge(side, index + 0.5)), 5)}`;
    const lines = [position(this.x, i)];
    if (map.y) lines.push(position(this.y, j));
    lines.push(`${map.heading}: ${inWords(this.values[cell], map.categories)}`);
    for (const curve of map.curves ?? []) lines.push(`${curve.name}: ${inWords(Number(curve.middle[i]))}`);

    const isShared = this.counts[cell] > 1;
    lines.push(isShared ? `${this.counts[cell]} rows` : `row ${this.rows[cell]}`);
    for (const mark of this.marks.filter((each) => each.counts[cell] > 0)) {
      lines.push(isShared ? `${mark.counts[cell]} ${mark.regime}` : mark.regime);
    }

    return lines;
  }

  #indices(cell) {
    return [cell % this.x.count, Math.floor(cell / this.x.count)];
  }

  #paint(colors) {
    const pixels = new ImageData(this.x.count, this.y.count);
    colors.forEach((color, cell) => {
      const [i, j] = this.#indices(cell);
      const fromTop = this.y.count - 1 - j;
      pixels.data.set([(color >> 16) & 255, (color >> 8) & 255, color & 255, 255], 4 * (fromTop * this.x.count + i));
    });
    const image = new OffscreenCanvas(this.x.count, this.y.count);
    image.getContext("2d").putImageData(pixels, 0, 0);
    return image;
  }
}

function inWords(value, categories) {
  if (Number.isNaN(value)) return "no value";
  return categories ? categories[value] : rounded(value, 5);
}
