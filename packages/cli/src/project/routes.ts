// Reads which pages a project routes to, without running its code.
import { endOf, keyOf, parseSource, startOf, walk } from "./source.ts";
import { textOf, type Tree } from "./tree.ts";

const pagesIn = (source: string): string[] => source.match(/(?<=")routes\/[^"]+/g) ?? [];

function listPages(tree: Tree): string[] {
  const main = textOf(tree, "app/routes.ts");
  const ofFeatures = [...main.matchAll(/import\("\.\/(routes\/[^"]+)"\)/g)].flatMap(([, file]) => {
    const text = textOf(tree, `app/${file}`);
    // A place can go with a feature, as "organization" does.
    return [...walk(parseSource(text, `app/${file}`))]
      .filter(([node]) => main.includes(`featureRoutes("${keyOf(node)}")`))
      .flatMap(([node]) => pagesIn(text.slice(startOf(node), endOf(node))));
  });
  return [...pagesIn(main), ...ofFeatures];
}

/** The pages that had a route `before`, and `after` have only their file. */
export function findUnroutedPages(before: Tree, after: Tree): string[] {
  const routed = listPages(after);
  return listPages(before).filter((it) => !routed.includes(it) && after.has(`app/${it}`));
}
