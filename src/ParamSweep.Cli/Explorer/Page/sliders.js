import { address } from "./address.js";
import { byId, element, rounded } from "./parts.js";
import { placeOf, valueAt } from "./sides.js";

// A slider for each axis and fixed value, with a box in which any number can be typed.
export class Sliders {
  constructor(inputs, onMove) {
    this.sliders = inputs.map((input) => new Slider(input, onMove));
    byId("sliders").append(...this.sliders.map((slider) => slider.line));
  }

  follow(values) {
    for (const slider of this.sliders) slider.follow(values[slider.input.name]);
  }
}

class Slider {
  constructor(input, onMove) {
    Object.assign(this, { input, onMove });
    const ends = { min: placeOf(input, input.low), max: placeOf(input, input.high) };
    this.range = element("input", { type: "range", ...ends, step: "any", ariaLabel: input.name });
    this.box = element("input", { type: "number", step: "any", name: input.name, ariaLabel: input.name });
    this.line = element("div", { className: "slider" }, element("span", {}, input.name), this.range, this.box);

    // A pixel is a hundredth of the range or so. A value is rounded well within that, to keep commands short.
    const width = input.high - input.low;
    const digits = input.log || !width ? 4 : 4 + Math.max(0, Math.floor(Math.log10(Math.abs(input.high) / width)));
    this.range.oninput = () => this.#move(rounded(valueAt(input, this.range.valueAsNumber), digits));
    this.box.onchange = () => this.#move(this.box.valueAsNumber);
  }

  // Shows the row's own value, unless the user has given another.
  follow(own = this.input.value) {
    const moved = address.named("set", this.input.name);
    this.line.classList.toggle("moved", moved !== undefined);
    const value = moved === undefined ? rounded(own, 6) : Number(moved);
    this.range.value = placeOf(this.input, value);

    // What the user is typing is left alone.
    if (value !== this.shown || this.box.value === "") this.box.value = value;
    this.shown = value;
  }

  // An empty box gives the row its own value back.
  #move(value) {
    address.setNamed("set", this.input.name, Number.isFinite(value) ? value : "");
    if (Number.isFinite(value)) this.follow();
    this.onMove();
  }
}
