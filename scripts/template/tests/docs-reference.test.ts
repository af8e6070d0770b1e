import { globSync } from "node:fs";
import { TRPCError } from "@trpc/server";
import { getHTTPStatusCodeFromError } from "@trpc/server/http";
import { expect, test } from "vitest";
import { createApp } from "#server/app.ts";
import { defineConfig } from "#server/platform/config.ts";
import { VARIABLE_NAMES } from "#server/platform/env.ts";
import { createRouter } from "#server/router.ts";
import { isExported } from "./exported.ts";
import { namesIn, read, rowsOf } from "./markdown.ts";

const REFERENCE = ["docs/reference.md"];
const CONFIGURATION = ["docs/configuration.md"];
const API = ["docs/api.md"];
const API_AND_FEATURES = [
  ...API,
  "docs/account.md",
  ...globSync("server/*/feature.json").map((file) => JSON.parse(read(file)).doc),
];

const INTERNAL_GUARDS = ["bareProcedure", "currentSessionProcedure"];

const source = globSync("{server,app}/**/*.{ts,tsx}", { exclude: ["**/tests", "**/*.test.ts"] })
  .map(read)
  .join("\n");
const inSource = (pattern) => [...source.matchAll(pattern)].map((match) => match[1]);
const listed = (files, header) => rowsOf(files, header).flatMap(([first]) => namesIn(first));

function entriesOf(config, prefix = "") {
  return Object.entries(config).flatMap(([key, value]) =>
    value &&
    typeof value === "object" &&
    !Array.isArray(value) &&
    !value.windowSeconds &&
    Object.keys(value).length > 0
      ? entriesOf(value, `${prefix}${key}.`)
      : [[prefix + key, value]],
  );
}

const settings = Object.fromEntries(entriesOf(defineConfig()));
const { procedures } = createRouter(defineConfig())._def;
const PROCEDURE_TABLE = /\|Input(\||$)/;

const errors = [
  ...[...source.matchAll(/(?:new AppError|fieldError)\(\s*"(\w+)",\s*"(\w+)"/g)].map((it) =>
    it.slice(1),
  ),
  // tRPC throws this one itself.
  ["METHOD_NOT_SUPPORTED", "METHOD_NOT_SUPPORTED"],
];

const settingsLike = (pattern) => [
  Object.keys(settings).filter((name) => pattern.test(name)),
  listed(CONFIGURATION, /^Setting\|/).filter((name) => pattern.test(name)),
];

test.each([
  [
    "guards",
    inSource(/^export (?:const|function) (\w+Procedure)\b/gm).filter(
      (name) => !INTERNAL_GUARDS.includes(name),
    ),
    listed(REFERENCE, /\|Who may call\|/),
  ],
  ["procedures", Object.keys(procedures), listed(API_AND_FEATURES, PROCEDURE_TABLE)],
  ["error reasons", errors.map(([reason]) => reason), listed(API, /^Reason\|/)],
  ["config keys", ...settingsLike(/^(?!throttle\.|quotas\.)/)],
  ["rate limits", ...settingsLike(/^throttle\./)],
  ["quotas", ...settingsLike(/^quotas\./)],
  [
    "variables",
    [...VARIABLE_NAMES, ...Object.keys(createApp(defineConfig()).declared.variables)],
    listed(CONFIGURATION, /^Variable\|/),
  ],
  [
    "commands",
    // npm runs these when it packs the template, and a new project does not have them.
    Object.keys(JSON.parse(read("package.json")).scripts).filter(
      (name) => !/^(prepare|prepack|postpack)$/.test(name),
    ),
    listed(CONFIGURATION, /^Command\|/),
  ],
  [
    "events",
    inSource(/^export class (\w+) extends defineEvent/gm),
    listed(API_AND_FEATURES, /^[^|]*\b(Event|Class)\b/),
  ],
  [
    "extension points",
    inSource(/^export const (\w+) =\s+new ExtensionPoint/gm),
    listed(REFERENCE, /^Point\|/),
  ],
])("the docs list the code's %s, each once, and no others", (_, inCode, inDocs) => {
  expect(inCode.length).toBeGreaterThan(5);
  expect({
    notInDocs: inCode.filter((name) => !inDocs.includes(name)),
    notInCode: inDocs.filter((name) => !inCode.includes(name)),
    listedTwice: inDocs.filter((name, index) => inDocs.indexOf(name) !== index),
  }).toEqual({ notInDocs: [], notInCode: [], listedTwice: [] });
});

test("each error reason has the code's statuses", () => {
  const wrong = rowsOf(API, /^Reason\|/).flatMap(([first, statuses]) =>
    namesIn(first).filter((name) => {
      const inCode = errors
        .filter(([reason]) => reason === name)
        .map(([, code]) => getHTTPStatusCodeFromError(new TRPCError({ code })));
      return (
        [...new Set(inCode)].toSorted((a, b) => a - b).join() !== statuses.match(/\d{3}/g).join()
      );
    }),
  );
  expect(wrong).toEqual([]);
});

test("each rate limit and quota has the code's default", () => {
  const WINDOWS = { 60: "a minute", 900: "in 15 minutes", 3600: "an hour", 86_400: "a day" };
  const inWords = (it) => (it?.max ? `${it.max} ${WINDOWS[it.windowSeconds]}` : String(it));
  const rows = rowsOf(CONFIGURATION, /\|What it counts$/).map(([first, value]) => [
    namesIn(first)[0],
    value,
  ]);
  expect(rows.length).toBeGreaterThan(5);
  expect(rows).toEqual(rows.map(([name]) => [name, inWords(settings[name])]));
});

const referenceRows = rowsOf(REFERENCE, /^\w+\|From\|/);

test("each name in the reference is exported from the file that its row gives", () => {
  const wrong = referenceRows.flatMap(([first, from]) =>
    namesIn(first).filter((name) => !isExported(namesIn(from)[0], name)),
  );
  expect(referenceRows.length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});

test("each row of the reference has a name and an example", () => {
  const isWhole = (row) => row.length === 4 && row[0].startsWith("`") && row[3].startsWith("`");
  expect(referenceRows.filter((row) => !isWhole(row))).toEqual([]);
});
