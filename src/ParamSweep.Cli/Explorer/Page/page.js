import { setUpMenus, showRowsOfCell } from "./choices.js";
import { MapView } from "./map.js";
import { OrbitView } from "./orbit.js";
import { ask, byId, oneAtATime } from "./parts.js";

const about = await ask("about");
document.title = byId("name").textContent = `${about.name}: ${about.rows.toLocaleString("en")} rows`;

const listRows = oneAtATime(() => showRowsOfCell(map));
const map = new MapView(about.name, choose, listRows);
const orbit = new OrbitView(about, (inputs) => map.pointAt(inputs));

function choose(row) {
  if (row === "") return;
  orbit.choose(row);
  listRows();
}

byId("row").onchange = () => choose(byId("row").value);
byId("cell-rows").onchange = () => orbit.choose(byId("cell-rows").value);
setUpMenus(about, map);
map.refresh();
orbit.refresh();
