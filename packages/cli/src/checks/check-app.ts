// The checks of the owner's own code that `npm run check` and `npm test` share. They load the app once.
import { existsSync } from "node:fs";
import { getTableColumns } from "drizzle-orm";
import type { OwnedTable } from "../lib/app-parts.ts";
import { loadConfig } from "../lib/app.ts";
import { compileParts } from "../lib/declarations.ts";
import { listAccessEntries } from "./access-entries.ts";
import { findUnexported } from "./exported-tables.ts";
import type { Owners } from "./follow-queries.ts";
import { findErasedOrgRows, listSchemaFiles } from "./org-rows.ts";
import { findUnscopedQueries } from "./unscoped-queries.ts";

const TEST_FILES = ["test/inherited.ts", "test/features.ts"];
const CORE = ["account", "auth", "platform"];

/** What `TEST_FILES` export. */
interface Tests {
  isInherited: (folder: string) => boolean;
  /** Of every procedure. */
  paths: string[];
}

function listOwnerColumns({ table, userId, orgId }: OwnedTable): string[] {
  return Object.entries(getTableColumns(table))
    .filter(([, column]) => column === userId || column === orgId)
    .flatMap(([key, column]) => [key, column.name]);
}

function findUndeclared(paths: string[]): string[] {
  const declared = listAccessEntries() ?? paths;
  return paths
    .filter((path) => !declared.includes(path))
    .map((path) => `Add ${path} to its feature's tests/access.ts.`);
}

export async function checkApp(): Promise<void> {
  const {
    app,
    extensions: points,
    owners: { ownedTables },
    userData,
    files,
  } = await compileParts(
    {
      app: "createApp",
      extensions: "requireNoClash",
      owners: "ownedTables",
      userData: "exporters",
    },
    [...TEST_FILES, ...listSchemaFiles()],
  );
  const tests = Object.assign({}, ...files.slice(0, TEST_FILES.length)) as Tests;
  const { extensions } = app.createApp(await loadConfig());
  points.requireNoClash(extensions);

  function isOwners(file: string): boolean {
    const [top, folder = ""] = file.split("/");
    if (top !== "server" || !tests.isInherited(folder)) return true;
    // The profile is there to be changed, and an owner may reuse the name of a feature that they removed.
    return !CORE.includes(folder) && !existsSync(`server/${folder}/feature.json`);
  }
  const tables = [...ownedTables.values()];
  const owners: Owners = new Map(
    [...ownedTables].map(([name, it]) => [name, listOwnerColumns(it)]),
  );
  const { paths } = tests;
  const problems = Object.entries({
    "docs/row-security.md": [
      ...findUnscopedQueries({ owners, paths, isOwners }),
      ...findErasedOrgRows(tables),
    ],
    "docs/account.md": findUnexported({
      tables,
      owners,
      isOwners,
      userData,
      extensions,
      modules: files,
    }),
    "docs/testing.md": findUndeclared(paths),
  }).filter(([, lines]) => lines.length > 0);
  if (problems.length > 0)
    throw new Error(
      problems.map(([page, lines]) => `${lines.join("\n")}\nSee ${page}.`).join("\n\n"),
    );
}
