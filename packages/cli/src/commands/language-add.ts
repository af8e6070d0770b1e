import { loadConfig } from "../lib/app.ts";
import { TAKE_BACK } from "../project/git.ts";
import { languageOf, requireTranslation } from "../project/languages.ts";
import { setSetting } from "../project/source.ts";
import { diffTrees, edit } from "../project/tree.ts";
import { applyChanges, format } from "../upgrade/apply.ts";
import { openProject } from "../upgrade/find-base.ts";

export async function addLanguage(tag: string, flags: { from?: string }): Promise<void> {
  const { mine, base } = await openProject(flags);
  const language = requireTranslation(base.tree, tag);
  const { locales } = ((await loadConfig()) as unknown as { i18n: { locales: string[] } }).i18n;
  const project = new Map(mine);
  for (const [file, entry] of base.tree)
    if (
      languageOf(file) === language &&
      !mine.has(file) &&
      mine.has(file.replace(/[^/]+$/, "en.ts"))
    )
      project.set(file, entry);
  if (!locales.includes(tag))
    edit(project, "cruz.config.ts", (text) =>
      setSetting(text, "i18n", "locales", JSON.stringify([...locales, tag])),
    );
  const writes = diffTrees(mine, project);
  if (writes.size === 0) throw new Error(`This project offers ${tag} already.`);
  await applyChanges(writes);
  format(["cruz.config.ts"]);
  console.log(
    `The app now offers ${tag}. Your own messages stay in English until you translate them: see docs/languages.md.`,
  );
  console.log(`Review that, or undo it with: ${TAKE_BACK}`);
}
