import { askYesOrNo } from "../lib/prompts.ts";
import {
  describeFeatures,
  type Feature,
  featuresIn,
  findFeatures,
  withRequired,
} from "../project/features.ts";
import { TAKE_BACK } from "../project/git.ts";
import { switchOn } from "../project/source.ts";
import { textOf } from "../project/tree.ts";
import { applyPlan, changingNothing, printList } from "../upgrade/apply.ts";
import { openProject } from "../upgrade/find-base.ts";
import { planAddition } from "../upgrade/plan-addition.ts";
import { hasFolder } from "../upgrade/removed.ts";

const namesOf = (features: Feature[]) => features.map((it) => it.name).join(" ");

async function confirmRequired(named: Feature[], missing: Feature[]): Promise<void> {
  const need = `${namesOf(named)} also needs ${namesOf(missing)}.`;
  if (await askYesOrNo(`${need} Add that too?`)) return;
  throw new Error(`${need} Run: npm run feature:add -- ${namesOf([...missing, ...named])}`);
}

async function add(
  names: string[],
  flags: { keepConflicts?: boolean; from?: string },
): Promise<void> {
  const { templates, mine, base } = await openProject(flags);
  const all = featuresIn(base.tree);
  const isAbsent = (it: Feature) => !hasFolder(mine, it.folder);
  const named = findFeatures(all, names.flatMap((it) => it.split(",")).filter(Boolean));
  if (named.length === 0)
    return console.log(
      `Usage: npm run feature:add -- NAME...\nYou can add:\n${describeFeatures(all.filter(isAbsent)) || "  Nothing: you have them all."}`,
    );
  // A plain clone has the code of an opt-in feature, and adding it there switches it on.
  const config = textOf(mine, "cruz.config.ts");
  const isOff = (it: Feature) => it.optIn && switchOn(config, it.name) !== config;
  const features = withRequired(all, named).filter((it) => isAbsent(it) || isOff(it));
  if (features.length === 0) throw new Error(`This project has ${namesOf(named)} already.`);
  const missing = features.filter((it) => !named.includes(it));
  if (missing.length > 0) await confirmRequired(named, missing);

  const plan = await planAddition(templates, base, mine, features);
  if (plan.conflicts.length > 0 && !flags.keepConflicts)
    throw new Error(
      `Your own code is where its code must go, in:\n  ${plan.conflicts.join("\n  ")}\nTo resolve that by hand, add --keep-conflicts.`,
    );
  await applyPlan(mine, plan);

  printList("To check:", plan.notes);
  printList("Resolve the conflict markers in:", plan.conflicts);
  printList(
    "Read:",
    features.map((it) => it.doc),
  );
  console.log(`\nAdded ${namesOf(features)}. Review that, or undo it with: ${TAKE_BACK}`);
  console.log("`npm start` installs any new packages, and applies any new migration.");
  console.log("Then run `npm run check` before you commit. It finds names that clash with yours.");
}

export const addFeatures = (...args: Parameters<typeof add>): Promise<void> =>
  changingNothing(add(...args));
