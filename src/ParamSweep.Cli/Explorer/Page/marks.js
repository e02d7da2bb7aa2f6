// The patterns that lie over cells whose rows cannot be taken at their word. Each is some strokes on a square tile.
const tileSize = 9;
const patterns = {
  unsettled: { strokes: "M4.4 4.5 H4.6", width: 1.8 },
  diverged: { strokes: "M-1 10 L10 -1 M-1 1 L1 -1 M8 10 L10 8", width: 1 },
  failed: { strokes: "M-1 10 L10 -1 M-1 -1 L10 10", width: 1 },
};

export function patternOf(regime, pen) {
  const { strokes, width } = patterns[regime];
  const scale = Math.ceil(pen.getTransform().a);
  const tile = new OffscreenCanvas(tileSize * scale, tileSize * scale);
  const tilePen = tile.getContext("2d");
  tilePen.scale(scale, scale);
  tilePen.lineCap = "round";

  // Black on a pale rim shows on any colour, and leaves the colour between the strokes true to its key.
  Object.assign(tilePen, { strokeStyle: "#fff9", lineWidth: width + 1.4 }).stroke(new Path2D(strokes));
  Object.assign(tilePen, { strokeStyle: "#000", lineWidth: width }).stroke(new Path2D(strokes));

  const pattern = pen.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().scale(1 / scale));
  return pattern;
}
