import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync, statSync } from "node:fs";
import path from "node:path";
import { askWhich, askYesOrNo, hasTerminal } from "../lib/prompts.ts";
import { type Feature, featuresIn, findFeatures, withRequired } from "../project/features.ts";
import { requireTranslation } from "../project/languages.ts";
import { LOCK, refreshLock } from "../project/lock-file.ts";
import { readProjectName } from "../project/names.ts";
import { makeProject } from "../project/new-project.ts";
import { findOwnTemplate } from "../project/own-package.ts";
import { setSetting, switchOn } from "../project/source.ts";
import { edit, readTree, writeTree } from "../project/tree.ts";
import { findPackageOrigin } from "../upgrade/package-origin.ts";

const splitList = (text = "") => text.split(/[\s,]+/).filter(Boolean);

async function chooseFeatures(features: Feature[], flag?: string): Promise<Feature[]> {
  if (flag === undefined && !hasTerminal()) return features.filter((it) => !it.optIn);
  if (flag?.trim() === "") throw new Error("--features is blank. Give none, all, or a list.");
  if (/^(all|none)$/i.test(flag ?? ""))
    return /all/i.test(flag ?? "") ? withRequired(features, features) : [];
  const options = features.map(({ name, summary }) => ({
    value: name,
    label: `${name}: ${summary}`,
  }));
  const names = flag
    ? splitList(flag)
    : await askWhich("Which features do you want? You can add or remove any later.", options);
  const named = findFeatures(features, names);
  const chosen = withRequired(features, named);
  for (const { name } of chosen.filter((it) => !named.includes(it)))
    console.log(`Adding ${name}, which your choice requires.`);
  return chosen;
}

function commitAll(cwd: string): void {
  const git = (...args: string[]) => spawnSync("git", args, { cwd }).status === 0;
  if (!git("init", "--initial-branch=main"))
    console.log("git is not installed, so there is no repository yet.");
  // This fails where git has no author set, which leaves the first commit to the user.
  else if (git("add", "--all")) git("commit", "--message", "Start from Cruz Starter");
}

export async function create(
  folder: string,
  flags: { features?: string; languages?: string },
): Promise<void> {
  const root = findOwnTemplate();
  if (!root) throw new Error("Run the template's own tarball or git URL: npx TEMPLATE my-app");
  const target = path.resolve(folder);
  const { title } = readProjectName(path.basename(target));
  if (existsSync(target) && (!statSync(target).isDirectory() || readdirSync(target).length > 0))
    throw new Error(`${folder} is not an empty folder. Choose another name.`);
  const tree = readTree(root);
  if (!tree.has(LOCK))
    throw new Error("This package has no lock file: it was packed with --ignore-scripts.");

  const features = featuresIn(tree);
  const chosen = await chooseFeatures(features, flags.features);
  const isAsked = flags.features === undefined && flags.languages === undefined && hasTerminal();
  const tags =
    isAsked && (await askYesOrNo("Offer Spanish too?"))
      ? ["es"]
      : [...new Set(splitList(flags.languages))].filter((it) => it !== "en");
  const languages = tags.map((tag) => requireTranslation(tree, tag));
  console.log(
    `Creating ${title}, with ${chosen.map((it) => it.name).join(", ") || "no optional feature"}…`,
  );

  const template = { tree, isExact: true, origin: findPackageOrigin(root) };
  const unwanted = features.filter((it) => !chosen.includes(it));
  const project = await makeProject(tree, template, {
    name: path.basename(target),
    unwanted,
    languages,
  });
  for (const { name } of withRequired(features, features).filter(
    (it) => it.optIn && chosen.includes(it),
  ))
    edit(project, "cruz.config.ts", (text) => switchOn(text, name));
  if (tags.length > 0)
    edit(project, "cruz.config.ts", (text) =>
      setSetting(text, "i18n", "locales", `["${["en", ...tags].join('", "')}"]`),
    );
  writeTree(target, project);
  await refreshLock(target).catch(() => {
    rmSync(path.join(target, LOCK));
    console.log(
      `npm could not write ${LOCK}, so your package manager will make a lock file of its own.`,
    );
  });
  commitAll(target);
  console.log(
    `Created ${title}. Now:\n\n  cd ${/\s/.test(folder) ? `"${folder}"` : folder}\n  npm start\n`,
  );
}
