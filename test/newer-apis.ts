import data from "@mdn/browser-compat-data/forLegacyNode";
import { OLDEST_BROWSERS } from "#app/lib/browsers.ts";

const { api, javascript } = data;

function isEverywhere({ __compat: { support } = { support: {} } }) {
  return Object.entries(OLDEST_BROWSERS).every(([browser, oldest]) =>
    [support[browser] ?? []]
      .flat()
      .some(
        (it) =>
          !it.flags &&
          !it.prefix &&
          Number.parseFloat(String(it.version_added).replace("≤", "")) <= oldest,
      ),
  );
}

const all = Object.entries({ ...api, ...javascript.builtins }).flatMap(([owner, members]) => [
  { owner, isOld: isEverywhere(members) },
  ...Object.entries(members)
    .filter(([name]) => /^[a-zA-Z]\w*$/.test(name) && !/_(?!static)/.test(name) && name !== owner)
    .map(([name, member]) => ({
      owner,
      name: name.replace("_static", ""),
      isOld: isEverywhere(member),
    })),
]);

/** By MDN's data, the globals and their members that one of the oldest supported browsers lacks. */
export const newerApis = all.filter((it) => !it.isOld);

/** The names of members that some class has in all of those browsers. */
export const oldNames = new Set(all.filter((it) => it.isOld).map((it) => it.name));
