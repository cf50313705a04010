// How a rule is doing: why it is suspended, a constraint's violations, and an action's calls.

import { h } from "../../dom.js";
import { remainder } from "../../parts/notices.js";
import { bindings, rowsTable } from "../../parts/rows.js";
import { count } from "../../wording.js";

const STAGES = {
  waiting: "For the actions that this one comes after",
  due: "Being made, or to be made again",
  done: "Made, and any reply is published",
  refused: "Made, but the reply was refused",
  stopped: "Not made: too many rounds of calls and replies",
};

export function standing({ names }, rule) {
  return [
    rule.error && h("div.notice.bad", h("strong", "Suspended"), h("p", rule.error)),
    rule.kind === "constraint" && !rule.error && violations(names, rule),
    rule.kind === "action" && calls(names, rule),
  ];
}

function violations(names, { violations, vars, rows }) {
  return [
    h("h3", violations ? `${count(violations, "violation")} in the live data` : "The live data has no violations"),
    rowsTable(names, "Violations", rows, vars),
    rows.length > 0 && remainder(rows.length, violations),
  ];
}

function calls(names, { calls, troubles }) {
  const stage = ([name, title]) => h("li", { title }, h("b", count(calls[name])), " ", h("span.hint", name));
  const trouble = ({ match, stage, error, failures, retry_at }) => {
    const retry = retry_at && `; next try at ${new Date(retry_at).toLocaleTimeString()}`;
    const state = h("strong", stage === "due" ? count(failures, "failure") : stage);
    return h("li.notice.bad", h("p.chips", bindings(names, match)), h("p", state, ": ", h("bdi", error), retry));
  };
  return [
    h("h3", "Calls"),
    h("ul.stages", { "aria-label": "Calls" }, Object.entries(STAGES).map(stage)),
    h("ul.notices", { "aria-label": "Troubles" }, troubles.map(trouble)),
  ];
}
