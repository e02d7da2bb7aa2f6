import { Chart } from "./chart.js";
import { ask, byId, element, newest, swatch } from "./parts.js";

const endings = { running: "cut short", extinct: "ended by extinction", diverged: "diverged", failed: "failed" };

// The chosen row's time series and phase portrait, and the sliders that move it.
export class OrbitView {
  #moved = new Map();
  #refresh = newest(() => this.#load());

  constructor(about) {
    this.about = about;
    this.sliders = [...about.axes, ...about.constants].map((input) => this.#slider(input));
    byId("phase").hidden = about.states.length < 2;
  }

  choose(row) {
    this.row = row;
    this.#moved.clear();
    this.#refresh();
  }

  #slider(input) {
    const [place, value] = input.log ? [Math.log, Math.exp] : [Number, Number];
    const range = element("input", { type: "range", min: place(input.low), max: place(input.high), step: "any" });
    const shown = element("output");
    const show = (number) => (shown.value = Number(number.toPrecision(5)));
    range.oninput = () => {
      this.#moved.set(input.name, value(range.value));
      show(value(range.value));
      this.#refresh();
    };
    return {
      label: element("label", {}, input.name, range, shown),
      follow: (inputs) => {
        if (this.#moved.has(input.name)) return;
        range.value = place(inputs[input.name] ?? input.value);
        show(inputs[input.name] ?? input.value);
      },
    };
  }

  async #load() {
    const { row } = this;
    const settings = [...this.#moved].map(([name, value]) => ["set", `${name}=${value}`]);
    const orbit = await ask("orbit", [["row", row], ...settings]);
    const series = new Chart(byId("series"), orbit.time, orbit.height);
    orbit.states.forEach((values, i) => series.line(orbit.times, values, orbit.colors[i]));
    if (orbit.plane.length === 2) {
      const phase = new Chart(byId("phase"), ...orbit.plane);
      orbit.nullclines.forEach((segments, i) =>
        segments.forEach(([x, y, toX, toY]) => phase.line([x, toX], [y, toY], orbit.colors[i])));
      phase.line(orbit.states[0], orbit.states[1], "#000");
      orbit.points.forEach((point) => phase.dot(point.state[0], point.state[1], point.stable));
    }

    byId("states").replaceChildren(
      ...this.about.states.map((name, i) => element("span", {}, swatch(orbit.colors[i]), name)));
    if (!byId("sliders").hasChildNodes()) byId("sliders").append(...this.sliders.map((slider) => slider.label));
    this.sliders.forEach((slider) => slider.follow(orbit.inputs));
    byId("chosen").textContent =
      [`Row ${row}`, settings.length && "moved", endings[orbit.outcome]].filter(Boolean).join(", ");
  }
}
