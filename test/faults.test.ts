import { expect, test } from "vitest";
import { tryEveryFault } from "./fault-harness.ts";
import { isInherited } from "./inherited.ts";
import { expectEntries, procedures, scenarios } from "./procedures.ts";

// `npm test` tries the profile and your own features, and `npm run test:deep` tries them all.
const isTried = ({ folder }) =>
  !import.meta.env.VITE_OWN_FAULTS || folder === "profile" || !isInherited(folder);
const writes = scenarios
  .filter(isTried)
  .filter(({ name, path }) => procedures[path] === "mutation" || name.includes("renewal"));
let faultsTried = 0;

test("every procedure has a scenario in its feature's tests/scenarios.ts", () => {
  const paths = Object.keys(procedures).filter((path) => procedures[path] !== "subscription");
  expectEntries(
    scenarios.map(({ name }) => name),
    paths,
    "tests/scenarios.ts",
  );
});

test.each(writes)("$name loses nothing, whichever call fails", async ({ name, arrange }) => {
  faultsTried += await tryEveryFault(arrange, name.includes("stores nothing"));
});

test("the harness reports its fault points", async ({ annotate }) => {
  await annotate(`${faultsTried} fault points in ${writes.length} scenarios`, "faults");
  expect(faultsTried).toBeGreaterThanOrEqual(2 * writes.length);
});
