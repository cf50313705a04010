// Why a change was refused. For a contradiction: what clashes, and the publications that could give way. For a
// constraint: its message, and the violations.

import { h } from "../../dom.js";
import { code } from "../../parts/code.js";
import { icon } from "../../parts/icons.js";
import { problem, remainder } from "../../parts/notices.js";
import { rowsTable } from "../../parts/rows.js";
import { ruleLink } from "../../parts/terms.js";
import { publication } from "./publication.js";

const MOST_CONFLICTS = 100;

export function refusal(context, error, onRetract) {
  if (error.code === "constraint") return violation(context, error);
  if (error.code !== "inconsistent") return problem(error);
  const conflict = (id) => {
    const item = publication(context, id, icon("chevron"), () => {
      item.replaceChildren(h("p.hint", "Retracted ", h("bdi", id), "."));
      onRetract?.();
    });
    return item;
  };
  const shown = error.conflicts.slice(0, MOST_CONFLICTS);
  return h(
    "div.notice.bad.refusal",
    { role: "alert" },
    h("strong", "Refused: it contradicts what is known"),
    error.axioms.length ? h("p", "These cannot all be true:") : h("p", error.message),
    h(
      "ul.statements",
      error.axioms.map((text) => h("li", code(text))),
    ),
    error.rules && h("p.chips", "Through the rules:", error.rules.map(ruleLink)),
    error.conflicts.length > 0 && [
      h("p", "It clashes with:"),
      h("ul.publications", shown.map(conflict)),
      remainder(shown.length, error.conflicts.length),
    ],
  );
}

function violation({ names }, { rule, message, detail, vars, rows }) {
  return h(
    "div.notice.bad.refusal",
    { role: "alert" },
    h("strong", "Refused by the constraint ", ruleLink(rule)),
    message !== detail && h("p", h("bdi", message)),
    rowsTable(names, "Violations", rows, vars),
    // The rest of the broker's sentence has their number, and any other constraints that would refuse.
    h("p.hint", detail.replace(`: ${message}`, "")),
  );
}
