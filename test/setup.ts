import { applyD1Migrations } from "cloudflare:test";
import { env } from "cloudflare:workers";
import { afterEach, beforeEach, expect } from "vitest";
import { findFake, resetFakes } from "./fakes.ts";
import { passedLimits } from "./limits.ts";
import { clearStorage } from "./storage.ts";

await applyD1Migrations(env.DB, env.MIGRATIONS);

// Test files share their globals, and this runs again for each.
const realFetch = (globalThis.realFetch ??= fetch);
globalThis.fetch = async (input, init) => {
  const answer = findFake(input.url ?? input);
  return answer ? answer(new Request(input, init)) : realFetch(input, init);
};
const fakeFiles = Object.values(import.meta.glob("../server/*/tests/fakes.ts", { eager: true }));

beforeEach(() => resetFakes(fakeFiles));
beforeEach(clearStorage);
afterEach(() => {
  const passed = [...passedLimits];
  passedLimits.clear();
  expect(passed, "Cloudflare's limits for one invocation").toEqual([]);
});
