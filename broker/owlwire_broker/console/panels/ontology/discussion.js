// The comments on a term or a change, and a place to add one.

import { fill, h } from "../../dom.js";
import { Latest } from "../../parts/latest.js";
import { problem } from "../../parts/notices.js";
import { byline } from "./wording.js";

export class Discussion {
  #list = h("ul.stack", { "aria-label": "Comments" });
  #input = h("textarea", { rows: 2, required: true, maxlength: 10_000 });
  #outcome = h("div.notices");
  element = h(
    "form.stack.discussion",
    { onsubmit: (event) => (event.preventDefault(), this.#send()) },
    h("h3", "Comments"),
    this.#list,
    h("label.field", "Add a comment", this.#input),
    h("div.actions", h("button", "Comment")),
    this.#outcome,
  );
  #client;
  #about;
  #latest = new Latest();

  /** `about` is a term, or the id of a change. */
  constructor({ client }, about) {
    [this.#client, this.#about] = [client, about];
  }

  load() {
    return this.#latest.run(
      async (signal) => {
        const { comments } = await this.#client.comments(this.#about, { signal });
        const item = (comment) => h("li", h("p.hint", byline(comment)), h("p.remark", h("bdi", comment.text)));
        this.#list.append(...comments.slice(this.#list.children.length).map(item));
      },
      (error) => error.code !== "disconnected" && !this.#outcome.firstChild && fill(this.#outcome, problem(error)),
    );
  }

  async #send() {
    const text = this.#input.value;
    this.#input.value = "";
    fill(this.#outcome);
    try {
      await this.#client.comment(this.#about, text);
      await this.load();
    } catch (error) {
      this.#input.value = text;
      fill(this.#outcome, problem(error));
    }
  }
}
