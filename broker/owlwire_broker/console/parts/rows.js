// A few rows that hold still, such as a constraint's violations.

import { h } from "../dom.js";
import { cell, value } from "./terms.js";

/** Without `vars`, the columns are the variables that some row binds. */
export function rowsTable(names, label, rows, vars = [...new Set(rows.flatMap(Object.keys))]) {
  const heading = (name) => h("th", `?${name}`);
  const cells = (row) => vars.map((name) => h("td", cell(names, row, name)));
  const body = rows.map((row) => h("tr", cells(row)));
  const table = h("table", h("thead", h("tr", vars.map(heading))), h("tbody", body));
  const hasCells = rows.length > 0 && vars.length > 0;
  return hasCells && h("div.rows", { role: "group", "aria-label": label, tabindex: 0 }, table);
}

/** One row, with no heading to go by. */
export function bindings(names, row) {
  return Object.entries(row)
    .filter(([name]) => !name.startsWith("@"))
    .map(([name, term]) => h("span", h("code.is-variable", `?${name} `), value(names, term)));
}
