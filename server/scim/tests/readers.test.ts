// Whatever a provider sends, the readers give a result or a 4xx.
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { readFilter } from "../filter.ts";
import { readGroupEdit } from "../group-edit.ts";
import { readPatch, ScimError } from "../protocol.ts";
import { applyOperations, emailOf } from "../user-attributes.ts";
import { ENTERPRISE, startDirectory, USER } from "./vendor.ts";

const SEED = { seed: 7644, numRuns: 2000 };
const words = (text) => fc.constantFrom(...text.split(" "));
const joined = (...parts) => fc.tuple(...parts).map((it) => it.join(""));
const mostly = (usual, odd) => fc.oneof({ weight: 6, arbitrary: usual }, odd);

const name = words(
  `id userName externalId displayName active name emails roles members value type primary manager meta.created
  __proto__ constructor toString ${ENTERPRISE} ${ENTERPRISE}:manager ${USER}:title`.replace(
    /\s+/g,
    " ",
  ),
);
const junk = fc.oneof(
  fc.string({ unit: "binary" }),
  fc.string({
    unit: fc.oneof(name, fc.constantFrom(...'()[]."\\ \n\0\ud800'.split(""), " eq ", " or ")),
  }),
);
const literal = fc.oneof(
  words("work true null 1e9 a@b.example"),
  junk.map((it) => JSON.stringify(it)),
);
const { filter, value } = fc.letrec((tie) => ({
  filter: fc.oneof(
    { maxDepth: 3 },
    joined(name, fc.constantFrom(" eq ", " eq ", " NE ", " co ", " gt "), literal),
    joined(name, fc.constant(" pr")),
    joined(tie("filter"), fc.constantFrom(" and ", " or "), tie("filter")),
    joined(fc.oneof(name, words("not")), words("[ ("), tie("filter"), words("] )")),
  ),
  value: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(literal, junk, fc.constantFrom(null, true, 0, "")),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(name, tie("value"), { maxKeys: 3 }),
  ),
}));
const anyFilter = mostly(filter, junk);
const path = fc.oneof(
  name,
  joined(name, words("."), name),
  joined(words("emails members roles"), words("["), anyFilter, words("] ].value ].primary")),
);
const operation = fc.record(
  { op: mostly(words("add Replace remove"), value), path: mostly(path, value), value },
  { requiredKeys: ["op"] },
);
const patch = fc.record({
  Operations: mostly(fc.array(mostly(operation, value), { maxLength: 4 }), value),
});

const ANN = { userName: "ann", name: { givenName: "Ann" }, emails: [{ value: "a@b.example" }] };

test.each([
  ["a filter", anyFilter, (text) => readFilter(text).matches(ANN)],
  ["a group's PATCH", patch, (body) => readGroupEdit(readPatch(body))],
  [
    "a user's PATCH",
    patch,
    (body) => {
      const { after, problem } = applyOperations(ANN, readPatch(body));
      emailOf(after);
      if (problem) throw problem;
    },
  ],
])("%s is read or refused", async (_, input, read) => {
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(input, async (it) => {
      try {
        read(it);
        outcomes.add(200);
      } catch (error) {
        if (!(error instanceof ScimError)) throw error;
        outcomes.add(error.status);
      }
    }),
    SEED,
  );
  expect(outcomes).toEqual(new Set([200, 400]));
});

test("nor does what they read fail in the database", async () => {
  const { vendor } = await startDirectory();
  const ids = { Users: await vendor.add("ann"), Groups: await vendor.addGroup("Sales") };
  await fc.assert(
    fc.asyncProperty(words("Users Groups"), anyFilter, patch, async (kind, text, body) => {
      expect((await vendor.send("POST", `/${kind}/.search`, { filter: text })).code).toBeLessThan(
        500,
      );
      expect((await vendor.send("PATCH", `/${kind}/${ids[kind]}`, body)).code).toBeLessThan(500);
    }),
    { ...SEED, numRuns: 80 },
  );
});
