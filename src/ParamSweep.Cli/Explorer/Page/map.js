import { address } from "./address.js";
import { Cells } from "./cells.js";
import { Chart, drawUpwardSide, margin, widthOfSide } from "./chart.js";
import { curveKey, drawCurves } from "./curves.js";
import { dotSymbol, Figure, ink, squareSymbol } from "./figure.js";
import { watchPointer } from "./gestures.js";
import { patternOf } from "./marks.js";
import { ask, byId, oneAtATime } from "./parts.js";
import { CommandBox, savePicture } from "./saving.js";
import { placeOf } from "./sides.js";

const barWidth = 14;
const stripHeight = 16;
const stripGap = 6;

const hasSpread = (curve) => curve.low.some((low, i) => low !== curve.high[i]);

// The sweep as a map, or along one axis as curves over a strip of colours.
export class MapView {
  #figure = new Figure(byId("map"), (figure) => this.#paint(figure));
  #command = new CommandBox("map-command", "copy-map");
  #chosenInputs = null;
  refresh = oneAtATime(() => this.#load());

  // `onChoose` is told the row that is clicked, and `onLoad` that the cells have changed.
  constructor(name, onChoose, onLoad) {
    Object.assign(this, { onChoose, onLoad });
    watchPointer(byId("map"), this);
    byId("save-map").onclick = () => savePicture(`${name}.png`, [this.#figure]);
    byId("reset").onclick = () => this.zoomOut();
  }

  get question() {
    return address.pairs("color", "x", "y", "log", "where", "window");
  }

  get zoomsUpward() {
    return address.has("y");
  }

  zoom(x, y) {
    address.set("window", [...x, ...y].join());
    this.refresh();
  }

  zoomOut() {
    address.set("window", null);
    this.refresh();
  }

  click(place) {
    const cell = this.cells.at(place);
    if (cell !== null) this.onChoose(String(this.cells.rows[cell]));
  }

  describe(place) {
    const cell = this.cells.at(place);
    return cell === null ? null : this.cells.describe(cell);
  }

  // Shows where the orbit that is drawn lies.
  pointAt(inputs) {
    this.#chosenInputs = inputs;
    this.#figure.draw();
  }

  async #load() {
    byId("reset").disabled = !address.has("window");
    const map = await ask(address.has("y") ? "map" : "curve", this.question);
    this.cells = new Cells(map);
    this.#command.show(map.command);
    this.#figure.draw();
    this.onLoad();
  }

  #paint(figure) {
    if (!this.cells) return;
    const room = figure.key(this.#key(figure.pen));
    this.chart = this.cells.map.y ? this.#drawMap(figure.pen, room) : this.#drawCurves(figure.pen, room);
  }

  #key(pen) {
    const { map, marks } = this.cells;
    const items = [{ label: map.caption ? `${map.heading} (${map.caption})` : map.heading }];
    const fills = new Map(map.key.map((item) => [item.label, [item.color]]));
    for (const { regime } of this.#patterned(marks)) {
      // A regime that has a colour of its own too is listed once, with both.
      const label = this.cells.areShared ? `some or all ${regime}` : regime;
      fills.set(label, [...(fills.get(label) ?? []), patternOf(regime, pen)]);
    }

    for (const [label, layers] of fills) items.push({ label, symbol: squareSymbol(...layers) });

    const curves = map.curves ?? [];
    items.push(...curveKey(curves));
    if (curves.some(hasSpread)) items.push({ label: "(mean, within least and greatest)" });
    return items;
  }

  // Where each cell's colour is its one row's regime, a pattern would say nothing more.
  #patterned(marks) {
    return this.cells.map.color === "regime" && !this.cells.areShared ? [] : marks;
  }

  #drawMap(pen, room) {
    const { x, y, map } = this.cells;
    const chart = Chart.within(pen, map.bar ? drawColorBar(pen, room, map.bar) : room, x, y);
    this.#drawCells(chart);
    if (this.#chosenInputs) {
      chart.symbol(this.#chosenPlace(x), this.#chosenPlace(y), dotSymbol("#fff"));
    }

    return chart;
  }

  #drawCurves(pen, room) {
    const { x, y, map, centres } = this.cells;
    const above = { ...room, bottom: room.bottom - stripGap - stripHeight };
    const charts = drawCurves(pen, above, x, centres, map.curves, map.log);
    for (const chart of this.#chosenInputs ? charts : []) {
      const place = this.#chosenPlace(x);
      chart.line([place, place], [chart.y.low, chart.y.high], ink, 1);
    }

    const { box } = charts.at(-1);
    const top = box.bottom + stripGap;
    const strip = new Chart(pen, { ...box, top, bottom: top + stripHeight }, x, y);
    strip.drawFrame();
    strip.drawSideAcross();
    this.#drawCells(strip);
    return strip;
  }

  #drawCells(chart) {
    chart.image(this.cells.image);
    for (const mark of this.#patterned(this.cells.marks)) {
      chart.rectangles(mark.rectangles, patternOf(mark.regime, chart.pen));
      chart.segments(mark.outline, ink, 0.7);
    }
  }

  #chosenPlace(side) {
    return placeOf(side, this.#chosenInputs[side.name]);
  }
}

// Draws the bar at the right of some room, and returns the room that is left.
function drawColorBar(pen, room, bar) {
  const bottom = room.bottom - margin.bottom;
  const right = room.right - widthOfSide(pen, bar.side, bottom - room.top);
  const box = { left: right - barWidth, top: room.top, right, bottom };
  const gradient = pen.createLinearGradient(0, box.bottom, 0, box.top);
  bar.colors.forEach((color, i) => gradient.addColorStop(i / (bar.colors.length - 1), color));
  const chart = new Chart(pen, box, { low: 0, high: 1 }, bar.side);
  chart.rectangles([[0, bar.side.low, 1, bar.side.high]], gradient);
  chart.drawFrame();
  drawUpwardSide(pen, bar.side, box, 1);
  return { ...room, right: box.left };
}
