import { env } from "cloudflare:workers";
import { checkStatement } from "./limits.ts";

export interface Call {
  binding: "d1" | "kv" | "queue";
  /** The SQL, or the method's name. */
  text: string;
  statements?: D1PreparedStatement[];
  /** The bound values of each statement. */
  values?: unknown[][];
  /** The D1 method, unless it is a batch. */
  method?: string;
  run: () => Promise<unknown>;
}

const KV_LAG_MS = 60_000;

/** The real D1, KV and queue, with every call passing `intercept` on its way. */
export function watchBindings(intercept: (call: Call) => Promise<unknown>, kv = env.KV) {
  function statement(text, real, bound = []) {
    checkStatement(text, bound);
    const method =
      (name) =>
      (...args) =>
        intercept({
          binding: "d1",
          text,
          method: name,
          statements: [real],
          values: [bound],
          run: () => real[name](...args),
        });
    const bind = (...values) => statement(text, real.bind(...values), values);
    return {
      text,
      real,
      bound,
      bind,
      all: method("all"),
      raw: method("raw"),
      run: method("run"),
      first: method("first"),
    };
  }
  const kvMethod =
    (text) =>
    (...args) =>
      intercept({ binding: "kv", text, run: () => kv[text](...args) });

  const queued = [];
  const DB = {
    prepare: (text) => statement(text, env.DB.prepare(text)),
    batch(batch) {
      const statements = batch.map((it) => it.real);
      const text = batch.map((it) => it.text).join(";\n");
      return intercept({
        binding: "d1",
        text,
        statements,
        values: batch.map((it) => it.bound),
        run: () => env.DB.batch(statements),
      });
    },
  };
  const JOBS = {
    sendBatch(messages, options) {
      async function run() {
        await env.JOBS.sendBatch(messages, options);
        queued.push(...messages.map(({ body }) => ({ body, ...options })));
      }
      return intercept({ binding: "queue", text: "sendBatch", run });
    },
  };
  return {
    DB,
    JOBS,
    KV: { get: kvMethod("get"), put: kvMethod("put"), delete: kvMethod("delete") },
    queued,
  };
}

/** KV as production has it: a read is remembered for a minute, and a key takes one write a second. */
export function laggingKv(clock: () => number) {
  const remembered = new Map();
  const writtenAt = new Map();
  const write =
    (method) =>
    async (key, ...args) => {
      if (clock() - writtenAt.get(key) < 1000) throw new Error("KV failed: 429 Too Many Requests");
      writtenAt.set(key, clock());
      await env.KV[method](key, ...args);
    };
  async function get(key, type) {
    if (!(remembered.get(key)?.until > clock())) {
      remembered.set(key, { value: await env.KV.get(key, type), until: clock() + KV_LAG_MS });
    }
    return remembered.get(key).value;
  }
  return { get, put: write("put"), delete: write("delete") };
}

/** How many rows D1 reads for the queries of `act`. Each runs twice, so `act` must not write. */
export async function countRowsRead(app, act: () => Promise<unknown>) {
  let count = 0;
  app.intercept = async (call: Call) => {
    for (const { meta } of call.statements ? await env.DB.batch(call.statements) : [])
      count += meta.rows_read;
    return call.run();
  };
  await act();
  app.intercept = (call: Call) => call.run();
  return count;
}
