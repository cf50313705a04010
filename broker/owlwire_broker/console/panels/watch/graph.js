// Draws a proof tree with its publications at the top and its answer at the foot. The browser lays it out as nested
// lists, which a screen reader can follow, and the wires are then drawn between the boxes.

import { fill, h, svg } from "../../dom.js";
import { code } from "../../parts/code.js";
import { ruleLink } from "../../parts/terms.js";
import { count } from "../../wording.js";

const MOST_SOURCES = 3;
const CAPTION =
  "Together these entail the answer, and none can be left out. A line joins statements that share a term.";

export function graph(root, answer) {
  const wires = svg("svg.wires", { "aria-hidden": "true" });
  const joints = [];

  function branch(node, box) {
    const above = node.above.map((upper) => {
      const upperBox = statement(upper);
      joints.push([upperBox, box]);
      return branch(upper, upperBox);
    });
    return h(node.publications ? "li.stated" : "li", box, above.length > 0 && h("ul", above));
  }

  const conclusion = h("div.node.answer", h("span.label", "Answer"), answer.length ? answer : "Yes");
  const drawing = h("div.drawing", wires, h("ul", branch(root, conclusion)));
  const resized = new ResizeObserver(() => {
    if (!drawing.isConnected) return resized.disconnect();
    const origin = drawing.getBoundingClientRect();
    fill(
      wires,
      joints.map(([from, to]) => wire(from, to, origin)),
    );
  });
  resized.observe(drawing);
  return h("figure.graph", drawing, h("figcaption.hint", CAPTION));
}

function statement({ text, publications, step }) {
  if (step) return ruleStep(step);
  if (!publications) return h("div.node.axiom", code(text));
  if (!publications.length) return h("div.node.background", h("span.label", "Ontology"), code(text));
  const ids = publications
    .slice(0, MOST_SOURCES)
    .map((id, at) => [at > 0 && h("span.hint", "or"), h("bdi.chip.source", id)]);
  if (publications.length > ids.length)
    ids.push(h("span.hint", `or ${count(publications.length - ids.length, "other")}`));
  return h("div.node.published", h("span.chips", h("span.label", "Publication"), ids), code(text));
}

function ruleStep({ rule, premises, conclusions, monotone }) {
  const lines = (first, texts) => texts.map((text, at) => [h("span.hint", at ? "and" : first), code(text)]);
  const title = h("span.chips", h("span.label", "Rule"), ruleLink(rule));
  const given = monotone ? premises : [...premises, "(no more is known)"];
  return h("div.node.step", title, lines("if", given), lines("then", conclusions));
}

function wire(from, to, origin) {
  const [upper, lower] = [from.getBoundingClientRect(), to.getBoundingClientRect()];
  const middle = (box) => box.left + box.width / 2 - origin.left;
  const [x1, y1, y2] = [middle(upper), upper.bottom - origin.top, lower.top - origin.top - 1];
  // It lands below where it starts, as far as the lower box reaches.
  const reach = Math.max(0, lower.width / 2 - 24);
  const x2 = Math.min(Math.max(x1, middle(lower) - reach), middle(lower) + reach);
  const bend = Math.max(y1, y2 - 24);
  const line = `M${x1} ${y1}V${bend}C${x1} ${y2 - 8} ${x2} ${bend} ${x2} ${y2 - 5}V${y2}`;
  return svg("path", { d: `${line}m-3.5 -4.5l3.5 4.5l3.5 -4.5` });
}
