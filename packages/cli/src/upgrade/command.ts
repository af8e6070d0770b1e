import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { askGit, git, requireCleanTree, TAKE_BACK } from "../project/git.ts";
import { findOwnTemplate, findTarball, isToolsOf } from "../project/own-package.ts";
import { type Package, packageOf, readProject, readTree, type Tree } from "../project/tree.ts";
import { applyPlan, changingNothing, findWrites, printList } from "./apply.ts";
import { findBase } from "./find-base.ts";
import { handOver, wasHandedOver } from "./hand-over.ts";
import { readSource } from "./origin.ts";
import { findPackageOrigin } from "./package-origin.ts";
import { planUpgrade, type Upgrade } from "./plan.ts";
import { type Template, Templates } from "./templates.ts";

interface Flags {
  to?: string;
  from?: string;
  dryRun?: boolean;
  continue?: boolean;
  /** `npx TEMPLATE --upgrade`: with no `to`, it merges the template that it runs from. */
  toThis?: boolean;
}

type State = Omit<Upgrade, "project">;

const STARTERS = ["scripts/run.js", "scripts/package-manager.js"];

const stateFile = () => git(".", "rev-parse", "--git-path", "template-upgrade.json");
const readJson = <T>(file: string) => JSON.parse(readFileSync(file, "utf8").trim()) as T;

function printSteps(steps: string[]): void {
  if (steps.length > 0) console.log(`\nWhat you must know or do:\n\n${steps.join("\n\n")}`);
}

/** Without it in git, the project would install on this machine alone. */
function findIgnoredTarball(): string[] {
  const tarball = findTarball(new Map([["package.json", { bytes: readFileSync("package.json") }]]));
  return tarball && askGit(".", "check-ignore", tarball)
    ? [`git ignores ${tarball}, which every clone needs. Run: git add --force ${tarball}`]
    : [];
}

function printEnd({ template, notes, steps }: State): void {
  printList("To check:", [...notes, ...findIgnoredTarball()]);
  console.log(
    `\nThe project now has ${template.name} ${template.version}, uncommitted. Review it, run npm test, and commit.`,
  );
  console.log(`To undo the upgrade: ${TAKE_BACK}`);
  printSteps(steps);
}

function stopAt(conflicts: string[]): void {
  printList("Both you and the template changed the same lines in:", conflicts);
  for (const file of conflicts.filter((it) => STARTERS.includes(it)))
    console.log(`\nNo npm script can start while ${file} has markers.`);
  console.log(
    `\nResolve the markers, then run: npm run upgrade -- --continue\nOr undo the upgrade: ${TAKE_BACK}`,
  );
  process.exitCode = 1;
}

function finish(): void {
  const state = existsSync(stateFile()) ? readJson<State>(stateFile()) : undefined;
  // After it was undone, package.json has the old record again.
  if (
    !state ||
    JSON.stringify(state.template) !== JSON.stringify(readJson<Package>("package.json").template)
  )
    throw new Error("No upgrade is under way.");
  const left = state.conflicts.filter(
    (file) => existsSync(file) && /^(<{7}|>{7}) /m.test(readFileSync(file, "utf8")),
  );
  if (left.length > 0) return stopAt(left);
  rmSync(stateFile());
  printEnd(state);
}

function printDryRun(mine: Tree, plan: Upgrade): void {
  const lines = [...findWrites(mine, plan)].map(
    ([file, entry]) => `${entry ? (mine.has(file) ? "change" : "add   ") : "delete"} ${file}`,
  );
  printList(`Upgrading to ${plan.template.version} would:`, lines);
  printList("To check:", plan.notes);
  printList("It would conflict in:", plan.conflicts);
  printSteps(plan.steps);
  console.log("\nThis was a dry run, and nothing was changed.");
}

function isOlder(next: Template, base: Template): boolean {
  if (!next.tree.has("scripts/tools.ts")) return true;
  if (next.repository && next.commit && base.commit)
    return (
      askGit(next.repository, "merge-base", "--is-ancestor", next.commit, base.commit) !== undefined
    );
  const versionOf = ({ tree }: Template) => packageOf(tree).version.replace(/-.*/, "");
  return versionOf(next).localeCompare(versionOf(base), "en", { numeric: true }) < 0;
}

async function run({ to, from, dryRun, toThis }: Flags): Promise<void> {
  const [templates, mine] = [new Templates(), readProject(".")];
  const record = packageOf(mine).template ?? { source: undefined };
  const root = toThis ? findOwnTemplate() : undefined;
  const own = root && { ...findPackageOrigin(root), tree: readTree(root), folder: root };
  const typed = to ?? (own ? undefined : record.source);
  const target = typed && readSource(typed, to ? (process.env.INIT_CWD ?? ".") : ".");
  const next = target ? await templates.fetch(target) : own;
  if (!next)
    throw new Error(
      "This project does not say where its template is. Name a git URL or a tarball with --to.",
    );
  const source = (target || own || record).source ?? record.source;
  const addresses = [target && target.address, own && own.source];
  const base = await findBase(templates, mine, { record, from, addresses });

  if (isOlder(next, base)) return console.log("There is nothing new in the template.");
  if (target && !wasHandedOver() && !isToolsOf(next.tree)) {
    const pinned = next.commit ? `${target.address}#${next.commit}` : target.address;
    const start = from ?? (record.source ? undefined : base.commit);
    return handOver(next, [
      "--to",
      pinned,
      ...(start ? ["--from", start] : []),
      ...(dryRun ? ["--dry-run"] : []),
    ]);
  }
  console.error("Merging…");
  const plan = await planUpgrade(templates, mine, { base, next, source });
  if (!plan) return console.log("There is nothing new in the template.");
  if (dryRun) return printDryRun(mine, plan);
  console.log(`Files changed: ${(await applyPlan(mine, plan)).size}`);
  if (plan.conflicts.length === 0) return printEnd(plan);
  writeFileSync(stateFile(), JSON.stringify({ ...plan, project: undefined }));
  stopAt(plan.conflicts);
}

/** Upgrades the project in the current folder. */
export async function upgrade(flags: Flags): Promise<void> {
  if (flags.continue) return finish();
  requireCleanTree(".");
  await changingNothing(run(flags));
}
