// A justification is a flat set of statements. This hangs each one on a statement nearer the answer with which it
// shares a term. That is how a person would read it, but it is not the order of the reasoner's steps.
// A rule's step does name its premises, so whatever states or concludes one hangs on that step.

import { wordOf } from "../../names.js";
import { tokens } from "../../parts/code.js";

/**
 * The root is the answer. Each node has `above`; an axiom also has `text`, an assertion `publications` too, and a
 * rule's step `step`.
 */
export function proofTree(query, { axioms, assertions, steps: firings }) {
  const root = { terms: termsOf(query), above: [] };
  const placed = [root];
  const stepsByText = new Map(firings.map((step) => [step.text, step]));
  const nodes = axioms.map((text) => ({ text, step: stepsByText.get(text), terms: termsOf(text), above: [] }));
  const steps = nodes.filter(({ step }) => step);
  const given = new Set([...assertions.map(({ text }) => text), ...steps.flatMap(({ step }) => step.conclusions)]);
  const stepNeeding = (texts) => steps.find(({ step }) => share(step.premises, texts));
  // Axioms lead to a step only through the premises that nothing gives outright.
  for (const node of steps) node.terms = node.step.premises.filter((text) => !given.has(text)).flatMap(saidIn);

  const loose = new Set(nodes);
  const hang = (upper, node) => {
    loose.delete(upper);
    node.above.push(upper);
    placed.push(upper);
  };
  // Breadth first, so `placed` runs from the answer outward.
  for (const node of placed) {
    const concluded = [];
    for (const upper of steps.filter((each) => loose.has(each))) {
      const [user, said] = [stepNeeding(upper.step.conclusions), upper.step.conclusions.flatMap(saidIn)];
      if (user ? user !== node : !share(said, node.terms)) continue;
      hang(upper, node);
      if (!user) concluded.push(...said);
    }
    const open = node.terms.filter((term) => !concluded.includes(term));
    for (const axiom of loose) if (!axiom.step && share(axiom.terms, open)) hang(axiom, node);
    // An axiom may bear on the answer only through an assertion.
    if (node === placed.at(-1) && loose.size) hang([...loose][0], root);
  }
  for (const assertion of assertions) {
    const { text } = assertion;
    const user = (terms) => placed.findLast((node) => share(node.terms, terms));
    (stepNeeding([text]) ?? user(saidIn(text)) ?? user(termsOf(text)) ?? root).above.push({ ...assertion, above: [] });
  }
  return root;
}

/** A statement's class or property, which says more than whom it is about. */
function saidIn(text) {
  return termsOf(text).slice(1, 2);
}

/** By the ends of their names, since a query may write them in any way. */
function termsOf(text) {
  const names = tokens(text).filter(
    ({ kind, text }) => ["name", "iri", "word"].includes(kind) && !/^(xsd|owl):/.test(text),
  );
  return names.map(({ text }) => wordOf(text)).filter(Boolean);
}

function share(some, others) {
  return some.some((term) => others.includes(term));
}
