// Plain JavaScript, because `npm run upgrade` uses it before anything is installed.
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { findChangelogIn } from "./changelog.js";
import { withoutPackages } from "./lock-file.js";
import { REGISTRATION_FILES, unregister } from "./unregister.js";

const escape = (text) => text.replace(/[^\w]/g, "\\$&");

/** The files under a folder of `root`, as paths from `root`. */
export function listFiles(root, folder) {
  if (!existsSync(path.join(root, folder))) return [];
  return readdirSync(path.join(root, folder), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? listFiles(root, `${folder}/${entry.name}`) : `${folder}/${entry.name}`,
  );
}

export const listPages = (root) => [
  "README.md",
  ...listFiles(root, "docs").filter((it) => it.endsWith(".md")),
];

/** The optional features among `files`, each as its feature.json describes it. */
export function readFeatures(files, read) {
  return files
    .filter((file) => /^server\/[^/]+\/feature\.json$/.test(file))
    .map((file) => ({
      folder: file.split("/")[1],
      summary: "",
      requires: [],
      paths: [],
      packages: [],
      ...JSON.parse(String(read(file)).trim()),
    }))
    .toSorted((a, b) => a.name.localeCompare(b.name, "en"));
}

export function listFeatures(root) {
  return readFeatures(listFiles(root, "server"), (file) => readFileSync(path.join(root, file)));
}

/** Removes a feature from the project in `root`, and records that in package.json. */
export function removeFeature(root, feature, { keepsTables, isRecorded = true }) {
  const { name, folder, doc, paths, scripts = [] } = feature;
  const others = listFeatures(root).filter((it) => it.name !== name);
  const packages = feature.packages.filter(
    (it) => !others.some((other) => other.packages.includes(it)),
  );
  const at = (file) => path.join(root, file);
  function edit(file, change) {
    if (existsSync(at(file))) writeFileSync(at(file), change(readFileSync(at(file), "utf8")));
  }

  const hasTables = existsSync(at(`server/${folder}/schema.ts`));
  if (keepsTables && hasTables) {
    mkdirSync(at("server/kept-tables"), { recursive: true });
    renameSync(at(`server/${folder}/schema.ts`), at(`server/kept-tables/${folder}.ts`));
    // The kept tables of a feature that required this one refer to its tables.
    for (const file of listFiles(root, "server/kept-tables"))
      edit(file, (text) =>
        text.replace(/"\.\.\/([\w-]+)\/schema\.ts"/g, (source, other) =>
          existsSync(at(`server/kept-tables/${other}.ts`)) ? `"./${other}.ts"` : source,
        ),
      );
  }
  // Such as e2e/admin.spec.ts, e2e/admin-with-orgs.spec.ts and tests/with-admin.test.ts.
  const isItsTest = new RegExp(`(^e2e/|[/-]with-)${folder}(-with-[\\w-]+)?\\.(test|spec)\\.ts$`);
  const tests = ["e2e", "server", "test"]
    .flatMap((it) => listFiles(root, it))
    .filter((it) => isItsTest.test(it));
  for (const file of [
    `server/${folder}`,
    `app/routes/${folder}`,
    `messages/${folder}`,
    doc,
    ...paths,
    ...tests,
  ])
    rmSync(at(file), { recursive: true, force: true });

  for (const file of REGISTRATION_FILES) edit(file, (text) => unregister(text, file, feature));
  const pages = [doc, ...paths].flatMap((it) => /^docs\/(.+\.md)$/.exec(it)?.[1] ?? []).map(escape);
  const page = pages.join("|") || escape(doc);
  const link = `\\[([^\\]]+)\\]\\((?:docs/|\\.\\./)?(?:${page})(?:#[\\w-]+)?\\)`;
  // Its row in the README's table of pages.
  edit("README.md", (text) =>
    text.replace(new RegExp(`^\\| \\[[^\\]]+\\]\\(docs/(?:${page})\\) \\|.*\\r?\\n`, "gm"), ""),
  );
  for (const file of new Set(listPages(root).concat(findChangelogIn(root) ?? []))) {
    edit(file, (text) =>
      text
        .replace(new RegExp(`^<!-- ${name} -->\\r?\\n[^]*?<!-- /${name} -->\\s*`, "gm"), "")
        .replace(new RegExp(`^.+<!-- ${name} -->.*\\r?\\n`, "gm"), "")
        .replace(new RegExp(link, "g"), "$1"),
    );
  }
  edit("package.json", (text) => {
    const { template, ...project } = JSON.parse(text.trim());
    for (const key of packages)
      for (const kind of ["dependencies", "devDependencies"]) delete project[kind]?.[key];
    for (const key of scripts) delete project.scripts[key];
    if (isRecorded)
      project.removedFeatures = {
        ...project.removedFeatures,
        [name]: { folder, keepsTables: keepsTables && hasTables },
      };
    // The formatter wants `template` last.
    return `${JSON.stringify({ ...project, template }, null, 2)}\n`;
  });
  edit("package-lock.json", (text) => withoutPackages(text, packages));
  // What only this feature used stays for the owner's own code, so knip must not call it unused.
  edit("knip.json", (text) =>
    text.includes('"ignoreIssues"')
      ? text
      : text.replace(/^ {2}"ignoreBinaries"/m, (next) => `${SHARED_CODE}${next}`),
  );
}

const SHARED_CODE = `  "ignoreIssues": {
    "{server/auth,server/platform,server/account,app/lib,app/components,scripts/lib,test}/**": [
      "files",
      "exports",
      "types"
    ]
  },
`;
