// The rules, or those that a search found, best first.

import { arrange, fill, h, moveFocus, setTabStop } from "../../dom.js";
import { Latest } from "../../parts/latest.js";
import { problem, remainder } from "../../parts/notices.js";
import { link } from "../../shell.js";
import { count } from "../../wording.js";
import { alarms } from "./kinds.js";

const PAGE = 100;
const MOST = 10_000;

export class RuleList {
  #count = h("h2", { "aria-live": "polite" }, "Rules");
  #list = h("ul", { "aria-label": "Rules", onkeydown: (event) => moveFocus(event, this.#links()) });
  #foot = h("div");
  element = h(
    "div.card.rule-list",
    h("header", this.#count, h("a.button", { href: link("rules", { edit: "" }) }, "New rule")),
    h("div.scroller", this.#list, this.#foot),
  );
  #client;
  #latest = new Latest();
  #inquiry = {};
  #rules = [];
  /** By id. An item is kept while its rule is listed, since it may have the focus. */
  #items = new Map();
  #most = PAGE;
  #selected;
  #footnote;

  constructor({ client }) {
    this.#client = client;
    this.#list.addEventListener("focusin", ({ target }) => setTabStop(this.#links(), target));
  }

  get hasCallsDue() {
    return this.#rules.some(({ calls }) => calls?.due);
  }

  find(inquiry) {
    [this.#inquiry, this.#most] = [inquiry, PAGE];
    this.load();
  }

  select(id) {
    this.#selected = id;
    for (const [each, item] of this.#items) item.firstChild.ariaCurrent = each === id ? "true" : null;
  }

  load() {
    return this.#latest.run(
      async (signal) => this.#show(await this.#client.rules({ ...this.#inquiry, limit: this.#most, signal })),
      (error) => this.#show({ rules: [], total: 0 }, error),
    );
  }

  #links() {
    return [...this.#list.querySelectorAll("a")];
  }

  #show({ rules, total }, error) {
    const known = this.#items;
    this.#rules = rules;
    this.#items = new Map(rules.map((rule) => [rule.id, item(rule, known.get(rule.id))]));
    arrange(this.#list, [...this.#items.values()]);
    this.select(this.#selected);
    const links = this.#links();
    setTabStop(links, links.find((each) => each.tabIndex === 0) ?? links[0]);
    this.#showFoot(total, error);
  }

  /** Left alone if it is the same, since its button may have the focus and its alert would be read out again. */
  #showFoot(total, error) {
    const [shown, isSearch] = [this.#items.size, Object.keys(this.#inquiry).length > 0];
    const footnote = `${shown} ${total} ${isSearch} ${error?.message}`;
    if (footnote === this.#footnote) return;
    this.#footnote = footnote;
    const more = () => {
      this.#most = Math.min(this.#most + PAGE, MOST);
      this.#links().at(-1).focus();
      this.load();
    };
    const none = !total && h("p.empty", isSearch ? "No rule fits." : "There are no rules yet.");
    fill(this.#count, error ? "Rules" : [count(total, "rule"), isSearch && " found"]);
    fill(this.#foot, error ? problem(error) : [none, remainder(shown, total, shown < MOST && more)]);
  }
}

function item(rule, element = h("li", h("a", { href: link("rules", { id: rule.id }), tabindex: -1 }))) {
  const parts = [
    h("bdi.id", rule.id),
    h("span.chips", h("span.label", rule.kind), rule.fit && h("span.status", rule.fit), alarms(rule)),
    h("bdi.hint", rule.description),
  ];
  // A click is lost if what it began on is replaced.
  const anchor = element.firstChild;
  if (!parts.every((part, at) => part.isEqualNode(anchor.children[at] ?? null))) fill(anchor, parts);
  return element;
}
