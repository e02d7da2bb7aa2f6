import { MapView } from "./map.js";
import { OrbitView } from "./orbit.js";
import { ask, byId, element, newest } from "./parts.js";

const about = await ask("about");
const option = (value, text = value) => element("option", { value }, text);
const slices = about.axes.map((axis) => {
  const select = element("select", {}, option("", "all"), ...axis.slices.map((slice) => option(slice)));
  return { name: axis.name, select, label: element("label", {}, `${axis.name} `, select) };
});
const further = () => slices.filter((slice) => ![byId("x").value, byId("y").value].includes(slice.name));

function question() {
  byId("slices").replaceChildren(...further().map((slice) => slice.label));
  return [
    ...["color", "x", "y"].map((id) => [id, byId(id).value]).filter(([, value]) => value),
    ["log", byId("log").checked],
    ...further().filter((slice) => slice.select.value).map((slice) => ["where", `${slice.name}=${slice.select.value}`]),
  ];
}

const showRow = newest(async (row) => {
  if (byId("hovered").textContent === `Row ${row}`) return;
  const values = await ask("row", { row });
  byId("hovered").textContent = `Row ${row}`;
  byId("values").replaceChildren(
    ...values.map((pair) => element("tr", {}, ...pair.map((text) => element("td", {}, text)))));
});

const orbit = new OrbitView(about);
const map = new MapView(question, showRow, (row) => orbit.choose(row));
document.title = byId("name").textContent = `${about.name}: ${about.rows.toLocaleString("en")} rows`;
byId("color").append(...about.columns.map((name) => option(name)));
byId("color").value = about.color;
byId("y").parentNode.hidden = about.axes.length < 2;
for (const [side, other, start] of [["x", "y", about.sides[0]], ["y", "x", about.sides[1]]]) {
  byId(side).append(...about.axes.map((axis) => option(axis.name)));
  byId(side).value = start ?? "";
  byId(side).onchange = () => {
    if (byId(other).value === byId(side).value) byId(other).value = map[side].name;
    map.zoomOut();
  };
}

for (const control of [byId("color"), byId("log"), ...slices.map((slice) => slice.select)]) {
  control.onchange = () => map.refresh();
}

byId("reset").onclick = () => map.zoomOut();
map.refresh();
