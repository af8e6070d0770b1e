import path from "node:path";
import type { Extension } from "./app-parts.ts";
import { loadApp } from "./declarations.ts";

/** The file that called `add`. */
function fileOf({ origin = "" }: Extension): string {
  const file = /(?:\(|at )(?:file:\/\/)?([^()]+?):\d+:\d+/.exec(origin.split("\n")[2] ?? "")?.[1];
  return file ? path.relative(".", file).replaceAll("\\", "/") : "an unknown file";
}

/** A sentence for each value that another hides, at an extension point where only one can count. */
function describeIgnored(extensions: Extension[]): string[] {
  const single = extensions.filter((it) => it.point.options.onlyOne);
  const groups = Map.groupBy(single, ({ point: { options }, value }) =>
    options.keyOf ? `${options.onlyOne} "${options.keyOf(value)}"` : `${options.onlyOne}`,
  );
  return [...groups].flatMap(([name, group]) => {
    // In the export, a later key overwrites an earlier one.
    const [winner, ...ignored] = (name.startsWith("exporters") ? group.toReversed() : group).map(
      fileOf,
    );
    return ignored.map(
      (file) =>
        `${name} takes one value. The one in ${winner} counts, and the one in ${file} is ignored.`,
    );
  });
}

export async function findIgnoredExtensions(): Promise<string[]> {
  return describeIgnored((await loadApp()).extensions);
}
