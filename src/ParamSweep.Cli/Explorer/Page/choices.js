import { address } from "./address.js";
import { ask, byId, element, option } from "./parts.js";

// Sets up the menus above the map from the address, and keeps the address in step with them.
export function setUpMenus(about, map) {
  const [x, y] = about.sides;
  if (!address.has("x")) {
    address.set("x", x);
    address.set("y", y);
  }

  if (!address.has("color")) {
    address.set("color", y ? about.color : about.curveColor);
    address.set("log", address.has("log") || about.log);
  }

  const axes = about.axes.map((axis) => axis.name);
  const columns = new Set([...about.columns, address.get("color")]);
  byId("color").append(...[...columns].map((name) => option(name)));
  byId("x").append(...axes.map((name) => option(name)));
  byId("y").append(...axes.map((name) => option(name)), option("", "(a curve)"));
  byId("x").parentNode.hidden = byId("y").parentNode.hidden = axes.length < 2;

  function show() {
    for (const key of ["color", "x", "y"]) byId(key).value = address.get(key) ?? "";
    byId("log").checked = address.has("log");
    const further = about.axes.filter((axis) => ![address.get("x"), address.get("y")].includes(axis.name));
    byId("slices").replaceChildren(...further.map((axis) => sliceMenu(axis, map)));
  }

  function chooseSide(key, other) {
    const axis = byId(key).value;
    if (address.get(other) === axis) {
      address.set(other, address.get(key) ?? axes.find((name) => name !== axis));
    }

    address.set(key, axis);
    for (const side of ["x", "y"]) address.setNamed("where", address.get(side), "");
    show();
    map.zoomOut();
  }

  function choose(key, value) {
    address.set(key, value);
    map.refresh();
  }

  byId("x").onchange = () => chooseSide("x", "y");
  byId("y").onchange = () => chooseSide("y", "x");
  byId("color").onchange = () => choose("color", byId("color").value);
  byId("log").onchange = () => choose("log", byId("log").checked);
  show();
}

function sliceMenu(axis, map) {
  const menu = element("select", {}, option("", "all"), ...axis.slices.map((slice) => option(slice)));
  menu.value = address.named("where", axis.name) ?? "";
  menu.onchange = () => {
    address.setNamed("where", axis.name, menu.value);
    map.refresh();
  };
  return element("label", {}, `${axis.name} `, menu);
}

// Lists the rows that share the chosen row's cell, by regime.
export async function showRowsOfCell(map) {
  const row = address.get("row");
  const cell = row && map.cells?.areShared ? await ask("cell", [...map.question, ["row", row]]) : null;
  byId("cell").hidden = !cell || cell.count < 2;
  if (!cell) return;
  byId("cell-count").textContent = `This cell holds ${cell.count.toLocaleString("en")} rows:`;
  byId("cell-rows").replaceChildren(...cell.groups.map(groupOfRows));
  byId("cell-rows").value = row;
}

function groupOfRows(group) {
  const share = group.rows.length < group.count ? `the first ${group.rows.length} of ${group.count}` : group.count;
  const options = group.rows.map((each) => option(each.row, each.label));
  return element("optgroup", { label: `${group.regime} (${share})` }, ...options);
}
