import { byId } from "./parts.js";

// A pointer that moves fewer pixels than this while it is down has clicked, and not dragged.
const shortestDrag = 8;
const zoomPerNotch = 0.7;

// Turns the pointer's movements over a canvas into calls, in the places of a chart:
//   view.chart            the chart, once there is one
//   view.zoomsUpward      whether a zoom changes the upright side too
//   view.zoom(x, y)       with the new [low, high] of each side
//   view.click(place)     optional
//   view.describe(place)  optional: the lines to show beside the pointer, if any
export function watchPointer(canvas, view) {
  let pressed = null;

  const isDrag = (event) => Math.hypot(event.x - pressed.x, event.y - pressed.y) >= shortestDrag;

  canvas.onpointerdown = (event) => {
    if (!view.chart || event.button !== 0) return;
    pressed = { x: event.x, y: event.y, place: view.chart.placeAt(event) };
    canvas.setPointerCapture(event.pointerId);
  };

  canvas.onpointermove = (event) => {
    if (pressed && isDrag(event)) showBand(pressed, event, view.zoomsUpward ? null : canvas.getBoundingClientRect());
    showTip(event, view.chart && !pressed ? view.describe?.(view.chart.placeAt(event)) : null);
  };

  canvas.onpointerup = (event) => {
    if (!pressed) return;
    const from = pressed.place;
    const to = view.chart.placeAt(event);
    if (isDrag(event)) view.zoom(ascending(from.x, to.x), ascending(from.y, to.y));
    else view.click?.(to);
  };

  canvas.onlostpointercapture = () => {
    pressed = null;
    byId("band").hidden = true;
  };

  canvas.onpointerleave = (event) => showTip(event, null);

  canvas.onwheel = (event) => {
    if (!view.chart || event.deltaY === 0) return;
    event.preventDefault();
    const factor = event.deltaY < 0 ? zoomPerNotch : 1 / zoomPerNotch;
    const centre = view.chart.placeAt(event);
    view.zoom(scaled(view.chart.x, centre.x, factor), scaled(view.chart.y, centre.y, factor));
  };
}

const ascending = (a, b) => [Math.min(a, b), Math.max(a, b)];

const scaled = (side, centre, factor) => [side.low, side.high].map((end) => centre + factor * (end - centre));

// With `fullHeight`, the band is as tall as that rectangle.
function showBand(from, to, fullHeight) {
  const [left, right] = ascending(from.x, to.x);
  const [top, bottom] = fullHeight ? [fullHeight.top, fullHeight.bottom] : ascending(from.y, to.y);
  const band = byId("band");
  band.hidden = false;
  Object.assign(band.style, {
    left: `${left}px`,
    top: `${top}px`,
    width: `${right - left}px`,
    height: `${bottom - top}px`,
  });
}

function showTip(event, lines) {
  const tip = byId("tip");
  tip.hidden = !lines;
  if (!lines) return;
  tip.textContent = lines.join("\n");
  tip.style.left = `${Math.min(event.x + 14, innerWidth - tip.offsetWidth)}px`;
  tip.style.top = `${Math.min(event.y + 14, innerHeight - tip.offsetHeight)}px`;
}
