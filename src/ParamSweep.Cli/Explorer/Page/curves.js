import { Chart, drawUpwardSide, finiteRuns, margin, widthOfSide } from "./chart.js";
import { dotSymbol, lineSymbol } from "./figure.js";
import { covering, placeOf } from "./sides.js";

// A curve is { name, color, middle }, and may have an envelope from `low` to `high`.

// Up to this many curves get a panel each, if their envelopes would overlap, or one is so many times another that it
// would flatten it.
const mostPanels = 4;
const unlikeSizes = 8;
const gap = 10;

// A curve of no more points than this shows each of them.
const fewPoints = 30;

export const curveKey = (curves) => curves.map((curve) => ({ label: curve.name, symbol: lineSymbol(curve.color) }));

// Draws curves over the places `xs`, in panels one above another, and returns their charts. The side across is left
// for the caller to write, under the last of them or under something of its own.
export function drawCurves(pen, room, x, xs, curves, log) {
  const needOwnPanels = curves.some((curve) => curve.low) || (!log && areUnlike(curves));
  const panels = needOwnPanels && curves.length <= mostPanels ? curves.map((curve) => [curve]) : [curves];
  const sides = panels.map((panel) => covering(nameOf(panel), panel.flatMap(valuesOf), log));
  const height = Math.floor((room.bottom - margin.bottom - room.top + gap) / panels.length) - gap;
  const left = room.left + Math.max(...sides.map((side) => widthOfSide(pen, side, height)));
  return panels.map((panel, i) => {
    const top = room.top + i * (height + gap);
    const chart = new Chart(pen, { left, top, right: room.right - margin.right, bottom: top + height }, x, sides[i]);
    chart.drawFrame();
    drawUpwardSide(pen, sides[i], chart.box, -1);
    for (const curve of panel) drawCurve(chart, xs, curve);
    return chart;
  });
}

function drawCurve(chart, xs, curve) {
  const places = (values) => values.map((value) => placeOf(chart.y, value));
  const middle = places(curve.middle);
  if (curve.low) {
    // On a log scale, an envelope that reaches 0 goes down to the chart's floor.
    const lows = curve.low.map((value) => (value <= 0 && chart.y.log ? chart.y.low : placeOf(chart.y, value)));
    chart.envelope(xs, lows, places(curve.high), curve.color);
  }

  chart.line(xs, middle, curve.color);
  const shortRuns = finiteRuns(xs, middle).filter((run) => run.length === 1 || xs.length <= fewPoints);
  for (const i of shortRuns.flat()) chart.symbol(xs[i], middle[i], dotSymbol(curve.color, 2.5));
}

const valuesOf = (curve) => curve.middle.concat(curve.low ?? [], curve.high ?? []);

const nameOf = (panel) => (panel.length <= 2 ? panel.map((curve) => curve.name).join(", ") : "states");

function areUnlike(curves) {
  const sides = curves.map((curve) => covering("", valuesOf(curve), false));
  const sizes = sides.map((side) => Math.max(-side.low, side.high));
  return Math.max(...sizes) > unlikeSizes * Math.min(...sizes);
}
