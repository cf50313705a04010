/** A term as in SPARQL Results JSON. */
export type Term =
  { type: "uri" | "bnode"; value: string } | { type: "literal"; value: string; datatype?: string; "xml:lang"?: string };

/** One answer. It lacks the variables that it leaves unbound. The `@` fields come with `match: "publications"`. */
export type Row<V extends string = string> = { [variable in V]?: Term } & {
  "@publications"?: string[];
  "@truncated"?: true;
};

/** Seconds, or text such as `"10m"`. */
export type Duration = number | string;

export type Match = "answers" | "publications";

/** `resuming` lasts from the loss of the stream until all that was missed has arrived. */
export type StreamStatus = "connecting" | "live" | "resuming" | "closed";

export interface Abortable {
  signal?: AbortSignal;
}

export interface ClientOptions {
  token?: string;
  /** Needed where there is no global one, as in Node 20. The package `ws` fits. */
  WebSocket?: new (url: string) => unknown;
  /** Milliseconds between checks of a quiet connection. It is given up after three in silence. 20,000 by default. */
  heartbeat?: number;
}

export interface PublishOptions extends Abortable {
  /** With an id, publishing again replaces, and so is safe to repeat. */
  id?: string;
  /** A media type. Without it the syntax is told from the content. */
  format?: string;
  /** What relative IRIs resolve against. */
  base?: string;
  ttl?: Duration;
  publisher?: string;
  onConflict?: "reject" | "replace";
}

export interface StreamOptions {
  /** Aborting closes the subscription. The loop ends without an error. */
  signal?: AbortSignal;
  onStatus?: (status: StreamStatus) => void;
}

export interface Receipt {
  id: string;
  seq: number;
  expires_at: string | null;
  replaced: boolean;
  retracted: string[];
  affected: number;
  /** How many items it had, if it was a feed. */
  items?: number;
}

export interface PublicationSummary {
  id: string;
  seq: number;
  publisher: string;
  expires_at: string | null;
}

export interface Publication extends PublicationSummary {
  format: string;
  /** N-Triples. */
  data: string;
  /** A feed has its live items, and an item the id of its feed. */
  items?: PublicationSummary[];
  feed?: string;
}

export interface Answers<V extends string = string> {
  seq: number;
  vars: V[];
  /** An `ASK` that holds has one empty row. A graph has the variables `subject`, `predicate` and `object`. */
  rows: Row<V>[];
  warnings: string[];
}

/** One firing of a `derive` rule. `text` is how it reads among the axioms of its justification. */
export interface Step {
  text: string;
  rule: string;
  premises: string[];
  conclusions: string[];
  /** If not, it also rests on no more being known of what its rule negates or counts. */
  monotone: boolean;
}

export interface Justification {
  axioms: string[];
  assertions: { text: string; publications: string[] }[];
  /** Those of `axioms` that are firings of rules, in their parts. */
  steps: Step[];
}

export interface Explanation {
  seq: number;
  /** Minimal ones. There are none if the row is not an answer. */
  justifications: Justification[];
  truncated: boolean;
}

export interface Entry {
  iri: string;
  kind: "class" | "property" | "individual";
  label: string;
  synonyms: string[];
  comment: string | null;
  broader: string[];
  narrower: string[];
}

export interface Individual {
  seq: number;
  iri: string;
  types: string[];
  direct_types: string[];
  same_as: string[];
  properties: Record<string, Term[]>;
}

/** The process that answered, as it is at `seq`. */
export interface Node {
  seq: number;
  /** Whether it is the one that decides changes. */
  decides: boolean;
  /** Null if it holds everything. */
  fragment: {
    assertions: number;
    live_assertions: number;
    classes: string[];
    properties: string[];
    individuals: string[];
    rules: string[];
  } | null;
}

export interface WebhookOptions {
  /** A URL that the broker's settings allow. */
  webhook?: string;
  /** What its calls are signed with, `whsec_` and base64. Without it, the broker makes one. */
  secret?: string;
}

export interface Registration {
  id: string;
  seq: number;
  expires_at: string | null;
  warnings?: string[];
  webhook?: { url: string; secret: string };
}

/** A durable subscription as it is at `seq`. */
export interface Status {
  id: string;
  seq: number;
  owner: string;
  query: string;
  match: Match;
  vars: string[];
  expires_at: string | null;
  /** The lowest `since` that gets a replay rather than a snapshot. */
  resumable_since: number;
  /** Why the broker no longer keeps its answers current. */
  error: string | null;
  webhook: {
    url: string;
    delivered_seq: number | null;
    delivered_at: string | null;
    pending: number;
    failures: number;
    error: string | null;
    retry_at: string | null;
    gaps: number;
  } | null;
}

