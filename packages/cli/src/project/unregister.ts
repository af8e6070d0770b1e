// Takes a feature's own lines out of the files that list features. A line that only looks like one stays.
import path from "node:path";
import { codeOf, cutEntry, endOf, findSetting } from "./source-entries.js";

/** The only files that name a feature, each in whole lines. */
export const REGISTRATION_FILES = [
  "server/app.ts",
  "server/env.ts",
  "server/router.ts",
  "server/session-data.ts",
  "server/platform/config.ts",
  "app/routes.ts",
  "cruz.config.ts",
  "test/start-services.ts",
];

/** Cuts each entry that starts with a match of `pattern` in the code, if `isOurs` accepts its text. */
function cutAll(text, pattern, isOurs = () => true) {
  const code = codeOf(text);
  const found = [...code.matchAll(pattern)].find(({ index }) =>
    isOurs(text.slice(index, endOf(code, index))),
  );
  return found ? cutAll(cutEntry(text, found.index), pattern, isOurs) : text;
}

function cutSettings(text, { name, entries }) {
  return [name, ...entries.filter((it) => it.includes("."))].reduce((rest, setting) => {
    const start = findSetting(rest, setting);
    return start ? cutEntry(rest, start) : rest;
  }, text);
}

const anyOf = (names) => `(?:${names.join("|") || "(?!)"})\\b`;

export function unregister(text, file, feature) {
  if (file.endsWith("config.ts")) return cutSettings(text, feature);
  const { name, folder, entries, paths } = feature;
  const sources = [`server/${folder}`, ...paths].map(
    (it) => `./${path.posix.relative(path.posix.dirname(file), it)}/`,
  );
  function namesImported(statement) {
    const [, names, source] = /^import [^;]*?\{([^}]*)\} from "(.+)"/.exec(statement) ?? [];
    if (!sources.some((it) => `${source}/`.startsWith(it))) return [];
    return names.match(/\w+(?=\s*(,|$))/g) ?? [];
  }
  const imported = anyOf((text.match(/^import [^;]*/gm) ?? []).flatMap(namesImported));
  const listed = anyOf(entries.filter((it) => /^\w+$/.test(it)));

  const leadsToIt = new RegExp(`"routes/${folder}/|\\b${imported}`);
  const switches = new RegExp(`\\.\\.\\.whenEnabled\\(\\s*config\\.${name}\\b`, "g");
  // A spread of one of its exports, or a key whose value is one, or a key that held nothing else.
  const key = `(?<=^\\s*|[{,] )${listed}:\\s*(?:(?:await )?${imported}|\\{\\s*\\})`;
  const uses = new RegExp(`\\.\\.\\.(?=${listed})${imported}|${key}`, "gm");
  const rest = cutAll(
    cutAll(text, switches, (entry) => leadsToIt.test(entry)),
    uses,
  );

  // An import that the owner's lines still use stays, so that `feature:remove` names the file.
  const body = codeOf(rest).replace(/^import [^;]*/gm, "");
  return cutAll(rest, /^import /gm, (statement) => {
    const names = namesImported(statement);
    return names.length > 0 && !new RegExp(`(?<![^.]\\.)\\b${anyOf(names)}(?!:)`).test(body);
  });
}
