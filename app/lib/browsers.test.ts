import { globSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newerApis, oldNames } from "#test/newer-apis.ts";

const EXCUSED = [
  // A library's own methods, which share a name with a new API.
  "createContext isActive toArray",
  // React Router, React and tRPC check for these, or supply them.
  "startViewTransition skipTransition Navigator.connection Symbol.dispose Symbol.asyncDispose",
  "Navigation.currentEntry Navigation.navigate Navigation.transition",
  // The passkey code checks for these, or catches their absence.
  "getAuthenticatorData getPublicKey getPublicKeyAlgorithm getTransports",
  "isConditionalMediationAvailable PublicKeyCredential.isConditionalMediationAvailable",
  "PublicKeyCredential.parseRequestOptionsFromJSON",
].flatMap((line) => line.split(" "));

/** Without types, a method counts only if no older class has one of the same name. */
function findNewerApis(code) {
  const used = new Set(code.match(/\b[A-Za-z]\w+\.\w+|\.\w+\(|new [A-Z]\w+/g));
  const calls = new Set(code.match(/\.\w+\(/g));
  // The build rewrites newer syntax, but cannot rewrite this.
  if (/\(\?<[=!]/.test(code)) return ["a lookbehind in a regular expression"];
  return newerApis.flatMap(({ owner, name }) => {
    if (!name) return used.has(`new ${owner}`) ? owner : [];
    if ([owner, owner.toLowerCase()].some((it) => used.has(`${it}.${name}`)))
      return `${owner}.${name}`;
    return calls.has(`.${name}(`) && !oldNames.has(name) && /[A-Z]/.test(name) ? name : [];
  });
}

test("the browser's code needs nothing that one of OLDEST_BROWSERS lacks", () => {
  const files = globSync("build/client/assets/*.js");
  expect(files.length).toBeGreaterThan(0);
  const found = new Set(files.flatMap((file) => findNewerApis(readFileSync(file, "utf8"))));
  expect(
    [...found].filter((it) => !EXCUSED.includes(it)),
    "Use something older, or check for it first and list it in EXCUSED",
  ).toEqual([]);
});

test("a newer function or method is noticed", () => {
  expect(findNewerApis("URL.parse(a); a.isSubsetOf(b); a.toSorted()")).toEqual(
    expect.arrayContaining(["URL.parse", "isSubsetOf"]),
  );
});
