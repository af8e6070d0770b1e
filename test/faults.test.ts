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

test("every scenario is of a procedure", () => {
  expectEntries(
    scenarios.map(({ name }) => name),
    [],
    "tests/scenarios.ts",
  );
});

test.each(writes)("$name loses nothing, whichever call fails", async ({ arrange }) => {
  faultsTried += await tryEveryFault(arrange);
});

test("the harness reports its fault points", async ({ annotate }) => {
  await annotate(`${faultsTried} fault points in ${writes.length} scenarios`, "faults");
  expect(faultsTried).toBeGreaterThan(0);
});