export interface RuleOptions extends Abortable, WebhookOptions {
  description?: string;
  /** Class expressions to find it by. */
  input?: string | string[];
  output?: string | string[];
  /** What a constraint refuses with. */
  message?: string;
  /** How long an action's replies live. */
  ttl?: Duration;
  /** The actions that this one waits for: `all` of them by default, or `any`. */
  after?: string | string[];
  join?: "all" | "any";
}

export interface RuleReceipt {
  id: string;
  seq: number;
  warnings?: string[];
  webhook?: { url: string; secret: string };
}

export type Stage = "waiting" | "due" | "done" | "refused" | "stopped";

/** A rule as it was set at `seq`, and how it is doing. */
export type Rule = {
  id: string;
  seq: number;
  owner: string;
  from_file: boolean;
  query: string;
  description: string | null;
  input: string[];
  output: string[];
  /** Why it is suspended. */
  error: string | null;
  /** In a search by classes. */
  fit?: "exact" | "subsumed";
} & (
  | { kind: "derive" }
  | { kind: "constraint"; message: string | null; violations: number; vars: string[]; rows: Row[] }
  | {
      kind: "action";
      webhook: string | null;
      ttl: number | null;
      after: string[];
      join: "all" | "any";
      calls: Record<Stage, number>;
      troubles: { match: Row; stage: Stage; error: string; failures: number; retry_at: string | null }[];
    }
);

/** Turtle to `add` and `remove`, or the whole `ontology` as it is to be, or the id of a change to `revert`. */
export type Edit = ({ add?: string; remove?: string } | { ontology: string } | { revert: number }) & {
  /** It is refused as `stale` unless the ontology is still at this one. */
  version?: number;
};

/** A change to the ontology. `added` and `removed` are Turtle. */
export interface Change {
  id: number;
  state: "proposed" | "applied" | "withdrawn";
  /** At which it was applied, and so the version that it made. */
  seq: number | null;
  /** Null if it came from a start with other files. */
  author: string | null;
  time: string;
  closed_at: string | null;
  comment: string | null;
  reverts: number | null;
  approvers: string[];
  added: string;
  removed: string;
  /** About what it makes the reasoner set aside. */
  warnings?: string[];
}

/** What a change would do to the ontology at `version`. */
export interface Forecast {
  version: number;
  added: string;
  removed: string;
  warnings: string[];
  /** `added` and `removed` are the first of the gains and losses, and `error` is what it would end with. */
  subscriptions: {
    id: string | number;
    kind: "durable" | "socket" | "action";
    query: string;
    gains: number;
    losses: number;
    added: Row[];
    removed: Row[];
    error: string | null;
  }[];
  /** How many more it would affect, such as other people's. */
  unlisted: number;
}

export type Comment = ({ term: string } | { change: number }) & { author: string; time: string; text: string };

export interface Delta<V extends string = string> {
  seq: number;
  vars: V[];
  added: Row<V>[];
  /** After a snapshot, these are the very objects that were added, so a `Set` or a `Map` can hold rows. */
  removed: Row<V>[];
  /** `added` is all the answers: drop any rows that you have. */
  snapshot: boolean;
  /** It sums up changes that were missed. An answer that came and went meanwhile is not in it. */
  net: boolean;
  /** About unknown terms in the query. */
  warnings: string[];
}

/** It begins when it is first read, and ends when the loop is left. */
export interface Subscription<V extends string = string> extends AsyncIterableIterator<Delta<V>> {
  readonly status: StreamStatus;
  close(): void;
}

/** Iterate over it for the current answers. Once it has failed, that and `size` throw the failure. */
export interface View<V extends string = string> extends Iterable<Row<V>> {
  readonly size: number;
  /** Of its last change. */
  readonly seq: number;
  readonly vars: V[];
  readonly warnings: string[];
  readonly status: StreamStatus;
  /** Resolves when it is closed, and rejects when it fails. */
  readonly closed: Promise<void>;
  close(): void;
}

export class Client {
  /** `url` is `http://127.0.0.1:8642` by default. */
  constructor(url?: string | URL, options?: ClientOptions);

  /** `data` is a document in any syntax that the broker reads, or an object of JSON-LD. */
  publish(data: string | Blob | ArrayBuffer | ArrayBufferView | object, options?: PublishOptions): Promise<Receipt>;
  retract(id: string, options?: Abortable): Promise<{ id: string; seq: number; affected: number }>;
  get(id: string, options?: Abortable): Promise<Publication>;
  /** The live ones, newest first. `before` is a `seq`. */
  publications(
    options?: Abortable & { limit?: number; before?: number; publisher?: string },
  ): Promise<{ seq: number; total: number; more: boolean; publications: PublicationSummary[] }>;

