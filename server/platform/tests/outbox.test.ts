import { sql } from "drizzle-orm";
import { expect, onTestFinished, test, vi } from "vitest";
import { IdentityCreatedEvent } from "#server/auth/events.ts";
import { DAY, HOUR, MINUTE, TestApp } from "#test/app.ts";
import { count, query } from "#test/storage.ts";
import { Change } from "../change.ts";
import { sendEmailJob } from "../email/email.ts";
import { on } from "../events.ts";
import { defineJob, JobError, jobHandlers } from "../outbox/job.ts";

function appWithListener(listener) {
  return new TestApp({ extensions: [on(IdentityCreatedEvent, listener, "underTest")] });
}

async function appWithQueuedJob() {
  const runs = [];
  const job = defineJob("count", async (payload) => void runs.push(payload));
  const app = new TestApp({ extensions: [jobHandlers.add(job)] });
  await new Change(app.container()).enqueue(job, { to: "ann" }).commit();
  return { app, runs, messages: await app.finishRequests() };
}

test("a listener that throws fails no request, and is the only one retried", async () => {
  let tries = 0;
  const app = appWithListener(() => {
    tries += 1;
    if (tries < 3) throw new Error("Not yet");
  });
  await app.signUp();
  await app.settle();
  expect(await query("select name, last_error from jobs")).toEqual([
    { name: "identity.created:underTest", last_error: "Error: Not yet" },
  ]);
  await query("delete from profiles");
  for (const seconds of [10, 20]) {
    app.advance(seconds);
    await app.settle();
  }
  expect([tries, await count("jobs"), await count("profiles")]).toEqual([3, 0, 0]);
});

test("a listener that hangs does not hold the response", async () => {
  const { promise, resolve } = Promise.withResolvers();
  const app = appWithListener(() => promise);
  expect(await (await app.signUp()).isSignedIn()).toBe(true);
  resolve();
  await app.settle();
  expect(await count("jobs")).toBe(0);
});

test("a job that is out of tries is kept as failed", async () => {
  const app = appWithListener(() => Promise.reject(new Error("Never")));
  await app.signUp();
  for (let hour = 0; hour < 30; hour += 1) {
    await app.sweep();
    app.advance(HOUR);
  }
  expect(await query("select attempts, run_at, last_error from jobs")).toEqual([
    { attempts: 25, run_at: null, last_error: "Error: Never" },
  ]);
});

test("a job that is delivered twice runs once", async () => {
  const { app, runs, messages } = await appWithQueuedJob();
  await Promise.all([app.deliver(messages), app.deliver(messages)]);
  await app.deliver(messages);
  expect(runs).toEqual([{ to: "ann" }]);
});

test("the sweep finds a job that the queue lost", async () => {
  const app = new TestApp();
  app.takeDown("queue");
  const { email } = await app.signUp();
  expect(await app.mail(email)).toEqual([]);
  app.advance(MINUTE);
  await app.sweep();
  expect(await app.mail(email)).toHaveLength(1);
});

test("a refused change commits neither its rows nor its jobs", async () => {
  const app = new TestApp();
  const change = new Change(app.container()).enqueue(
    defineJob("never", async () => {}),
    {},
  );
  change.require(sql`1`, () => new Error("first")).require(sql`0`, () => new Error("second"));
  await expect(change.commit()).rejects.toThrow("second");
  expect(await count("jobs")).toBe(0);
});

test("the sweep clears what has expired, and nothing else", async () => {
  const app = new TestApp();
  await (await app.signUp()).api.auth.issueTokens.mutate();
  await app.settle();
  const counts = () =>
    Promise.all(["sessions", "refresh_tokens", "email_tokens", "mailbox"].map(count));
  await app.sweep();
  expect(await counts()).toEqual([1, 1, 1, 1]);
  app.advance(30 * DAY);
  await app.sweep();
  expect([...(await counts()), await count("throttles"), await count("identities")]).toEqual([
    0, 0, 0, 0, 0, 1,
  ]);
});

test("a job that has failed for good is reported and kept, and only an email is dropped after 30 days", async () => {
  const log = vi.spyOn(console, "error").mockImplementation(() => {});
  onTestFinished(() => log.mockRestore());
  const job = defineJob("refused", () => Promise.reject(new JobError("No", { isPermanent: true })));
  const app = new TestApp({ extensions: [jobHandlers.add(job)] });
  await new Change(app.container()).enqueue(job, 1).enqueue(job, 2).commit();
  await app.settle();
  expect(log.mock.calls.join()).toContain("job.gave_up");
  await query(
    "update jobs set name = ? where rowid = (select max(rowid) from jobs)",
    sendEmailJob.name,
  );
  for (const [days, left] of [
    [29, 2],
    [2, 1],
  ]) {
    app.advance(days * DAY);
    await app.sweep();
    expect(await count("jobs")).toBe(left);
  }
  expect(await query("select name from jobs")).toEqual([{ name: "refused" }]);
});
