// The broker's routes as methods. index.d.ts documents them.

import { Attachment } from "./attachment.js";
import { Connection } from "./connection.js";
import { Http } from "./http.js";
import { Subscription } from "./subscription.js";
import { View } from "./view.js";

const JSON_ONLY = { Accept: "application/json" };
const [CHANGES, COMMENTS] = ["v1/ontology/changes", "v1/ontology/comments"];

export class Client {
  #http;
  #connection;

  constructor(url = "http://127.0.0.1:8642", { token, WebSocket = globalThis.WebSocket, heartbeat = 20_000 } = {}) {
    this.#http = new Http(url, token);
    this.#connection = new Connection(this.#http, WebSocket, heartbeat);
  }

  async publish(data, { id, format, base, ttl, publisher, onConflict, signal } = {}) {
    const isDocument = typeof data === "string" || data instanceof Blob || isBytes(data);
    const options = {
      parameters: { base, ttl, publisher, on_conflict: onConflict },
      body: isDocument ? data : JSON.stringify(data),
      // With the generic type, the broker tells the syntax from the content.
      headers: { "Content-Type": format ?? "application/octet-stream" },
      signal,
    };
    if (id === undefined) return this.#body("POST", "v1/publications", options);
    return this.#body("PUT", at("publications", id), options);
  }

  async retract(id, { signal } = {}) {
    return this.#body("DELETE", at("publications", id), { signal });
  }

  async get(id, { signal } = {}) {
    return this.#body("GET", at("publications", id), { headers: JSON_ONLY, signal });
  }

  async publications({ signal, ...parameters } = {}) {
    return this.#body("GET", "v1/publications", { parameters, signal });
  }

  async query(query, { signal } = {}) {
    const asked = { body: query, headers: { ...JSON_ONLY, "Content-Type": "application/sparql-query" }, signal };
    const { headers, body } = await this.request("POST", "sparql", asked);
    return {
      seq: Number(headers.get("Owlwire-Seq")),
      vars: body.head.vars ?? [],
      rows: body.results?.bindings ?? (body.boolean ? [{}] : []),
      warnings: body.warnings ?? [],
    };
  }

  async explain(query, answer = {}, { limit, signal } = {}) {
    return this.#body("POST", "v1/explain", { json: { query, answer, limit }, signal });
  }

  async terms(q, { language, signal, ...parameters } = {}) {
    return this.#body("GET", "v1/terms", { parameters: { q, lang: language, ...parameters }, signal });
  }

  async individual(name, { signal } = {}) {
    const iri = typeof name === "string" ? name : name.type === "bnode" ? `_:${name.value}` : `<${name.value}>`;
    return this.#body("GET", "v1/individuals", { parameters: { iri }, signal });
  }

  async prefixes({ signal } = {}) {
    return (await this.#body("GET", "v1/prefixes", { signal })).prefixes;
  }

  async node({ signal } = {}) {
    return this.#body("GET", "v1/node", { signal });
  }

  async register(id, query, { signal, ...fields } = {}) {
    return this.#body("PUT", at("subscriptions", id), { json: signed({ query, ...fields }), signal });
  }

  async unregister(id, { signal } = {}) {
    return this.#body("DELETE", at("subscriptions", id), { signal });
  }

  async status(id, { signal } = {}) {
    return this.#body("GET", at("subscriptions", id), { signal });
  }

  subscribe(query, { match, ...options } = {}) {
    return new Subscription(this.#connection, { query, match }, options);
  }

  attach(id, options = {}) {
    const attachment = new Attachment(this.#connection, (options) => this.status(id, options));
    return new Subscription(this.#connection, { subscription: id }, options, attachment);
  }

  async view(query, { onChange, ...options } = {}) {
    return View.of(this.subscribe(query, options), onChange);
  }

  async setRule(id, kind, query, { signal, ...fields } = {}) {
    return this.#body("PUT", at("rules", id), { json: signed({ kind, query, ...fields }), signal });
  }

  async getRule(id, { signal } = {}) {
    return this.#body("GET", at("rules", id), { signal });
  }

  async deleteRule(id, { signal } = {}) {
    return this.#body("DELETE", at("rules", id), { signal });
  }

  async rules({ signal, ...parameters } = {}) {
    return this.#body("GET", "v1/rules", { parameters, signal });
  }

  async ontology({ signal } = {}) {
    return this.#body("GET", "v1/ontology", { headers: JSON_ONLY, signal });
  }

  async changeOntology({ signal, ...json }) {
    const { status, body } = await this.request("POST", CHANGES, { json, signal });
    return status === 201 ? body : null;
  }

  async forecast({ signal, ...fields }) {
    return this.#body("POST", CHANGES, { json: { ...fields, dry_run: true }, signal });
  }

  async changes({ signal, ...parameters } = {}) {
    return this.#body("GET", CHANGES, { parameters, signal });
  }

  async getChange(id, { signal } = {}) {
    return this.#body("GET", at("ontology/changes", id), { signal });
  }

  async approve(id, { signal } = {}) {
    return this.#body("POST", `${at("ontology/changes", id)}/approvals`, { signal });
  }

  async withdraw(id, { signal } = {}) {
    return this.#body("DELETE", at("ontology/changes", id), { signal });
  }

  async comment(about, text, { signal } = {}) {
    return this.#body("POST", COMMENTS, { json: { ...subject(about), text }, signal });
  }

  async comments(about, { signal } = {}) {
    return this.#body("GET", COMMENTS, { parameters: subject(about), signal });
  }

  async request(method, path, options) {
    return this.#http.request(method, path, options);
  }

  close() {
    this.#connection.close();
  }

  async #body(method, path, options) {
    return (await this.request(method, path, options)).body;
  }
}

function at(collection, id) {
  return `v1/${collection}/${encodeURIComponent(id)}`;
}

/** The protocol has a webhook's secret beside its URL. */
function signed({ secret, ...fields }) {
  return secret ? { ...fields, webhook: { url: fields.webhook, secret } } : fields;
}

function subject(about) {
  return typeof about === "number" ? { change: about } : { term: about };
}

function isBytes(data) {
  return data instanceof ArrayBuffer || ArrayBuffer.isView(data);
}
