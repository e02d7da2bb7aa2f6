import { Chart } from "./chart.js";
import { dotSymbol, ink, lineSymbol } from "./figure.js";

const pixelsBeforeArrow = 40;
const faint = "#c4c4c4";
const fills = { stable: "#000", neutral: "#999", unstable: "#fff", unclassified: "#f0e442" };

function startSymbol(pen, x, y) {
  pen.fillStyle = "#009e73";
  pen.fillRect(x - 4, y - 4, 8, 8);
}

// The first two states against each other. With a `detail` of the orbit, the rest of it is faint.
export function drawPortrait(figure, orbit, detail) {
  const chart = Chart.within(figure.pen, figure.key(keyOf(orbit, detail)), ...orbit.plane);
  orbit.nullclines.forEach((segments, state) => chart.segments(segments, orbit.colors[state], 1.5));
  chart.line(orbit.states[0], orbit.states[1], detail ? faint : ink, 1.2);
  if (detail) chart.line(detail.states[0], detail.states[1], ink, 1.3);
  drawArrow(chart, ...(detail ?? orbit).states);
  chart.symbol(orbit.states[0][0], orbit.states[1][0], startSymbol);
  for (const point of orbit.points) chart.symbol(point.state[0], point.state[1], dotSymbol(fills[point.stability]));
}

// Shows the direction of travel, where the orbit is first clear of its start.
function drawArrow(chart, xs, ys) {
  const pixel = (i) => chart.toPixel(xs[i], ys[i]);
  const [startX, startY] = pixel(0);
  const head = xs.findIndex((_, i) => Math.hypot(pixel(i)[0] - startX, pixel(i)[1] - startY) > pixelsBeforeArrow);
  if (head < 0) return;
  const [fromX, fromY] = pixel(head - 1);
  chart.symbol(xs[head], ys[head], (pen, x, y) => {
    pen.translate(x, y);
    pen.rotate(Math.atan2(y - fromY, x - fromX));
    pen.fill(new Path2D("M4 0 L-6 4.5 L-6 -4.5 Z"));
  });
}

function keyOf(orbit, detail) {
  const items = [{ label: "orbit", symbol: lineSymbol(ink) }];
  if (detail) items.push({ label: "at other times", symbol: lineSymbol(faint) });
  items.push({ label: "start", symbol: startSymbol });
  orbit.nullclines.forEach((segments, state) => {
    if (segments.length === 0) return;
    items.push({ label: `${orbit.plane[state].name} nullcline`, symbol: lineSymbol(orbit.colors[state]) });
  });
  for (const stability of new Set(orbit.points.map((point) => point.stability))) {
    items.push({ label: `${stability} fixed point`, symbol: dotSymbol(fills[stability]) });
  }

  return items;
}
