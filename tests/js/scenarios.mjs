// What the client must do, written once for Node and for Chromium. test_client.py runs each `async` method.

const STORIES = "SELECT ?x { ?x a :Story }";
const RISKY = "SELECT ?x { ?x a :RiskyCompany }";
const SELL = ":QuaySellList :lists :Zephyr .";
const JUNK = ":MeridianRatings :cutToJunk :Zephyr .";
const NS = "http://example.org/newswire#";

const scenarios = {
  async requests({ client }) {
    const receipt = await client.publish(SELL, { id: "a/b ?#", ttl: "1h" });
    same([receipt.id, receipt.replaced, typeof receipt.expires_at], ["a/b ?#", false, "string"]);
    const junk = await client.publish({ "@id": NS + "MeridianRatings", [NS + "cutToJunk"]: { "@id": NS + "Zephyr" } });
    const { seq, vars, rows } = await client.query(RISKY);
    same([seq, vars, names(rows)], [junk.seq, ["x"], ["Zephyr"]]);
    same((await client.query("ASK { :Zephyr a :Airline }")).rows, [{}]);
    const doubtful = await client.query("ASK { :Zephyr a :Bnak }");
    same([doubtful.rows, doubtful.warnings.length], [[], 1]);

    const [{ assertions }] = (await client.explain(RISKY, rows[0])).justifications;
    same(assertions.flatMap((each) => each.publications).sort(), ["a/b ?#", junk.id].sort());
    same((await client.terms("skyways", { kind: "individual", language: "en" })).terms[0].iri, NS + "Zephyr");
    same(await client.individual(rows[0].x), await client.individual(":Zephyr"));
    same((await client.prefixes())[""], NS);
    same((await client.get("a/b ?#")).data.trim(), `<${NS}QuaySellList> <${NS}lists> <${NS}Zephyr> .`);
    same(
      (await client.publications({ limit: 1 })).publications.map(({ id }) => id),
      [junk.id],
    );

    const safe = new TextEncoder().encode(":Zephyr a :SafeHaven .");
    same((await refused(client.publish(safe), "inconsistent")).conflicts, ["a/b ?#", junk.id].sort());
    same((await client.publish(safe, { onConflict: "replace" })).retracted, ["a/b ?#"]);
    same((await refused(client.publish("\n:a :b", { format: "text/turtle" }), "syntax")).line, 2);
    await client.retract(junk.id);
    same((await refused(client.retract(junk.id), "not_found")).status, 404);
    same((await client.query(RISKY, { signal: AbortSignal.abort() }).catch((error) => error)).name, "AbortError");
  },

  async deltas({ client, network }) {
    await client.publish(stories(2500), { id: "many" });
    const seen = [];
    for await (const delta of client.subscribe(STORIES)) {
      seen.push(delta);
      if (delta.snapshot) await client.publish(stories(1, "t"), { id: "many" });
      else break;
    }
    // Both came in several frames.
    same(seen.map(sizes), [
      [2500, 0],
      [1, 2500],
    ]);
    const added = new Set(seen[0].added);
    same(
      seen[1].removed.every((row) => added.has(row)),
      true,
    );
    await until(() => network.sockets[0].readyState === WebSocket.CLOSED);

    const stop = new AbortController();
    const matches = client.subscribe(STORIES, { match: "publications", signal: stop.signal });
    const doubtful = client.subscribe("SELECT ?x { ?x a :Stroy }");
    same((await next(matches)).added[0]["@publications"], ["many"]);
    same((await next(doubtful)).warnings.length, 1);
    await client.publish(stories(1, "t"), { id: "again" });
    same((await next(matches)).added[0]["@publications"], ["again"]);
    same(network.sockets.length, 2);
    const pending = [matches.next(), doubtful.next()];
    stop.abort();
    client.close();
    same(
      (await Promise.all(pending)).map(({ done }) => done),
      [true, true],
    );
  },

  async a_killed_broker({ client, network, order }) {
    await client.publish(":stays a :Story .");
    await client.publish(":goes a :Story .", { id: "goes" });
    await client.register("kept", STORIES);
    const statuses = [];
    const plain = client.subscribe(STORIES, { onStatus: (status) => statuses.push(status) });
    const [durable, quiet] = [client.attach("kept"), client.subscribe(RISKY)];
    const view = await client.view(STORIES);
    await Promise.all([plain, durable, quiet].map(next));
    await until(() => plain.status === "live");

    await order("kill");
    await until(() => view.status === "resuming");
    await refused(client.query(STORIES), "disconnected");
    await refused(client.subscribe(STORIES).next(), "disconnected");
    network.isBarred = true;
    await order("start");
    await client.retract("goes");
    await client.publish(":brief a :Story .", { id: "brief" });
    const { seq } = await client.publish(":comes a :Story .", { id: "brief" });
    network.isBarred = false;

    const caughtUp = await next(plain);
    same([change(caughtUp), caughtUp.seq, caughtUp.net, caughtUp.snapshot], ["+comes -goes", seq, true, false]);
    for (const expected of ["-goes", "+brief", "+comes -brief"]) same(change(await next(durable)), expected);
    await until(() => view.seq === seq && quiet.status === "live");
    same(names([...view]), ["comes", "stays"]);

    // Nothing is repeated, and a query that missed nothing hears nothing.
    await client.publish(`:after a :Story . ${SELL} ${JUNK}`);
    same((await Promise.all([plain, durable, quiet].map(next))).map(change), ["+after", "+after", "+Zephyr"]);
    same(statuses, ["live", "resuming", "live"]);
    await client.unregister("kept");
    await refused(durable.next(), "deleted");
  },

  async a_cut_between_frames({ client, network }) {
    await client.register("cut", STORIES);
    for (const subscription of [client.subscribe(STORIES), client.attach("cut")]) {
      await next(subscription);
      network.tamper = (frame, socket) => {
        if (!frame.more) return frame;
        network.tamper = null;
        socket.isDeaf = true;
        socket.close();
        return frame;
      };
      await client.publish(stories(1500), { id: "many" });
      same([sizes(await next(subscription)), network.tamper], [[1500, 0], null]);
      await client.retract("many");
      same(sizes(await next(subscription)), [0, 1500]);
      subscription.close();
    }
    await client.unregister("cut");
  },

  async a_reset({ client, network }) {
    await client.register("reset", STORIES);
    for (const frames of [[{ type: "error", code: "unavailable", detail: "anew" }], []]) {
      const subscriptions = [client.subscribe(STORIES), client.attach("reset")];
      await Promise.all(subscriptions.map(next));
      // In place of its delta, each gets what a node sends when it has to load its state again.
      const reset = new Set();
      network.tamper = (frame) => {
        if (frame.type !== "delta" || reset.size === 2) return frame;
        reset.add(frame.id);
        return [...frames, { type: "end", reason: "reset" }].map((each) => ({ ...each, id: frame.id }));
      };
      await client.publish(`:s${frames.length} a :Story .`);
      const deltas = await Promise.all(subscriptions.map(next));
      same([deltas.map(change), deltas.map(({ net }) => net)], [Array(2).fill(`+s${frames.length}`), [true, false]]);
      client.close();
    }
    await client.unregister("reset");
  },

  async a_silent_connection({ connect, network }) {
    const client = connect({ heartbeat: 300 });
    const view = await client.view(STORIES);
    network.sockets.at(-1).isDeaf = true;
    await client.publish(":unheard a :Story .");
    await until(() => view.size === 1);
    view.close();
    await view.closed;
  },

  async a_slow_reader({ client, network }) {
    const subscription = client.subscribe(STORIES);
    await next(subscription);
    // One real change, made to look like a flood that leaves the same answers.
    network.tamper = (frame) => {
      if (frame.type !== "delta") return frame;
      const undone = { ...frame, added: [], removed: frame.added };
      return [...Array(60).fill([frame, undone]).flat(), frame];
    };
    await client.publish(stories(1000));
    await until(() => subscription.status === "resuming");
    await client.publish(":last a :Story .");
    const rows = new Set();
    for await (const { added, removed, net } of subscription) {
      for (const row of removed) same(rows.delete(row), true);
      for (const row of added) rows.add(row);
      if (net) break;
    }
    same(rows.size, 1001);
  },

  async resuming_by_hand({ client }) {
    const { seq } = await client.register("hand", STORIES);
    await client.publish(":one a :Story .");
    const resumed = await next(client.attach("hand", { since: seq }));
    same([change(resumed), resumed.snapshot, resumed.vars], ["+one", false, ["x"]]);
    // What the user holds is unknown, so a snapshot must say that it is one.
    const lost = client.attach("hand", { since: seq + 1000 });
    const afresh = await next(lost);
    same([change(afresh), afresh.snapshot], ["+one", true]);
    await client.register("hand", RISKY);
    await refused(lost.next(), "replaced");
    await client.unregister("hand");
  },

  async an_end_during_an_outage({ client, network }) {
    const ends = { replaced: () => client.register("away", RISKY), not_found: () => client.unregister("away") };
    for (const [code, end] of Object.entries(ends)) {
      await client.register("away", STORIES);
      same((await client.status("away")).query, STORIES);
      const subscription = client.attach("away");
      await next(subscription);
      network.isBarred = true;
      network.sockets.at(-1).close();
      await until(() => subscription.status === "resuming");
      await end();
      network.isBarred = false;
      await refused(subscription.next(), code);
    }
  },

  async rules({ client }) {
    const lending = "CONSTRUCT { ?x a :RiskyCompany } { ?x :lendsTo ?y }";
    await client.setRule("a/b", "derive", lending, { input: ["Bank", "Story"] });
    await client.setRule("calm", "constraint", STORIES, { message: "No stories.", input: "Story" });
    same((await client.getRule("a/b")).query, lending);
    same(
      (await client.rules({ input: ["Story", "Bank"] })).rules.map(({ id, fit }) => `${id} ${fit}`),
      ["a/b exact", "calm subsumed"],
    );
    same((await refused(client.publish(":x a :SafeHaven ; :lendsTo :y ."), "inconsistent")).rules, ["a/b"]);
    const { rule, message, detail, vars, rows } = await refused(client.publish(stories(2)), "constraint");
    same([rule, message, detail.includes("2 more"), names(rows)], ["calm", "No stories.", true, ["s0", "s1"]]);
    same([vars, (await client.getRule("calm")).vars], [["x"], ["x"]]);
    same((await client.rules({ offset: 1, limit: 1 })).rules[0].id, "calm");
    // The broker allows no webhook, but looks at the secret first.
    const signed = client.setRule("call", "action", STORIES, { webhook: "http://127.0.0.1:1/", secret: "short" });
    same((await refused(signed, "syntax")).message.includes("whsec_"), true);
    await client.deleteRule("calm");
    await refused(client.getRule("calm"), "not_found");
  },

  async node({ client }) {
    const { seq } = await client.publish(stories(1));
    same(await client.node(), { seq, decides: true, fragment: null });
  },

  async ontology({ client }) {
    const [{ version }, add] = [await client.ontology(), ":brief a :Story ."];
    const view = await client.view(STORIES);
    same(names((await client.forecast({ add })).subscriptions.at(-1).added), ["brief"]);
    view.close();
    const made = await client.changeOntology({ add, version, comment: "Why." });
    same(await client.changeOntology({ add }), null);
    await refused(client.changeOntology({ remove: add, version }), "stale");
    same([await client.getChange(made.id)], (await client.changes({ term: ":brief", limit: 1 })).changes);
    same([await client.comment(made.id, "Fine.")], (await client.comments(made.id)).comments);
    same(await client.comment(":brief", "Short."), (await client.comments()).comments.at(-1));
    await refused(client.approve(made.id), "stale");
    await refused(client.withdraw(made.id), "stale");
    same((await client.changeOntology({ revert: made.id })).removed, made.added);
  },

  async refusals({ client, connect, network, publisher }) {
    await refused(client.subscribe("SELECT {").next(), "syntax");
    await refused(client.attach("nobody").next(), "not_found");
    await refused(client.subscribe("#".repeat(1_100_000)).next(), "too_large");
    await refused(connect({ token: "a guess" }).view(STORIES), "unauthorized");
    await refused(connect({ token: publisher }).view(STORIES), "forbidden");
    same(
      (
        await connect({ WebSocket: null })
          .view(STORIES)
          .catch((error) => error)
      ).name,
      "TypeError",
    );

    const view = await client.view(STORIES);
    network.tamper = ({ id }) => ({ type: "error", id, code: "too_hard", detail: "over the budget" });
    await client.publish(":one a :Story .");
    await refused(view.closed, "too_hard");
    await refused((async () => [...view])(), "too_hard");

    network.isBarred = true;
    await refused(client.subscribe(STORIES).next(), "disconnected");
  },
};

