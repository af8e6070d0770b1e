import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { z } from "zod";
import { identities } from "#server/auth/schema.ts";
import { SessionService } from "#server/auth/session-service.ts";
import { MINUTE, TestApp } from "#test/app.ts";
import { passedLimits } from "#test/limits.ts";
import { count, dumpKv, query } from "#test/storage.ts";
import { Change } from "../change.ts";
import { defineEvent, on } from "../events.ts";
import { defineJob, jobHandlers } from "../outbox/job.ts";
import { publicProcedure } from "../trpc.ts";

const FREE = { APP_HOST: {} };
const times = (length, make) => Array.from({ length }, (_, at) => make(at));

async function read(container, calls) {
  for (let made = 0; made < calls; made++) await container.db.select().from(identities).limit(1);
}

/** An app with one mutation, which leaves `work` to `waitUntil`, where its error is only logged. */
async function runInRequest(work, options = {}) {
  const run = publicProcedure
    .input(z.void())
    .mutation(({ ctx: { container } }) => container.defer("test", work(container)));
  const app = new TestApp({ routers: { run }, ...options });
  await app.call(app.client(), "run");
  await app.settle();
  return app;
}

test.each([
  [/over 50 calls to D1/, (it) => read(it, 51), FREE],
  [/over 1000 calls to D1/, (it) => read(it, 1001)],
  [/over 1000 calls to KV/, (it) => Promise.all(times(1001, () => it.env.KV.get("key")))],
  [/over 100000 bytes/, async (it) => it.db.run(sql.raw(`select '${"é".repeat(50_000)}'`))],
  [/over 100 values/, async (it) => it.db.run(sql`select 1 in ${times(101, Number)}`)],
])("the harness notices %s, though the app swallows the error", async (problem, work, vars?) => {
  await runInRequest(work, { vars });
  expect([...passedLimits]).toEqual([expect.stringMatching(problem)]);
  passedLimits.clear();
});

test.each([
  ["Paid", {}, 27],
  ["Free", FREE, 9],
])(
  "on %s, a request with 60 busy listeners queues those that do not fit",
  async (_, vars, calls) => {
    class BusyEvent extends defineEvent<object>("busy") {}
    const done = [];
    const extensions = times(60, (at) =>
      on(
        BusyEvent,
        (_event, container) => read(container, calls).then(() => done.push(at)),
        `n${at}`,
      ),
    );
    const emit = (container) => new Change(container).emit(new BusyEvent({})).commit();
    const app = await runInRequest(emit, { vars, extensions });
    for (let turn = 0; turn < 60; turn++) {
      app.advance(1);
      await app.settle();
    }
    expect([done.length, await count("jobs")]).toEqual([60, 0]);
  },
);

test.each([
  ["a cron run", (app) => app.sweep()],
  ["a queue batch", (app, ids) => app.deliver(ids)],
])("%s with 45 busy jobs leaves to the queue those that do not fit", async (_, start) => {
  const job = defineJob("busy", (_payload, container) => read(container, 27));
  const app = new TestApp({ extensions: [jobHandlers.add(job)] });
  const ids = times(45, String);
  await query(
    `insert into jobs (id, name, payload, attempts, run_at, created_at)
      select value, 'busy', '{}', 0, 0, 0 from json_each(?)`,
    JSON.stringify(ids),
  );
  await start(app, ids);
  await app.finishRequests();
  app.advance(1);
  await app.settle();
  expect(await count("jobs")).toBe(0);
});

test("ending 1,100 sessions at once empties the cache", async () => {
  const before = new TestApp();
  const { id } = await before.signUp();
  await before.settle();
  await query(
    `with recursive numbers(n) as (select 1 union all select n + 1 from numbers where n < 1100)
    insert into sessions (id, token_hash, user_id, created_at, authenticated_at, last_seen_at, expires_at)
    select n, 'hash' || n, ?, 0, 0, 0, 9e12 from numbers`,
    id,
  );
  const { KV } = before.env;
  await Promise.all(times(22, (at) => KV.put(`hash${(at + 1) * 50}`, "{}")));
  const app = await runInRequest((container) => {
    const change = new Change(container);
    container.get(SessionService).end(change, sql`1`);
    return change.commit();
  });
  for (const seconds of [MINUTE, 1, 1]) {
    app.advance(seconds);
    await app.settle();
  }
  expect([await dumpKv(), await count("jobs")]).toEqual([{}, 0]);
});
