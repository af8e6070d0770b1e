// Turns the template into a project. `create` and `rename` differ only in where they get their choices.
import type { Feature } from "./features.ts";
import { mergeLock } from "./lock-file.ts";
import { squash } from "./migrations.ts";
import { TEMPLATE } from "./names.ts";
import { type Archive, readOwnSchema, vendor } from "./own-package.ts";
import { render } from "./render.ts";
import { editPackage, type Origin, packageOf, type Tree } from "./tree.ts";

interface Wishes {
  name: string;
  unwanted: Feature[];
  languages: string[];
  /** For a clone whose migrations are not only the template's, or may be deployed. */
  keepsMigrations?: boolean;
}

/** `files` is the template, with any edits that the owner of a clone has made. */
export async function makeProject(
  files: Tree,
  template: Archive & { origin: Origin },
  { name, unwanted, languages, keepsMigrations = false }: Wishes,
): Promise<Tree> {
  const earlier = packageOf(files).removedFeatures;
  const removed = Object.fromEntries(
    unwanted.map(({ name: key, folder }) => [
      key,
      { folder, keepsTables: keepsMigrations && files.has(`server/${folder}/schema.ts`) },
    ]),
  );
  const project = render(files, { name, removed, languages });
  if (!keepsMigrations)
    squash(
      project,
      files,
      await readOwnSchema(files),
      unwanted.map((it) => it.folder),
    );
  editPackage(project, (it) => ({
    ...it,
    removedFeatures: keepsMigrations && unwanted.length > 0 ? { ...earlier, ...removed } : earlier,
    template: { name: TEMPLATE, version: packageOf(template.tree).version, ...template.origin },
  }));
  await vendor(project, template);
  mergeLock(project, files, files);
  return project;
}