export async function run(name, { Client }, { url, token, publisher }, order) {
  const network = { sockets: [], isBarred: false, tamper: null };

  /** A real WebSocket, which a scenario can bar, deafen or put other frames into. */
  class Socket extends WebSocket {
    constructor(address) {
      super(network.isBarred ? address.replace("/v1/ws", "/v1/nothing") : address);
      network.sockets.push(this);
    }

    addEventListener(type, listener) {
      super.addEventListener(type, (event) => {
        if (type !== "message") return listener(event);
        if (this.isDeaf) return;
        const frame = JSON.parse(event.data);
        for (const each of [network.tamper?.(frame, this) ?? frame].flat()) listener({ data: JSON.stringify(each) });
      });
    }
  }

  const connect = (options) => new Client(url, { token, WebSocket: Socket, ...options });
  const client = connect();
  let timer;
  const hang = new Promise((_, reject) => (timer = setTimeout(() => reject(new Error("it hangs")), 60_000)));
  try {
    await Promise.race([hang, scenarios[name]({ client, connect, network, order, publisher })]);
  } finally {
    clearTimeout(timer);
    client.close();
  }
}

function stories(count, batch = "s") {
  return Array.from({ length: count }, (_, n) => `:${batch}${n} a :Story .`).join("\n");
}

function names(rows) {
  return rows.map((row) => row.x.value.replace(NS, "")).sort();
}

function change({ added, removed }) {
  return [...names(added).map((name) => `+${name}`), ...names(removed).map((name) => `-${name}`)].join(" ");
}

function sizes({ added, removed }) {
  return [added.length, removed.length];
}

async function next(subscription) {
  return (await subscription.next()).value;
}

async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 10));
}

async function refused(promise, code) {
  const error = await promise.then(
    () => null,
    (error) => error,
  );
  same([error?.name, error?.code], ["OwlwireError", code]);
  return error;
}

function same(actual, expected) {
  const [got, wanted] = [actual, expected].map((each) => JSON.stringify(each));
  if (got !== wanted) throw new Error(`got ${got}, wanted ${wanted}`);
}
