import { type Feature, featuresIn } from "./features.ts";
import { cutMarked, unlink } from "./pages.ts";
import { edit, editPackage, filesIn, remove, textOf, type Tree } from "./tree.ts";
import { REGISTRATION_FILES, unregister } from "./unregister.ts";

const SHARED_CODE = `  "ignoreIssues": {
    "{server/auth,server/platform,server/account,app/lib,app/components,test}/**": [
      "files",
      "exports",
      "types"
    ]
  },
`;

function keepTables(tree: Tree, folder: string): void {
  const schema = tree.get(`server/${folder}/schema.ts`);
  if (!schema) return;
  tree.set(`server/kept-tables/${folder}.ts`, schema);
  // The kept tables of a feature that required this one refer to its tables.
  const redirect = (source: string, other: string) =>
    tree.has(`server/kept-tables/${other}.ts`) ? `"./${other}.ts"` : source;
  for (const file of filesIn(tree, "server/kept-tables"))
    edit(tree, file, (text) => text.replace(/"\.\.\/([\w-]+)\/schema\.ts"/g, redirect));
}

/** Removes a feature's code, words, tests, docs and packages. The lock file is left to npm. */
export function removeFeature(tree: Tree, feature: Feature, { keepsTables = false } = {}): void {
  const { name, folder, doc, paths, scripts = [] } = feature;
  const others = featuresIn(tree).filter((it) => it.name !== name);
  if (keepsTables) keepTables(tree, folder);
  // Such as e2e/admin.spec.ts, e2e/admin-with-orgs.spec.ts and tests/with-admin.test.ts.
  const isItsTest = new RegExp(
    `(^e2e/|^(e2e|server|test)\\b.*[/-]with-)${folder}(-with-[\\w-]+)?\\.(test|spec)\\.ts$`,
  );
  const tests = [...tree.keys()].filter((it) => isItsTest.test(it));
  remove(
    tree,
    `server/${folder}`,
    `app/routes/${folder}`,
    `messages/${folder}`,
    doc,
    ...paths,
    ...tests,
  );

  for (const file of REGISTRATION_FILES)
    edit(tree, file, (text) => unregister(text, file, feature));
  cutMarked(tree, name);
  unlink(tree, [doc, ...paths]);
  editPackage(tree, (project) => {
    for (const key of feature.packages.filter(
      (it) => !others.some((other) => other.packages.includes(it)),
    )) {
      delete project.dependencies?.[key];
      delete project.devDependencies?.[key];
    }
    for (const key of scripts) delete project.scripts[key];
  });
  // What only this feature used stays for the owner's own code, so knip must not call it unused.
  edit(tree, "knip.json", (text) =>
    text.includes('"ignoreIssues"')
      ? text
      : text.replace(/^ {2}"exclude"/m, (next) => `${SHARED_CODE}${next}`),
  );
}

/** The owner's files that still import from it, or ask whether it is on. */
export function findUsers(project: Tree, { name, folder }: Feature): string[] {
  const usesIt = new RegExp(
    `from "(#server|#messages|#app/routes|[./]+)/${folder}/|whenEnabled\\(\\s*config\\.${name}\\b`,
  );
  return ["app", "server", "scripts", "test", "e2e"]
    .flatMap((it) => filesIn(project, it))
    .filter((file) => usesIt.test(textOf(project, file)));
}
