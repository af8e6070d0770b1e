// What the templates share. They leave the layout to the formatter.
import { isVariable, parseSource, walk } from "../../project/source.ts";
import type { Files } from "../write.ts";

/** `text`, or nothing. */
export const when = (condition: unknown, text: string): string => (condition ? text : "");

/** One line for each item. */
export function each<T>(items: T[], line: (item: T) => string): string {
  return items.map(line).filter(Boolean).join("\n");
}

const IMPORT = /^import (type )?\{ (.+) \} from (".+");\n/gm;

function dropUnusedImports(text: string, file: string): string {
  const nodes = [...walk(parseSource(text.replace(IMPORT, ""), file))];
  const used = new Set(
    nodes.filter((it) => isVariable(...it)).map(([it]) => Reflect.get(it, "name")),
  );
  return text.replace(IMPORT, (_, type: string = "", list: string, from: string) => {
    // Deleting a name also keeps it from being imported twice.
    const names = list.split(", ").filter((it) => used.delete(it.replace("type ", "")));
    return when(names[0], `import ${type}{ ${names.join(", ")} } from ${from};\n`);
  });
}

/** Takes out the imports that a file does not use, so a template can list all that it may need. */
export function tidy(files: Files): Files {
  return Object.fromEntries(
    Object.entries(files).map(([file, text]) => [
      file,
      dropUnusedImports(text.trimStart().replace(/(?<=;)\n\n(?=import )/g, "\n"), file),
    ]),
  );
}

/** Joins the parts that are there, each on a line of its own. */
export const lines = (...parts: string[]): string => each(parts, String);
