import { address } from "./address.js";
import { curveKey, drawCurves } from "./curves.js";
import { Figure } from "./figure.js";
import { watchPointer } from "./gestures.js";
import { ask, byId, element, oneAtATime, rounded } from "./parts.js";
import { drawPortrait } from "./portrait.js";
import { CommandBox, download, savePicture } from "./saving.js";
import { Sliders } from "./sliders.js";

const endings = { running: "cut short", extinct: "ended by extinction", diverged: "diverged", failed: "failed" };

// A zoom stops at this share of the orbit's time, before rounding shows.
const shortestShare = 1e-9;

// The chosen row's time series, phase portrait and table. They come in one answer, so they always agree.
export class OrbitView {
  #series = new Figure(byId("series"), (figure) => this.#paintSeries(figure));
  #phase = new Figure(byId("phase"), (figure) => this.#orbit && drawPortrait(figure, this.#orbit, this.#orbit.detail));
  #command = new CommandBox("orbit-command", "copy-orbit");
  #orbit = null;
  #question = null;
  zoomsUpward = false;
  refresh = oneAtATime(() => this.#load());

  // `onLoad` is told the inputs of each orbit that is shown.
  constructor(about, onLoad) {
    Object.assign(this, { about, onLoad });
    this.sliders = new Sliders([...about.axes, ...about.constants], this.refresh);
    this.figures = about.states.length > 1 ? [this.#series, this.#phase] : [this.#series];
    byId("phase").parentNode.hidden = about.states.length < 2;
    watchPointer(byId("series"), this);

    byId("log-states").checked = address.has("logStates");
    byId("log-states").onchange = (event) => {
      address.set("logStates", event.target.checked);
      this.#series.draw();
    };
    byId("reset-time").onclick = () => this.#change("time", null);
    byId("restore").onclick = () => this.#change("set", null);
    byId("save-orbit").onclick = () => savePicture(`${about.name}-orbit.png`, this.figures);
    byId("save-table").onclick = oneAtATime(() => this.#saveTable());
  }

  choose(row) {
    address.set("set", null);
    this.#change("row", row);
  }

  zoom([low, high]) {
    const { time } = this.#orbit;

    // The ends are rounded to within a pixel, to keep the address and the command short.
    const digits = Math.min(17, 4 + Math.ceil(Math.log10(Math.max(-low, high) / (high - low))));
    const from = Math.max(rounded(low, digits), time.low);
    const to = Math.min(rounded(high, digits), time.high);
    if (from === time.low && to === time.high) this.#change("time", null);
    else if (to - from > shortestShare * (time.high - time.low)) this.#change("time", `${from},${to}`);
  }

  #change(key, value) {
    address.set(key, value);
    this.refresh();
  }

  async #load() {
    if (!address.has("row")) return;
    const question = new URLSearchParams(address.pairs("row", "set", "time"));
    const orbit = await ask("orbit", question);
    this.#orbit = orbit;
    this.#question = question;

    byId("invitation").hidden = true;
    byId("orbit").hidden = byId("details").hidden = false;
    const heading = [`Row ${question.get("row")}`, question.has("set") && "moved", endings[orbit.outcome]];
    byId("chosen").textContent = heading.filter(Boolean).join(", ");
    byId("row").value = question.get("row");
    byId("restore").disabled = !question.has("set");
    byId("reset-time").disabled = !question.has("time");
    showTable(orbit);
    this.sliders.follow(orbit.inputs);
    this.#command.show(orbit.command);
    this.figures.forEach((figure) => figure.draw());
    this.onLoad(orbit.inputs);
  }

  #paintSeries(figure) {
    if (!this.#orbit) return;
    const { time, times, states } = this.#orbit.detail ?? this.#orbit;
    const { labels, colors } = this.#orbit;
    const curves = labels.map((name, i) => ({ name, color: colors[i], middle: states[i] }));
    const room = figure.key(curveKey(curves));
    this.chart = drawCurves(figure.pen, room, time, times, curves, address.has("logStates")).at(-1);
    this.chart.drawSideAcross();
  }

  async #saveTable() {
    const { csv } = await ask("csv", this.#question);
    download(`${this.about.name}-orbit.csv`, new Blob([csv], { type: "text/csv" }));
  }
}

function showTable({ verdict, table }) {
  byId("verdict").hidden = !verdict;
  byId("verdict").textContent = verdict?.words;
  byId("verdict").style.borderColor = verdict?.color;
  const line = ([name, value]) => element("tr", {}, element("td", {}, name), element("td", {}, value));
  byId("values").replaceChildren(...table.map(line));
}
