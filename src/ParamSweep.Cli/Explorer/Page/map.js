import { Chart } from "./chart.js";
import { ask, byId, element, newest, swatch } from "./parts.js";

const strip = { name: "", low: 0, high: 1, count: 1, ticks: [] };
const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

// The map with its key. It zooms itself, and tells which row is pointed at or clicked.
export class MapView {
  #window = null;
  #grab = null;
  #mark = null;
  refresh = newest(() => this.#load());

  constructor(question, onPoint, onClick) {
    this.question = question;
    const canvas = byId("map");
    canvas.onpointerdown = (event) => {
      this.#grab = { x: event.offsetX, y: event.offsetY, shares: this.chart?.sharesAt(event) };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => (this.#grab ? this.#stretch(event) : this.#tell(event, onPoint));
    canvas.onpointerup = (event) => this.#release(event, onClick);
    canvas.onwheel = (event) => {
      event.preventDefault();
      const factor = event.deltaY < 0 ? 0.7 : 1 / 0.7;
      const around = this.chart.sharesAt(event);
      this.#zoom(around.map((at) => at - at * factor), around.map((at) => at + (1 - at) * factor));
    };
  }

  zoomOut() {
    this.#window = this.#mark = null;
    this.refresh();
  }

  #zoom(from, to) {
    this.#window = [this.x, this.y].flatMap((side, i) =>
      [Math.min(from[i], to[i]), Math.max(from[i], to[i])].map((share) => side.low + share * (side.high - side.low)));
    this.refresh();
  }

  #stretch(event) {
    const { x, y } = this.#grab;
    const [width, height] = [Math.abs(event.offsetX - x), Math.abs(event.offsetY - y)];
    byId("band").hidden = width + height < 8;
    Object.assign(byId("band").style, {
      left: `${Math.min(x, event.offsetX)}px`,
      top: `${Math.min(y, event.offsetY)}px`,
      width: `${width}px`,
      height: `${height}px`,
    });
  }

  #release(event, onClick) {
    if (!byId("band").hidden) this.#zoom(this.#grab.shares, this.chart.sharesAt(event));
    else if (this.#tell(event, onClick)) {
      const [across, up] = this.chart.sharesAt(event);
      this.#mark = [this.x.low + across * (this.x.high - this.x.low), this.y.low + up * (this.y.high - this.y.low)];
      this.#draw();
    }

    this.#grab = null;
    byId("band").hidden = true;
  }

  #tell(event, listener) {
    const [across, up] = this.chart?.sharesAt(event) ?? [-1, -1];
    if (Math.min(across, up) < 0 || Math.max(across, up) >= 1) return false;
    const row = this.rows[Math.floor(up * this.y.count) * this.x.count + Math.floor(across * this.x.count)];
    if (row >= 0) listener(row);
    return row >= 0;
  }

  #draw() {
    this.chart = new Chart(byId("map"), this.x, this.y);
    this.chart.fill(this.image);
    if (this.#mark) this.chart.dot(...this.#mark, false);
  }

  async #load() {
    const map = await ask("map", [...this.question(), ...(this.#window ? [["window", this.#window]] : [])]);
    const [x, y] = [map.x, map.y ?? strip];
    const pixels = new ImageData(x.count, y.count);
    new Uint32Array(bytes(map.pixels).buffer).forEach((color, cell) => {
      const at = 4 * ((y.count - 1 - Math.floor(cell / x.count)) * x.count + (cell % x.count));
      pixels.data.set([(color >> 16) & 255, (color >> 8) & 255, color & 255, 255], at);
    });
    const image = await createImageBitmap(pixels);
    Object.assign(this, { x, y, image, rows: new BigInt64Array(bytes(map.rows).buffer) });
    this.#draw();
    const bar = map.bar && swatch(`linear-gradient(to right, ${map.bar.colors})`, "swatch bar");
    byId("key").replaceChildren(
      ...(bar ? [element("span", {}, map.bar.ends[0], bar, map.bar.ends[1])] : []),
      ...map.key.map((item) => element("span", {}, swatch(item.color), item.label)));
    byId("caption").textContent = map.caption && `Showing ${map.caption}.`;
  }
}
