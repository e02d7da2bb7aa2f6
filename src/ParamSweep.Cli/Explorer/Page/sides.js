import { rounded } from "./parts.js";

// A side of a chart is { label, low, high, log, listed }. Its ends, and all that is drawn along it, are places: a
// place is a value, or its logarithm, or its position in the list.

export function placeOf(side, value) {
  if (side.listed) return placeInList(side.listed, value);
  return side.log ? Math.log10(value) : Number(value);
}

export function valueAt(side, place) {
  if (side.listed) return side.listed[Math.round(place)];
  return side.log ? 10 ** place : place;
}

// A side that holds some values, with a margin.
export function covering(label, values, log) {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    const place = placeOf({ log }, value);
    if (!Number.isFinite(place)) continue;
    low = Math.min(low, place);
    high = Math.max(high, place);
  }

  if (low > high) return { label, low: 0, high: 1, log };

  // A constant's rounding errors are not blown up to fill the chart.
  const length = Math.max(high - low, 1e-3 * Math.abs(high)) || 1;
  return { label, low: low - 0.05 * length, high: high + 0.05 * length, log };
}

// At most about so many round values along a side, each as { place, label }.
export function ticksOf(side, most) {
  let values;
  if (side.listed) values = listedValues(side, most);
  else if (side.log && side.high - side.low >= 1) values = powersOfTen(side.low, side.high, most);
  else values = roundValues(valueAt(side, side.low), valueAt(side, side.high), most, side.whole);

  const slack = 1e-9 * (side.high - side.low);
  const inside = values.filter((value) => {
    const place = placeOf(side, value);
    return place >= side.low - slack && place <= side.high + slack;
  });
  return inside.map((value) => ({ place: placeOf(side, value), label: tickText(value, side.listed ? 5 : 12) }));
}

function tickText(value, digits) {
  const short = rounded(value, digits);
  const isPlain = short === 0 || (Math.abs(short) >= 1e-4 && Math.abs(short) < 1e6);
  const text = isPlain ? String(short) : short.toExponential().replace("e+", "e");
  return text.replaceAll("-", "−");
}

function placeInList(listed, value) {
  const above = listed.findIndex((each) => each >= value);
  if (listed[above] === value) return above;
  if (above < 1) return NaN;
  return above - (listed[above] - value) / (listed[above] - listed[above - 1]);
}

function listedValues(side, most) {
  const every = Math.ceil((side.high - side.low) / most);
  return side.listed.filter((_, position) => position % every === 0);
}

function roundValues(low, high, most, areWhole) {
  const shortest = Math.max((high - low) / most, areWhole ? 1 : 0);
  const decade = 10 ** Math.floor(Math.log10(shortest));
  const step = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= shortest);
  const first = Math.ceil(low / step - 1e-9);
  return Array.from({ length: most + 2 }, (_, i) => (first + i) * step);
}

function powersOfTen(low, high, most) {
  if (high - low > most) return roundValues(low, high, most, true).map((power) => 10 ** power);
  const multiples = 3 * (high - low) <= most + 1 ? [1, 2, 5] : [1];
  const values = [];
  for (let power = Math.floor(low); power <= high; power++) {
    for (const multiple of multiples) values.push(multiple * 10 ** power);
  }

  return values;
}