  query<V extends string = string>(query: string, options?: Abortable): Promise<Answers<V>>;
  /** A term of `answer` may also be text, such as `":Zephyr"`. */
  explain<V extends string = string>(
    query: string,
    answer?: Row<V> | Record<string, Term | string>,
    options?: Abortable & { limit?: number },
  ): Promise<Explanation>;
  /** Best first. Without `text`, all of them. */
  terms(
    text?: string,
    options?: Abortable & { kind?: Entry["kind"]; language?: string; limit?: number },
  ): Promise<{ seq: number; terms: Entry[]; more: boolean }>;
  individual(name: string | Term, options?: Abortable): Promise<Individual>;
  prefixes(options?: Abortable): Promise<Record<string, string>>;
  node(options?: Abortable): Promise<Node>;

  /** A snapshot, then exact deltas, across reconnections. */
  subscribe<V extends string = string>(query: string, options?: StreamOptions & { match?: Match }): Subscription<V>;
  /** Resolves once it has the answers. `onChange` is called after each later change. */
  view<V extends string = string>(
    query: string,
    options?: StreamOptions & { match?: Match; onChange?: (delta: Delta<V>, view: View<V>) => void },
  ): Promise<View<V>>;

  /** Make or renew a durable subscription. */
  register(
    id: string,
    query: string,
    options?: Abortable & WebhookOptions & { ttl?: Duration; match?: Match },
  ): Promise<Registration>;
  unregister(id: string, options?: Abortable): Promise<{ id: string; seq: number }>;
  status(id: string, options?: Abortable): Promise<Status>;
  /** Its deltas: after a snapshot, or after the `seq` given as `since`. The loop throws when the subscription ends. */
  attach<V extends string = string>(id: string, options?: StreamOptions & { since?: number }): Subscription<V>;

  /** Make or replace a rule, or put a suspended one back in force. */
  setRule(id: string, kind: Rule["kind"], query: string, options?: RuleOptions): Promise<RuleReceipt>;
  getRule(id: string, options?: Abortable): Promise<Rule>;
  deleteRule(id: string, options?: Abortable): Promise<{ id: string; seq: number }>;
  /**
   * In the order of their ids, or those that fit, best first. `input` is the class expressions that you have, and
   * `output` those that you want. `publication` is the id of one that must have a member of each of a rule's inputs.
   * `offset` is how many to pass over.
   */
  rules(
    options?: Abortable &
      Pick<RuleOptions, "input" | "output"> & {
        kind?: Rule["kind"];
        publication?: string;
        offset?: number;
        limit?: number;
      },
  ): Promise<{ seq: number; total: number; more: boolean; rules: Rule[] }>;

  /** `data` is Turtle. */
  ontology(options?: Abortable): Promise<{ version: number; data: string }>;
  /** Change it, or propose that if the broker wants approvals. Null if there is nothing to change. */
  changeOntology(edit: Edit & Abortable & { comment?: string }): Promise<Change | null>;
  /** A dry run, which is refused as the change would be. */
  forecast(edit: Edit & Abortable): Promise<Forecast>;
  /** The newest first. `before` is an id, and `approvals` is how many a proposal needs. */
  changes(
    options?: Abortable & { state?: Change["state"]; term?: string; before?: number; limit?: number },
  ): Promise<{ seq: number; version: number; approvals: number; more: boolean; changes: Change[] }>;
  getChange(id: number, options?: Abortable): Promise<Change>;
  /** The last approval that a proposal needs applies it. */
  approve(id: number, options?: Abortable): Promise<Change>;
  withdraw(id: number, options?: Abortable): Promise<Change>;
  /** `about` is a term, or the id of a change. */
  comment(about: string | number, text: string, options?: Abortable): Promise<Comment>;
  /** The oldest first. Without `about`, all of them. */
  comments(about?: string | number, options?: Abortable): Promise<{ seq: number; comments: Comment[] }>;

  /** Any other route, with this client's token and errors. `body` is parsed if it is JSON, and otherwise text. */
  request(
    method: string,
    path: string,
    options?: Abortable & {
      parameters?: Record<string, string | string[] | number | undefined>;
      json?: unknown;
      body?: string | Blob | ArrayBuffer | ArrayBufferView;
      headers?: Record<string, string>;
    },
  ): Promise<{ status: number; headers: Headers; body: any }>;

  /** Close every subscription and view. */
  close(): void;
}

export class OwlwireError extends Error {
  private constructor();
  /**
   * One of the protocol's codes; `deleted`, `replaced` or `expired` at the end of a durable subscription; or
   * `disconnected`, after which a change may or may not have been made.
   */
  readonly code: string;
  /** The cause. `message` is the same, except where a constraint has a message of its own. */
  readonly detail: string;
  readonly status?: number;
  /** Of a `syntax` error. */
  readonly line?: number;
  /** With `inconsistent`: the live publications in the clash, and the statements that clash. */
  readonly conflicts?: string[];
  readonly axioms?: string[];
  /** The rules whose conclusions are in that clash, if any are. */
  readonly rules?: string[];
  /** With `constraint`: its id and variables, and the first of the violations that the change would add. */
  readonly rule?: string;
  readonly vars?: string[];
  readonly rows?: Row[];
}
