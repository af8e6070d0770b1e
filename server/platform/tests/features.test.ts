import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { z } from "zod";
import { IdentityCreatedEvent } from "#server/auth/events.ts";
import { userName } from "#server/auth/session-data.ts";
import { exporters } from "#server/auth/user-data.ts";
import { relaxRules } from "#test/app-rules.ts";
import { TestApp } from "#test/app.ts";
import { defineConfig } from "../config.ts";
import { on } from "../events.ts";
import { defineFeature, ExtensionPoint } from "../extensions.ts";
import { defineJob, jobHandlers } from "../outbox/job.ts";
import { schedule } from "../schedule.ts";
import { router } from "../trpc.ts";
import { gatherFeatures } from "../worker/gather-features.ts";

const gather = (...parts) => gatherFeatures(parts.map(defineFeature), defineConfig());

test("features are gathered in order, and one may depend on the config", () => {
  const point = new ExtensionPoint();
  const [notes, KEY, count] = [router({}), z.string(), sql`1`];
  const { extensions, ...rest } = gather(
    { routers: { notes }, extensions: [point.add("first")], sessionData: { user: { count } } },
    (config) => ({ extensions: [point.add(config.auth.undoDays)], variables: { KEY } }),
    { sessionData: { top: { count } } },
  );
  expect(point.valuesIn(extensions)).toEqual(["first", 7]);
  expect(rest).toEqual({
    routers: { notes },
    variables: { KEY },
    sessionData: { user: { count }, top: { count } },
  });
});

test.each([
  ["routers", () => ({ routers: { same: router({}) } })],
  ["variables", () => ({ variables: { same: z.string() } })],
  ["session fields", () => ({ sessionData: { user: { same: sql`1` } } })],
])("two features cannot give one name to their %s", (_, parts) => {
  expect(() => gather(parts, parts)).toThrow("Two features have same in their");
});

test.each([
  { routers: { auth: router({}) } },
  { variables: { JWT_SECRET: z.string() } },
  { sessionData: { user: { email: sql`1` } } },
  { sessionData: { top: { session: sql`1` } } },
])("a feature cannot replace a name of the core's: %#", (parts) => {
  expect(() => gather(parts)).toThrow("and so does the core");
});

test.each([
  ["userName takes one value, and has two.", userName.add(sql`'Nick'`)],
  ["Two exporters are named sessions.", exporters.add(["sessions", async () => []])],
  [
    "Two listeners or jobs are named identity.created:createProfile.",
    on(IdentityCreatedEvent, function createProfile() {}),
  ],
])("the app does not start: %s", (message, extension) => {
  expect(() => new TestApp({ extensions: [extension] })).toThrow(message);
});

test("the tests that came with the project run without the app's schedules, but with its jobs", () => {
  const job = defineJob("nightly", async () => {});
  const extensions = [schedule("0 3 * * *", job), jobHandlers.add(job)];
  expect(relaxRules(extensions, {})).toEqual(extensions);
  expect(relaxRules(extensions, { SKIP_APP_RULES: "true" })).toEqual([extensions[1]]);
});
